/* The actions that change the tuning. They only set it: the preview follows once for each frame. */
#include <string.h>

#include "command/tuning_words.h"
#include "ui/actions/actions.h"
#include "ui/queue.h"
#include "ui/term/terminal.h"

enum {
    RESTING_MS = 250,   /* longer than the gaps in a key that is held, or tapped fast */
    SETTLING_MS = 1500, /* keeps passing tunings out of the history */
};

static bool tuned(es_app *app) {
    app->retune = app->tuning_moved = true;
    app->save_at = es_app_replays(app) ? 0 : es_now() + SETTLING_MS;
    app->rest_at = es_now() + RESTING_MS;
    app->trays = ES_TRAYS_PREVIEW;
    app->versions[ES_SURVEY_IRON]++;
    return true;
}

static bool apply(es_app *app, const char *word, const char *argument, es_error *error) {
    return es_need_preview(app, error) &&
           es_apply_tuning_word(es_frame_text(app, "%s %s", word, argument),
                                &app->preview->spectrum, &app->tuning, error) &&
           tuned(app);
}

bool es_do_md(es_app *app, const char *argument, es_error *error) {
    return apply(app, "md", argument, error);
}

bool es_do_b0(es_app *app, const char *argument, es_error *error) {
    return apply(app, "b0", argument, error);
}

bool es_do_bounded(es_app *app, const char *argument, es_error *error) {
    return apply(app, "bounded", argument, error);
}

bool es_do_threshold(es_app *app, const char *argument, es_error *error) {
    return apply(app, "threshold", argument, error);
}

bool es_do_band(es_app *app, const char *argument, es_error *error) {
    return apply(app, "band", argument, error);
}

bool es_do_mode(es_app *app, const char *argument, es_error *error) {
    if (!es_need_preview(app, error)) {
        return false;
    }
    es_app_show(app, ES_MODES_VIEW);
    if (strcmp(argument, "switch") == 0) {
        es_mode_switch(&app->tuning, app->mode, es_mode_is_off(&app->tuning, app->mode));
        return tuned(app);
    }
    if (strcmp(argument, "all") == 0) {
        memset(app->tuning.off, 0, sizeof app->tuning.off);
        return tuned(app);
    }
    return es_read_step(argument, app->mode, 1, app->preview->spectrum.factors->rank, &app->mode) ||
           es_fail(error, "mode takes a number, a step such as +1, switch or all");
}

bool es_do_choose(es_app *app, const char *argument, es_error *error) {
    (void)argument;
    app->trays = ES_TRAYS_PREVIEW;
    return es_need_job(app, error) && es_queue_command(app, "tune --choose", error);
}
