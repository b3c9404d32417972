/* From the log to the state. */
#pragma once

#include "job/job.h"

/* The state after `position` steps. `blocked` comes in as the magnet file has it, by site, and
 * goes out as the steps leave it. `empty` stands for trays that have never held anything. */
bool es_fold(es_arena *arena, const es_job *job, size_t position, es_load empty, bool *blocked,
             es_job_state *state, es_error *error);
