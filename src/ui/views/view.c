#include "ui/views/view.h"

#include <stdarg.h>
#include <string.h>

#include "ui/paint/chart.h"
#include "ui/paint/lattice.h"

const es_view *es_view_of(es_view_id id) {
    static const es_view *const views[ES_VIEW_COUNT] = {
        &es_tune_view,  &es_plan_view,      &es_place_view,  &es_modes_view, &es_spectra_view,
        &es_field_view, &es_harmonics_view, &es_rounds_view, &es_iron_view,  &es_history_view,
        &es_help_view,  &es_output_view,    &es_lessons_view};
    return views[id];
}

const char *es_frame_text(es_app *app, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *copy = ES_COPY(&app->frame, char, text, strlen(text) + 1);
    return copy ? copy : "";
}

const char *es_ppm_text(es_app *app, double ppm) {
    return isfinite(ppm) ? es_frame_text(app, "%.*f ppm", ppm < 1000, ppm) : "-";
}

const char *es_volume_text(es_app *app, double volume) {
    const es_volume_unit unit = es_volume_unit_of(es_app_magnet(app));
    const double shown = fabs(volume) * unit.scale;
    return es_frame_text(app, "%.*f %s", shown < 10 ? 2 : shown < 1000, shown,
                         es_unit_sign(unit.name));
}

void es_draw_notice(es_area area, const char *title, const char *text) {
    const es_area inside = es_panel(area, title, false);
    const int width = es_min(es_width(text), es_min(inside.width - 4, 64));
    const es_area column = es_part(inside, (inside.width - width) / 2, 0, width, inside.height);
    es_paragraph(column, (column.height - es_paragraph_rows(column, text)) / 2, ES_INK_TEXT, text);
}

void es_draw_rows(es_app *app, const es_pane *pane, const char *title,
                  int (*rows)(es_app *app, es_area area, int y)) {
    es_panel(pane->area, title, pane->focused);
    const es_area page = es_part(pane->area, 2, 1, pane->area.width - 4, pane->area.height - 2);
    const int total = rows(app, es_part(page, 0, 0, page.width, 0), 0);
    pane->scroll->row = es_within(pane->scroll->row, 0, total - page.height);
    rows(app, page, -pane->scroll->row);
    es_panel_scrollbar(pane->area, pane->scroll->row, page.height, total);
}

void es_draw_survey_chart(es_app *app, const es_pane *pane) {
    const es_survey *survey = &app->surveys[es_view_of(app->view)->survey];
    es_area area = pane->area;
    if (survey->remark && area.height >= 16) {
        const int rows = es_paragraph_rows(es_part(area, 1, 0, area.width - 2, 0), survey->remark);
        es_paragraph(es_part(es_cut_bottom(&area, rows), 1, 0, area.width - 2, rows), 0, ES_INK_DIM,
                     survey->remark);
    }
    es_draw_chart(area, &survey->chart, pane->focused);
}

const char *es_unmet_need(es_app *app, es_view_needs needs) {
    if (needs >= ES_NEEDS_JOB && !app->session) {
        return app->work.running ? "Opening the job…"
                                 : "No job is open. Press `L` for the lessons.";
    }
    if (needs >= ES_NEEDS_MAP && !es_app_round(app)) {
        return es_app_replays(app) ? "No map has been recorded by this step."
                                   : "There is no field map yet. Press `m` to record one, and then "
                                     "tune M_D and B0 with the arrows.";
    }
    if (needs >= ES_NEEDS_PREVIEW && !app->preview) {
        return app->preview_error.message[0] && !app->work.running
                   ? es_frame_text(app, "No eigenmodes: %s. Press `a` to try again.",
                                   app->preview_error.message)
                   : "Working out the eigenmodes…";
    }
    return NULL;
}

static const char *obstacle(es_app *app, const es_view *view) {
    const char *unmet = es_unmet_need(app, view->needs);
    const es_survey *survey = &app->surveys[view->survey];
    if (!unmet && view->survey != ES_SURVEY_NONE && view->survey != ES_SURVEY_PLAN &&
        !survey->ready) {
        return survey->error.message[0] ? survey->error.message : "Working it out…";
    }
    return unmet;
}

/* The focus goes with the cursor, and the cursor with the focus. */
static void join_focus_and_cursor(es_app *app, const es_pane_list *layout, es_view_state *state) {
    const es_site *at = &es_app_magnet(app)->sites[app->cursor];
    for (size_t i = 0; i < layout->count; i++) {
        const es_pane *pane = &layout->panes[i];
        const bool follows =
            app->cursor_moved || (layout->panes[state->focus].is_tray && !app->focus_moved);
        if (follows && pane->is_tray && pane->index == at->tray) {
            state->focus = i;
        }
    }
    const es_pane *focused = &layout->panes[state->focus];
    if (focused->is_tray && focused->index != at->tray) {
        app->cursor = es_site_facing(es_app_magnet(app), focused->index, at->u, at->v);
    }
}

/* A pane that lacks something leaves it to the first pane that has it. */
static void note_abilities(es_app *app, const es_pane_list *layout, es_view_state *state) {
    for (size_t turn = layout->count + 1; turn-- > 0;) {
        const size_t i = turn ? turn - 1 : state->focus;
        const es_pane *pane = &layout->panes[i];
        if (pane->chart) {
            snprintf(app->save_chart, sizeof app->save_chart, "%s", pane->chart);
        }
        if (pane->table) {
            snprintf(app->save_table, sizeof app->save_table, "%s", pane->table);
        }
        if (pane->scrolls) {
            state->scrolled = i;
            app->page_rows = pane->area.height - 2;
        }
    }
}

void es_draw_view(es_app *app, es_area area) {
    const es_view *view = es_view_of(app->view);
    es_view_state *state = &app->views[app->view];
    es_pane_list layout = {0};
    const char *reason = obstacle(app, view);
    app->save_chart[0] = app->save_table[0] = '\0';
    if (reason) {
        es_draw_notice(area, view->name, reason);
        return;
    }
    view->arrange(app, area, &layout);
    if (layout.count == 0) {
        return;
    }
    state->focus %= layout.count;
    if (app->session) {
        join_focus_and_cursor(app, &layout, state);
    }
    app->cursor_moved = app->focus_moved = false;
    note_abilities(app, &layout, state);
    for (size_t i = 0; i < layout.count; i++) {
        es_pane *pane = &layout.panes[i];
        pane->focused = i == state->focus && layout.count > 1;
        pane->zoomed = i == state->focus && state->zoomed;
        pane->area = pane->zoomed ? area : pane->area;
        pane->scroll = &state->scroll[i];
        if (pane->zoomed || !state->zoomed) {
            pane->paint(app, pane);
        }
    }
}
