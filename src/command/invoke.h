/* Running one command. Opening a job by name may run a recording's script, so it is handed in. */
#pragma once

#include "command/call.h"

typedef bool es_job_opener(const es_call *call, const char *name_or_path, es_job_access access,
                           es_session **session, es_error *error);

/* As es_run_words and es_run_line. `open_job` is NULL in a script, whose commands name no job. */
es_exit es_invoke(const es_console *console, es_job_opener *open_job, size_t count,
                  const char *const words[], es_error *error);
es_exit es_invoke_line(const es_console *console, es_job_opener *open_job, const char *line,
                       es_error *error);
