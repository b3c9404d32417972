/* The pieces at a site as one uniformly magnetised body, and the field of one body in another. */
#pragma once

#include "field/dipole.h"
#include "magnet/load.h"

typedef enum {
    ES_STACK_SPHERE, /* pieces given by volume alone */
    ES_STACK_DISC,
    ES_STACK_SECTOR,
} es_stack_form;

/* A part of a stack that is close to a box. */
typedef struct {
    es_stack_form form;
    es_vec3 centre;
    es_vec3 frame[3];     /* a sector's outward and around; last, the axis of stacking */
    es_vec3 size;         /* along the frame */
    double radius, angle; /* of a sector's middle, about the z axis */
    double volume, diagonal;
    es_vec3 samples[8]; /* Gauss points of equal weight */
    size_t sample_count;
} es_stack_cell;

typedef struct {
    es_stack_form form;
    es_vec3 centre, normal;
    double volume, height;
    es_stack_cell *cells;
    size_t cell_count;
} es_stack;

/* Pieces lie flat on their tray, centred on the site, which must hold some. Check the arena. */
es_stack es_stack_at(es_arena *arena, const es_magnet *magnet, const es_load *load, size_t site);

/* The mean H in `a` along `along_a` from a moment of 1 A m^2 in `b` along `along_b`, with its
 * images in any poles. With a == b it is the demagnetising field. */
double es_stack_field(const es_stack *a, es_vec3 along_a, const es_stack *b, es_vec3 along_b,
                      es_poles poles);
