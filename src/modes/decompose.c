#include "modes/decompose.h"

#include <malloc.h>

#include "base/numeric.h"
#include "modes/span.h"

#define RANK_CUTOFF 0x1p-24
/* What a span may miss, over the cutoff. The weakest mode's value is then right to about 1e-4. */
#define SPAN_MARGIN 0.2

enum {
    /* Up to this many rows or columns, finding a span saves nothing. */
    SMALL = 768,
    /* Columns that are projected together: enough for BLAS to run at full speed. */
    BATCH = 256,
};

/* The half in the coordinates of the span, transposed. Without a span, the half itself. */
static bool project(es_arena *arena, const es_half *half, es_matrix span,
                    const es_progress *progress, es_matrix *transpose, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t rows = span.data ? span.columns : half->rows;
    const es_matrix batch = es_matrix_new(&scratch, half->rows, BATCH);
    const es_matrix projected = span.data ? es_matrix_new(&scratch, rows, BATCH) : batch;
    *transpose = es_matrix_new(arena, half->columns, rows);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t first = 0; first < half->columns; first += BATCH) {
        const size_t count = es_min_size(BATCH, half->columns - first);
        const double done = (double)first / (double)half->columns;
        if (!es_progress_step(progress, "Eigenmodes", (done + (half->parity < 0)) / 2, error)) {
            return false;
        }
        for (size_t j = 0; j < count; j++) {
            es_half_column(half, first + j, es_column(batch, j));
        }
        if (span.data) {
            es_multiply(es_columns(projected, 0, count), span, ES_TRANSPOSED, batch, ES_AS_IS);
        }
        for (size_t i = 0; i < rows; i++) {
            for (size_t j = 0; j < count; j++) {
                es_column(*transpose, i)[first + j] = es_column(projected, j)[i];
            }
        }
    }
    return true;
}

static bool left_vectors(es_arena *arena, es_matrix transpose, es_svd *svd, es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix copy = es_matrix_copy(&scratch, transpose);
    return es_arena_ok(&scratch, error) && es_left_svd(arena, copy, svd, error);
}

static bool decompose_half(es_arena *arena, const es_half *half, const es_progress *progress,
                           es_decomposition *modes, es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix span = {0}, transpose;
    es_svd svd;
    *modes = (es_decomposition){0};
    if (es_min_size(half->rows, half->columns) > SMALL &&
        !es_find_span(&scratch, half, SPAN_MARGIN * RANK_CUTOFF, progress, &span, error)) {
        return false;
    }
    if (half->rows == 0 || half->columns == 0 || (span.data && span.columns == 0)) {
        return true;
    }
    if (!project(&scratch, half, span, progress, &transpose, error) ||
        !left_vectors(&scratch, transpose, &svd, error)) {
        return false;
    }
    size_t rank = 0;
    while (rank < svd.count && svd.values[rank] > RANK_CUTOFF * svd.values[0]) {
        rank++;
    }
    const es_matrix kept = es_columns(svd.u, 0, rank);
    *modes = (es_decomposition){.rank = rank,
                                .values = ES_COPY(arena, double, svd.values, rank),
                                .left = span.data ? es_matrix_new(arena, half->rows, rank)
                                                  : es_matrix_copy(arena, kept),
                                .right = es_matrix_new(arena, half->columns, rank)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    if (span.data) {
        es_multiply(modes->left, span, ES_AS_IS, kept, ES_AS_IS);
    }
    es_multiply(modes->right, transpose, ES_AS_IS, kept, ES_AS_IS);
    for (size_t k = 0; k < rank; k++) {
        es_scale(es_column(modes->right, k), 1 / svd.values[k], half->columns);
    }
    return true;
}

static double value_at(const es_decomposition *half, size_t index) {
    return index < half->rank ? half->values[index] : 0;
}

bool es_decompose(es_arena *arena, es_arena *right_arena, const es_sources *sources,
                  const es_progress *progress, es_decomposition *modes, es_error *error) {
    ES_SCRATCH(scratch);
    es_half halves[2];
    es_decomposition parts[2];
    if (!es_halves_create(&scratch, sources, halves, error) ||
        !decompose_half(&scratch, &halves[0], progress, &parts[0], error) ||
        !decompose_half(&scratch, &halves[1], progress, &parts[1], error)) {
        return false;
    }
    const double cutoff = RANK_CUTOFF * fmax(value_at(&parts[0], 0), value_at(&parts[1], 0));
    size_t rank = 0;
    for (size_t k = 0; k < es_max_size(parts[0].rank, parts[1].rank); k++) {
        rank += (size_t)(value_at(&parts[0], k) > cutoff) + (value_at(&parts[1], k) > cutoff);
    }
    if (rank == 0) {
        return es_fail(error, "no piece changes the field along B0 at the points of the map");
    }
    rank = es_min_size(rank, ES_MAX_MODES);
    /* The heap still holds the halves' work, which would add a quarter to the peak of memory. */
    malloc_trim(0);
    *modes = (es_decomposition){.rank = rank,
                                .values = ES_NEW(arena, double, rank),
                                .left = es_matrix_new(arena, sources->points.count, rank),
                                .right = es_matrix_new(right_arena, sources->count, rank)};
    if (!es_arena_ok(arena, error) || !es_arena_ok(right_arena, error)) {
        return false;
    }
    size_t next[2] = {0, 0};
    for (size_t k = 0; k < rank; k++) {
        const bool odd = value_at(&parts[1], next[1]) > value_at(&parts[0], next[0]);
        const size_t index = next[odd]++;
        modes->values[k] = parts[odd].values[index];
        es_half_unfold_rows(&halves[odd], es_column(parts[odd].left, index),
                            es_column(modes->left, k));
        es_half_unfold_columns(&halves[odd], es_column(parts[odd].right, index),
                               es_column(modes->right, k));
    }
    return true;
}
