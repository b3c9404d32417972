/* Chooses a coil's terms and damping by the field of its wires. */
#pragma once

#include "coil/coil.h"

#define ES_NO_WINDING                                                                              \
    "no winding on these planes makes more of that harmonic than of others; try more turns, a "    \
    "lower order, a larger radius, or a sphere of 50 to 80 %% of the distance between the planes"

/* The request has been checked. Sets the stream function, the damping and the condition number. */
bool es_search_streams(const es_coil_request *request, const es_progress *progress, es_coil *coil,
                       es_error *error);
