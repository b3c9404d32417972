/* The commands that go from a map to a plan. */
#pragma once

#include "command/call.h"

/* Changes `tuning` by whichever of the tuning options were given. There must be a map. */
bool es_apply_tuning_options(es_call *call, es_tuning *tuning, es_error *error);

bool es_run_modes(es_call *call, es_error *error);
bool es_run_tune(es_call *call, es_error *error);
bool es_run_plan(es_call *call, es_error *error);
bool es_run_compare(es_call *call, es_error *error);

/* Under "load": each pocket that holds something, with its position and its pieces. */
void es_put_load(json_t *object, const es_magnet *magnet, const es_load *load);

/* Shows the pockets still to do, or done, as text and under "changes". */
bool es_show_changes(es_call *call, es_error *error);
