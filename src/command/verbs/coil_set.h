/* The coils that `currents` is given, designed or read from their files. */
#pragma once

#include "command/verbs/coil_commands.h"

enum {
    ES_MAX_COILS = 64,
};

typedef struct {
    size_t count;
    const char *names[ES_MAX_COILS];
    es_winding windings[ES_MAX_COILS];
    double limits[ES_MAX_COILS];
    size_t designed;         /* the first so many; the rest came from files */
    es_coil_request request; /* for those, but for its harmonic */
} es_coil_set;

/* Refuses wires that pass among the points or beyond the poles. */
bool es_coil_set_for(es_call *call, es_points points, es_coil_set *set, es_error *error);
