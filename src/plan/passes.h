/* A method and its whole pieces, checked against what the goal leaves out: the points between its
 * rows, and the coupling of unsaturated iron. */
#pragma once

#include "plan/aim.h"
#include "plan/methods/methods.h"

typedef struct {
    es_method_function *relax;
    bool own_goal; /* it has a goal of its own, made from the map's readings */
} es_method_steps;

/* Gives the plan its load, and the method's figures and notes. The task ends with its goal exact
 * for some load near that one, and its limits on the carriers chosen. */
bool es_run_passes(es_arena *arena, es_task *task, es_method_steps method, es_plan *plan,
                   es_outlook *outlook, es_error *error);
