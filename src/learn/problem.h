/* All that a plan is made from: a magnet, and the rounds measured on it so far. */
#pragma once

#include "magnet/load.h"

typedef struct {
    es_map map;
    es_load load; /* what the trays held while it was measured */
} es_round;

/* The last round is the present one; there is at least one. Blocked sites are the magnet's. */
typedef struct {
    const es_magnet *magnet;
    const es_round *rounds;
    size_t round_count;
} es_problem;

static inline const es_round *es_present(const es_problem *problem) {
    return &problem->rounds[problem->round_count - 1];
}

/* The moment of each channel: nominal, or as it settles if the iron is unsaturated. */
bool es_true_moments(const es_magnet *magnet, const es_load *load, double *moments,
                     es_error *error);
