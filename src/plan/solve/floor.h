/* The floor: a spread that no layout can get under, proved by duality. */
#pragma once

#include "plan/task.h"

/* The bound that any weights on the rows prove, within the limits and its budget. */
bool es_floor_from_multipliers(const es_goal *goal, const es_limits *limits,
                               const double *multipliers, double *floor, es_error *error);

/* Finds good weights by an interior-point method on the least spread of floating rows. That
 * problem is dense at its optimum, where the simplex is many times slower. It stops within a few
 * per cent of the optimum, or once that is known to lie under `negligible`. */
bool es_find_floor(const es_goal *goal, const es_limits *limits, double negligible,
                   const es_progress *progress, double *floor, es_error *error);
