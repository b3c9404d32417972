/* All that is known after one round, as a Gaussian. Its unknowns are the coefficients of the field
 * less the nominal field of the pieces in the trays, then the weights of the corrections. */
#pragma once

#include "learn/corrections.h"
#include "learn/estimate.h"

/* What stays the same through a job. */
typedef struct {
    const es_magnet *magnet;
    es_basis basis;
    es_corrections corrections;
    double closeness; /* the DSV's radius over the distance of the nearest pocket */
    double reach;     /* readings from further out are too near the pockets to be used */
    double target;    /* in T */
    /* By term, with squares that sum to 1: the rms of a field that no placement accounts for, from
     * as near as the pockets and from far outside. */
    double *near, *far;
    double seating[ES_RIGID_MOTIONS]; /* rms of the probe's pose from one map to the next */
} es_learner;

bool es_learner_create(es_arena *arena, const es_magnet *magnet, const es_map *first_map,
                       es_learner *learner, es_error *error);

/* The logarithm of a bare field's rms coefficient is linear in these. */
typedef enum {
    ES_SPECTRUM_LEVEL,
    ES_SPECTRUM_RATE,  /* by order */
    ES_SPECTRUM_POWER, /* by its logarithm */
    ES_SPECTRUM_POLAR, /* 1 for sources on planes across the axis, which make low degrees */
    ES_SPECTRUM_ZONAL, /* for degree 0, which the design of a round magnet leaves */
    ES_SPECTRUM_SHAPES,
} es_spectrum_shape;

void es_spectrum_shares(unsigned order, unsigned degree, double shares[ES_SPECTRUM_SHAPES]);

/* Plain numbers and text, which the cache stores as they are. */
typedef struct {
    size_t placements;  /* that were learnt from */
    size_t sound_round; /* the latest that showed no mistake, from 0 */
    double spectrum[ES_SPECTRUM_SHAPES];
    /* Each error is that of the logarithm. */
    double noise, noise_error;
    double unevenness, unevenness_error; /* the pieces' scatter over their tolerance */
    double unexplained; /* the share of a placement's field that no correction accounts for */
    double moved;       /* the rms change at a second map of one load, in T; else 0 */
    double scan_error;  /* the rms, in T, of what may be a smooth error of each scan */
    es_review review;
    es_interval dsv_ppm;
    double unknown; /* what the maps leave unknown over the DSV, peak to peak, in T */
    bool thin;
    char advice[ES_ADVICE_SIZE];
} es_belief_facts;

typedef struct {
    es_belief_facts facts;
    double *mean;
    es_matrix root; /* a column for each unknown; root' root is the covariance */
} es_belief;

static inline size_t es_unknown_count(const es_learner *learner) {
    return learner->basis.terms + learner->corrections.count;
}

static inline const double *es_weights_of(const es_learner *learner, const es_belief *belief) {
    return belief->mean + learner->basis.terms;
}

/* Before the first map: no field, and the magnet file's response. */
bool es_belief_start(es_arena *arena, const es_learner *learner, es_belief *belief,
                     es_error *error);

/* The corrections gain new doubt at each placement: their whole sizes at the first, and afterwards
 * a little, for what other pockets and pieces bring. This is its usual share of their sizes. */
double es_new_doubt(const es_belief *belief);

/* The standard error of a sum of the weights, with a factor for each. */
double es_weights_error(const es_learner *learner, const es_belief *belief, const double *factors);

/* The inside of an es_estimate. */
struct es_posterior {
    es_learner learner;
    es_belief belief;
    es_load load; /* in the trays */
    es_sources held;
};
