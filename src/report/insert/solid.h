/* A plate with recesses in its upper face, as a closed surface of triangles, and as STL. */
#pragma once

#include "base/vec3.h"
#include "report/insert/region.h"

typedef struct {
    es_region region;
    double floor; /* its height above the plate's underside; 0 goes through */
} es_recess;

typedef struct {
    es_vec3 corners[3]; /* anticlockwise from outside */
} es_facet;

/* It lies on z = 0. */
typedef struct {
    es_facet *facets;
    size_t count;
    es_xy low, high;
} es_solid;

/* The recesses touch neither each other nor the rim. It fails rather than give an open surface. */
bool es_solid_plate(es_arena *arena, es_geometry *geometry, es_region outline, double thickness,
                    const es_recess *recesses, size_t count, es_solid *solid, es_error *error);

typedef struct {
    const es_solid *solid;
    es_xy shift;
} es_placed_solid;

/* Binary STL, in millimetres. */
bool es_solids_save(const es_placed_solid *solids, size_t count, const char *path, es_error *error);
