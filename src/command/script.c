#include "command/script.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "command/invoke.h"
#include "command/tuning_words.h"
#include "formats/table/decode.h"

enum {
    DEEPEST = 8,
    LONGEST_LINE = 1 << 20,
};

static void end_script(void *resource) {
    es_script *script = resource;
    es_session_close(script->own);
    if (script->scratch_folder) {
        unlink(script->job_path);
        rmdir(script->scratch_folder);
    }
}

/* Opens the job as soon as it exists. */
static bool take_up_job(es_script *script, es_error *error) {
    if (script->console.session || access(script->job_path, F_OK) != 0) {
        return true;
    }
    const bool ok = es_session_open(script->job_path, ES_JOB_WRITE, &script->own, error);
    script->console.session = script->own;
    return ok;
}

static bool use_scratch_job(es_arena *arena, es_script *script, es_error *error) {
    const char *base = getenv("TMPDIR");
    char *folder = es_arena_printf(arena, "%s/eigenshim-XXXXXX", base && base[0] ? base : "/tmp");
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    if (!mkdtemp(folder)) {
        return es_fail(error, "%s: cannot be made: %s", folder, strerror(errno));
    }
    script->job_path = es_arena_printf(arena, "%s/job.shim", folder);
    if (!script->job_path) {
        rmdir(folder);
    }
    script->scratch_folder = folder;
    return es_arena_ok(arena, error);
}

bool es_script_start(es_arena *arena, const es_console *console, const char *job_path,
                     es_script **script, es_error *error) {
    es_script *started = ES_NEW(arena, es_script, 1);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    *started = (es_script){*console, "", job_path,
                           .depth = console->script ? console->script->depth + 1 : 0};
    started->console.script = started;
    started->console.session = job_path ? NULL : console->session;
    *script = started;
    if (started->depth > DEEPEST) {
        return es_fail(error, "scripts run each other more than %d deep", DEEPEST);
    }
    if (!job_path && !console->session) {
        started->job_path = console->script ? console->script->job_path : NULL;
        if (!started->job_path && !use_scratch_job(arena, started, error)) {
            return false;
        }
    }
    return (es_arena_defer(arena, end_script, started) || es_arena_ok(arena, error)) &&
           take_up_job(started, error);
}

bool es_script_line(es_script *script, const char *line, es_error *error) {
    ES_SCRATCH(scratch);
    if (!es_expand_tuning_word(&scratch, script->checking ? NULL : script->console.session, &line,
                               error)) {
        return false;
    }
    if (!script->checking && !script->results && es_command_of_line(line)) {
        char shown[512];
        es_text_clean(shown, sizeof shown, line);
        fprintf(script->console.out, "%s> %s\n", script->lines_shown++ ? "\n" : "", shown);
        fflush(script->console.out);
    }
    return es_progress_step(script->console.progress, "Running the script", 0, error) &&
           es_invoke_line(&script->console, NULL, line, error) == ES_EXIT_DONE &&
           take_up_job(script, error);
}

/* `script` heads its output with the release. Release 1.0 simulated only the ideal magnet. */
static bool is_from_first_release(const char *text) {
    const char *mark = strstr(text, "with eigenshim 1.0.0\n");
    return text[0] == '#' && mark && mark < text + strcspn(text, "\n");
}

static bool run_lines(es_script *script, const char *name, es_bytes bytes, es_error *error) {
    ES_SCRATCH(scratch);
    char *text = NULL;
    if (!es_decode_prose(&scratch, name, bytes, &text, error)) {
        return false;
    }
    const bool ideal = is_from_first_release(text);
    size_t number = 1;
    for (char *line; (line = es_next_line(&text)); number++) {
        if (strlen(line) > LONGEST_LINE) {
            return es_fail(error, "%s:%zu: the line is too long to be a command", name, number);
        }
        const char *command = es_trim(line);
        if (ideal && strncmp(command, "new ", strlen("new ")) == 0 &&
            strstr(command, " --simulate")) {
            command = es_arena_printf(&scratch, "new --ideal%s", command + strlen("new"));
        }
        if (!es_arena_ok(&scratch, error) || !es_script_line(script, command, error)) {
            return es_fail(error, "%s:%zu: %s", name, number, error->message);
        }
    }
    return true;
}

bool es_script_text(es_script *script, const char *name, es_bytes bytes, es_error *error) {
    script->checking = true;
    const bool sound = run_lines(script, name, bytes, error);
    script->checking = false;
    return sound && run_lines(script, name, bytes, error);
}
