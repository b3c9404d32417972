/* How far a plan's rows may end from where it puts them. */
#pragma once

#include "plan/task.h"

/* By row of the task's goal. */
typedef struct {
    double *variances; /* from the doubt in the field and in the response */
    double *margins;   /* for those and for the pieces handled, as es_goal takes them */
    /* The share of the DSV's limit that the errors alone are likely to take. */
    double error_share;
} es_margins;

/* For a plan that ends with about this load. */
bool es_find_margins(es_arena *arena, const es_task *task, const es_load *load,
                     const double *settings, es_margins *margins, es_error *error);
