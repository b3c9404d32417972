/* A caller's method and options, as a request to the planner. */
#pragma once

#include <eigenshim/eigenshim.h>

#include "plan/plan.h"

/* Either may be NULL. */
bool es_request_from(const char *method, const eigenshim_option options[], es_plan_request *request,
                     es_error *error);
