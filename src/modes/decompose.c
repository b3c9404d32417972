#include "modes/decompose.h"

#include "base/numeric.h"
#include "base/random.h"

#define RANK_CUTOFF 0x1p-24

enum {
    FIRST_SKETCH = 512
};

typedef struct {
    const es_sources *sources;
    size_t *point_images, *source_images;
} mirror;

/* Parity is +1 or -1. A half has a row for each pair of points, and the even half also for each
 * point that is its own image. */
static bool has_row(const mirror *m, size_t point, double parity) {
    return point < m->point_images[point] || (point == m->point_images[point] && parity > 0);
}

static bool build_half(es_arena *arena, const mirror *m, double parity, es_matrix *transpose,
                       es_error *error) {
    const size_t points = m->sources->points.count;
    size_t rows = 0, columns = 0;
    for (size_t point = 0; point < points; point++) {
        rows += has_row(m, point, parity);
    }
    for (size_t source = 0; source < m->sources->count; source++) {
        columns += source <= m->source_images[source];
    }
    *transpose = es_matrix_new(arena, columns, rows);
    double *field = ES_NEW(arena, double, points);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t source = 0, column = 0; rows && source < m->sources->count; source++) {
        if (source > m->source_images[source]) {
            continue;
        }
        const double scale = source == m->source_images[source] ? M_SQRT1_2 : 1;
        es_source_field(m->sources, source, field);
        for (size_t point = 0, row = 0; point < points; point++) {
            const size_t image = m->point_images[point];
            if (has_row(m, point, parity)) {
                es_column(*transpose, row++)[column] = scale * (point == image ? M_SQRT1_2 : 1) *
                                                       (field[point] + parity * field[image]);
            }
        }
        column++;
    }
    return true;
}

/* The left SVD within the span of `width` random mixes of the columns (a randomised range
 * finder). It is exact down to about the smallest singular value that it returns. */
static bool sketched_svd(es_arena *arena, es_matrix transpose, size_t width, es_svd *svd,
                         es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix mixes = es_matrix_new(&scratch, transpose.rows, width);
    const es_matrix sketch = es_matrix_new(&scratch, transpose.columns, width);
    const es_matrix u = es_matrix_new(arena, transpose.columns, width);
    es_random random = es_random_start(0, 0);
    es_svd span;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < mixes.rows * width; i++) {
        mixes.data[i] = es_random_normal(&random);
    }
    es_multiply(sketch, transpose, ES_TRANSPOSED, mixes, ES_AS_IS);
    if (!es_svd_of(&scratch, sketch, &span, error)) {
        return false;
    }
    es_multiply(mixes, transpose, ES_AS_IS, span.u, ES_AS_IS);
    if (!es_left_svd(arena, mixes, svd, error)) {
        return false;
    }
    es_multiply(u, span.u, ES_AS_IS, svd->u, ES_AS_IS);
    svd->u = u;
    return true;
}

/* The rank is set by the gap between trays and sphere, not by the number of points, so a large
 * matrix is sketched, ever wider until the sketch reaches well under the cutoff. */
static bool left_svd(es_arena *arena, es_matrix transpose, es_svd *svd, es_error *error) {
    for (size_t width = FIRST_SKETCH; 2 * width <= es_min_size(transpose.rows, transpose.columns);
         width *= 2) {
        if (!sketched_svd(arena, transpose, width, svd, error)) {
            return false;
        }
        if (svd->values[width - 1] < 1e-3 * RANK_CUTOFF * svd->values[0]) {
            return true;
        }
    }
    return es_left_svd(arena, transpose, svd, error);
}

static bool decompose_half(es_arena *arena, const mirror *m, double parity, es_svd *half,
                           es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix transpose;
    *half = (es_svd){0};
    return build_half(&scratch, m, parity, &transpose, error) &&
           (transpose.columns == 0 || left_svd(arena, transpose, half, error));
}

static void unfold(const mirror *m, double parity, const double *half, double *whole) {
    for (size_t point = 0; point < m->sources->points.count; point++) {
        const size_t image = m->point_images[point];
        if (has_row(m, point, parity)) {
            whole[point] = *half++ * (point == image ? 1 : M_SQRT1_2);
            whole[image] = parity * whole[point];
        }
    }
}

static double value_at(const es_svd *half, size_t index) {
    return index < half->count ? half->values[index] : 0;
}

bool es_decompose(es_arena *arena, const es_sources *sources, const es_progress *progress,
                  es_svd *svd, es_error *error) {
    ES_SCRATCH(scratch);
    const mirror m = {sources, ES_NEW(&scratch, size_t, sources->points.count),
                      ES_NEW(&scratch, size_t, sources->count)};
    es_svd halves[2];
    if (!es_arena_ok(&scratch, error) ||
        !es_sources_mirror(sources, m.point_images, m.source_images, error) ||
        !es_progress_step(progress, "Eigenmodes", 0.05, error) ||
        !decompose_half(&scratch, &m, 1, &halves[0], error) ||
        !es_progress_step(progress, "Eigenmodes", 0.5, error) ||
        !decompose_half(&scratch, &m, -1, &halves[1], error)) {
        return false;
    }
    const double cutoff = RANK_CUTOFF * fmax(value_at(&halves[0], 0), value_at(&halves[1], 0));
    size_t rank = 0;
    for (size_t k = 0; k < es_max_size(halves[0].count, halves[1].count); k++) {
        rank += (size_t)(value_at(&halves[0], k) > cutoff) + (value_at(&halves[1], k) > cutoff);
    }
    if (rank == 0) {
        return es_fail(error, "no piece changes the field along B0 at the points of the map");
    }
    svd->count = es_min_size(rank, ES_MAX_MODES);
    svd->u = es_matrix_new(arena, sources->points.count, svd->count);
    svd->values = ES_NEW(arena, double, svd->count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    size_t next[2] = {0, 0};
    for (size_t k = 0; k < svd->count; k++) {
        const bool odd = value_at(&halves[1], next[1]) > value_at(&halves[0], next[0]);
        svd->values[k] = value_at(&halves[odd], next[odd]);
        unfold(&m, odd ? -1 : 1, es_column(halves[odd].u, next[odd]++), es_column(svd->u, k));
    }
    return true;
}
