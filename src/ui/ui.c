/* The event loop. It sleeps until a key, a signal, the worker or a timer has something for it. */
#include "ui/ui.h"

#include <stdlib.h>

#include "ui/actions/actions.h"
#include "ui/frame.h"
#include "ui/outcome.h"
#include "ui/prompt.h"
#include "ui/queue.h"
#include "ui/term/terminal.h"
#include "ui/views/view.h"

enum {
    LONGEST_BURST_MS = 30 /* keys that keep coming still get a frame this often */
};

static void take_prompt_key(es_app *app, es_key key) {
    /* Where pastes are not marked, more input hard on the heels of Enter must be one. */
    if (key.code == ES_KEY_ENTER && !es_prompt_is_pasting() && !es_terminal_marks_pastes() &&
        es_terminal_has_input()) {
        es_prompt_begin_paste();
    }
    const char *line = es_prompt_key(key);
    if (line) {
        es_perform(app, line);
    } else if (es_prompt_is_pasting() && !es_terminal_marks_pastes() && !es_terminal_has_input()) {
        es_prompt_key((es_key){.code = ES_KEY_PASTE_END});
    }
}

static void take_key(es_app *app, es_key key) {
    if (key.code == ES_KEY_LIGHT_BACKGROUND || key.code == ES_KEY_DARK_BACKGROUND) {
        app->theme.light = key.code == ES_KEY_LIGHT_BACKGROUND;
        return;
    }
    es_queue_watch_file(app);
    if (!es_prompt_is_open() || key.code == ES_KEY_ENTER || key.code == ES_KEY_ESCAPE) {
        app->message[0] = '\0';
    }
    if (key.code == ES_KEY_PASTE_BEGIN) {
        es_prompt_begin_paste();
    } else if (key.code == ES_CONTROL('L')) {
        es_terminal_repaint();
    } else if (es_prompt_is_open()) {
        take_prompt_key(app, key);
    } else {
        /* A quick Esc and a key come as one. */
        if (key.alt) {
            es_press(app, (es_key){.code = ES_KEY_ESCAPE});
        }
        es_press(app, key);
    }
}

static void interrupt(es_app *app) {
    if (es_prompt_is_open()) {
        es_prompt_close();
        app->message[0] = '\0';
    } else if (!es_queue_cancel(app)) {
        app->quitting = true;
    }
}

static int until(int64_t time, int otherwise) {
    if (!time) {
        return otherwise;
    }
    const int wait = (int)(time > es_now() ? time - es_now() : 0);
    return otherwise < 0 ? wait : es_min(wait, otherwise);
}

/* Negative when there is nothing to wake for. */
static int patience(const es_app *app) {
    return app->work.running ? ES_PROGRESS_MS
                             : until(app->save_at, until(app->replay.next_step, -1));
}

static void take_input(es_app *app) {
    int64_t deadline = 0;
    do {
        es_key key;
        const es_input input = es_terminal_wait(deadline ? 0 : patience(app), &key);
        deadline = deadline ? deadline : es_now() + LONGEST_BURST_MS;
        if (input == ES_INPUT_KEY) {
            take_key(app, key);
        } else if (input == ES_INPUT_INTERRUPT) {
            interrupt(app);
        }
        app->quitting = app->quitting || input == ES_INPUT_HANG_UP;
    } while (!app->quitting && es_now() < deadline && es_terminal_has_input());
}

static void run(es_app *app) {
    while (!app->quitting) {
        es_app_retune(app);
        es_queue_collect(app, false);
        es_lesson_advance(app);
        es_replay_advance(app);
        es_app_retune(app);
        es_queue_start(app, es_view_of(app->view)->survey);
        es_surface *surface = es_terminal_begin_frame(&app->theme);
        if (surface) {
            es_draw_frame(app, surface);
            es_terminal_show_frame();
        }
        es_arena_free(&app->frame);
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
    bool ok = es_queue_launch(app, launch, error);
    if (ok) {
        /* Keys that are typed ahead must find the job there. */
        es_queue_start(app, ES_SURVEY_NONE);
        es_queue_collect(app, launch->path != NULL);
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
    es_session_close(app->session);
    es_session_close(app->work.backstage.session);
    es_arena_free(&app->output_arena);
    es_arena_free(&app->frame);
    return ok;
}

const es_front_end es_workbench = {launch_workbench, es_lesson_names, NULL};
