/* The actions that change what is on the screen, and nothing else. */
#include <string.h>

#include "command/words.h"
#include "ui/actions/actions.h"
#include "ui/queue.h"
#include "ui/term/terminal.h"
#include "ui/views/view.h"

bool es_do_view(es_app *app, const char *argument, es_error *error) {
    const bool next = strcmp(argument, "next") == 0;
    if (next || strcmp(argument, "previous") == 0) {
        es_app_show(app, (app->tab + (next ? 1 : ES_TAB_COUNT - 1)) % ES_TAB_COUNT);
        return true;
    }
    /* That tab is named for what the magnet is shimmed with. */
    argument = strcasecmp(argument, "magnets") == 0 ? "iron" : argument;
    for (es_view_id view = 0; view < ES_VIEW_COUNT; view++) {
        if (strcasecmp(argument, es_view_of(view)->name) == 0) {
            es_app_show(app, view);
            return true;
        }
    }
    return es_fail(error, "there is no view \"%s\"; Tab lists them", argument);
}

bool es_do_help(es_app *app, const char *argument, es_error *error) {
    if (es_command_find(argument)) {
        return es_queue_command(app, es_frame_text(app, "help %s", argument), error);
    }
    es_app_show(app, app->view == ES_HELP_VIEW && !argument[0] ? app->tab : ES_HELP_VIEW);
    return true;
}

bool es_do_focus(es_app *app, const char *argument, es_error *error) {
    (void)argument, (void)error;
    app->views[app->view].focus++;
    app->focus_moved = true;
    return true;
}

bool es_do_zoom(es_app *app, const char *argument, es_error *error) {
    return es_read_switch(argument, &app->views[app->view].zoomed, error);
}

bool es_do_scroll(es_app *app, const char *argument, es_error *error) {
    const int page = es_max(1, app->page_rows - 1);
    const struct {
        const char *word;
        es_scroll by;
    } moves[] = {{"down", {1, 0}},        {"up", {-1, 0}},   {"page-down", {page, 0}},
                 {"page-up", {-page, 0}}, {"right", {0, 8}}, {"left", {0, -8}}};
    es_view_state *view = &app->views[app->view];
    es_scroll *scroll = &view->scroll[view->scrolled];
    for (size_t i = 0; i < ES_COUNT(moves); i++) {
        if (strcmp(argument, moves[i].word) == 0) {
            scroll->row += moves[i].by.row;
            scroll->column += moves[i].by.column;
            return true;
        }
    }
    return es_fail(error, "scroll takes up, down, page-up, page-down, left or right");
}

bool es_do_show(es_app *app, const char *argument, es_error *error) {
    if (!es_need_job(app, error)) {
        return false;
    }
    es_trays_content content = argument[0] ? 0 : (app->trays + 1) % ES_TRAYS_COUNT;
    while (argument[0] && content < ES_TRAYS_COUNT &&
           strcmp(argument, es_trays_name(content)) != 0) {
        content++;
    }
    if (content == ES_TRAYS_COUNT) {
        return es_fail(error, "show takes preview, plan or held");
    }
    const bool no_plan = content == ES_TRAYS_PLAN && es_app_state(app)->stage != ES_STAGE_PLACING;
    if (no_plan && argument[0]) {
        return es_fail(error, "no plan is waiting to be placed");
    }
    app->trays = no_plan ? ES_TRAYS_HELD : content;
    es_app_show(app, ES_TUNE_VIEW);
    return true;
}

bool es_do_bench(es_app *app, const char *argument, es_error *error) {
    bool bench = app->side == ES_VIEW_BENCH;
    if (!es_need_job(app, error) || !es_read_switch(argument, &bench, error)) {
        return false;
    }
    /* The job keeps it, so that the sheet is drawn as the screen is. */
    if (!es_app_replays(app) && bench != (app->side == ES_VIEW_BENCH) &&
        !es_queue_quietly(app, bench ? "set --view bench" : "set --view magnet", error)) {
        return false;
    }
    app->side = bench ? ES_VIEW_BENCH : ES_VIEW_MAGNET;
    return true;
}

static void step_overlay(es_app *app, bool later) {
    const es_survey *shown = &app->surveys[ES_SURVEY_SPECTRA];
    const size_t round = app->overlay.round ? app->overlay.round : shown->overlay.round;
    es_read_step(later ? "+1" : "-1", round, 1, shown->overlay_rounds, &app->overlay.round);
}

bool es_do_overlay(es_app *app, const char *argument, es_error *error) {
    if (!es_need_job(app, error)) {
        return false;
    }
    es_overlay *overlay = &app->overlay;
    if (strcmp(argument, "later") == 0 || strcmp(argument, "earlier") == 0) {
        step_overlay(app, argument[0] == 'l');
    } else {
        es_words words;
        if (!es_split_words(&app->frame, argument, &words, error)) {
            return false;
        }
        *overlay = (es_overlay){0};
        const bool numbered = words.count && es_read_step(words.words[words.count - 1], 0, 1,
                                                          INT32_MAX, &overlay->round);
        snprintf(overlay->job, sizeof overlay->job, "%s",
                 words.count > numbered ? words.words[0] : "");
    }
    app->versions[ES_SURVEY_SPECTRA]++;
    app->versions[ES_SURVEY_HARMONICS]++;
    es_app_show(app,
                app->view == ES_HARMONICS_VIEW && !overlay->job[0] ? app->view : ES_SPECTRA_VIEW);
    return true;
}

bool es_do_theme(es_app *app, const char *argument, es_error *error) {
    static const char *const next_glyphs[] = {"blocks", "ascii", "braille"};
    const char *word = strcmp(argument, "other") == 0    ? app->theme.light ? "dark" : "light"
                       : strcmp(argument, "glyphs") == 0 ? next_glyphs[app->theme.glyphs]
                                                         : argument;
    return es_theme_choose(&app->theme, word) ||
           es_fail(error, "theme takes light, dark, braille, blocks or ascii");
}

bool es_do_mouse(es_app *app, const char *argument, es_error *error) {
    bool on = es_terminal_has_mouse();
    if (!es_read_switch(argument, &on, error)) {
        return false;
    }
    es_terminal_use_mouse(on);
    es_app_say(app, ES_INK_TEXT,
               es_terminal_has_mouse() ? "The mouse is on. Hold Shift to select text."
                                       : "The mouse is off, so dragging selects text.");
    return true;
}

bool es_do_cancel(es_app *app, const char *argument, es_error *error) {
    (void)argument, (void)error;
    app->replay.next_step = 0;
    if (!es_queue_cancel(app)) {
        app->views[app->view].zoomed = false;
        es_app_show(app, app->tab);
    }
    return true;
}

bool es_do_quit(es_app *app, const char *argument, es_error *error) {
    (void)argument, (void)error;
    app->quitting = true;
    return true;
}
