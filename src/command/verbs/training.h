/* The commands for a trainee that need more than a few lines. */
#pragma once

#include "command/call.h"

bool es_run_branch(es_call *call, es_error *error);
bool es_run_versus(es_call *call, es_error *error);
bool es_run_demo(es_call *call, es_error *error);
