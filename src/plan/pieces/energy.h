/* The energy of the search for whole pieces.
 *
 * Peak to peak depends on two rows, which gives a search nothing to follow. The energy is instead
 * the sum of the squares of what sticks out of walls, around each row or around a norm. Where a row
 * stays out, its own wall is pushed in until bringing it back pays: an augmented Lagrangian, which
 * also lifts the search out of local minima. */
#pragma once

#include "plan/pieces/moves.h"

/* One for each section. */
typedef struct {
    float weight;
    double centre;       /* of a band */
    float radius;        /* of a norm's wall */
    float push;          /* on that wall, or the sum of those on the rows */
    float variance;      /* that a norm's margin stands for */
    float square, trial; /* the sum of its rows' squares */
} es_walls;

/* Arrays are by the rows of the search space. */
typedef struct {
    const es_search_space *space;
    const double *given; /* the relaxation's variances, or NULL */
    es_walls *walls;
    float *rows, *trial;
    float *variances, *margins; /* zero unless variances are given */
    float *pressures;           /* the slope of the energy in a row's variance */
    float *risks;               /* by lane: the same in its moment's variance */
    float *low, *high, *push_up, *push_down;
    float energy, trial_energy;
} es_energy;

/* Check the arena before use. */
es_energy es_energy_new(es_arena *arena, const es_search_space *space, const double *given);

/* Sets the rows from the goal's, and the margins from the channels' variances. */
void es_energy_set(es_energy *energy, const double *rows, const double *variances);

/* Brings the risks up to date. It costs a pass over the search space. */
void es_energy_price_risk(es_energy *energy);

/* Puts each section's walls at a share of its limit, and pushes them in where it lies outside. Its
 * energy counts in units of `scales` times that limit. Both are by section. */
void es_energy_tighten(es_energy *energy, const double *shares, const double *scales);

/* Whether a move raises the energy by no more than `allowance`. */
bool es_energy_try(es_energy *energy, const es_move *move, double allowance);
/* Makes the move that es_energy_try last passed. */
void es_energy_accept(es_energy *energy, const es_move *move);

/* The share of its limit that section k takes, with its margins. */
double es_energy_share(const es_energy *energy, size_t k);
