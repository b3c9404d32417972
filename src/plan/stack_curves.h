/* Unsaturated iron is not linear in the number of pieces: a full stack of discs can be three times
 * as strong, disc for disc, as one alone. A channel's curve takes its nominal moment to the
 * effective one, which is linear in the field and equals the nominal one for a full stack. */
#pragma once

#include "magnet/load.h"

enum {
    ES_STACK_KNOTS = 10,
};

typedef struct {
    double nominal[ES_STACK_KNOTS], effective[ES_STACK_KNOTS]; /* rising, and above 0 */
    size_t knots;
    double strength; /* true moment over effective */
} es_stack_curve;

/* One for each channel, from stacks of its strongest piece with no neighbours. */
bool es_find_stack_curves(es_arena *arena, const es_magnet *magnet, es_stack_curve **curves,
                          es_error *error);

double es_stack_effective(const es_stack_curve *curve, double nominal);
