/* Beliefs on disk, so that a round is worked out once. */
#pragma once

#include "learn/belief.h"

/* Of all that the belief after the problem's last round depends on. NULL if there is no cache. */
const char *es_belief_path(es_arena *arena, const es_problem *problem);

/* Maps the file, which the belief then points into and must not write. */
bool es_belief_load(es_arena *arena, const es_learner *learner, const char *path,
                    es_belief *belief);
void es_belief_store(const char *path, const es_belief *belief);
