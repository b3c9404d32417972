/* What a plan's whole pieces will do, and how far that can be trusted. */
#pragma once

#include "plan/task.h"

/* Fills in the figures that every plan has, `reached` and `sparse`, from its load. The expected
 * range holds nine outcomes in ten, given the pieces' tolerances and what is known of their
 * strength and of the probe's noise. */
bool es_plan_predict(const es_task *task, es_plan *plan, es_error *error);
