/* What a plan's whole pieces will do, and how far that can be trusted. */
#pragma once

#include "plan/aim.h"

/* Fills in the figures that every plan has, its acceptance table and its flags, from its load and
 * that load's outlook. */
bool es_plan_predict(es_arena *arena, const es_task *task, const es_outlook *outlook, es_plan *plan,
                     es_error *error);
