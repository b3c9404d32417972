/* Moving through a recording, and branching off from it. */
#include <string.h>

#include "ui/actions/actions.h"
#include "ui/launch.h"
#include "ui/queue.h"
#include "ui/term/terminal.h"

enum {
    STEP_MS = 1400,
    MS_FOR_EACH_LETTER = 35, /* of a note */
};

static bool need_replay(const es_app *app, es_error *error) {
    return es_app_replays(app) ||
           es_fail(error, "this is not a replay; start one with `replay JOB`");
}

/* Where the replay will be once the worker has caught up. */
static size_t heading_for(const es_app *app) {
    const es_errand *running = app->work.running;
    return app->replay.wanted             ? app->replay.wanted
           : running && running->position ? running->position
                                          : app->session->job->position;
}

/* A run of ticks counts as one step. */
static bool is_stop(const es_job *job, size_t position, bool maps_only) {
    const es_step_kind kind = job->log[position - 1]->kind;
    return position == job->log_count ||
           (maps_only ? kind == ES_STEP_MEASURE
                      : kind != ES_STEP_TICK || job->log[position]->kind != kind);
}

static size_t next_stop(const es_job *job, size_t from, bool forward, bool maps_only) {
    for (size_t at = forward ? from + 1 : from - 1; at >= 1 && at <= job->log_count;
         at = forward ? at + 1 : at - 1) {
        if (is_stop(job, at, maps_only)) {
            return at;
        }
    }
    return from;
}

bool es_do_step(es_app *app, const char *argument, es_error *error) {
    if (!need_replay(app, error)) {
        return false;
    }
    const es_job *job = app->session->job;
    size_t position = heading_for(app);
    if (strcmp(argument, "next-round") == 0 || strcmp(argument, "last-round") == 0) {
        position = next_stop(job, position, argument[0] == 'n', true);
    } else if (!argument[0] || strcmp(argument, "+1") == 0 || strcmp(argument, "-1") == 0) {
        position = next_stop(job, position, argument[0] != '-', false);
    } else if (strcmp(argument, "first") == 0 || strcmp(argument, "last") == 0) {
        position = argument[0] == 'f' ? 1 : job->log_count;
    } else if (!es_read_step(argument, position, 1, job->log_count, &position)) {
        return es_fail(error, "step takes a number, +1, -1, next-round, last-round, first or last");
    }
    app->replay.wanted = job->log_count ? position : 0;
    app->replay.next_step = 0;
    app->tuning_moved = false;
    return true;
}

bool es_do_play(es_app *app, const char *argument, es_error *error) {
    bool playing = app->replay.next_step != 0;
    if (!need_replay(app, error) || !es_read_switch(argument, &playing, error)) {
        return false;
    }
    const bool from_start = playing && heading_for(app) == app->session->job->log_count;
    if (from_start) {
        es_do_step(app, "first", error);
    }
    app->replay.next_step = playing ? es_now() + (from_start ? STEP_MS : 0) : 0;
    return true;
}

void es_replay_advance(es_app *app) {
    if (!app->replay.next_step || es_now() < app->replay.next_step || !es_queue_is_idle(app) ||
        !es_do_step(app, "+1", &(es_error){0})) {
        return;
    }
    const es_job *job = app->session->job;
    if (app->replay.wanted < job->log_count) {
        const es_step *step = job->log[app->replay.wanted - 1];
        const size_t letters = step->kind == ES_STEP_NOTE ? strnlen(step->text, 300) : 0;
        app->replay.next_step = es_now() + STEP_MS + (int64_t)letters * MS_FOR_EACH_LETTER;
    }
}

bool es_do_practise(es_app *app, const char *argument, es_error *error) {
    if (!need_replay(app, error) || !es_need_preview(app, error)) {
        return false;
    }
    (void)argument;
    const char *path = es_practice_path(&app->frame, error);
    if (!path) {
        return false;
    }
    const char *line = es_frame_text(app, "branch %s", es_quoted(&app->frame, path));
    snprintf(app->replay.source, sizeof app->replay.source, "%s", app->session->job->path);
    app->replay.source_position = app->session->job->position;
    app->replay.next_step = 0;
    return es_queue_job(app, line, path, ES_JOB_WRITE, error);
}

bool es_do_return(es_app *app, const char *argument, es_error *error) {
    (void)argument;
    const char *origin = app->session ? app->session->job->origin.branch_of : NULL;
    if (!origin) {
        return es_fail(error, "this job is not a branch of a recording");
    }
    const bool known = app->replay.source[0];
    es_errand *task =
        es_queue_job(app, NULL, known ? app->replay.source : origin, ES_JOB_READ, error);
    if (task && known) {
        task->opening_position = app->replay.source_position;
    }
    return task;
}
