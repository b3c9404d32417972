/* Unsaturated iron: the moments that pieces take up in the applied field, in their own
 * demagnetising field and in each other's. */
#pragma once

#include "magnet/load.h"

typedef enum {
    ES_ISOLATED, /* each site as if the others were empty */
    ES_COUPLED,
} es_interaction;

/* The moment of each channel. Pieces with a fixed polarization keep their nominal moment, and add
 * to the field at the others. Fails, and says so, if the iteration does not converge. */
bool es_settled_moments(const es_magnet *magnet, const es_load *load, es_interaction interaction,
                        double *moments, es_error *error);
