/* The screen's side of the worker: tasks wait their turn, and their results come on screen. */
#pragma once

#include "ui/app.h"

/* A blank task at the end of the queue, for the caller to fill in. Its `line` is a copy. */
es_errand *es_queue_add(es_app *app, const char *line, es_error *error);

/* Whether a line, which may be NULL, starts with one of these commands. NULL ends the list. */
bool es_line_is_one_of(const char *line, const char *const names[]);

/* Queues a line of the command table. */
bool es_queue_command(es_app *app, const char *line, es_error *error);

/* The same, with no reply unless something is amiss. */
bool es_queue_quietly(es_app *app, const char *line, es_error *error);

/* Queues a change to another job, after `line` if that is not NULL. */
es_errand *es_queue_job(es_app *app, const char *line, const char *path, es_job_access access,
                        es_error *error);

/* The running task if it has ended, or when it does; else NULL. The caller frees it. */
es_errand *es_queue_collect(es_app *app, bool wait);
/* Starts whatever is next, if the worker is free. `survey` is the one in view, and `forecasts`
 * whether the view shows them. */
void es_queue_start(es_app *app, es_survey_kind survey, bool forecasts);

/* Whether the worker has anything that the user is waiting for. */
static inline bool es_queue_is_busy(const es_app *app) {
    return app->work.waiting || (app->work.running && !app->work.running->background);
}

/* Whether a command, or a step of a replay, has yet to come on screen. */
bool es_queue_has_command(const es_app *app);

static inline bool es_queue_is_idle(const es_app *app) {
    return !es_queue_is_busy(app) && !app->replay.wanted;
}

/* Cancels slow work. False if there was none. */
bool es_queue_cancel(es_app *app);

/* Has the job read again if another program has written to it. */
void es_queue_watch_file(es_app *app);

/* Cancels slow work, and waits until every tick and the tuning are in the job. */
bool es_queue_finish(es_app *app, es_error *error);
