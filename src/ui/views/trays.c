/* The tray panes and the pocket panel, which several views share. */
#include <string.h>

#include "plot/carrier_picture.h"
#include "ui/paint/tray.h"
#include "ui/views/view.h"

enum {
    POCKET_ROWS = 4,
};

const char *es_trays_name(es_trays_content content) {
    static const char *const names[] = {"preview", "plan", "held"};
    return names[content];
}

static es_trays_content content_of(const es_app *app) {
    const es_trays_content wanted = app->view == ES_TUNE_VIEW ? app->trays : ES_TRAYS_PLAN;
    const bool there = wanted == ES_TRAYS_PLAN ? es_app_state(app)->stage == ES_STAGE_PLACING
                                               : app->preview != NULL;
    return there ? wanted : ES_TRAYS_HELD;
}

const char *es_tray_command(es_app *app, bool table) {
    static const char *const lines[ES_TRAYS_COUNT][2] = {{"chart preview", "table modes"},
                                                         {"chart change", "table change"},
                                                         {"chart load", "table pockets"}};
    const char *line = app->view != ES_MODES_VIEW ? lines[content_of(app)][table]
                       : table                    ? "table modes"
                               : es_frame_text(app, "chart mode --mode %zu", app->mode);
    return es_frame_text(app, "%s%s", line,
                         app->side == ES_VIEW_BENCH ? " --bench" : " --in-magnet");
}

static size_t first_shown(const es_app *app, size_t *count) {
    const es_magnet *magnet = es_app_magnet(app);
    const size_t tray = magnet->sites[app->cursor].tray;
    *count = magnet->tray_count > 1 && !magnet->trays[0].unrolled ? 2 : 1;
    return *count == 1 ? tray : tray + 1 == magnet->tray_count ? tray - 1 : tray / 2 * 2;
}

void es_add_trays(es_app *app, es_pane_list *layout, es_area area, es_painter *paint) {
    size_t count = 0;
    const size_t first = first_shown(app, &count);
    for (size_t i = 0; i < count; i++) {
        const es_area part = es_cut_left(&area, area.width / (int)(count - i));
        es_add_pane(layout, (es_pane){part, paint, .is_tray = true, .index = first + i,
                                      .chart = es_tray_command(app, false),
                                      .table = es_tray_command(app, true)});
    }
}

int es_trays_rows(es_app *app, es_area area, int most) {
    size_t count = 0;
    es_tray_picture picture;
    if (!es_picture_of_moments(&app->frame, es_app_magnet(app), first_shown(app, &count), NULL,
                               app->side, &picture, &(es_error){0})) {
        return most;
    }
    return es_tray_rows(&picture, area.width / (int)count, most);
}

static const uint32_t *marks_of(es_app *app) {
    static const uint32_t glyphs[ES_MARK_COUNT] = {[ES_MARK_TICKED] = u'✓',
                                                   [ES_MARK_SKIPPED] = 's',
                                                   [ES_MARK_EDITED] = 'e',
                                                   [ES_MARK_BLOCKED] = 'X'};
    const size_t count = es_app_magnet(app)->site_count;
    uint32_t *marks = ES_NEW(&app->frame, uint32_t, count);
    for (size_t site = 0; marks && site < count; site++) {
        marks[site] = glyphs[es_app_state(app)->marks[site]];
    }
    return marks;
}

static bool picture_of(es_app *app, es_trays_content content, size_t tray,
                       es_tray_picture *picture) {
    const es_magnet *magnet = es_app_magnet(app);
    const es_job_state *state = es_app_state(app);
    es_error error;
    if (content != ES_TRAYS_PREVIEW) {
        return es_picture_of_load(&app->frame, magnet, tray, &state->pending,
                                  content == ES_TRAYS_PLAN ? &state->held : NULL, app->side,
                                  picture, &error);
    }
    if (!es_picture_of_moments(&app->frame, magnet, tray, app->preview->asked, app->side, picture,
                               &error)) {
        return false;
    }
    /* What is not there cannot be removed. */
    if (strcmp(picture->negative, "remove") == 0 && app->preview->negative > app->preview->remove) {
        snprintf(picture->negative, sizeof picture->negative, "negative");
    }
    return true;
}

void es_draw_load(es_app *app, const es_pane *pane) {
    es_area area = pane->area;
    if (pane->zoomed) {
        es_draw_pocket(app, es_cut_bottom(&area, POCKET_ROWS));
    }
    const es_trays_content content = content_of(app);
    const es_tray_look look = {.content = content == ES_TRAYS_PREVIEW &&
                                                  es_app_state(app)->stage == ES_STAGE_PLACED
                                              ? "old map"
                                              : es_trays_name(content),
                               .cursor = app->cursor,
                               .marks = content == ES_TRAYS_PLAN ? marks_of(app) : NULL,
                               .numbers = pane->zoomed,
                               .labelled = app->view == ES_PLACE_VIEW,
                               .focused = pane->focused};
    es_tray_picture picture;
    if (picture_of(app, content, pane->index, &picture)) {
        es_draw_tray(area, &picture, &look);
    }
}

