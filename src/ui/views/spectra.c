/* The strengths of two rounds, or of two jobs, laid over each other. */
#include "ui/views/view.h"

void es_arrange_spectra(es_app *app, es_area area, es_pane_list *layout) {
    const es_overlay *overlay = &app->surveys[ES_SURVEY_SPECTRA].overlay;
    const char *job = overlay->job[0] ? es_quoted(&app->frame, overlay->job) : NULL;
    es_add_pane(layout, (es_pane){area, es_draw_survey_chart, .index = ES_SURVEY_SPECTRA,
                                  .chart = es_frame_text(
                                      app, "chart spectra --against %s --against-round %zu",
                                      job ? job : "1", overlay->round)});
}
