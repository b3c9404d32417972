/* Taking a map into a job, and showing what it says. */
#pragma once

#include "command/call.h"
#include "formats/map/map_file.h"

/* Reads a table that this program wrote, in the magnet's frame, and leaves out no point. */
bool es_read_plain_map(es_arena *arena, const char *path, const es_magnet *magnet,
                       es_reading *reading, es_error *error);

/* The step's measurement, from the next reading of the job's simulated magnet. */
bool es_read_simulated(es_arena *arena, const es_job *job, es_measurement *measurement,
                       es_error *error);

/* Starts a round with such a reading. */
bool es_measure_simulated(es_session *session, es_error *error);

/* The reading options that were given, with room for one more. Check the arena before use. */
es_setting *es_given_reading(const es_call *call, size_t *count);

/* Shows what the estimate says, as text and JSON: the verdict ("reached", "dsv_ppm" and the
 * acceptance table), the review of the last placement, and what was learnt. */
void es_show_review(es_call *call);

bool es_run_measure(es_call *call, es_error *error);
bool es_run_calibrate(es_call *call, es_error *error);
bool es_run_frame(es_call *call, es_error *error);
bool es_run_inspect(es_call *call, es_error *error);
