/* What the last command wrote. */
#include "ui/views/view.h"

static void paint(es_app *app, const es_pane *pane) {
    if (app->output && app->output_title) {
        es_draw_pager(pane->area, app->output_title, app->output, pane->scroll, false);
    } else {
        es_draw_notice(pane->area, "Output", "No command has said anything yet.");
    }
}

void es_arrange_output(es_app *app, es_area area, es_pane_list *layout) {
    (void)app;
    es_add_pane(layout, (es_pane){area, paint, .scrolls = true});
}
