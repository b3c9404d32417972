/* Any eigenmode: its figures, its field on the sphere and its pattern on the trays. */
#include "plot/mode_charts.h"
#include "ui/paint/sphere.h"
#include "ui/paint/tray.h"
#include "ui/views/view.h"

enum {
    WIDE_LIST = 46
};

static const double SAME_STRENGTH_UT = 5e-4; /* half of the last digit shown */

static es_mode_facts facts_of(const es_app *app, size_t mode) {
    return es_mode_facts_of(es_app_magnet(app), &app->preview->spectrum, mode);
}

static const char *state_of(const es_mode_facts *facts) {
    return facts->off ? "off" : facts->shimmed ? "shimmed" : "left";
}

static void paint_row(es_app *app, es_area row, size_t mode) {
    const es_mode_facts facts = facts_of(app, mode);
    const es_ink ink = mode == app->mode ? ES_INK_SELECTED
                       : facts.off       ? ES_INK_BAD
                       : facts.shimmed   ? ES_INK_TEXT
                                         : ES_INK_DIM;
    es_clear(row, ink);
    es_set_hotspot(row, ES_HOTSPOT_MODE, (double)mode);
    const double volume = facts.volume * es_volume_unit_of(es_app_magnet(app)).scale;
    const int x = es_print(row, 0, 0, ink, "%4zu%s %8.3f %7.*f %-7s", mode, facts.basic ? "▴" : " ",
                           facts.strength * 1e6, volume < 1000 ? 2 : 0, volume, state_of(&facts));
    if (row.width >= WIDE_LIST - 2) {
        es_print(row, x, 0, ink, " %10.3e", facts.singular);
    }
}

static void paint_list(es_app *app, const es_pane *pane) {
    const int rank = (int)app->preview->spectrum.factors->rank;
    es_area rows = es_panel(pane->area, es_frame_text(app, "%d eigenmodes", rank), pane->focused);
    es_panel_caption(pane->area, false, ES_INK_DIM, "▴ basic");
    es_print(es_cut_top(&rows, 1), 0, 0, ES_INK_DIM, "Mode   D_i, µT %s %s State%s", "Vol.",
             es_unit_sign(es_volume_unit_of(es_app_magnet(app)).name),
             rows.width >= WIDE_LIST - 2 ? "    Singular" : "");
    const int first = es_within((int)app->mode - 1 - rows.height / 2, 0, rank - rows.height);
    for (int y = 0; y < rows.height && first + y < rank; y++) {
        paint_row(app, es_part(rows, 0, y, rows.width, 1), (size_t)first + (size_t)y + 1);
    }
    es_panel_scrollbar(pane->area, first, rows.height, rank);
}

static void paint_field(es_app *app, const es_pane *pane) {
    es_sphere_map map;
    if (es_sphere_map_of_mode(&app->frame, &app->surveys[ES_SURVEY_SPHERE].raster,
                              app->preview->spectrum.factors, app->mode, &map, &(es_error){0})) {
        es_draw_sphere(pane->area, &map, pane->focused);
    }
}

static void paint_pattern(es_app *app, const es_pane *pane) {
    es_tray_picture picture;
    const es_tray_look look = {.content = es_frame_text(app, "mode %zu", app->mode),
                               .cursor = pane->zoomed ? app->cursor : SIZE_MAX,
                               .numbers = pane->zoomed,
                               .focused = pane->focused};
    if (es_picture_of_mode(&app->frame, es_app_magnet(app), pane->index,
                           app->preview->spectrum.factors, app->mode, app->side, &picture,
                           &(es_error){0})) {
        es_draw_tray(pane->area, &picture, &look);
    }
}

static void paint_singular_values(es_app *app, const es_pane *pane) {
    es_chart chart;
    if (es_chart_singular_values(&app->frame, es_app_magnet(app), app->preview->spectrum.factors,
                                 app->mode, &chart, &(es_error){0})) {
        es_draw_live_chart(pane->area, &chart, pane->focused, ES_HOTSPOT_MODE);
    }
}

static void paint_facts(es_app *app, es_area row) {
    const es_mode_facts facts = facts_of(app, app->mode);
    int x = es_print(row, 1, 0, ES_INK_STRONG, "Mode %zu", app->mode);
    x = facts.partner ? es_print(row, x, 0, ES_INK_DIM, " (pairs with %zu)", facts.partner) : x;
    x = es_print(row, x, 0, facts.off ? ES_INK_BAD : ES_INK_TEXT, " %s", state_of(&facts));
    /* Moving B0 off the mean adds a uniform error, which falls on the basic modes. */
    const double in_map = facts.strength_at_mean * 1e6;
    if (fabs(in_map - facts.strength * 1e6) > SAME_STRENGTH_UT) {
        x = es_print(row, x, 0, ES_INK_WARNING, "  D_i is %.3f µT at mean field", in_map);
    }
    const char *singular =
        es_frame_text(app, "  singular value %.3g %s", facts.singular, facts.singular_unit);
    if (x + es_width(singular) > row.width) {
        return;
    }
    x = es_text(row, x, 0, ES_INK_DIM, singular);
    char spread[24];
    es_format_significant(facts.peak_to_peak * 1e6, 3, spread, sizeof spread);
    es_print(row, es_text(row, x, 0, ES_INK_DIM, "  p-p "), 0, ES_INK_TEXT, "%s µT", spread);
}

void es_arrange_modes(es_app *app, es_area area, es_pane_list *layout) {
    if (!app->views[ES_MODES_VIEW].zoomed) {
        paint_facts(app, es_cut_top(&area, 1));
    }
    const bool tall = es_is_tall(area);
    es_area left = es_cut_left(&area, area.width >= 140 ? WIDE_LIST : 32);
    es_area field =
        tall
            ? es_cut_top(&area, area.height - es_max(area.height / 2,
                                                     es_trays_rows(app, area, area.height * 2 / 3)))
            : es_cut_bottom(&left, left.height * 5 / 9);
    const es_area values = tall ? es_cut_right(&field, field.width * 2 / 5) : field;
    es_add_pane(layout, (es_pane){left, paint_list, .table = "table modes"});
    es_add_pane(layout, (es_pane){field, paint_field,
                                  .chart = es_frame_text(app, "chart mode --mode %zu", app->mode)});
    if (tall) {
        es_add_pane(layout,
                    (es_pane){values, paint_singular_values,
                              .chart = es_frame_text(app, "chart singular --mode %zu", app->mode)});
    }
    es_add_trays(app, layout, area, paint_pattern);
}
