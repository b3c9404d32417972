/* Seeded scans of made-up magnets: a field of dipoles, along the routes that robots take. */
#pragma once

#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "field/dipole.h"
#include "formats/reading.h"

#define SCAN_RADIUS 0.1
#define SCAN_FIELD 0.05

typedef enum {
    SNAKE_BALL,
    RASTER_BALL,
    RASTER_CUBE,
    SCATTERED,
    BY_LATITUDES,
    BY_LONGITUDES,
    SPIRAL,
    TWO_SHELLS,
    ONE_PLANE,
    THREE_LINES,
    EACH_THRICE,
    ROUTES,
} route;

static inline void visit(es_points *points, double x, double y, double z) {
    points->at[points->count++] = es_vec3_scale((es_vec3){x, y, z}, SCAN_RADIUS);
}

static inline void visit_lattice(es_points *points, route kind, int half) {
    const int side = 2 * half + 1, planes = kind == ONE_PLANE ? 1 : side;
    const double step = (kind == RASTER_CUBE ? 0.57 : 1.0) / half;
    for (int n = 0; n < side * side * planes; n++) {
        const bool snake = kind == SNAKE_BALL;
        const int k = n / side / side, j = n / side % side, i = n % side;
        const double x = (snake && n / side % 2 ? half - i : i - half) * step;
        const double y = (snake && k % 2 ? half - j : j - half) * step;
        const double z = kind == ONE_PLANE ? 0 : (k - half) * step;
        const bool wanted = x * x + y * y + z * z <= 1.0001 &&
                            (kind != THREE_LINES || (x == 0) + (y == 0) + (z == 0) >= 2);
        for (int again = 0; wanted && again < (kind == EACH_THRICE ? 3 : 1); again++) {
            visit(points, x, y, z);
        }
    }
}

/* `half` sets how fine it is: 2 gives some 30 points, and 4 some 250. */
static inline es_points route_of(route kind, int half, es_random *random) {
    const size_t rings = 3 * (size_t)half - 1, around = 5 * (size_t)half, count = rings * around;
    es_points points = {0, ES_NEW(test_arena(), es_vec3, 50 * half * half * half + count)};
    if (kind < SCATTERED || kind > TWO_SHELLS) {
        visit_lattice(&points, kind, half);
        return points;
    }
    for (size_t n = 0; n < count; n++) {
        const size_t ring = kind == BY_LONGITUDES ? n % rings : n / around;
        const size_t turn = kind == BY_LONGITUDES ? n / rings : n % around;
        double z = cos(M_PI * ((double)ring + 0.5) / (double)rings), radius = 1;
        double angle = 2 * M_PI * (double)turn / (double)around;
        if (kind == SPIRAL || kind == TWO_SHELLS) {
            const double done = ((double)n + 0.5) / (double)count;
            z = 1 - 2 * (kind == SPIRAL ? done : fmod(2 * done, 1));
            angle = M_PI * (3 - sqrt(5)) * (double)n;
            radius = kind == TWO_SHELLS && done < 0.5 ? 0.5 : 1;
        } else if (kind == SCATTERED) {
            z = 2 * es_random_uniform(random) - 1;
            angle = 2 * M_PI * es_random_uniform(random);
            radius = cbrt(es_random_uniform(random));
        }
        const double across = radius * sqrt(fmax(1 - z * z, 0));
        visit(&points, across * cos(angle), across * sin(angle), radius * z);
    }
    return points;
}

/* Of 500 ppm rms, from dipoles at least `nearest` radii away, with noise of a share of that. */
static inline es_map field_along(es_points points, double nearest, double noise,
                                 es_random *random) {
    const es_map map = {points, ES_NEW(test_arena(), double, points.count)};
    for (size_t left = 1 + es_random_below(random, 12); left > 0; left--) {
        const es_vec3 way = {es_random_normal(random), es_random_normal(random),
                             es_random_normal(random)};
        const double distance = SCAN_RADIUS * (nearest + es_random_uniform(random));
        es_add_dipole_field(map.field, points, es_vec3_scale(way, distance / es_vec3_norm(way)),
                            (es_vec3){0, 0, es_random_normal(random)}, (es_vec3){0, 0, 1});
    }
    es_remove_mean(map.field, points.count);
    const double rms = es_deviation(map.field, points.count);
    for (size_t i = 0; i < points.count; i++) {
        map.field[i] =
            SCAN_FIELD * (1 + 500e-6 * (map.field[i] / rms + noise * es_random_normal(random)));
    }
    return map;
}

static inline const es_magnet *scan_magnet(const char *points) {
    return magnet_from_text(PRINTED(
        "[magnet]\nfield = 50 mT\naxis = z\ndsv = 200 mm\ntarget = 10 ppm\n%s"
        "[trays]\nlayout = grid\nz = 300 mm\nradius = 200 mm\npitch = 100 mm\n"
        "capacity = 1 piece\n[piece a]\nvolume = 1 cm3\npolarization = 2 T\ndirections = +z\n",
        points));
}

static inline es_map part_of(const es_map *map, size_t first, size_t count) {
    return (es_map){{count, map->points.at + first}, map->field + first};
}
