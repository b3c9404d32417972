/* The latest plan: its figures and notes, its pieces and its trays. */
#include "plot/tables.h"
#include "ui/views/view.h"

static int paint_verdict(es_app *app, es_area area, int y, const es_plan *plan) {
    const double *figures = plan->figures;
    y += es_paragraph(area, y, plan->reached ? ES_INK_GOOD : ES_INK_WARNING,
                      es_frame_text(app, "%s predicted: target %s",
                                    es_ppm_text(app, figures[ES_FIGURE_PREDICTED_PPM]),
                                    plan->reached ? "met" : "not met"));
    const double pending = app->digest.pending_ppm;
    if (fabs(pending - figures[ES_FIGURE_PREDICTED_PPM]) > 0.05) {
        y += es_paragraph(
            area, y, ES_INK_WARNING,
            es_frame_text(app, "%s with your skips and edits", es_ppm_text(app, pending)));
    }
    return y;
}

static int figure_rows(es_app *app, es_area area, int y) {
    const es_plan *plan = es_app_plan(app);
    y = paint_verdict(app, area, y, plan);
    for (size_t i = 0; i < plan->note_count; i++) {
        es_text(area, 0, y, ES_INK_WARNING, "!");
        y += es_paragraph(es_part(area, 2, 0, area.width - 2, area.height), y, ES_INK_TEXT,
                          plan->notes[i]);
    }
    for (es_figure figure = ES_FIGURE_PREDICTED_PPM + 1; figure < ES_FIGURE_COUNT; figure++) {
        if (isnan(plan->figures[figure])) {
            continue;
        }
        char value[64];
        es_figure_format(figure, plan->figures[figure], value, sizeof value);
        const int start = area.width - es_width(value);
        es_repeat(area, 0, y, start - 1, u'·', ES_INK_FRAME);
        es_print(es_part(area, 0, 0, start, area.height), 0, y, ES_INK_DIM, "%s ",
                 es_figure_describe(figure)->label);
        es_text(area, start, y++, ES_INK_STRONG, value);
    }
    return y;
}

static void paint_figures(es_app *app, const es_pane *pane) {
    const char *title = es_frame_text(app, "Plan by %s", es_method_name(es_app_plan(app)->method));
    es_draw_rows(app, pane, title, figure_rows);
    if (es_app_state(app)->stage == ES_STAGE_PLACED) {
        es_panel_caption(pane->area, true, ES_INK_GOOD, "placed");
    }
}

static void paint_pieces(es_app *app, const es_pane *pane) {
    const es_load *before = &es_present(&es_app_state(app)->problem)->load;
    es_table table;
    if (es_table_pieces(&app->frame, es_app_magnet(app), &es_app_state(app)->pending, before,
                        &table, &(es_error){0})) {
        es_draw_pager(pane->area, table.title, es_table_body(&app->frame, &table), pane->scroll,
                      pane->focused);
    }
}

static void paint_pocket(es_app *app, const es_pane *pane) {
    es_draw_pocket(app, pane->area);
}

static void arrange(es_app *app, es_area area, es_layout *layout) {
    if (!es_app_plan(app)) {
        es_draw_notice(area, "Plan",
                       "This round has no plan yet.\n\n`p` makes the best plan that can be built.\n"
                       "`t` makes one from the tuning on screen.\n`c` compares all the methods.");
        return;
    }
    const bool tall = es_is_tall(area);
    const es_area figures =
        es_cut_left(&area, tall ? area.width * 31 / 100 : es_max(32, area.width * 2 / 5));
    es_add_pane(layout, (es_pane){figures, paint_figures, .table = "table plans", .scrolls = true});
    es_add_trays(
        app, layout,
        es_cut_top(&area, tall ? es_trays_rows(app, area, area.height * 2 / 3) : area.height - 4),
        es_draw_load);
    es_add_pane(layout, (es_pane){es_cut_top(&area, tall ? 5 : 4), .paint = paint_pocket});
    if (tall) {
        es_add_pane(layout, (es_pane){area, paint_pieces, .table = "table picks", .scrolls = true});
    }
}

const es_view es_plan_view = {"Plan", ES_NEEDS_MAP, ES_SURVEY_NONE, arrange};
