/* Commands from the shell and the prompt, which may name a job or a recording. */
#include <string.h>

#include "command/invoke.h"

static void close_session(void *session) {
    es_session_close(session);
}

bool es_open_beside(const es_call *call, const char *name_or_path, es_job_access access,
                    es_session **session, es_error *error) {
    const char *path = name_or_path;
    char name[ES_NAME_SIZE];
    for (size_t i = 0; access == ES_JOB_WRITE && es_recording_name(i, name); i++) {
        if (strcmp(name, path) == 0 && !es_is_job_file(path)) {
            return es_fail(error, "%s is a recording; `branch` makes a job from it to work on",
                           name);
        }
    }
    return (access == ES_JOB_WRITE ||
            es_job_locate(call->arena, name_or_path, call->progress, &path, error)) &&
           es_session_open(path, access, session, error) &&
           (es_arena_defer(call->arena, close_session, *session) ||
            es_arena_ok(call->arena, error));
}

es_exit es_run_words(const es_console *console, size_t count, const char *const words[],
                     es_error *error) {
    return es_invoke(console, es_open_beside, count, words, error);
}

es_exit es_run_line(const es_console *console, const char *line, es_error *error) {
    return es_invoke_line(console, es_open_beside, line, error);
}
