/* From the log to the state. */
#pragma once

#include "job/job.h"

/* Sets the round, parent and target of the step that follows the first `position` of the log.
 * False for an undo or a redo that has nothing to act on. */
bool es_link_step(const es_job *job, size_t position, es_step *step);

/* The state after `position` steps. `blocked` comes in as the magnet file has it, by site, and
 * goes out as the steps leave it. `empty` stands for trays that have never held anything. */
bool es_fold(es_arena *arena, const es_job *job, size_t position, es_load empty, bool *blocked,
             es_job_state *state, es_error *error);

/* Whether a kind of step can follow a stage, whatever it holds. */
bool es_stage_allows(es_stage stage, es_step_kind kind, es_error *error);
