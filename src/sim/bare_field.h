/* The field of a simulated magnet with empty trays. */
#pragma once

#include <stdint.h>

#include "magnet/magnet.h"

/* Random faults behind the trays, near and far. Their spread is about 54 times the target, as on
 * Abe's magnet, or less where the trays could not cancel so much. */
bool es_bare_field(const es_magnet *magnet, uint64_t seed, es_points points, double *field,
                   es_error *error);
