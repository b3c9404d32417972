#include "field/mapping.h"

size_t es_mapping_count(const es_mapping_grid *grid) {
    return grid->sphere.latitudes * grid->sphere.longitudes + (grid->poles ? 2 : 0) +
           grid->centre_first + grid->centre_last;
}

size_t es_mapping_index(const es_mapping_grid *grid, size_t plane, size_t longitude) {
    return (size_t)grid->centre_first + grid->poles +
           (grid->by_longitude ? longitude * grid->sphere.latitudes + plane
                               : plane * grid->sphere.longitudes + longitude);
}

bool es_mapping_points(es_arena *arena, const es_mapping_grid *grid, double dsv, es_points *points,
                       es_error *error) {
    ES_SCRATCH(scratch);
    const es_sphere_grid sphere = grid->sphere;
    const double radius = (grid->diameter > 0 ? grid->diameter : dsv) / 2;
    es_points meridian;
    *points = (es_points){es_mapping_count(grid), ES_NEW(arena, es_vec3, es_mapping_count(grid))};
    if (!es_arena_ok(arena, error) ||
        !es_sphere_points(&scratch, (es_sphere_grid){sphere.latitudes, 1, sphere.uniform}, radius,
                          &meridian, error)) {
        return false;
    }
    for (size_t i = 0; i < sphere.latitudes; i++) {
        const double ring = grid->listed ? radius * sin(grid->angles[i]) : meridian.at[i].x;
        const double height = grid->listed ? radius * cos(grid->angles[i]) : meridian.at[i].z;
        for (size_t j = 0; j < sphere.longitudes; j++) {
            const double turn = 2 * M_PI * (double)j / (double)sphere.longitudes;
            const double angle = grid->first_longitude + (grid->clockwise ? -turn : turn);
            points->at[es_mapping_index(grid, i, j)] =
                (es_vec3){ring * cos(angle), ring * sin(angle), height};
        }
    }
    if (grid->poles) {
        const double top = grid->listed && grid->angles[0] > M_PI / 2 ? -radius : radius;
        points->at[grid->centre_first].z = top;
        points->at[points->count - 1 - grid->centre_last].z = -top;
    }
    return true;
}
