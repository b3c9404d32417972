/* All that the workbench knows. It belongs to the screen's thread. */
#pragma once

#include "plot/view.h"
#include "ui/lesson.h"
#include "ui/menu.h"
#include "ui/paint/pager.h"
#include "ui/work/errand.h"
#include "ui/work/worker.h"

typedef enum {
    ES_TUNE_VIEW,
    ES_PLAN_VIEW,
    ES_PLACE_VIEW,
    ES_MODES_VIEW,
    ES_SPECTRA_VIEW,
    ES_FIELD_VIEW,
    ES_HARMONICS_VIEW,
    ES_ROUNDS_VIEW,
    ES_IRON_VIEW,
    ES_HISTORY_VIEW,
    ES_VERDICT_VIEW,
    /* These have no tab: they lie over one of the others. */
    ES_HELP_VIEW,
    ES_OUTPUT_VIEW,
    ES_VIEW_COUNT,
    ES_TAB_COUNT = ES_HELP_VIEW,
    ES_ALL_VIEWS = (1 << ES_VIEW_COUNT) - 1, /* a bit for each */
} es_view_id;

typedef enum {
    ES_TRAYS_PREVIEW,
    ES_TRAYS_PLAN,
    ES_TRAYS_HELD,
    ES_TRAYS_COUNT,
} es_trays_content;

enum {
    ES_MAX_PANES = 6,
    ES_PATH_SIZE = 4096,
};

/* What each view remembers while another is showing. */
typedef struct {
    size_t focus, scrolled; /* the panes that keys go to */
    bool zoomed;
    es_scroll scroll[ES_MAX_PANES];
    /* As in the last frame. */
    es_area areas[ES_MAX_PANES];
    bool scrolls[ES_MAX_PANES];
} es_view_state;

typedef struct {
    es_worker *worker;
    es_backstage backstage; /* the worker's while a task runs */
    es_errand *running, *waiting;
    int64_t since;    /* when the running task began */
    struct stat file; /* as it was when last read */
    bool outdated;    /* another program has written, and the screen has yet to show it */
} es_work;

typedef struct {
    size_t wanted;     /* the position to move to, or 0 */
    int64_t next_step; /* when, if it is playing; else 0 */
    /* The recording that the job on the screen was branched from, or "". */
    char source[ES_PATH_SIZE];
    size_t source_position;
} es_replay;

typedef struct es_app {
    es_theme theme;
    es_work work;
    bool quitting;

    es_session *session; /* NULL until a lesson is chosen */
    es_preview *preview; /* NULL if there is none yet */
    es_error preview_error;
    es_digest digest;
    es_survey surveys[ES_SURVEY_COUNT];
    size_t versions[ES_SURVEY_COUNT]; /* a survey of another version is out of date */

    es_tuning tuning;
    bool retune;       /* the preview has yet to follow it */
    bool tuning_moved; /* the worker has yet to hear of it */
    int64_t save_at;   /* when it will have settled; 0 if it is recorded */
    int64_t rest_at;   /* when the keys will have rested long enough to plan ahead; then 0 */
    es_forecast forecasts[ES_FORECAST_COUNT];

    es_view_id view, tab;
    es_view_state views[ES_VIEW_COUNT];
    /* Left by the last frame: what would save the panel in focus, and how much of it shows. */
    char save_chart[ES_PATH_SIZE], save_table[ES_PATH_SIZE];
    int page_rows, rows; /* and the height of the whole screen */
    es_trays_content trays;
    es_tray_view side;
    size_t cursor;                  /* a site */
    bool cursor_moved, focus_moved; /* since the last frame */
    size_t mode;                    /* in the browser, from 1 */
    es_overlay overlay;

    char message[1024]; /* stays until the next key */
    es_ink message_ink;
    es_arena output_arena;
    const char *output_title, *output;

    es_menu menu;
    es_replay replay;
    es_lesson lesson;
    size_t lesson_choice;

    es_arena frame; /* freed after each frame */
} es_app;

/* These need a session. */
static inline const es_job_state *es_app_state(const es_app *app) {
    return &app->session->job->state;
}

static inline const es_magnet *es_app_magnet(const es_app *app) {
    return &app->session->job->magnet;
}

/* NULL before the first map. */
static inline const es_job_round *es_app_round(const es_app *app) {
    const size_t count = app->session ? es_app_state(app)->problem.round_count : 0;
    return count ? &es_app_state(app)->rounds[count - 1] : NULL;
}

static inline bool es_app_replays(const es_app *app) {
    return app->session && app->session->job->read_only;
}

void es_app_say(es_app *app, es_ink ink, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void es_app_show(es_app *app, es_view_id view);

/* Has the preview follow `app->tuning`, once for however many keys have changed it. */
void es_app_retune(es_app *app);

/* The latest plan of the present round, or NULL. */
const es_plan *es_app_plan(const es_app *app);

/* With the skips and edits; NAN if there is no plan. */
double es_app_planned_ppm(const es_app *app);

/* Whether the screen is to show what a plan made now would give. */
bool es_app_forecasts(const es_app *app);
/* NULL until it has been worked out for the tuning on the screen. */
const es_forecast *es_app_forecast(const es_app *app, es_forecast_kind kind);

/* The next pocket still to do, going round the walk from the cursor; the cursor if there is none.
 */
size_t es_app_next_open(const es_app *app);
/* The cursor's place in the walk, or SIZE_MAX. */
size_t es_app_walk_index(const es_app *app);

/* printf for the frame. Never NULL. */
const char *es_frame_text(es_app *app, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each fails with what to do first. */
bool es_need_job(const es_app *app, es_error *error);
bool es_need_preview(const es_app *app, es_error *error);

/* `text` as one word of a command line. Check the arena before use. */
const char *es_quoted(es_arena *arena, const char *text);
