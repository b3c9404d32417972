/* The words that change the tuning, such as `md 85` and `b0 up`. Keys, the prompt and scripts all
 * read them here. */
#pragma once

#include "command/session.h"

/* Whether a shim could move a field of this mean to `b0`. */
bool es_check_b0(double mean, double b0, es_error *error);

/* The fine step of B0, in T: a round part of the map's spread. */
double es_b0_step(const es_spectrum *spectrum);

/* Changes `tuning` as a line such as "md +1" says. The spectrum gives the modes and the steps. */
bool es_apply_tuning_word(const char *line, const es_spectrum *spectrum, es_tuning *tuning,
                          es_error *error);

/* For a script, which has no screen: replaces such a line by the `tune` command that does the same,
 * and leaves any other as it is. Without a session the result is only good for checking. */
bool es_expand_tuning_word(es_arena *arena, es_session *session, const char **line,
                           es_error *error);
