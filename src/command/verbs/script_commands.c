#include <string.h>

#include "command/script.h"

static bool run_script(es_call *call, es_error *error) {
    const char *path = es_given_text(call, "script"), *slash = strrchr(path, '/');
    es_bytes bytes;
    es_script *script = NULL;
    if (es_is_job_file(path)) {
        return es_misuse(call, error, "%s is a job; the script comes first", path);
    }
    if (!es_file_read(call->arena, path, &bytes, error) ||
        !es_script_start(call->arena, call->console, es_given_text(call, "job"), &script, error)) {
        return false;
    }
    script->folder =
        es_arena_printf(call->arena, "%.*s", slash ? (int)(slash - path) + 1 : 0, path);
    script->results = call->wants_json ? es_put_list(call->json, "results") : NULL;
    if (!es_arena_ok(call->arena, error) || !es_script_text(script, path, bytes, error)) {
        return false;
    }
    if (script->scratch_folder && script->own) {
        fputs("\nThe job was not kept. To keep it, name it after the script.\n", call->out);
    }
    return true;
}

static const es_option run_options[] = {
    {"script", "SCRIPT", "a file of prompt commands, one to a line", ES_VALUE_PATH, .operand = true,
     .required = true},
    {"job", "JOB", "the job to work on, or for the script's `new` to make", ES_VALUE_PATH,
     .operand = true},
    {0},
};

static const es_option script_options[] = {
    {"out", "FILE", "the script to write; its maps and magnet go in FILE.files",
     .type = ES_VALUE_PATH},
    ES_FORCE_OPTION,
    {0},
};

static const es_command commands[] = {
    {"run", "run a script of prompt commands without a screen",
     "Commands are written as at the prompt, without JOB, and # starts a comment. Paths are "
     "relative to the script. Every line is checked before the first is run, and the first "
     "failure stops it. Without JOB, the job that the script makes is thrown away.",
     run_options, .slow = true, .run = run_script},
    {"script", "write a job out as a script that makes it again",
     "Undone steps are left out. Without --out the script is printed, which suits a job that needs "
     "no files: a simulated one on a built-in magnet.",
     script_options, ES_READS_JOB, .slow = true, .run = es_export_script},
    {0},
};

const es_command_group es_script_commands = {"Scripts", commands};
