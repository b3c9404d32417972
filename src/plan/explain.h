/* Why a plan ends where it does, in sentences for the operator. */
#pragma once

#include "plan/solve/reach.h"
#include "plan/task.h"

/* Takes the floor of the task's goal, with its limits `share` times as wide, into the plan: what
 * binds, and the figure where it is the DSV's own. */
void es_note_floor(const es_task *task, const es_floor *floor, double share, es_plan *plan);

/* Completes a plan that has its figures: its floor, and notes on what limits it. `limits` are the
 * task's before any carrier was frozen. */
bool es_explain_plan(const es_task *task, const es_limits *limits, es_plan *plan, es_error *error);
