/* The words that tune the workbench, such as `md 85`, for a script, which has no screen. */
#pragma once

#include "command/session.h"

/* Replaces such a line by the `tune` command that does the same, and leaves any other as it is.
 * `session` may be NULL. */
bool es_expand_shorthand(es_arena *arena, const es_session *session, const char **line,
                         es_error *error);
