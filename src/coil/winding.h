/* Closed loops of wire in series, on planes across the z axis. */
#pragma once

#include "base/progress.h"
#include "field/wire.h"

typedef struct {
    es_loop *loops;
    size_t count;
    size_t *levels; /* which contour each loop follows, from 0; NULL if that is not known */
} es_winding;

/* Bz for one ampere. `progress` may be NULL. */
bool es_winding_field(const es_winding *winding, es_points points, double pole_gap,
                      const es_progress *progress, double *field, es_error *error);

/* Without the leads and the joins between loops. */
double es_winding_length(const es_winding *winding);
/* In round copper wire at 20 C. */
double es_winding_resistance(const es_winding *winding, double diameter);

/* The least distance between the centre lines of two loops on the plane of the first loop;
 * infinite if it holds only one. */
bool es_winding_spacing(const es_winding *winding, double *spacing, es_error *error);
