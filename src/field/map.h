/* Points in the magnet's frame, and the field at them. */
#pragma once

#include "base/arena.h"
#include "base/vec3.h"

typedef struct {
    size_t count;
    es_vec3 *at;
} es_points;

/* The component along B0, and so positive. */
typedef struct {
    es_points points;
    double *field;
} es_map;

/* A field camera's points: latitudes from the +z pole down, longitudes from +x toward +y. */
typedef struct {
    size_t latitudes, longitudes;
    bool uniform; /* polar angles (i + 1/2) pi / latitudes, in place of Gauss-Legendre nodes */
} es_sphere_grid;

/* Longitude varies fastest. */
bool es_sphere_points(es_arena *arena, es_sphere_grid grid, double radius, es_points *points,
                      es_error *error);

/* The distance of the farthest point from the origin. */
double es_points_radius(es_points points);
/* The same positions in the same order, to a micrometre. */
bool es_points_equal(es_points a, es_points b);

/* Check the arena before use. */
es_map es_map_copy(es_arena *arena, const es_map *map);
double es_map_mean(const es_map *map);
double es_map_ppm(const es_map *map);
