/* How well a story explains a measured change of field.
 *
 * The story is: measured = gain * predicted + the pieces' own errors + probe noise + drift. All
 * four unknowns are Gaussian, so they integrate out. The size of the noise, and how far the pieces
 * stray beyond their tolerance, are fitted. */
#pragma once

#include "base/linalg.h"

typedef struct {
    const double *measured, *predicted; /* by point, in T */
    es_matrix errors;                   /* a column for each independent error, at one sigma */
    double gain, gain_error;            /* as believed beforehand */
    double least_noise;
} es_story;

typedef struct {
    double log_likelihood;
    double gain, gain_error; /* as believed afterwards */
    double noise;
    double looseness; /* the pieces' errors over their tolerance; at least 1 */
    /* The covariance, for es_evidence_whiten: its eigenvectors above the noise, and their values.
     */
    es_matrix directions;
    double *variances;
} es_evidence;

bool es_weigh(es_arena *arena, const es_story *story, es_evidence *evidence, es_error *error);

/* Rescales each column so that an honest round's errors in it are white, of unit variance, and
 * without a mean. The gain is not allowed for. */
bool es_evidence_whiten(const es_evidence *evidence, es_matrix fields, es_error *error);
