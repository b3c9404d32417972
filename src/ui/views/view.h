/* A view divides the screen into panes. Focus, zoom, scrolling and saving work alike in all. */
#pragma once

#include "plot/tray_picture.h"
#include "ui/actions/actions.h"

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

typedef void es_arranger(es_app *app, es_area area, es_pane_list *layout);

typedef struct {
    const char *name, *short_name;
    es_arranger *arrange;
    es_view_needs needs;
    es_survey_kind survey; /* is ready when `arrange` is called, unless it is ES_SURVEY_PLAN */
    bool follows_tuning;
    es_action action; /* that shows it */
} es_view;

es_arranger es_arrange_tune, es_arrange_plan, es_arrange_place, es_arrange_modes,
    es_arrange_spectra, es_arrange_field, es_arrange_harmonics, es_arrange_rounds, es_arrange_iron,
    es_arrange_history, es_arrange_verdict, es_arrange_help, es_arrange_output;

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

/* The chart of the survey that the pane's index names. */
es_painter es_draw_survey_chart;

/* A chart on which a click sets what its x axis stands for. */
void es_draw_live_chart(es_area area, const es_chart *chart, bool focused, es_hotspot_kind kind);

/* Green only if all that is to be expected lies within the targets. */
es_ink es_plan_ink(const es_plan_summary *plan);
/* "45 to 52". It lasts for the frame. */
const char *es_range_text(es_app *app, double low, double high);

/* "12.3 ppm": one decimal, or none from 1000. It lasts for the frame. */
const char *es_ppm_text(es_app *app, double ppm);
/* "9.4 cm³", from m^3, in the unit that suits the magnet. It lasts for the frame. */
const char *es_volume_text(es_app *app, double volume);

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
/* The plan for the ring or the rail that the cursor is in. */
es_painter es_draw_carrier;
/* What the pocket under the cursor holds and needs. */
void es_draw_pocket(es_app *app, es_area area);
/* What the plan has put into a pocket, or taken out; "" for nothing. It lasts for the frame. */
const char *es_pocket_change(es_app *app, size_t site, bool added);

/* verdict.c: the table and the active settings, from row `y`. Returns the row after them. */
int es_draw_acceptance(es_app *app, es_area area, int y, const es_acceptance *acceptance);
