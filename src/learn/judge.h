/* Takes in one round: weighs the record of its placement against the mistakes that could have been
 * made, and learns from whichever account the map bears out. */
#pragma once

#include "learn/belief.h"

/* `earlier` is the round that `before` is of, and NULL for the first map. */
bool es_judge_round(es_arena *arena, const es_learner *learner, const es_belief *before,
                    const es_round *earlier, const es_round *round, es_belief *after,
                    es_error *error);
