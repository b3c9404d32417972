/* A layout grows: what would help most is opened, a batch at a time, and after each batch all the
 * open pockets are turned together. `barred` is by site. */
#pragma once

#include "plan/angles/offers.h"

/* A smaller gain is not worth more pieces, and may be only that of further descent. */
#define ES_WORTHWHILE 0.99

bool es_is_enough(const es_draft *draft);

/* Sizes and angles for the pockets that are open. */
bool es_settle(es_draft *draft, es_error *error);

/* Grows until the aim is met and drops what is then not needed, or gets as near as it can. */
bool es_develop(es_draft *draft, es_grain grain, const bool *barred, es_error *error);

/* At a limit: gives up what helps least for something else, wherever that is better. */
bool es_exchange(es_draft *draft, es_grain grain, const bool *barred, es_error *error);

/* Once the aim is met: closes what was opened early and is no longer needed. */
bool es_prune(es_draft *draft, es_grain grain, es_error *error);
