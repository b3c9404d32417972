/* A view divides the screen into panes. Focus, zoom, scrolling and saving work alike in all. */
#pragma once

#include "plot/tray_picture.h"
#include "ui/app.h"

typedef struct es_pane es_pane;
typedef void es_painter(es_app *app, const es_pane *pane);

struct es_pane {
    es_area area;
    es_painter *paint;
    /* The command lines that save it, less their --out; or NULL. */
    const char *chart, *table;
    bool is_tray, scrolls;
    size_t index; /* of its tray, or whatever else its painter wants to know */

    /* Set for the painter. */
    bool focused, zoomed;
    es_scroll *scroll;
};

typedef struct {
    es_pane panes[ES_MAX_PANES];
    size_t count;
} es_pane_list;

typedef enum {
    ES_NEEDS_NOTHING,
    ES_NEEDS_JOB,
    ES_NEEDS_MAP,
    ES_NEEDS_PREVIEW,
} es_view_needs;

typedef struct {
    const char *name;
    es_view_needs needs;
    es_survey_kind survey; /* is ready when `arrange` is called, unless it is ES_SURVEY_PLAN */
    void (*arrange)(es_app *app, es_area area, es_pane_list *layout);
} es_view;

extern const es_view es_tune_view, es_plan_view, es_place_view, es_modes_view, es_spectra_view,
    es_field_view, es_harmonics_view, es_rounds_view, es_iron_view, es_history_view, es_help_view,
    es_output_view, es_lessons_view;

const es_view *es_view_of(es_view_id id);

/* Paints the view that is showing, or the reason why it cannot be. */
void es_draw_view(es_app *app, es_area area);

/* For views. */

static inline bool es_is_tall(es_area area) {
    return area.height >= 29;
}

static inline void es_add_pane(es_pane_list *layout, es_pane pane) {
    layout->panes[layout->count++] = pane;
}

/* Words on what is missing, or NULL if nothing is. */
const char *es_unmet_need(es_app *app, es_view_needs needs);

/* A panel with a few words in its middle. */
void es_draw_notice(es_area area, const char *title, const char *text);

/* A panel of rows that scrolls. `rows` paints them from `y` and returns the row after the last; it
 * is first called on an area without height, to count them. */
void es_draw_rows(es_app *app, const es_pane *pane, const char *title,
                  int (*rows)(es_app *app, es_area area, int y));

/* The chart of the view's survey. */
es_painter es_draw_survey_chart;

/* "12.3 ppm": one decimal, or none from 1000. It lasts for the frame. */
const char *es_ppm_text(es_app *app, double ppm);
/* "9.4 cm³", from m^3, in the unit that suits the magnet. It lasts for the frame. */
const char *es_volume_text(es_app *app, double volume);
/* printf for the frame. Never NULL. */
const char *es_frame_text(es_app *app, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* trays.c */

const char *es_trays_name(es_trays_content content);
/* The command line that saves the trays as they are shown, as a chart or a table. */
const char *es_tray_command(es_app *app, bool table);
/* Panes side by side for the cursor's tray and its partner. */
void es_add_trays(es_app *app, es_pane_list *layout, es_area area, es_painter *paint);
/* The rows that those can use. */
int es_trays_rows(es_app *app, es_area area, int most);
/* What `app->trays` names or, outside the first view, the plan. */
es_painter es_draw_load;
/* What the pocket under the cursor holds and needs. */
void es_draw_pocket(es_app *app, es_area area);
/* What the plan has put into a pocket, or taken out; "" for nothing. It lasts for the frame. */
const char *es_pocket_change(es_app *app, size_t site, bool added);
