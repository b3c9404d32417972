/* Prompt commands run one after another, without a screen. */
#pragma once

#include "command/call.h"

typedef struct es_script {
    es_console console;
    const char *folder;   /* goes before relative paths: "" or "scripts/" */
    const char *job_path; /* where `new` makes the job */
    es_session *own;      /* the session, if the script opened it */
    char *scratch_folder; /* holds the job, if nobody wants it afterwards */
    json_t *results;      /* if set, takes each command's JSON in the place of its text */
    bool checking;        /* commands are parsed, and not run */
    size_t depth, lines_shown;
} es_script;

/* On the job at `job_path`, which need not exist yet. Without one, it runs on the console's job or
 * else on one that is thrown away. It ends when the arena is freed. */
bool es_script_start(es_arena *arena, const es_console *console, const char *job_path,
                     es_script **script, es_error *error);

/* Shows the line, and runs it. */
bool es_script_line(es_script *script, const char *line, es_error *error);

/* Parses every line before it runs the first, and stops at a failure. `name` is for messages. */
bool es_script_text(es_script *script, const char *name, es_bytes bytes, es_error *error);

/* Writes the steps in force as a script, and the files that it needs in a folder beside it. */
bool es_export_script(es_call *call, es_error *error);
