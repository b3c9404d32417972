#include "modes/half.h"

#include <math.h>

/* A source that is its own image has a field of one parity only. */
static bool has_column(const es_half *half, size_t source, bool mirrored) {
    const size_t image = half->source_images[source];
    return source < image || (source == image &&
                              (!mirrored || es_mirror_sign(half->sources, source) == half->parity));
}

bool es_halves_create(es_arena *arena, const es_sources *sources, es_half halves[2],
                      es_error *error) {
    const size_t points = sources->points.count;
    size_t *point_images = ES_NEW(arena, size_t, points);
    size_t *source_images = ES_NEW(arena, size_t, sources->count);
    for (size_t i = 0; i < 2; i++) {
        halves[i] = (es_half){.sources = sources,
                              .parity = i ? -1 : 1,
                              .point_images = point_images,
                              .source_images = source_images,
                              .points = ES_NEW(arena, size_t, points),
                              .leaders = ES_NEW(arena, size_t, sources->count),
                              .field = ES_NEW(arena, double, points)};
    }
    if (!es_arena_ok(arena, error) ||
        !es_sources_mirror(sources, point_images, source_images, error)) {
        return false;
    }
    bool mirrored = false;
    for (size_t point = 0; point < points; point++) {
        mirrored = mirrored || point_images[point] != point;
    }
    for (es_half *half = halves; half < halves + 2; half++) {
        for (size_t point = 0; point < points; point++) {
            if (point < point_images[point] || (point == point_images[point] && half->parity > 0)) {
                half->points[half->rows++] = point;
            }
        }
        for (size_t source = 0; source < sources->count; source++) {
            if (has_column(half, source, mirrored)) {
                half->leaders[half->columns++] = source;
            }
        }
    }
    return true;
}

void es_half_column(const es_half *half, size_t column, double *values) {
    const size_t source = half->leaders[column];
    const double scale = source == half->source_images[source] ? M_SQRT1_2 : 1;
    es_source_field(half->sources, source, half->field);
    for (size_t row = 0; row < half->rows; row++) {
        const size_t point = half->points[row], image = half->point_images[point];
        values[row] = scale * (point == image ? M_SQRT1_2 : 1) *
                      (half->field[point] + half->parity * half->field[image]);
    }
}

void es_half_unfold_rows(const es_half *half, const double *by_row, double *by_point) {
    for (size_t row = 0; row < half->rows; row++) {
        const size_t point = half->points[row], image = half->point_images[point];
        by_point[point] = by_row[row] * (point == image ? 1 : M_SQRT1_2);
        by_point[image] = half->parity * by_point[point];
    }
}

void es_half_unfold_columns(const es_half *half, const double *by_column, double *by_source) {
    for (size_t column = 0; column < half->columns; column++) {
        const size_t source = half->leaders[column], image = half->source_images[source];
        by_source[source] = by_column[column] * (source == image ? 1 : M_SQRT1_2);
        if (source != image) {
            by_source[image] =
                half->parity * es_mirror_sign(half->sources, source) * by_source[source];
        }
    }
}
