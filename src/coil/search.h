/* Chooses a coil's terms and damping by the field of its wires. */
#pragma once

#include "coil/coil.h"

/* The request has been checked. Sets the stream function, the damping and the condition number. */
bool es_search_streams(const es_coil_request *request, const es_progress *progress, es_coil *coil,
                       es_error *error);
