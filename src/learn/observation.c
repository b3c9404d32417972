#include "learn/observation.h"

#include <string.h>

#include "base/numeric.h"

/* New points for each QR; the rows so far lie under them. */
enum {
    BATCH = 2048
};

/* The basis and the readings of some points, with `above` under them. */
static es_matrix stack(es_arena *arena, const es_basis *basis, const es_map *map, size_t first,
                       double level, es_matrix above) {
    const size_t count = es_min_size(BATCH, map->points.count - first);
    const es_matrix tall = es_matrix_new(arena, count + above.rows, basis->terms + 1);
    if (!tall.data) {
        return tall;
    }
    es_basis_values(basis, (es_points){count, map->points.at + first}, tall);
    for (size_t i = 0; i < count; i++) {
        es_column(tall, basis->terms)[i] = map->field[first + i] - level;
    }
    for (size_t j = 0; j < above.columns; j++) {
        memcpy(es_column(tall, j) + count, es_column(above, j), above.rows * sizeof(double));
    }
    return tall;
}

bool es_observe(es_arena *arena, const es_basis *basis, const es_map *map, es_observation *o,
                es_error *error) {
    const size_t terms = basis->terms, points = map->points.count;
    *o = (es_observation){.level = es_map_mean(map), .points = points};
    if (points <= terms) {
        const es_matrix all = stack(arena, basis, map, 0, o->level, (es_matrix){0});
        if (!es_arena_ok(arena, error)) {
            return false;
        }
        o->rows = es_columns(all, 0, terms);
        o->values = es_column(all, terms);
        return true;
    }
    es_matrix triangle = es_matrix_new(arena, terms + 1, terms + 1);
    o->rows = es_matrix_new(arena, terms, terms);
    for (size_t first = 0; first < points; first += BATCH) {
        ES_SCRATCH(scratch);
        const es_matrix tall =
            stack(&scratch, basis, map, first, o->level, first ? triangle : (es_matrix){0});
        es_matrix reduced;
        if (!es_arena_ok(arena, error) || !es_arena_ok(&scratch, error) ||
            !es_triangular_factor(&scratch, tall, &reduced, error)) {
            return false;
        }
        memcpy(triangle.data, reduced.data, triangle.rows * triangle.columns * sizeof(double));
    }
    for (size_t j = 0; j < terms; j++) {
        memcpy(es_column(o->rows, j), es_column(triangle, j), terms * sizeof(double));
    }
    o->values = es_column(triangle, terms);
    o->rest = es_square(o->values[terms]);
    return true;
}

static double level_of(const es_observation *o, const double *values) {
    return es_dot(o->rows.data, values, o->rows.rows) / (double)o->points;
}

double es_remove_level(const es_observation *o, double *values) {
    const double level = level_of(o, values);
    es_add_scaled(values, -level, o->rows.data, o->rows.rows);
    return level;
}

double es_observed_rms(const es_observation *o, const double *values) {
    const double level = level_of(o, values);
    double sum = 0;
    for (size_t i = 0; i < o->rows.rows; i++) {
        sum += es_square(values[i] - level * o->rows.data[i]);
    }
    return sqrt(sum / (double)o->points);
}
