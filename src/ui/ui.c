/* The event loop. It sleeps until a key, a signal, the worker or a timer has something for it. */
#include "ui/ui.h"

#include <stdlib.h>

#include "ui/frame.h"
#include "ui/input.h"
#include "ui/launch.h"
#include "ui/menus/menus.h"
#include "ui/outcome.h"
#include "ui/prompt.h"
#include "ui/queue.h"
#include "ui/term/terminal.h"
#include "ui/tutor.h"
#include "ui/views/view.h"

enum {
    LONGEST_BURST_MS = 30 /* keys that keep coming still get a frame this often */
};

static int until(int64_t time, int otherwise) {
    if (!time) {
        return otherwise;
    }
    const int wait = (int)(time > es_now() ? time - es_now() : 0);
    return otherwise < 0 ? wait : es_min(wait, otherwise);
}

/* Negative when there is nothing to wake for. */
static int patience(const es_app *app) {
    if (es_queue_is_busy(app)) {
        return ES_PROGRESS_MS;
    }
    const int wait = until(app->rest_at, until(app->replay.next_step, -1));
    return app->work.running ? wait : until(app->save_at, wait);
}

static void take_input(es_app *app) {
    int64_t deadline = 0;
    do {
        es_key key;
        const es_input input = es_terminal_wait(deadline ? 0 : patience(app), &key);
        deadline = deadline ? deadline : es_now() + LONGEST_BURST_MS;
        if (input == ES_INPUT_KEY) {
            es_take_key(app, key);
        } else if (input == ES_INPUT_INTERRUPT) {
            es_take_interrupt(app);
        }
        app->quitting = app->quitting || input == ES_INPUT_HANG_UP;
    } while (!app->quitting && es_now() < deadline && es_terminal_has_input());
}

static void collect(es_app *app, bool wait) {
    es_errand *task = es_queue_collect(app, wait);
    if (task) {
        es_take_outcome(app, task);
        es_errand_free(task);
    }
}

static void draw(es_app *app) {
    es_surface *surface = es_terminal_begin_frame(&app->theme);
    if (surface) {
        es_draw_frame(app, surface);
        es_terminal_show_frame();
    }
    es_arena_free(&app->frame);
}

static bool has_nothing_to_show(const es_app *app) {
    return !app->session && app->menu.style == ES_MENU_CLOSED && app->view < ES_TAB_COUNT &&
           es_queue_is_idle(app);
}

static void run(es_app *app) {
    while (!app->quitting) {
        es_app_retune(app);
        collect(app, false);
        es_lesson_advance(app);
        es_replay_advance(app);
        es_app_retune(app);
        if (has_nothing_to_show(app)) {
            es_menu_of_start(app, "", &(es_error){0});
        }
        app->rest_at = es_now() < app->rest_at ? app->rest_at : 0;
        const es_view *view = es_view_of(app->view);
        es_queue_start(app, view->survey, view->follows_tuning);
        draw(app);
        take_input(app);
    }
}

/* A job that cannot be opened is refused in the shell, before the screen is taken. */
static bool check_job(const es_launch *launch, es_error *error) {
    ES_SCRATCH(scratch);
    es_job *job = NULL;
    return !launch->path ||
           es_job_open(&scratch, launch->path,
                       launch->kind == ES_LAUNCH_OPEN ? ES_JOB_WRITE : ES_JOB_READ, &job, error);
}

static bool run_on_terminal(es_app *app, const es_launch *launch, es_error *error) {
    app->work.worker = es_worker_start(es_terminal_wake);
    if (!app->work.worker) {
        return es_fail(error, "cannot start a thread; close other programs or raise `ulimit -v`");
    }
    es_prompt_start(es_complete_action, app);
    bool ok = es_launch_job(app, launch, error);
    if (ok) {
        /* Keys that are typed ahead must find the job there. */
        es_queue_start(app, ES_SURVEY_NONE, false);
        draw(app);
        collect(app, launch->path != NULL);
        run(app);
    }
    ok = es_queue_finish(app, error) && ok;
    es_prompt_stop();
    es_worker_stop(app->work.worker);
    return ok;
}

static bool launch_workbench(void *context, const es_launch *launch, es_error *error) {
    (void)context;
    ES_SCRATCH(arena);
    es_app *app = ES_NEW(&arena, es_app, 1);
    if (!es_arena_ok(&arena, error) || !check_job(launch, error) ||
        !es_terminal_open(&app->theme, error)) {
        return false;
    }
    const bool ok = run_on_terminal(app, launch, error);
    es_terminal_close();
    es_forget_surveys(app);
    es_menu_close(&app->menu);
    es_session_close(app->session);
    es_session_close(app->work.backstage.session);
    es_arena_free(&app->output_arena);
    es_arena_free(&app->frame);
    return ok;
}

const es_front_end es_workbench = {launch_workbench, es_lesson_names, NULL, false};
