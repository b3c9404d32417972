/* `new` and `magnets`. */
#pragma once

#include "command/call.h"

#define ES_MAGNET_HELP "a magnet file, or one that is built in"
#define ES_PLAIN_HELP "the map was written by `script`: take every point, and no reading options"

extern const es_option es_new_options[], es_magnets_options[];

bool es_run_new(es_call *call, es_error *error);
bool es_run_magnets(es_call *call, es_error *error);
