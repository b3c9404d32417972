/* The main view: strengths, curve and trays, all following B0 and M_D. */
#include "plot/mode_charts.h"
#include "ui/views/view.h"

enum {
    NARROWEST_TRAY = 24,
    LOWEST_CHART = 14,
    ROWS_FOR_POCKET = 19,
    LABEL_WIDTH = 15,
    VALUE_WIDTH = 12,
};

static void paint_strengths(es_app *app, const es_pane *pane) {
    es_chart chart;
    if (es_chart_strengths(&app->frame, &app->preview->spectrum, 0, &chart, &(es_error){0})) {
        es_draw_live_chart(pane->area, &chart, pane->focused, ES_HOTSPOT_MD);
    }
}

static void paint_curve(es_app *app, const es_pane *pane) {
    es_chart chart;
    if (es_chart_curve(&app->frame, &app->preview->spectrum, es_session_target(app->session), 0,
                       &chart, &(es_error){0})) {
        es_draw_live_chart(pane->area, &chart, pane->focused, ES_HOTSPOT_MD);
    }
}

static void paint_gauge(es_area *rows, const char *label, const char *value, double fraction,
                        es_ink ink) {
    es_area row = es_cut_top(rows, 1);
    es_text(es_cut_left(&row, LABEL_WIDTH), 0, 0, ES_INK_DIM, label);
    es_text(es_cut_left(&row, VALUE_WIDTH), VALUE_WIDTH - 1 - es_width(value), 0, ES_INK_STRONG,
            value);
    es_draw_gauge(row, fraction, ink);
}

/* On a log scale from a third of the target to the first map. */
static void paint_ppm(es_app *app, es_area *rows, const char *label, double ppm) {
    const double target = es_session_target(app->session), low = fmax(target, 1) / 3;
    const double high = fmax(es_app_state(app)->rounds[0].measured_ppm, 9 * low);
    paint_gauge(rows, label, es_ppm_text(app, ppm), log(ppm / low) / log(high / low),
                ppm <= target ? ES_INK_GOOD : ES_INK_WARNING);
}

static void paint_homogeneity(es_app *app, es_area area, size_t rounds) {
    const es_job_state *state = es_app_state(app);
    es_panel(area, "Homogeneity", false);
    es_panel_caption(area, true, ES_INK_DIM, "peak to peak");
    es_area rows = es_part(area, 2, 1, area.width - 4, area.height - 2);
    for (size_t round = state->problem.round_count - rounds; round < state->problem.round_count;
         round++) {
        paint_ppm(app, &rows, es_frame_text(app, "Round %zu", round + 1),
                  state->rounds[round].measured_ppm);
    }
    paint_ppm(app, &rows, "B_PP^RE", app->preview->spectrum.curve[app->tuning.md]);
    paint_ppm(app, &rows, "Preview", app->preview->ppm);
    const es_forecast *tuned = es_app_forecast(app, ES_FORECAST_TUNED);
    if (!es_app_forecasts(app)) {
        paint_ppm(app, &rows, "Plan", es_app_planned_ppm(app));
    } else {
        paint_ppm(app, &rows, "Whole pieces", tuned && !tuned->failed ? tuned->plan.ppm : NAN);
    }
    paint_ppm(app, &rows, "Target", es_session_target(app->session));
}

static void paint_iron(es_app *app, es_area area) {
    const es_preview *preview = app->preview;
    const struct {
        const char *label;
        double volume;
        es_ink ink;
    } gauges[] = {{"To add", preview->add, ES_INK_POSITIVE},
                  {"To remove", preview->remove, ES_INK_NEGATIVE},
                  {"Negative", preview->negative, ES_INK_BAD},
                  {"No room", preview->overflow, ES_INK_BAD}};
    const double total = preview->add + preview->remove + preview->negative + preview->overflow;
    es_panel(area, es_frame_text(app, "The preview's %s", es_material_word(es_app_magnet(app))),
             false);
    es_area rows = es_part(area, 2, 1, area.width - 4, area.height - 2);
    for (size_t i = 0; i < ES_COUNT(gauges); i++) {
        paint_gauge(&rows, gauges[i].label, es_volume_text(app, gauges[i].volume),
                    gauges[i].volume / total, gauges[i].ink);
    }
}

