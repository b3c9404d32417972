#include "plot/sphere_map.h"

#include <stdio.h>

#include "base/linalg.h"
#include "base/numeric.h"
#include "base/statistics.h"

enum {
    TAPS = 16,
    /* More points than this add nothing that a raster can show. */
    MOST_CANDIDATES = 8000,
};

struct es_sphere_tap {
    size_t point;
    double weight;
};

typedef struct {
    size_t *index;
    size_t count;
} candidates;

/* The points near the surface, thinned by the golden ratio, which no grid keeps step with. */
static candidates choose_candidates(es_arena *arena, es_points points, double radius) {
    candidates chosen = {ES_NEW(arena, size_t, points.count), 0};
    for (size_t i = 0; chosen.index && i < points.count; i++) {
        if (points.count <= MOST_CANDIDATES || es_vec3_norm(points.at[i]) >= 0.8 * radius) {
            chosen.index[chosen.count++] = i;
        }
    }
    const size_t found = chosen.count;
    chosen.count = 0;
    for (size_t i = 0; i < found; i++) {
        if (fmod((double)i * 0.6180339887, 1) * (double)found <= MOST_CANDIDATES) {
            chosen.index[chosen.count++] = chosen.index[i];
        }
    }
    return chosen;
}

/* Leaves the squared distances, rising, in the weights. */
static size_t find_nearest(es_points points, candidates from, es_vec3 at,
                           struct es_sphere_tap *taps) {
    size_t count = 0;
    for (size_t i = 0; i < from.count; i++) {
        const es_vec3 offset = es_vec3_sub(points.at[from.index[i]], at);
        const double square = es_vec3_dot(offset, offset);
        if (count == TAPS && square >= taps[TAPS - 1].weight) {
            continue;
        }
        size_t slot = count < TAPS ? count++ : TAPS - 1;
        for (; slot > 0 && taps[slot - 1].weight > square; slot--) {
            taps[slot] = taps[slot - 1];
        }
        taps[slot] = (struct es_sphere_tap){from.index[i], square};
    }
    return count;
}

/* Matern 3/2, on a constant large enough to leave the local mean free. */
static double covariance(double distance) {
    return 100 + (1 + distance) * exp(-distance);
}

/* Local kriging: smooth between sparse points, and untroubled by repeated or collinear ones. */
static void weigh(es_points points, struct es_sphere_tap *taps, size_t count) {
    double entries[TAPS * TAPS], weights[TAPS], total = 0;
    const double length = fmax(sqrt(taps[count - 1].weight), 1e-9);
    for (size_t i = 0; i < count; i++) {
        weights[i] = covariance(sqrt(taps[i].weight) / length);
        for (size_t j = 0; j <= i; j++) {
            const double apart =
                es_vec3_distance(points.at[taps[i].point], points.at[taps[j].point]);
            entries[i * count + j] = entries[j * count + i] =
                covariance(apart / length) + (i == j ? 1e-4 : 0);
        }
    }
    const bool solved = es_solve_positive((es_matrix){count, count, entries}, weights);
    for (size_t i = 0; i < count; i++) {
        total += weights[i];
    }
    for (size_t i = 0; i < count; i++) {
        taps[i].weight = solved ? weights[i] / total : i == 0;
    }
}

bool es_sphere_raster_create(es_arena *arena, es_points points, size_t columns, size_t rows,
                             es_sphere_raster *raster, es_error *error) {
    ES_SCRATCH(scratch);
    const double radius = es_points_radius(points);
    const candidates from = choose_candidates(&scratch, points, radius);
    *raster = (es_sphere_raster){points, columns, rows, radius,
                                 ES_NEW(arena, struct es_sphere_tap, columns * rows * TAPS)};
    if (!es_arena_ok(arena, error) || !es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t row = 0; row < rows; row++) {
        const double theta = M_PI * ((double)row + 0.5) / (double)rows;
        for (size_t column = 0; column < columns; column++) {
            const double phi = 2 * M_PI * ((double)column + 0.5) / (double)columns;
            const es_vec3 way = {sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)};
            struct es_sphere_tap *taps = raster->taps + (row * columns + column) * TAPS;
            const size_t count = find_nearest(points, from, es_vec3_scale(way, radius), taps);
            if (count > 0) {
                weigh(points, taps, count);
            }
        }
    }
    return true;
}

bool es_sphere_map_of(es_arena *arena, const es_sphere_raster *raster, const char *title,
                      const double *values, double zero, double scale, const char *unit,
                      es_sphere_map *map, es_error *error) {
    const es_range range = es_range_of(values, raster->points.count);
    const double a = (range.low - zero) * scale, b = (range.high - zero) * scale;
    *map = (es_sphere_map){
        .unit = unit,
        .x = {.label = "Longitude from +x toward +y", .unit = "deg", .low = 0, .high = 360},
        .y = {.label = "Latitude", .unit = "deg", .low = -90, .high = 90},
        .columns = raster->columns,
        .rows = raster->rows,
        .cells = ES_NEW(arena, double, raster->columns * raster->rows),
        .low = fmin(a, b),
        .high = fmax(a, b),
        .limit = fmax(fabs(a), fabs(b)),
        .radius = raster->radius,
        .points = raster->points};
    snprintf(map->title, sizeof map->title, "%s", title);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t cell = 0; cell < map->columns * map->rows; cell++) {
        const struct es_sphere_tap *taps = raster->taps + cell * TAPS;
        double sum = 0;
        for (size_t i = 0; i < TAPS; i++) {
            sum += taps[i].weight * (values[taps[i].point] - zero);
        }
        map->cells[cell] = es_clamp(sum * scale, map->low, map->high);
    }
    return true;
}

bool es_sphere_map_of_field(es_arena *arena, const es_sphere_raster *raster, const char *title,
                            const double *field, es_sphere_map *map, es_error *error) {
    const double mean = es_mean(field, raster->points.count);
    return es_sphere_map_of(arena, raster, title, field, mean, 1 / (mean * ES_PPM), "ppm", map,
                            error);
}
