/* Where a magnet is mapped: circles on a sphere, with or without its poles and its centre. */
#pragma once

#include "field/map.h"

enum {
    ES_MAX_LISTED_PLANES = 64,
};

/* All zero but for `sphere` is a field camera's grid. Without latitudes there are no points. */
typedef struct {
    es_sphere_grid sphere;
    bool listed; /* the planes are at these polar angles, and `sphere.uniform` is unused */
    double angles[ES_MAX_LISTED_PLANES];
    double diameter;        /* 0 for that of the DSV */
    double first_longitude; /* from +x toward +y */
    bool clockwise;         /* the longitudes run from +x toward -y */
    bool by_longitude;      /* down each longitude in turn, in place of around each plane */
    bool poles;             /* one before the first plane, and one after the last */
    bool centre_first, centre_last;
} es_mapping_grid;

size_t es_mapping_count(const es_mapping_grid *grid);

/* The place of a point of the planes in the order of mapping. */
size_t es_mapping_index(const es_mapping_grid *grid, size_t plane, size_t longitude);

/* In the order of mapping. `dsv` is a diameter. */
bool es_mapping_points(es_arena *arena, const es_mapping_grid *grid, double dsv, es_points *points,
                       es_error *error);
