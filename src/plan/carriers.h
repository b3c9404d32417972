/* Which carriers a plan takes out of the magnet. */
#pragma once

#include "plan/task.h"

typedef struct {
    size_t most;
    /* Fewer still are taken while the material to handle stays within this many times the least.
     * With 0, `most` are. */
    double material;
    unsigned doublings; /* of that number, where whole pieces have found it too small */
} es_carrier_choice;

/* The task's limits, with every carrier frozen but those that serve the goal best. */
bool es_choose_carriers(es_arena *arena, const es_task *task, const es_goal *goal,
                        es_carrier_choice choice, es_limits *limits, es_error *error);
