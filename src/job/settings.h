/* Named values that hold for a job: the particulars of its report, and how its maps are read. */
#pragma once

#include "job/job.h"

/* The keys are site, serial, engineer, customer, view, strength and those of es_reading_options.
 * Refuses any other, and a value that makes no sense for its key. */
bool es_check_setting(es_setting setting, es_error *error);

/* The magnet file's reading options, with the job's own in their place or after them. */
bool es_merge_reading(es_arena *arena, const es_job_state *state, const es_setting **reading,
                      size_t *count, es_error *error);

/* Into a list with room for one more, in place of one of that key. An empty value removes it. */
void es_put_setting(es_setting *settings, size_t *count, es_setting setting);

/* The signed share that the setting `strength` gives as a percentage; 1 without it. */
double es_set_strength(const es_job *job);
