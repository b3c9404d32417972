/* Which steps of the log are in force, given its undos and redos. */
#pragma once

#include "job/job.h"

/* Sets the round, parent and target of the step that follows the first `position` of the log.
 * False for an undo or a redo that has nothing to act on. */
bool es_link_step(const es_job *job, size_t position, es_step *step);

/* After `position` steps, the earliest first. NULL if the arena is exhausted. */
const es_step **es_steps_in_force(es_arena *arena, const es_job *job, size_t position,
                                  size_t *count);
