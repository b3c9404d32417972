/* From a method's relaxation to whole pieces, by simulated annealing. Seeded and repeatable. */
#pragma once

#include "plan/task.h"

typedef struct {
    /* NULL to start from the rounded relaxation. Otherwise the search only repairs this load. */
    const es_load *draft;
    const es_load *anchor; /* it changes this load as little as it can */
} es_search_start;

/* Says whether the load came within what will do, and within the limits. */
bool es_find_pieces(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                    es_search_start start, es_load *load, bool *enough, es_error *error);
