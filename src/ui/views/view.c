#include "ui/views/view.h"

#include "ui/paint/chart.h"

const char *es_ppm_text(es_app *app, double ppm) {
    return isfinite(ppm) ? es_frame_text(app, "%.*f ppm", ppm < 1000, ppm) : "-";
}

const char *es_range_text(es_app *app, double low, double high) {
    const bool precise = low < 10 || (low < 100 && high - low < 3);
    return es_frame_text(app, "%.*f to %.*f", precise, low, precise, high);
}

es_ink es_plan_ink(const es_plan_summary *plan) {
    return plan->sure ? ES_INK_GOOD : plan->reached ? ES_INK_STRONG : ES_INK_WARNING;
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

void es_draw_live_chart(es_area area, const es_chart *chart, bool focused, es_hotspot_kind kind) {
    const es_area plot = es_draw_chart(area, chart, focused);
    for (int x = 0; x < plot.width; x++) {
        /* A cell is two dots wide, and the axis runs from the first dot to the last. */
        const double along = (2 * x + 0.5) / (2 * plot.width - 1);
        es_set_hotspot(es_part(plot, x, 0, 1, plot.height), kind,
                       chart->x.low + along * (chart->x.high - chart->x.low));
    }
}

void es_draw_survey_chart(es_app *app, const es_pane *pane) {
    const es_survey *survey = &app->surveys[pane->index];
    es_area area = pane->area;
    if (survey->remark && area.height >= 16) {
        const int rows = es_paragraph_rows(es_part(area, 1, 0, area.width - 2, 0), survey->remark);
        es_paragraph(es_part(es_cut_bottom(&area, rows), 1, 0, area.width - 2, rows), 0, ES_INK_DIM,
                     survey->remark);
    }
    es_draw_live_chart(area, &survey->chart, pane->focused,
                       pane->index == ES_SURVEY_IRON ? ES_HOTSPOT_B0_SHIFT : ES_HOTSPOT_NONE);
}

const char *es_unmet_need(es_app *app, es_view_needs needs) {
    if (needs >= ES_NEEDS_JOB && !app->session) {
        return app->work.running ? "Opening the job…" : "No job is open.";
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
