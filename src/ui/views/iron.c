/* Iron and negative iron against B0 (the choice in Abe 2017, Fig. 13). */
#include "ui/views/view.h"

void es_arrange_iron(es_app *app, es_area area, es_pane_list *layout) {
    (void)app;
    es_add_pane(layout, (es_pane){area, es_draw_survey_chart, .index = ES_SURVEY_IRON,
                                  .chart = "chart iron"});
}
