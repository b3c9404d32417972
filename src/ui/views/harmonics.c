/* The spherical harmonics of the map, and the homogeneity of smaller spheres. */
#include "ui/views/view.h"

enum {
    TERMS_WIDTH = 64
};

static void paint_text(es_app *app, const es_pane *pane) {
    static const char *const titles[] = {"Spherical harmonics", "Smaller spheres"};
    es_draw_pager(pane->area, titles[pane->index],
                  app->surveys[ES_SURVEY_HARMONICS].texts[pane->index], pane->scroll,
                  pane->focused);
}

void es_arrange_harmonics(es_app *app, es_area area, es_pane_list *layout) {
    const bool tall = es_is_tall(area) && area.width >= 2 * TERMS_WIDTH + 16;
    const char *spheres = app->surveys[ES_SURVEY_HARMONICS].texts[1];
    es_area lower = es_cut_bottom(&area, tall ? 0 : area.height / 4);
    const es_area terms =
        es_cut_left(&area, area.width < TERMS_WIDTH + 30 ? area.width
                                                         : es_max(TERMS_WIDTH, area.width * 2 / 5));
    lower =
        tall ? es_cut_bottom(&area, es_min(es_pager_rows(area, spheres), area.height / 2)) : lower;
    es_add_pane(layout, (es_pane){terms, paint_text, .chart = "chart harmonics",
                                  .table = "table harmonics", .scrolls = true});
    if (area.width > 0) {
        es_add_pane(layout, (es_pane){area, es_draw_survey_chart, .index = ES_SURVEY_HARMONICS,
                                      .chart = "chart harmonics"});
    }
    es_add_pane(layout, (es_pane){lower, paint_text, .table = "table spheres", .scrolls = true,
                                  .index = 1});
}
