/* A whole frame: the view, and the lines above and below it that are always there. */
#pragma once

#include "ui/app.h"

enum {
    ES_LEAST_COLUMNS = 72,
    ES_LEAST_ROWS = 20,
    ES_ROOMY_COLUMNS = 120,
    ES_PROGRESS_MS = 120, /* work that is over sooner shows no progress */
};

void es_draw_frame(es_app *app, es_surface *surface);

/* Each takes the rows that it needs from `area`: the first from its top, the second from its foot.
 */
void es_draw_header(es_app *app, es_area *area);
void es_draw_guidance(es_app *app, es_area *area);
