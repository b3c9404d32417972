/* The residual for every B0 and M_D, when no mode is skipped.
 *
 * At one M_D, a point's residual is a line in B0, and only the lines on the convex hull of all
 * (slope, offset) pairs are ever the highest or the lowest. With those hulls kept, the whole curve
 * costs the same for a dense map as for a sparse one, and is still exact. */
#pragma once

#include "base/linalg.h"

typedef struct {
    double offset, slope;
} es_line;

typedef struct {
    es_matrix fields;
    const double *offsets, *slopes; /* by mode: its strength at the mean field, and per tesla */
    es_line *lines;                 /* by point, at `md` */
    size_t md;
    es_line *corners;
    size_t *starts; /* by M_D, into corners; NULL if the hulls were too large to keep */
} es_envelope;

/* `deviation` is by point: the error field at the mean B0. The arrays must outlive it. */
bool es_envelope_create(es_arena *arena, es_matrix fields, const double *deviation,
                        const double *offsets, const double *slopes, es_envelope *envelope,
                        es_error *error);

/* The residual's peak to peak for each M_D. `shift` is B0 less the mean field. */
void es_envelope_spreads(const es_envelope *envelope, double shift, double *spreads);

/* Costs a pass over the points for each mode between the last `md` and this. */
void es_envelope_residual(es_envelope *envelope, size_t md, double shift, double *residual);
