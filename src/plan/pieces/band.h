/* The energy of the search for whole pieces.
 *
 * Peak to peak depends on two rows, which gives a search nothing to follow. The energy is instead
 * the sum of the squares of what sticks out of a band. Where a row stays out, its own side of the
 * band is pushed in until mending it pays: an augmented Lagrangian, which also lifts the search out
 * of local minima. */
#pragma once

#include "base/statistics.h"
#include "plan/pieces/moves.h"

/* Arrays are by the landscape's rows. */
typedef struct {
    const es_search_space *space;
    const es_relaxation *relaxation;
    float *rows, *trial;
    float *variances, *margins; /* zero unless the relaxation has variances */
    float *pressures,
        *risks; /* by lane: the energy that a unit of its variance costs, through the margins */
    float *low, *high, *push_up, *push_down;
    double centre;
    float energy, trial_energy;
} es_band;

/* Check the arena before use. */
es_band es_band_new(es_arena *arena, const es_search_space *space, const es_relaxation *relaxation);

/* Sets the rows from the goal's, and the margins from the channels' variances. */
void es_band_set(es_band *band, const double *rows, const double *variances);

/* Brings the risks up to date. It costs a pass over the search space. */
void es_band_price_risk(es_band *band);

/* Sets the half width, and pushes in the sides of the rows that lie outside it. */
void es_band_tighten(es_band *band, double half);

/* Whether a move raises the energy by no more than `allowance`. */
bool es_band_try(es_band *band, const es_move *move, double allowance);
/* Makes the move that es_band_try last passed. */
void es_band_accept(es_band *band, const es_move *move);

/* Of the rows with their margins. */
es_range es_band_range(const es_band *band);