void es_draw_carrier(es_app *app, const es_pane *pane) {
    const es_magnet *magnet = es_app_magnet(app);
    const es_job_state *state = es_app_state(app);
    const es_tray_look look = {.content = "plan",
                               .cursor = app->cursor,
                               .marks = marks_of(app),
                               .numbers = pane->zoomed,
                               .focused = pane->focused};
    es_tray_picture picture;
    if (es_picture_of_whole_ring(&app->frame, magnet, magnet->sites[app->cursor].carrier,
                                 &state->pending, &state->held, app->side, &picture,
                                 &(es_error){0})) {
        es_draw_tray(pane->area, &picture, &look);
    }
}

static const char *pieces_in(es_app *app, const es_load *load, const es_load *without,
                             size_t site) {
    char text[512];
    es_view_describe(es_app_magnet(app), load, without, site, app->side, text, sizeof text);
    return es_frame_text(app, "%s", text);
}

const char *es_pocket_change(es_app *app, size_t site, bool added) {
    const es_job_state *state = es_app_state(app);
    return added ? pieces_in(app, &state->pending, &state->held, site)
                 : pieces_in(app, &state->held, &state->pending, site);
}

static void paint_previewed_need(es_app *app, es_area row, int x) {
    const es_magnet *magnet = es_app_magnet(app);
    const size_t tray = magnet->sites[app->cursor].tray;
    es_tray_picture picture;
    if (!es_picture_of_moments(&app->frame, magnet, tray, app->preview->asked, app->side, &picture,
                               &(es_error){0})) {
        return;
    }
    const double value = picture.pockets[es_pocket_of_site(&picture, app->cursor)].value;
    const double asked = es_site_volume(magnet, app->preview->asked, app->cursor);
    const double possible = es_site_volume(magnet, app->preview->change, app->cursor);
    if (value == 0) {
        es_text(row, x, 0, ES_INK_TEXT, "nothing");
        return;
    }
    x = es_print(row, x, 0, value > 0 ? ES_INK_POSITIVE : ES_INK_NEGATIVE, "%s %s",
                 value > 0 ? picture.positive : picture.negative, es_volume_text(app, asked));
    if (fabs(possible) < 0.999 * fabs(asked)) {
        es_print(row, x, 0, ES_INK_WARNING, "; %s possible", es_volume_text(app, possible));
    }
}

static void paint_planned_need(es_app *app, es_area row, int x) {
    const char *out = es_pocket_change(app, app->cursor, false),
               *in = es_pocket_change(app, app->cursor, true);
    if (out[0]) {
        x = es_print(row, x, 0, ES_INK_NEGATIVE, "remove %s%s", out, in[0] ? "; " : "");
    }
    if (in[0]) {
        es_print(row, x, 0, ES_INK_POSITIVE, "add %s", in);
    } else if (!out[0]) {
        es_text(row, x, 0, ES_INK_TEXT, "nothing");
    }
}

void es_draw_pocket(es_app *app, es_area area) {
    const es_magnet *magnet = es_app_magnet(app);
    const es_job_state *state = es_app_state(app);
    const bool done =
        state->marks[app->cursor] == ES_MARK_TICKED || state->marks[app->cursor] == ES_MARK_EDITED;
    const es_load *held = done ? &state->pending : &state->held;
    const es_site *site = &magnet->sites[app->cursor];
    es_panel(area, es_frame_text(app, "Pocket %s%s", site->label, site->blocked ? ", blocked" : ""),
             false);
    es_panel_caption(area, true, ES_INK_DIM,
                     es_frame_text(app, "x %.0f y %.0f z %.0f mm", site->position.x * 1e3,
                                   site->position.y * 1e3, site->position.z * 1e3));
    es_area rows = es_part(area, 2, 1, area.width - 4, area.height - 2);
    const char *pieces = pieces_in(app, held, NULL, app->cursor);
    es_area row = es_cut_top(&rows, 1);
    es_text(row, es_text(row, 0, 0, ES_INK_DIM, "Holds  "), 0, ES_INK_TEXT,
            pieces[0] ? pieces : "nothing");
    row = es_cut_top(&rows, 1);
    const int x = es_text(row, 0, 0, ES_INK_DIM, "Needs  ");
    if (es_app_state(app)->stage == ES_STAGE_PLACED || !es_app_round(app)) {
        es_text(row, x, 0, ES_INK_DIM, "not known until the next map");
    } else if (done) {
        es_text(row, x, 0, ES_INK_GOOD, "nothing more: it is done");
    } else if (content_of(app) == ES_TRAYS_PREVIEW) {
        paint_previewed_need(app, row, x);
    } else {
        paint_planned_need(app, row, x);
    }
    row = es_cut_top(&rows, 1);
    const double fill = es_site_fill(magnet, app->cursor, es_load_site(held, app->cursor));
    es_cut_left(&row, es_print(row, 0, 0, ES_INK_DIM, "Full   %3.0f %% ", 100 * fill));
    es_draw_gauge(row, fill, ES_INK_POSITIVE);
}
