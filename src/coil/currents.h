/* The currents, each within its limit, that make a field most even. */
#pragma once

#include "base/linalg.h"
#include "base/progress.h"

typedef enum {
    ES_FIT_PEAK_TO_PEAK,
    ES_FIT_RMS,
} es_fit;

/* `response` is points by coils, in T/A. The limits are above 0 and hold for either sign. The mean
 * field is free to move. Where several sets of currents do equally well, it keeps clear of the
 * limits. */
bool es_fit_currents(es_matrix response, const double *field, const double *limits, es_fit fit,
                     const es_progress *progress, double *currents, es_error *error);
