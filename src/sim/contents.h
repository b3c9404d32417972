/* What the pockets of a simulated magnet really hold. */
#pragma once

#include "sim/flaws.h"
#include "sim/simulation.h"

/* One pocket's pieces, or a change in them. */
typedef struct {
    es_vec3 position; /* nominal, of the pocket that they went into */
    es_vec3 moment;
    double radial_moment; /* away from the z axis, wherever the pocket is */
    double height;        /* of the stack, from the pocket's floor */
    double width, length; /* 0 for pieces that act as points */
} es_contents;

/* `placements` counts those made; 0 gives the load at the start. */
const es_load *es_load_after(const es_simulation *simulation, size_t placements);

/* Each site's contents after so many honest placements, with the batch's and each piece's error.
 * An ideal magnet has no `flaws`. */
bool es_contents_after(const es_simulation *simulation, const es_flaws *flaws, size_t placements,
                       es_contents *contents, es_error *error);

/* The moment of one piece of the batch as `load` has it, without an error of its own. */
es_contents es_one_piece(const es_simulation *simulation, const es_load *load, size_t site,
                         size_t kind);

/* Adds `factor` times the moments of `other`. */
void es_contents_add(es_contents *sum, double factor, const es_contents *other);
