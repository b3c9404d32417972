/* The latest plan: its figures and notes, its pieces and its trays. */
#include <string.h>

#include "plot/tables.h"
#include "ui/paint/sphere.h"
#include "ui/views/view.h"

enum {
    ROOM_FOR_UNIT = 34 /* a narrower panel would break the range over two lines */
};

static int paint_verdict(es_app *app, es_area area, int y, const es_plan *plan) {
    const double *figures = plan->figures;
    const es_plan_summary summary = es_summary_of(plan, es_app_round(app)->measured_ppm);
    const bool active = isfinite(summary.dsv_ppm);
    const es_ink ink = es_plan_ink(&summary);
    if (isfinite(summary.low)) {
        y += es_paragraph(area, y, ink,
                          es_frame_text(app, "Expect %s%s%s (9 in 10)",
                                        es_range_text(app, summary.low, summary.high),
                                        area.width < ROOM_FOR_UNIT ? "" : " ppm",
                                        active ? " over the DSV" : ""));
    }
    const char *meaning = !summary.reached ? ": short of the target"
                          : summary.sure   ? ": within the target"
                                           : " at best";
    y += es_paragraph(
        area, y, isfinite(summary.low) ? ES_INK_TEXT : ink,
        es_frame_text(app, "Predicts %s%s", es_ppm_text(app, summary.ppm),
                      active ? " for the next map, with the active shims off" : meaning));
    if (app->digest.review.mistake != ES_MISTAKE_NONE) {
        y += es_paragraph(area, y, ES_INK_BAD, "It is made on a map that shows a mistake.");
    }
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
    if (plan->acceptance.row_count > 1 || plan->acceptance.active_count > 0) {
        y = es_draw_acceptance(app, area, y, &plan->acceptance) + 1;
    }
    for (es_figure figure = ES_FIGURE_EXPECTED_HIGH_PPM + 1; figure < ES_FIGURE_COUNT; figure++) {
        if (isnan(plan->figures[figure])) {
            continue;
        }
        char number[64];
        es_figure_format(figure, plan->figures[figure], number, sizeof number);
        const int length = (int)strcspn(number, " ");
        const char *value = number[length] ? es_frame_text(app, "%.*s %s", length, number,
                                                           es_unit_sign(number + length + 1))
                                           : number;
        const int start = area.width - es_width(value);
        es_repeat(area, 0, y, start - 1, u'·', ES_INK_FRAME);
        const es_area room = es_part(area, 0, 0, start - 1, area.height);
        es_text(room, es_text(room, 0, y, ES_INK_DIM, es_figure_describe(figure)->label), y,
                ES_INK_DIM, " ");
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

static void paint_prediction(es_app *app, const es_pane *pane) {
    const es_survey *survey = &app->surveys[ES_SURVEY_PLAN];
    if (survey->ready) {
        es_draw_sphere(pane->area, &survey->sphere, pane->focused);
    } else {
        es_draw_notice(pane->area, "Predicted field", survey->error.message);
    }
}

void es_arrange_plan(es_app *app, es_area area, es_pane_list *layout) {
    if (!es_app_plan(app)) {
        es_draw_notice(
            area, "Plan",
            "This round has no plan yet.\n\n`t` takes the plan for the tuning in view 1.\n"
            "`p` takes the plan by auto.\n`c` compares all the methods.");
        return;
    }
    const bool tall = es_is_tall(area);
    es_area figures = es_cut_left(&area, es_max(32, area.width * 40 / 100));
    const int spare =
        figures.height - 2 - figure_rows(app, es_part(figures, 2, 0, figures.width - 4, 0), 0);
    const es_area field =
        es_cut_bottom(&figures, spare < 10 ? 0 : es_min(spare, figures.width / 3 + 4));
    const int rows = tall ? es_trays_rows(app, area, area.height * 7 / 10) : area.height - 4;
    es_add_pane(layout, (es_pane){figures, paint_figures, .table = "table plans", .scrolls = true});
    es_add_trays(app, layout, es_cut_top(&area, rows), es_draw_load);
    es_add_pane(layout, (es_pane){es_cut_top(&area, 4 + tall), .paint = paint_pocket});
    if (tall) {
        es_add_pane(layout, (es_pane){area, paint_pieces, .table = "table picks", .scrolls = true});
    }
    if (field.height > 0) {
        es_add_pane(layout, (es_pane){field, .paint = paint_prediction});
    }
}
