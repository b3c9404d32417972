/* `demo`: the workbench on a simulated magnet or, without a terminal, a whole run in print. */
#include <unistd.h>

#include "command/script.h"
#include "command/verbs/training.h"

enum {
    MOST_PLACEMENTS = 6
};

static bool start_job(es_script *script, const es_call *call, es_error *error) {
    char line[96];
    snprintf(line, sizeof line, "new --magnet open-0.5t --simulate --seed %zu",
             es_given_count(call, "seed", 1));
    return es_script_line(script, line, error) && es_script_line(script, "measure", error);
}

static bool print_run(es_call *call, es_error *error) {
    es_console console = *call->console;
    es_script *script = NULL;
    char next[ES_SENTENCE_SIZE];
    console.session = NULL;
    fputs("There is no terminal for the workbench, so here is a whole shimming run.\n"
          "The magnet is simulated, and so is every figure below.\n\n",
          call->out);
    bool ok = es_script_start(call->arena, &console, NULL, &script, error) &&
              start_job(script, call, error) && es_script_line(script, "modes", error);
    for (size_t i = 0;
         ok && i < MOST_PLACEMENTS && es_session_next(script->own, next) != ES_NEXT_DONE; i++) {
        ok = es_script_line(script, "plan --brief", error) &&
             es_script_line(script, "place", error) && es_script_line(script, "measure", error);
    }
    if (!ok || !es_script_line(script, "status", error)) {
        return false;
    }
    es_session_next(script->own, next);
    fprintf(call->out, "Next: %s\n", next);
    return true;
}

/* A job that is finished has nothing left to show. */
static bool worth_resuming(const char *path) {
    es_session *session = NULL;
    es_error ignored;
    char next[ES_SENTENCE_SIZE];
    /* What cannot be read, or is no simulation, is never thrown away: the workbench says why. */
    const bool worth = !es_session_open(path, ES_JOB_READ, &session, &ignored) ||
                       !session->job->origin.simulated ||
                       es_session_next(session, next) != ES_NEXT_DONE;
    es_session_close(session);
    return worth;
}

static bool prepare_job(const es_call *call, const char *path, es_error *error) {
    ES_SCRATCH(scratch);
    FILE *sink = es_open_sink(&scratch);
    const char *former = es_arena_printf(&scratch, "%s.old", path);
    const es_console quiet = {.out = sink, .messages = sink, .progress = call->progress};
    es_script *script = NULL;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    if (es_given(call, "fresh") || es_given(call, "seed") || !worth_resuming(path)) {
        rename(path, former);
    }
    return access(path, F_OK) == 0 || (es_script_start(&scratch, &quiet, path, &script, error) &&
                                       start_job(script, call, error));
}

bool es_run_demo(es_call *call, es_error *error) {
    const es_front_end *front_end = call->console->front_end;
    if (!front_end || !(front_end->on_screen || (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO)))) {
        return print_run(call, error);
    }
    const char *folder = es_user_folder(call->arena, "XDG_DATA_HOME", ".local/share");
    if (!folder) {
        return es_fail(error, "there is nowhere to keep the job; set XDG_DATA_HOME to a folder "
                              "that can be written");
    }
    const es_launch launch = {ES_LAUNCH_OPEN, es_arena_printf(call->arena, "%s/demo.shim", folder),
                              NULL};
    return es_arena_ok(call->arena, error) && prepare_job(call, launch.path, error) &&
           es_launch_front_end(call, launch, error);
}
