/* The order of work in a round. */
#pragma once

#include "job/job.h"

/* Whether a step can follow a stage, whatever pockets or pieces it names. */
bool es_stage_allows(es_stage stage, const es_step *step, es_error *error);
