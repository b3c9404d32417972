/* What the trays hold and how far that may change: the list of limits, and the bounds that follow
 * for each channel. */
#pragma once

#include "plan/limit_list.h"
#include "plan/stack_curves.h"

/* Arrays are by channel, in effective A m^2: nominal, unless the iron is unsaturated. */
typedef struct {
    const es_magnet *magnet;
    const es_load *present;
    es_limit_list list;
    es_stack_curve *curves; /* NULL unless the iron is unsaturated */
    double *held;
    double *low, *high; /* of the change; low <= 0 <= high */
    double *largest;    /* the moment of the strongest piece; 0 if none can go there */
    double *volume;     /* m^3 for each A m^2 of that piece */
    bool *usable;       /* by kind: may be added */
    bool *frozen;       /* by site: blocked, or on a carrier that stays in the magnet */
    size_t max_pieces;
} es_limits;

/* With `coarse`, only the strongest piece is usable. SIZE_MAX pieces is no limit. */
bool es_limits_create(es_arena *arena, const es_magnet *magnet, const es_load *load, bool coarse,
                      size_t max_pieces, es_limits *limits, es_error *error);

/* The same limits, with every carrier frozen that is not `open`. */
bool es_limits_on_carriers(es_arena *arena, const es_limits *limits, const bool *open,
                           es_limits *narrowed, es_error *error);

/* The change of each channel from the present load to `load`. */
void es_limits_change_to(const es_limits *limits, const es_load *load, double *change);

/* Whether a site holds a kind, or may be given one. */
bool es_limits_admit(const es_limits *limits, size_t site, size_t kind);

/* Cuts a change down to what fits each site. No other limit is applied. */
void es_limits_clip(const es_limits *limits, double *change);

/* Whether some channel takes moments of one sign only, as iron does. */
bool es_limits_is_one_sided(const es_limits *limits);

/* The material in the trays after a change, in m^3. */
double es_limits_volume(const es_limits *limits, const double *change);
