/* The order of work in a round. */
#pragma once

#include "job/job.h"

/* Whether a kind of step can follow a stage, whatever it holds. */
bool es_stage_allows(es_stage stage, es_step_kind kind, es_error *error);
