/* What each channel holds and how far it may change: the limits of the continuous methods. */
#pragma once

#include "magnet/load.h"

/* Arrays are by channel, in nominal A m^2. */
typedef struct {
    const es_magnet *magnet;
    double *held;
    double *low, *high; /* of the change; low <= 0 <= high */
    double *largest;    /* the moment of the strongest piece; 0 if none can go there */
    double *volume;     /* m^3 for each A m^2 of that piece */
    bool *usable;       /* by kind: may be added */
    size_t max_pieces;
    double budget; /* the most that the sum of |moment| / largest can be; may be infinite */
} es_limits;

/* With `coarse`, only the strongest piece is usable. SIZE_MAX pieces is no limit. */
bool es_limits_create(es_arena *arena, const es_magnet *magnet, const es_load *load, bool coarse,
                      size_t max_pieces, es_limits *limits, es_error *error);

/* The share of its site that a moment on a channel fills. */
double es_limits_fill(const es_limits *limits, size_t channel, double moment);

/* Cuts a change down to what fits each site. The budget is not applied. */
void es_limits_clip(const es_limits *limits, double *change);

/* Whether some channel takes moments of one sign only, as iron does. */
bool es_limits_is_one_sided(const es_limits *limits);

/* The material in the trays after a change, in m^3. */
double es_limits_volume(const es_limits *limits, const double *change);
