#include "command/verbs/job_settings.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "job/settings.h"

void es_show_settings(es_call *call) {
    const es_job_state *state = &call->session->job->state;
    json_t *object = es_put_object(call->json, "settings");
    for (size_t i = 0; i < state->setting_count; i++) {
        fprintf(call->out, "%s: %s\n", state->settings[i].key, state->settings[i].value);
        es_put_text(object, state->settings[i].key, state->settings[i].value);
    }
}

static bool as_setting(es_call *call, const es_argument *argument, es_setting *setting,
                       es_error *error) {
    *setting = (es_setting){argument->option.name, argument->text};
    if (strcmp(argument->option.name, "clear") == 0) {
        *setting = (es_setting){argument->text, ""};
    } else if (argument->option.type == ES_VALUE_PATH) {
        /* A later map may be measured from another folder. */
        char *whole = ES_NEW(call->arena, char, PATH_MAX);
        if (!es_arena_ok(call->arena, error)) {
            return false;
        }
        if (!realpath(argument->text, whole)) {
            return es_fail(error, "%s: %s", argument->text, strerror(errno));
        }
        setting->value = whole;
    }
    return es_check_setting(*setting, error) || es_misuse(call, error, "%s", error->message);
}

bool es_run_set(es_call *call, es_error *error) {
    es_setting *settings = ES_NEW(call->arena, es_setting, call->argument_count);
    es_step step = {.kind = ES_STEP_SET, .settings = settings};
    bool ok = es_arena_ok(call->arena, error);
    for (size_t i = 0; ok && i < call->argument_count; i++) {
        if (strcmp(call->arguments[i].option.name, "json") != 0) {
            ok = as_setting(call, &call->arguments[i], &settings[step.setting_count++], error);
        }
    }
    if (!ok || (step.setting_count && !es_session_append(call->session, &step, error))) {
        return false;
    }
    es_show_settings(call);
    if (call->session->job->state.setting_count == 0) {
        fputs("Nothing is set.\n", call->out);
    }
    return true;
}

const es_option es_set_options[] = {
    {"site", "TEXT", "where the magnet stands", .type = ES_VALUE_TEXT},
    {"serial", "TEXT", "the magnet's serial number", .type = ES_VALUE_TEXT},
    {"engineer", "TEXT", "who shims it", .type = ES_VALUE_TEXT},
    {"customer", "TEXT", "who accepts it", .type = ES_VALUE_TEXT},
    {"view", "magnet|bench", "the side from which screen and sheet show the trays",
     .type = ES_VALUE_TEXT},
    {"strength", "PERCENT", "of the pieces, as `frame` found it; negative for reversed polarity",
     .type = ES_VALUE_TEXT},
    {"clear", "NAME", "take back what was set under this name", ES_VALUE_TEXT, .repeats = true},
    {0},
};
