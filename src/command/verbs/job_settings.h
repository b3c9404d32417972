/* The command `set`. */
#pragma once

#include "command/call.h"

extern const es_option es_set_options[];

bool es_run_set(es_call *call, es_error *error);

/* A line for each value that is set, and all of them under "settings". */
void es_show_settings(es_call *call);
