/* `template`: the trays drawn at full size, or inserts to print. */
#pragma once

#include "command/call.h"

bool es_run_template(es_call *call, es_error *error);
