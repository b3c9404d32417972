/* The inside of a preview, for the methods that are built on one. */
#pragma once

#include "plan/preview.h"
#include "plan/solve/bounded_least_norm.h"

struct es_preview_work {
    const es_task *task;
    es_factors factors;
    es_bounded *bounded;
    double operations; /* that one bounded solve may spend */
    double *mode_values;
};

/* As es_preview_create, but patient: bounded TSVD is given time to converge. */
bool es_preview_of_task(es_arena *arena, const es_task *task, es_preview *preview, es_error *error);
