#include "field/map.h"

#include "base/quadrature.h"
#include "base/statistics.h"

bool es_sphere_points(es_arena *arena, es_sphere_grid grid, double radius, es_points *points,
                      es_error *error) {
    ES_SCRATCH(scratch);
    double *nodes = ES_NEW(&scratch, double, grid.latitudes);
    double *weights = ES_NEW(&scratch, double, grid.latitudes);
    points->count = grid.latitudes * grid.longitudes;
    points->at = ES_NEW(arena, es_vec3, points->count);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error) ||
        !es_gauss_legendre(grid.latitudes, nodes, weights, error)) {
        return false;
    }
    for (size_t i = 0; i < grid.latitudes; i++) {
        const double height =
            grid.uniform ? cos(((double)i + 0.5) * M_PI / (double)grid.latitudes) : -nodes[i];
        const double ring = radius * sqrt(1 - height * height);
        for (size_t j = 0; j < grid.longitudes; j++) {
            const double angle = 2 * M_PI * (double)j / (double)grid.longitudes;
            points->at[i * grid.longitudes + j] =
                (es_vec3){ring * cos(angle), ring * sin(angle), radius * height};
        }
    }
    return true;
}

double es_points_radius(es_points points) {
    double radius = 0;
    for (size_t i = 0; i < points.count; i++) {
        radius = fmax(radius, es_vec3_norm(points.at[i]));
    }
    return radius;
}

bool es_points_equal(es_points a, es_points b) {
    bool equal = a.count == b.count;
    for (size_t i = 0; equal && i < a.count; i++) {
        equal = es_vec3_distance(a.at[i], b.at[i]) < 1e-6;
    }
    return equal;
}

es_map es_map_copy(es_arena *arena, const es_map *map) {
    const size_t count = map->points.count;
    return (es_map){{count, ES_COPY(arena, es_vec3, map->points.at, count)},
                    ES_COPY(arena, double, map->field, count)};
}

double es_map_mean(const es_map *map) {
    return es_mean(map->field, map->points.count);
}

double es_map_ppm(const es_map *map) {
    return es_ppm(map->field, map->points.count);
}
