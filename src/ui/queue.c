#include "ui/queue.h"

#include <string.h>

#include "ui/term/terminal.h"

es_errand *es_queue_add(es_app *app, const char *line, es_error *error) {
    es_arena arena = {0};
    es_errand *task = ES_NEW(&arena, es_errand, 1);
    const char *copy = line ? es_arena_printf(&arena, "%s", line) : NULL;
    if (!es_arena_ok(&arena, error)) {
        es_arena_free(&arena);
        return NULL;
    }
    *task = (es_errand){.arena = arena, .backstage = &app->work.backstage, .line = copy};
    es_errand **end = &app->work.waiting;
    while (*end) {
        end = &(*end)->next;
    }
    return *end = task;
}

bool es_line_is_one_of(const char *line, const char *const names[]) {
    const es_command *command = line ? es_command_of_line(line) : NULL;
    for (; command && *names; names++) {
        if (strcmp(command->name, *names) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_slow(const es_errand *task) {
    const es_command *command = task->line ? es_command_of_line(task->line) : NULL;
    return task->background || task->survey || task->path || (command && command->slow);
}

/* A key that is held down must not plan, or measure, over and over. */
static bool repeats_last(const es_app *app, const char *line) {
    const es_errand *last = app->work.running;
    for (const es_errand *task = app->work.waiting; task; task = task->next) {
        last = task;
    }
    return last && !last->background && last->line && strcmp(last->line, line) == 0 &&
           is_slow(last) &&
           (last != app->work.running || !es_worker_status_of(app->work.worker).cancelled);
}

/* The tuning goes with the task that is queued next, so later keys cannot change its meaning. */
static void send_tuning(es_app *app, es_errand *task) {
    if (app->tuning_moved) {
        es_app_retune(app);
        task->tuning = ES_COPY(&task->arena, es_tuning, &app->tuning, 1);
        app->tuning_moved = false;
    }
}

static void record_tuning(es_app *app, es_errand *task) {
    send_tuning(app, task);
    task->save_tuning = app->save_at != 0;
    app->save_at = 0;
}

static bool awaits_plan(const es_app *app) {
    static const char *const planning[] = {"plan", NULL};
    bool awaits = app->work.running && es_line_is_one_of(app->work.running->line, planning);
    for (const es_errand *task = app->work.waiting; task; task = task->next) {
        awaits = awaits || es_line_is_one_of(task->line, planning);
    }
    return awaits;
}

bool es_queue_has_command(const es_app *app) {
    const es_errand *running = app->work.running;
    bool has = running && !running->background && (running->line || running->position);
    for (const es_errand *task = app->work.waiting; task; task = task->next) {
        has = has || task->line;
    }
    return has || app->replay.wanted;
}

static bool plans_as_tuned(const char *line) {
    static const char *const planning[] = {"plan", NULL};
    return es_line_is_one_of(line, planning) && strstr(line, "--tuned");
}

static bool queue_line(es_app *app, const char *line, es_reply reply, es_error *error) {
    static const char *const tuning[] = {"tune", NULL};
    static const char *const placing[] = {"place", "tick", "untick", "skip", "edit", NULL};
    if (es_line_is_one_of(line, placing) && awaits_plan(app)) {
        return es_fail(error, "a new plan is being made; wait for it, or cancel it with `Esc`");
    }
    if (app->work.outdated) {
        return es_fail(error, "another program has changed this job; look it over and try again");
    }
    if (repeats_last(app, line)) {
        return true;
    }
    es_errand *task = es_queue_add(app, line, error);
    if (task) {
        /* Until a key moves it, only the screen knows the tuning that it opened on. */
        if (app->preview && (plans_as_tuned(line) || es_line_is_one_of(line, tuning))) {
            app->tuning_moved = true;
        }
        task->reply = reply;
        record_tuning(app, task);
    }
    return task;
}

bool es_queue_command(es_app *app, const char *line, es_error *error) {
    return queue_line(app, line, ES_REPLY_IN_FULL, error);
}

bool es_queue_quietly(es_app *app, const char *line, es_error *error) {
    return queue_line(app, line, ES_REPLY_IF_TROUBLE, error);
}

es_errand *es_queue_job(es_app *app, const char *line, const char *path, es_job_access access,
                        es_error *error) {
    es_errand *task = es_queue_add(app, line, error);
    if (task) {
        task->path = es_arena_printf(&task->arena, "%s", path);
        task->access = access;
        record_tuning(app, task);
        task->reply = ES_REPLY_IF_TROUBLE;
    }
    return task;
}

static bool is_stale(const es_app *app, es_survey_kind kind) {
    return kind != ES_SURVEY_NONE && es_app_round(app) &&
           (app->surveys[kind].kind != kind || app->surveys[kind].version != app->versions[kind]);
}

static void add_chores(es_app *app, es_survey_kind kind) {
    es_error ignored;
    const bool settled = app->save_at && es_now() >= app->save_at, stale = is_stale(app, kind);
    es_errand *task =
        settled || stale || app->replay.wanted ? es_queue_add(app, NULL, &ignored) : NULL;
    if (!task) {
        return;
    }
    if (settled) {
        record_tuning(app, task);
    } else {
        send_tuning(app, task);
    }
    task->position = app->replay.wanted;
    app->replay.wanted = 0;
    if (stale && !task->position) {
        const es_survey survey = {kind, app->versions[kind], .overlay = app->overlay};
        task->survey = ES_COPY(&task->arena, es_survey, &survey, 1);
    }
}

/* ES_FORECAST_COUNT if none is wanted now. */
static es_forecast_kind wanted_forecast(const es_app *app) {
    if (!es_app_forecasts(app) || app->rest_at || app->replay.next_step) {
        return ES_FORECAST_COUNT;
    }
    if (app->tuning.md > 0 && !es_app_forecast(app, ES_FORECAST_TUNED)) {
        return ES_FORECAST_TUNED;
    }
    return es_app_replays(app) || es_app_forecast(app, ES_FORECAST_AUTO) ? ES_FORECAST_COUNT
                                                                         : ES_FORECAST_AUTO;
}

static void add_background(es_app *app, bool forecasts) {
    const char *preview = es_menu_wanted_preview(&app->menu);
    const es_forecast forecast = {.kind = forecasts ? wanted_forecast(app) : ES_FORECAST_COUNT,
                                  .tuning = app->tuning};
    if (!preview && forecast.kind == ES_FORECAST_COUNT) {
        return;
    }
    es_errand *task = es_queue_add(app, preview, &(es_error){0});
    if (task) {
        task->background = true;
        task->in_shell = app->menu.preview_in_shell;
        task->forecast = preview ? NULL : ES_COPY(&task->arena, es_forecast, &forecast, 1);
    }
}

/* Background work goes on only while it is what the screen, or the next command, wants. */
static bool is_in_the_way(const es_app *app, const es_errand *task, es_survey_kind survey) {
    const es_errand *next = app->work.waiting;
    const char *preview = es_menu_wanted_preview(&app->menu);
    if (!task->forecast) {
        return next || !preview || strcmp(preview, task->line) != 0;
    }
    const bool tuned = task->forecast->kind == ES_FORECAST_TUNED;
    if (tuned && !es_same_tuning(&task->forecast->tuning, &app->tuning)) {
        return true;
    }
    if (next) {
        return !next->line || strcmp(next->line, tuned ? "plan --tuned" : "plan") != 0;
    }
    return preview || app->replay.wanted || is_stale(app, survey) ||
           wanted_forecast(app) != task->forecast->kind;
}

static void start_next(es_app *app) {
    es_work *work = &app->work;
    work->running = work->waiting;
    if (work->running) {
        work->waiting = work->running->next;
        work->running->renew = work->running->renew || (work->running->line && !app->preview);
        work->since = es_now();
        es_worker_give(work->worker, es_errand_run, work->running);
    }
}

static void drop_slow_tasks(es_app *app) {
    for (es_errand *task = app->work.waiting; task; task = task->next) {
        if (is_slow(task)) {
            task->line = task->path = NULL;
        }
    }
}

es_errand *es_queue_collect(es_app *app, bool wait) {
    es_work *work = &app->work;
    es_errand *task = work->running;
    if (!task || !es_worker_collect(work->worker, wait)) {
        return NULL;
    }
    work->running = NULL;
    task->cancelled = !task->ok && es_worker_status_of(work->worker).cancelled;
    if (task->background) {
        return task;
    }
    if (!task->ok) {
        drop_slow_tasks(app);
    }
    for (es_errand *later = work->waiting; task->foreign && later; later = later->next) {
        later->line = later->path ? later->line : NULL;
    }
    work->file = task->file;
    work->outdated = false;
    return task;
}

void es_queue_start(es_app *app, es_survey_kind survey, bool forecasts) {
    const es_work *work = &app->work;
    if (work->running) {
        if (work->running->background && is_in_the_way(app, work->running, survey)) {
            es_worker_cancel(work->worker);
        }
        return;
    }
    if (!work->waiting && app->session) {
        add_chores(app, survey);
    }
    if (!work->waiting) {
        add_background(app, forecasts);
    }
    start_next(app);
}

bool es_queue_cancel(es_app *app) {
    es_work *work = &app->work;
    if (work->running && work->running->background) {
        const bool awaited = work->waiting && is_slow(work->waiting);
        drop_slow_tasks(app);
        if (awaited) {
            es_app_say(app, ES_INK_WARNING, "Cancelled.");
        }
        return awaited;
    }
    drop_slow_tasks(app);
    if (!work->running || !(is_slow(work->running) || es_worker_status_of(work->worker).stage[0])) {
        return false;
    }
    es_worker_cancel(work->worker);
    return true;
}

void es_queue_watch_file(es_app *app) {
    es_work *work = &app->work;
    struct stat now;
    if (!app->session || es_app_replays(app) || es_queue_is_busy(app) ||
        stat(app->session->job->path, &now) != 0) {
        return;
    }
    if (now.st_size != work->file.st_size || now.st_mtim.tv_sec != work->file.st_mtim.tv_sec ||
        now.st_mtim.tv_nsec != work->file.st_mtim.tv_nsec) {
        work->outdated = es_queue_add(app, NULL, &(es_error){0}) != NULL;
    }
}

bool es_queue_finish(es_app *app, es_error *error) {
    bool ok = true;
    es_work *work = &app->work;
    es_errand *last = app->save_at ? es_queue_add(app, NULL, &(es_error){0}) : NULL;
    if (last) {
        record_tuning(app, last);
    }
    drop_slow_tasks(app);
    while (work->running || work->waiting) {
        if (!work->running) {
            start_next(app);
        }
        /* Only slow work heeds this. */
        es_worker_cancel(work->worker);
        es_worker_collect(work->worker, true);
        const es_errand *task = work->running;
        if (!task->ok && task->line && !is_slow(task)) {
            ok = es_fail(error, "%s: %s", task->line, task->error.message);
        }
        es_errand_free(work->running);
        work->running = NULL;
    }
    return ok;
}
