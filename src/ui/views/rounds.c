/* Measured ppm by round, with the predictions for several M_D (Abe 2017, Fig. 8). */
#include "ui/views/view.h"

static void paint_table(es_app *app, const es_pane *pane) {
    es_draw_pager(pane->area, "Rounds", app->surveys[ES_SURVEY_ROUNDS].texts[0], pane->scroll,
                  pane->focused);
}

void es_arrange_rounds(es_app *app, es_area area, es_pane_list *layout) {
    const int rows = es_pager_rows(area, app->surveys[ES_SURVEY_ROUNDS].texts[0]);
    const es_area table = es_cut_bottom(&area, es_min(rows, area.height / 3));
    es_add_pane(layout, (es_pane){area, es_draw_survey_chart, .index = ES_SURVEY_ROUNDS,
                                  .chart = "chart rounds"});
    es_add_pane(layout, (es_pane){table, paint_table, .table = "table rounds", .scrolls = true});
}
