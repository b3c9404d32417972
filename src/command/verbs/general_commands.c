#include "base/linalg.h"
#include "command/call.h"

bool es_launch_front_end(const es_call *call, es_launch launch, es_error *error) {
    const es_front_end *front_end = call->console->front_end;
    if (!front_end || !front_end->launch) {
        return es_fail(error, "`%s` needs the workbench, which cannot be started from here",
                       call->command->name);
    }
    return front_end->launch(front_end->context, &launch, error);
}

static bool run_open(es_call *call, es_error *error) {
    const es_launch launch = {ES_LAUNCH_OPEN, es_given_text(call, "job"), NULL};
    return es_launch_front_end(call, launch, error);
}

static bool run_help(es_call *call, es_error *error) {
    const char *name = es_given_text(call, "command");
    const es_command *wanted = name ? es_command_find(name) : NULL, *command = NULL;
    const bool in_shell = !call->console->session;
    if (name && !wanted) {
        call->misused = true;
        return es_unknown_command(name, error);
    }
    if (wanted) {
        es_write_command_help(call->out, wanted, in_shell);
    } else {
        es_write_command_list(call->out, in_shell);
    }
    json_t *list = es_put_list(call->json, "commands");
    for (size_t i = 0; call->wants_json && (command = es_command_at(i)); i++) {
        if (wanted && command != wanted) {
            continue;
        }
        json_t *entry = es_add_object(list);
        es_put_text(entry, "name", command->name);
        es_put_text(entry, "summary", command->summary);
        json_t *options = es_put_list(entry, "options");
        es_option option;
        for (size_t k = 0; es_command_option(command, k, &option); k++) {
            json_t *item = es_add_object(options);
            es_put_text(item, "name", option.name);
            es_put_text(item, "value", option.value ? option.value : "");
            es_put_text(item, "help", option.help);
            es_put_flag(item, "operand", option.operand);
            es_put_flag(item, "required", option.required);
        }
    }
    return true;
}

static bool run_version(es_call *call, es_error *error) {
    (void)error;
    fprintf(call->out, "eigenshim %s\nBLAS: %s\n", ES_VERSION, es_blas_description());
    es_put_text(call->json, "version", ES_VERSION);
    es_put_text(call->json, "blas", es_blas_description());
    return true;
}

static const es_option open_options[] = {
    {"job", "JOB", "the job to work on", ES_VALUE_PATH, .operand = true, .required = true},
    {0},
};

static const es_option help_options[] = {
    {"command", "COMMAND", "the command to explain", ES_VALUE_TEXT, .choice = es_command_name,
     .operand = true},
    {0},
};

static const es_command commands[] = {
    {"open", "open a job in the workbench",
     "Left and Right change M_D, Up and Down change B0, : opens the prompt, ? is help and q quits. "
     "The prompt takes the same commands as the shell, without JOB.",
     open_options, .interactive = true, .run = run_open},
    {"help", "list the commands, or explain one", NULL, help_options, .run = run_help},
    {"version", "show the version, and the BLAS and its kernel", .run = run_version},
    {0},
};

const es_command_group es_general_commands = {"The workbench, and help", commands};
