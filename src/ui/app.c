#include "ui/app.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "command/words.h"

void es_app_say(es_app *app, es_ink ink, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(app->message, sizeof app->message, format, arguments);
    va_end(arguments);
    app->message_ink = ink;
}

void es_app_show(es_app *app, es_view_id view) {
    /* One that was cancelled, or failed, is tried again. */
    for (size_t kind = 0; kind < ES_SURVEY_COUNT; kind++) {
        app->versions[kind] += app->surveys[kind].error.message[0] != '\0';
    }
    app->view = view;
    app->tab = view < ES_TAB_COUNT ? view : app->tab;
    if (view == ES_PLACE_VIEW && app->session &&
        es_app_state(app)->marks[app->cursor] != ES_MARK_OPEN) {
        app->cursor = es_app_next_open(app);
    }
}

void es_app_retune(es_app *app) {
    if (app->retune && app->preview) {
        es_session_tune(app->session, &app->tuning);
        app->tuning = app->preview->spectrum.tuning;
    }
    app->retune = false;
}

const es_plan *es_app_plan(const es_app *app) {
    const es_job_round *round = es_app_round(app);
    return round && round->planned ? round->planned->plan : NULL;
}

double es_app_planned_ppm(const es_app *app) {
    const es_plan *plan = es_app_plan(app);
    return isfinite(app->digest.pending_ppm) || !plan ? app->digest.pending_ppm
                                                      : plan->figures[ES_FIGURE_PREDICTED_PPM];
}

bool es_app_forecasts(const es_app *app) {
    if (!app->preview || app->digest.next == ES_NEXT_CORRECT) {
        return false;
    }
    const es_stage stage = es_app_state(app)->stage;
    return stage == ES_STAGE_MEASURED ||
           (stage == ES_STAGE_PLACING && app->trays == ES_TRAYS_PREVIEW);
}

const es_forecast *es_app_forecast(const es_app *app, es_forecast_kind kind) {
    const es_forecast *forecast = &app->forecasts[kind];
    const bool current =
        kind == ES_FORECAST_AUTO || es_same_tuning(&forecast->tuning, &app->tuning);
    return forecast->ready && current ? forecast : NULL;
}

size_t es_app_walk_index(const es_app *app) {
    const es_job_state *state = es_app_state(app);
    for (size_t i = 0; i < state->order_count; i++) {
        if (state->order[i] == app->cursor) {
            return i;
        }
    }
    return SIZE_MAX;
}

size_t es_app_next_open(const es_app *app) {
    const es_job_state *state = es_app_state(app);
    const size_t index = es_app_walk_index(app), start = index == SIZE_MAX ? 0 : index + 1;
    for (size_t i = 0; i < state->order_count; i++) {
        const size_t site = state->order[(start + i) % state->order_count];
        if (state->marks[site] == ES_MARK_OPEN) {
            return site;
        }
    }
    return app->cursor;
}

const char *es_frame_text(es_app *app, const char *format, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length >= 0 && es_arena_defer(&app->frame, free, text) ? text : "";
}

bool es_need_job(const es_app *app, es_error *error) {
    return app->session || es_fail(error, "no job is open; `H` goes to the start screen");
}

bool es_need_preview(const es_app *app, es_error *error) {
    return es_need_job(app, error) &&
           (es_app_round(app) || es_fail(error, "there is no map yet; press `m` to record one")) &&
           (app->preview || es_fail(error, "the eigenmodes are not ready yet"));
}

const char *es_quoted(es_arena *arena, const char *text) {
    const size_t size = 4 * strlen(text) + 8;
    char *quoted = ES_NEW(arena, char, size);
    FILE *out = quoted ? fmemopen(quoted, size, "w") : NULL;
    if (!out) {
        arena->exhausted = true;
        return "";
    }
    es_write_word(out, text);
    fclose(out);
    return quoted + 1;
}
