#include "modes/decompose.h"

#include "base/numeric.h"

#define RANK_CUTOFF 0x1p-24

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

static bool decompose_half(es_arena *arena, const mirror *m, double parity, es_svd *half,
                           es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix transpose;
    *half = (es_svd){0};
    return build_half(&scratch, m, parity, &transpose, error) &&
           (transpose.columns == 0 || es_left_svd(arena, transpose, half, error));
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