static void paint_latest(es_app *app, es_area area) {
    const es_job_state *state = es_app_state(app);
    es_panel(area, "Latest steps", false);
    const es_area rows = es_part(area, 2, 1, area.width - 4, area.height - 2);
    for (int y = 0; y < rows.height && (size_t)y < state->step_count; y++) {
        char text[256];
        es_step_describe(es_app_magnet(app), state->steps[state->step_count - 1 - (size_t)y], text,
                         sizeof text);
        es_text(rows, 0, y, y ? ES_INK_DIM : ES_INK_TEXT, text);
    }
}

static void paint_figures(es_app *app, const es_pane *pane) {
    es_area area = pane->area;
    es_draw_pocket(app, es_cut_bottom(&area, es_is_tall(area) || area.height > 16 ? 5 : 4));
    if (area.height < 7) {
        return;
    }
    if (!app->preview) {
        es_draw_notice(area, "Magnet",
                       es_frame_text(app, "%g T over a sphere of %g mm; %zu pockets",
                                     es_app_magnet(app)->field, es_app_magnet(app)->dsv * 1e3,
                                     es_app_magnet(app)->site_count));
        return;
    }
    if (area.height >= 13) {
        paint_iron(app, es_cut_bottom(&area, 6));
    }
    const int rounds = es_min((int)es_app_state(app)->problem.round_count, area.height - 6);
    if (area.height - 6 - rounds >= 4) {
        paint_latest(app, es_cut_top(&area, area.height - 6 - rounds));
    }
    paint_homogeneity(app, area, (size_t)rounds);
}

static void paint_waiting(es_app *app, const es_pane *pane) {
    es_draw_notice(pane->area, "Eigenmodes", es_unmet_need(app, ES_NEEDS_PREVIEW));
}

static void add_charts(const es_app *app, es_pane_list *layout, es_area area, bool tall) {
    if (!app->preview) {
        es_add_pane(layout, (es_pane){area, .paint = paint_waiting});
        return;
    }
    const es_area first =
        tall ? es_cut_left(&area, area.width / 2) : es_cut_top(&area, area.height / 2);
    es_add_pane(layout, (es_pane){first, paint_strengths, .chart = "chart strengths",
                                  .table = "table modes"});
    es_add_pane(layout,
                (es_pane){area, paint_curve, .chart = "chart curve", .table = "table modes"});
}

void es_arrange_tune(es_app *app, es_area area, es_pane_list *layout) {
    const bool tall = es_is_tall(area);
    es_area trays, figures;
    if (tall) {
        const int side = es_max(34, area.width * 31 / 100);
        const int rows = es_trays_rows(app, es_part(area, 0, 0, area.width - side, 0),
                                       es_min(area.height * 7 / 10, area.height - LOWEST_CHART));
        trays = es_cut_bottom(&area, es_max(rows, area.height / 2));
        figures = es_cut_right(&trays, side);
    } else {
        /* When rows are scarce the trays come first, until the cursor is used. */
        const bool cramped = area.height < ROWS_FOR_POCKET && !app->cursor_moved &&
                             app->views[ES_TUNE_VIEW].focus < 2;
        trays = es_cut_right(&area, 2 * es_max(NARROWEST_TRAY, area.width / 4));
        figures = es_cut_bottom(&trays, cramped ? 0 : trays.height > 20 ? 5 : 4);
    }
    add_charts(app, layout, area, tall);
    es_add_trays(app, layout, trays, es_draw_load);
    if (figures.height > 0) {
        es_add_pane(layout, (es_pane){figures, .paint = paint_figures});
    }
}
