/* How large each cause of a map's departure from its prediction is, by the greatest marginal
 * likelihood. The steps use the average information matrix (Gilmour, Thompson and Cullis 1995). */
#pragma once

#include "learn/observation.h"

enum {
    ES_MOST_SCALES = 12
};

/* A natural logarithm with a Gaussian prior and bounds. The fit starts from `value`. */
typedef struct {
    double centre, width, least, most;
    double value, error;
} es_scale_fit;

/* The covariance of the departure, in the observation's rows, is the sum of
 * - `fixed`;
 * - the noise, whose rms is the first scale;
 * - each of `parts`, times the square of the next scale;
 * - a field with independent coefficients, the logarithm of whose rms is `shape` times the rest. */
typedef struct {
    const es_observation *observation;
    const double *departure;
    es_matrix fixed;
    es_matrix parts[ES_MOST_SCALES];
    size_t part_count;
    es_matrix shape; /* terms by scales; may have no columns */
    es_scale_fit scales[ES_MOST_SCALES];

    /* Results. */
    double log_likelihood; /* with the priors of the scales */
    es_matrix factor;      /* of the covariance, from es_cholesky */
    double *solved;        /* the covariance's inverse times the departure */
} es_variance_fit;

bool es_fit_variances(es_arena *arena, es_variance_fit *fit, es_error *error);
