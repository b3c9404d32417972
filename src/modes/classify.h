/* Marks the basic modes and the equal pairs, and fixes every mode's sign and orientation by rule,
 * so that nothing depends on the BLAS build. */
#pragma once

#include "modes/factors.h"

/* Turns `fields`, `patterns` and `reach` together. The first of a pair is its cosine: symmetric
 * about the plane y = 0. */
bool es_classify_modes(es_points points, const es_factors *factors, uint8_t *flags,
                       es_error *error);
