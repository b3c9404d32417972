/* The commands for shim coils. */
#pragma once

#include "coil/coil.h"
#include "command/call.h"

bool es_run_coil(es_call *call, es_error *error);
bool es_run_currents(es_call *call, es_error *error);

/* `shape` with --z, --radius, --dsv and --pole-gap, and the other options of a design. */
es_coil_request es_coil_request_for(const es_call *call, es_coil_shape shape);

/* --wire, in metres. */
double es_wire_diameter(const es_call *call);
/* Warns if that wire does not fit between loops this far apart. */
void es_warn_if_crowded(es_call *call, double spacing);
