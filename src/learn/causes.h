/* The causes by which a map can depart from its prediction, each with a scale to be fitted. */
#pragma once

#include "learn/update.h"

/* The scales of a fit. A first map has the noise and the bare field's spectrum alone. */
enum {
    ES_CAUSE_NOISE,
    ES_CAUSE_SPECTRUM,
    ES_CAUSE_NEAR = ES_CAUSE_SPECTRUM,
    ES_CAUSE_FAR,
    ES_CAUSE_SCATTER,
    ES_CAUSE_FAMILY,
    ES_CAUSES = ES_CAUSE_FAMILY + ES_FAMILY_COUNT,
};

/* An account, linearised about some weights. */
typedef struct {
    const es_account *account;
    es_action action;
    es_matrix carried; /* the root of the belief before, carried through the change */
    es_matrix
        seating;   /* terms by motions: what the probe's seating adds to the map, at one sigma */
    double level;  /* the rms of the uniform field's doubt */
    double change; /* as in es_update */
} es_causes;

static inline bool es_is_first_map(const es_account *account) {
    return account->before->root.rows == 0;
}

/* Fills in the covariances and the priors of a fit that has its observation and departure. */
bool es_describe_causes(es_arena *arena, const es_causes *causes, es_variance_fit *fit,
                        es_error *error);

/* The covariance of the unknowns before the map is seen, at the fitted scales. The probe's seating
 * comes last, as further unknowns. */
bool es_prior_covariance(es_arena *arena, const es_causes *causes, const es_variance_fit *fit,
                         es_matrix *covariance, es_error *error);
