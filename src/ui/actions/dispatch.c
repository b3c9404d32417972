/* From a key to its line, and from a line to whatever carries it out. */
#include <stdlib.h>
#include <string.h>

#include "ui/actions/actions.h"
#include "ui/prompt.h"
#include "ui/queue.h"

static bool is_time_for(const es_app *app, es_when when) {
    switch (when) {
    case ES_WHEN_WRITING:
        return app->session && !es_app_replays(app);
    case ES_WHEN_TURNING:
        return app->session && !es_app_replays(app) && es_app_magnet(app)->turning.turns;
    case ES_WHEN_REPLAYING:
        return es_app_replays(app);
    case ES_WHEN_BRANCHED:
        return app->session && !es_app_replays(app) && app->session->job->origin.branch_of;
    case ES_WHEN_LEARNING:
        return app->lesson.text;
    default:
        return true;
    }
}

bool es_action_applies(const es_app *app, const es_action *action) {
    return action->views & 1U << app->view && is_time_for(app, action->when);
}

static bool has_key(const es_action *action, uint32_t code) {
    for (size_t i = 0; i < ES_COUNT(action->keys); i++) {
        if (action->keys[i] == code) {
            return true;
        }
    }
    return false;
}

void es_press(es_app *app, es_key key) {
    bool would_write = false;
    const es_action *action = NULL;
    for (size_t i = 0; key.code != ES_KEY_NONE && (action = es_action_at(i)); i++) {
        if (!has_key(action, key.code)) {
            continue;
        }
        if (es_action_applies(app, action)) {
            const size_t length = strlen(action->line);
            if (length == 0 || action->line[length - 1] == ' ') {
                es_prompt_open(action->line);
            } else {
                es_perform(app, action->line);
            }
            return;
        }
        would_write = would_write || action->when == ES_WHEN_WRITING;
    }
    if (would_write && es_app_replays(app)) {
        es_app_say(app, ES_INK_WARNING,
                   "A replay never changes the recording. Press `B` to branch off and try it.");
    }
}

static es_handler *handler_of(const char *line, size_t length) {
    const es_action *action = NULL;
    for (size_t i = 0; (action = es_action_at(i)); i++) {
        if (action->run && strcspn(action->line, " ") == length &&
            strncmp(action->line, line, length) == 0) {
            return action->run;
        }
    }
    return NULL;
}

static bool run_command(es_app *app, const char *line, es_error *error) {
    const es_command *command = es_command_of_line(line);
    const bool wants_job =
        command && (command->job == ES_READS_JOB || command->job == ES_WRITES_JOB);
    if (wants_job && !command->interactive && !es_need_job(app, error)) {
        return false;
    }
    return es_queue_command(app, line, error);
}

void es_perform(es_app *app, const char *line) {
    ES_SCRATCH(scratch);
    line += strspn(line, " ");
    const size_t length = strcspn(line, " ");
    const char *rest = line + length + strspn(line + length, " ");
    int kept = (int)strlen(rest);
    while (kept > 0 && rest[kept - 1] == ' ') {
        kept--;
    }
    const char *argument = es_arena_printf(&scratch, "%.*s", kept, rest);
    es_handler *handler = handler_of(line, length);
    es_error error;
    const bool ok = es_arena_ok(&scratch, &error) &&
                    (length == 0 ||
                     (handler ? handler(app, argument, &error) : run_command(app, line, &error)));
    if (!ok) {
        es_app_say(app, ES_INK_BAD, "%s", error.message);
    }
}

void es_take_choice(es_app *app) {
    const es_choice *choice = es_menu_chosen(&app->menu);
    es_handler *const handler = choice ? choice->run : NULL;
    const char *argument = es_arena_printf(&app->frame, "%s", choice ? choice->argument : "");
    es_error error;
    es_menu_close(&app->menu);
    if (!es_arena_ok(&app->frame, &error) || (handler && !handler(app, argument, &error))) {
        es_app_say(app, ES_INK_BAD, "%s", error.message);
    } else if (!handler) {
        es_perform(app, argument);
    }
}
