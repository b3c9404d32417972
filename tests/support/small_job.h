/* Jobs on a magnet so small that planning takes no time: two trays of 25 pockets, 48 points. */
#pragma once

#include "command/command.h"
#include "support/check.h"

/* Writes the magnet file and its sites to the scratch folder, and returns its path. */
const char *small_magnet(void);

/* Writes a map of it with this many ppm of a few low harmonics, and returns its path. */
const char *small_map(const char *name, double ppm);

/* Makes a job in the scratch folder and opens it, until the test program ends. */
es_session *small_job(const char *name, bool simulated);
es_session *open_job(const char *path, es_job_access access);

/* Runs a line as at the prompt. It must be done, or else refused; these return what it says. */
const char *say(es_session *session, const char *format, ...) __attribute__((format(printf, 2, 3)));
const char *refusal(es_session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Records a plan for a dozen pockets, without the cost of a search. `variant` moves them. */
void plan_by_hand(es_session *session, size_t variant);

/* The label of the `index`th pocket of the plan. */
const char *pocket_at(const es_session *session, size_t index);

es_bytes bytes_of(const char *path);
void assert_unchanged(const char *path, es_bytes before);
