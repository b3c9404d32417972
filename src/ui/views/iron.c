/* Iron and negative iron against B0 (the choice in Abe 2017, Fig. 13). */
#include "ui/views/view.h"

static void arrange(es_app *app, es_area area, es_pane_list *layout) {
    (void)app;
    es_add_pane(layout, (es_pane){area, es_draw_survey_chart, .chart = "chart iron"});
}

const es_view es_iron_view = {"Iron", ES_NEEDS_PREVIEW, ES_SURVEY_IRON, arrange};
