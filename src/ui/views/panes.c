/* Drawing a view: its focus, its zoom and its panes. */
#include <string.h>

#include "ui/paint/lattice.h"
#include "ui/views/view.h"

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
        state->scrolls[i] = pane->scrolls;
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
    memset(state->areas, 0, sizeof state->areas);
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
            state->areas[i] = pane->area;
            pane->paint(app, pane);
        }
    }
}
