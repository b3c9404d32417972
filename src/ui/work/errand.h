/* The worker's side of the workbench. It has a session of its own, through which every write and
 * every slow sum goes. The screen's session only follows the file; when its preview goes out of
 * date, the worker hands over a new session with the preview already made. */
#pragma once

#include <sys/stat.h>

#include "command/command.h"
#include "ui/work/survey.h"

/* What the screen shows of a job that may be slow to work out. */
typedef struct {
    es_next next;
    bool can_correct;
    es_review review;
    es_interval dsv_ppm; /* NAN if there is no estimate */
    double pending_ppm;  /* with the skips and edits; NAN unless placing */
} es_digest;

typedef enum {
    ES_FORECAST_TUNED,
    ES_FORECAST_AUTO,
    ES_FORECAST_COUNT,
} es_forecast_kind;

/* A plan in a few figures, as the screen leads with them. */
typedef struct {
    double ppm, handled;
    /* Maps are taken with the active shims off, so where there are any, `ppm` is not what is
     * judged. This is, and the range to expect is then of it. Otherwise it is NAN. */
    double dsv_ppm;
    double low, high;
    bool reached, sure; /* as planned; over the whole range too */
    bool helps;
} es_plan_summary;

es_plan_summary es_summary_of(const es_plan *plan, double present_ppm);

/* A plan in whole pieces that is one key away. The worker's session keeps the plan itself. */
typedef struct {
    es_forecast_kind kind;
    es_tuning tuning;
    bool ready, failed;
    es_plan_summary plan;
} es_forecast;

typedef struct {
    es_session *session;
    size_t previewed; /* the problem stamp that the screen's preview was made for */
} es_backstage;

typedef enum {
    ES_REPLY_IN_FULL,
    ES_REPLY_IF_TROUBLE, /* the screen shows the result by itself */
} es_reply;

/* The parts that are set are done in this order. */
typedef struct es_errand {
    es_arena arena;
    struct es_errand *next;
    es_backstage *backstage;

    const es_tuning *tuning;
    bool save_tuning;
    size_t position; /* to replay to, if not 0 */
    const char *line;
    bool in_shell; /* the line is run without the open job */
    es_reply reply;
    const char *path; /* a job or a recording to change to */
    es_job_access access;
    size_t opening_position; /* of a replay; 0 for its first map */
    es_survey *survey;
    bool renew; /* the screen has no preview */

    /* Work that nobody waits for, which gives way to any other: a forecast, or else a `line` that
     * only reads. */
    bool background;
    es_forecast *forecast;

    /* Results. */
    bool ok, cancelled, opened;
    bool foreign;     /* another program had written */
    struct stat file; /* as it was when last read */
    es_error error;
    const char *output, *warnings;
    const es_launch *launch; /* what the line asked of the front end */
    es_session *fresh;       /* for the screen to take, or NULL */
    es_error preview_error;  /* why that has no preview */
    es_digest digest;
} es_errand;

/* Takes an es_errand, on the worker's thread. */
void es_errand_run(void *work, const es_progress *progress);

/* Also frees whatever results have not been taken. */
void es_errand_free(es_errand *task);
