#include "ui/queue.h"

#include <string.h>

#include "ui/outcome.h"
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
    return task->survey || task->path || (command && command->slow);
}

/* A key that is held down must not plan, or measure, over and over. */
static bool repeats_last(const es_app *app, const char *line) {
    const es_errand *last = app->work.running;
    for (const es_errand *task = app->work.waiting; task; task = task->next) {
        last = task;
    }
    return last && last->line && strcmp(last->line, line) == 0 && is_slow(last) &&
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

bool es_queue_command(es_app *app, const char *line, es_error *error) {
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
        record_tuning(app, task);
    }
    return task;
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

static void add_chores(es_app *app, es_survey_kind kind) {
    es_error ignored;
    const bool settled = app->save_at && es_now() >= app->save_at;
    const bool stale =
        kind != ES_SURVEY_NONE && es_app_round(app) &&
        (app->surveys[kind].kind != kind || app->surveys[kind].version != app->versions[kind]);
    es_errand *task =
        settled || stale || app->replay.wanted ? es_queue_add(app, NULL, &ignored) : NULL;
    if (!task) {
        return;
    }
    (settled ? record_tuning : send_tuning)(app, task);
    task->position = app->replay.wanted;
    app->replay.wanted = 0;
    if (stale && !task->position) {
        const es_survey survey = {kind, app->versions[kind], .overlay = app->overlay};
        task->survey = ES_COPY(&task->arena, es_survey, &survey, 1);
    }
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

void es_queue_collect(es_app *app, bool wait) {
    es_work *work = &app->work;
    if (work->running && es_worker_collect(work->worker, wait)) {
        es_errand *task = work->running;
        work->running = NULL;
        if (!task->ok) {
            drop_slow_tasks(app);
        }
        for (es_errand *later = work->waiting; task->foreign && later; later = later->next) {
            later->line = later->path ? later->line : NULL;
        }
        work->file = task->file;
        work->outdated = false;
        es_take_outcome(app, task);
        es_errand_free(task);
    }
}

void es_queue_start(es_app *app, es_survey_kind survey) {
    const es_work *work = &app->work;
    if (!work->running && !work->waiting && app->session) {
        add_chores(app, survey);
    }
    if (!work->running) {
        start_next(app);
    }
}

bool es_queue_cancel(es_app *app) {
    es_work *work = &app->work;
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
    if (!app->session || es_app_replays(app) || work->running || work->waiting ||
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
