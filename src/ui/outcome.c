#include "ui/outcome.h"

#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "ui/launch.h"
#include "ui/menus/menus.h"
#include "ui/paint/lattice.h"
#include "ui/queue.h"

enum {
    MESSAGE_LINES = 6,
    MESSAGE_BYTES = 480,
};

void es_forget_surveys(es_app *app) {
    for (size_t kind = 0; kind < ES_SURVEY_COUNT; kind++) {
        es_arena_free(&app->surveys[kind].arena);
        app->surveys[kind] = (es_survey){0};
    }
}

static void start_afresh(es_app *app) {
    es_forget_surveys(app);
    memset(app->views, 0, sizeof app->views);
    app->cursor = es_site_facing(es_app_magnet(app), 0, 0, 0);
    app->mode = 1;
    app->overlay = (es_overlay){0};
    app->tuning_moved = false;
    app->save_at = app->replay.next_step = 0;
    app->replay.wanted = 0;
    es_app_show(app, ES_TUNE_VIEW);
    if (!es_app_replays(app) && !app->lesson.text) {
        es_remember_job(app->session->job->path);
    }
}

/* Placing goes on at the first pocket still to do after the last one that was dealt with. */
static void resume_placing(es_app *app) {
    const es_job_state *state = es_app_state(app);
    if (state->stage != ES_STAGE_PLACING ||
        state->mark_counts[ES_MARK_OPEN] == state->order_count) {
        return;
    }
    for (size_t i = 0; i < state->step_count; i++) {
        const es_step *step = state->steps[i];
        app->cursor = step->site_count ? step->sites[step->site_count - 1] : app->cursor;
    }
    es_app_show(app, ES_PLACE_VIEW);
}

static bool tuning_is_on_its_way(const es_app *app) {
    for (const es_errand *task = app->work.waiting; task; task = task->next) {
        if (task->tuning) {
            return true;
        }
    }
    return app->tuning_moved;
}

static void follow_session(es_app *app, es_errand *task) {
    const es_session *source = app->work.backstage.session;
    const size_t position = source->job->position;
    if (task->fresh) {
        es_session_close(app->session);
        app->session = task->fresh;
        app->preview_error = task->preview_error;
        task->fresh = NULL;
        memset(app->forecasts, 0, sizeof app->forecasts);
    }
    es_session *session = app->session;
    es_error error;
    if ((position > session->job->log_count && !es_session_reload(session, &error)) ||
        (position != session->job->position && !es_session_seek(session, position, &error))) {
        es_app_say(app, ES_INK_BAD, "%s", error.message);
    }
}

static void follow_tuning(es_app *app, bool new_map) {
    const es_tuning *source = &app->work.backstage.session->tuning;
    /* B0 and M_D that were set for one map mean nothing for the next. */
    for (es_errand *task = app->work.waiting; new_map && task; task = task->next) {
        task->tuning = NULL;
    }
    app->tuning_moved = app->tuning_moved && !new_map;
    const es_tuning *tuning = tuning_is_on_its_way(app) ? &app->tuning : source;
    if (tuning->b0 > 0) {
        es_session_tune(app->session, tuning);
    }
    app->preview = NULL;
    if (es_session_has_preview(app->session) &&
        es_session_preview(app->session, NULL, &app->preview, &app->preview_error)) {
        app->tuning = app->preview->spectrum.tuning;
        app->mode = es_max_size(1, es_min_size(app->mode, app->preview->spectrum.factors->rank));
    } else if (es_app_round(app) && !app->preview_error.message[0]) {
        es_errand *task = es_queue_add(app, NULL, &app->preview_error);
        if (task) {
            task->renew = true;
        }
    }
    app->retune = false;
}

/* The numbers of the steps that decide what the screen shows, to be compared across a task. */
typedef struct {
    size_t position, measured, planned, placed, last;
} landmarks;

static landmarks landmarks_of(const es_app *app) {
    const es_job_round *round = es_app_round(app);
    if (!round) {
        return (landmarks){.position = app->session ? app->session->job->position : 0};
    }
    const es_job_state *state = es_app_state(app);
    return (landmarks){app->session->job->position, round->measured->number,
                       round->planned ? round->planned->number : 0,
                       round->placed ? round->placed->number : 0,
                       state->steps[state->step_count - 1]->number};
}

/* Shows the pocket that an undo, or a step of a replay, was about. */
static void follow_pocket(es_app *app) {
    const es_job *job = app->session->job;
    const es_step *step = job->position ? job->log[job->position - 1] : NULL;
    const bool reverses = step && step->target;
    step = reverses ? job->log[step->target - 1] : step;
    if (step && step->site_count && (reverses || job->read_only)) {
        app->cursor = step->sites[step->site_count - 1];
    }
}

static void follow_steps(es_app *app, const es_errand *task, landmarks before) {
    const landmarks now = landmarks_of(app);
    const bool new_map = task->opened || now.measured != before.measured;
    const bool new_plan = now.planned != before.planned, placed = now.placed != before.placed;
    if (new_map) {
        app->message[0] = '\0';
        es_forget_surveys(app);
    }
    if (now.position != before.position || task->line) {
        app->versions[ES_SURVEY_IRON]++;
        app->versions[ES_SURVEY_PLAN]++;
        app->versions[ES_SURVEY_ROUNDS]++;
        app->versions[ES_SURVEY_VERDICT]++;
        follow_pocket(app);
    }
    const es_job_state *state = es_app_state(app);
    if (new_map || new_plan || placed) {
        app->trays = state->stage == ES_STAGE_PLACING  ? ES_TRAYS_PLAN
                     : state->stage == ES_STAGE_PLACED ? ES_TRAYS_HELD
                                                       : ES_TRAYS_PREVIEW;
    }
    if (new_plan && state->order_count && !task->position) {
        app->cursor = state->order[0];
    }
    const bool working =
        app->view <= ES_PLACE_VIEW || app->view == ES_VERDICT_VIEW || app->view == ES_OUTPUT_VIEW;
    const es_next next = app->digest.next;
    if (task->opened && !es_app_replays(app)) {
        resume_placing(app);
    } else if (task->line && working && now.last > before.last) {
        if (new_map && (next == ES_NEXT_DONE || next == ES_NEXT_BETTER_MAP)) {
            app->tab = ES_VERDICT_VIEW;
        } else if (new_map || (placed && now.placed)) {
            app->tab = ES_TUNE_VIEW;
        } else if (new_plan && now.planned) {
            app->tab = ES_PLAN_VIEW;
        }
        app->view = app->tab;
    } else if (task->line && !task->opened && new_plan && now.planned) {
        es_app_say(app, ES_INK_GOOD, "The plan is ready. Press `2` to see it.");
    }
}

static size_t count_lines(const char *text) {
    size_t count = 0;
    for (; *text; text++) {
        count += *text == '\n';
    }
    return count;
}

/* Commands whose result the screen already shows. */
static bool speaks_for_itself(const es_app *app, const es_errand *task) {
    static const char *const shown[] = {"plan", "tune",  "tick",    "untick", "skip",
                                        "edit", "block", "unblock", NULL};
    static const char *const measuring[] = {"measure", NULL};
    const es_job_round *round = es_app_round(app);
    /* How a file was understood is worth reading; a simulated map has no such account. */
    const bool simulated = es_line_is_one_of(task->line, measuring) && round &&
                           !round->measured->measurement->source[0];
    const bool asks_for_text =
        strstr(task->line, " --help") || strstr(task->line, " -h") || strstr(task->line, " --json");
    return task->reply == ES_REPLY_IF_TROUBLE ||
           (!asks_for_text && (simulated || es_line_is_one_of(task->line, shown)));
}

static void show_reply(es_app *app, const es_errand *task) {
    if (!task->output[0] && !task->warnings[0]) {
        return;
    }
    es_arena_free(&app->output_arena);
    app->output_title = es_arena_printf(&app->output_arena, "%s", task->line);
    app->output = es_arena_printf(&app->output_arena, "%s%s", task->warnings, task->output);
    app->views[ES_OUTPUT_VIEW].scroll[0] = (es_scroll){0};
    if (!app->output || !app->output_title ||
        (speaks_for_itself(app, task) && !task->warnings[0])) {
        return;
    }
    if (speaks_for_itself(app, task)) {
        es_app_say(app, ES_INK_WARNING, "%s", task->warnings);
        return;
    }
    if (count_lines(app->output) > MESSAGE_LINES || strlen(app->output) > MESSAGE_BYTES ||
        strstr(app->output, "   ")) {
        es_app_show(app, ES_OUTPUT_VIEW);
    } else {
        es_app_say(app, task->warnings[0] ? ES_INK_WARNING : ES_INK_TEXT, "%s", app->output);
    }
}

static void take_background(es_app *app, const es_errand *task) {
    if (task->cancelled) {
        return;
    }
    if (task->forecast) {
        es_forecast *forecast = &app->forecasts[task->forecast->kind];
        *forecast = *task->forecast;
        forecast->ready = true;
        forecast->failed = !task->ok;
    } else {
        es_menu_take_preview(&app->menu, task->line,
                             task->ok ? es_frame_text(app, "%s%s", task->warnings, task->output)
                                      : task->error.message,
                             !task->ok);
    }
}

static void show_failure(es_app *app, const es_errand *task) {
    app->replay.next_step = 0;
    if (task->cancelled) {
        es_app_say(app, ES_INK_WARNING, "Cancelled.");
    } else if (!task->line || !es_ask_after_refusal(app, task->line, &task->error)) {
        es_app_say(app, ES_INK_BAD, "%s", task->error.message);
    }
}

void es_take_outcome(es_app *app, es_errand *task) {
    if (task->background) {
        take_background(app, task);
        return;
    }
    const landmarks before = task->opened ? (landmarks){0} : landmarks_of(app);
    if (app->work.backstage.session) {
        follow_session(app, task);
        app->digest = task->digest;
        if (task->opened) {
            start_afresh(app);
        }
        if (task->opened || (!es_app_replays(app) && !app->work.waiting)) {
            const bool bench = strcmp(es_job_setting(app->session->job, "view"), "bench") == 0;
            app->side = bench ? ES_VIEW_BENCH : ES_VIEW_MAGNET;
        }
        follow_tuning(app, task->opened || landmarks_of(app).measured != before.measured);
        follow_steps(app, task, before);
    }
    if (task->survey) {
        es_arena_free(&app->surveys[task->survey->kind].arena);
        app->surveys[task->survey->kind] = *task->survey;
        task->survey = NULL;
    }
    if (task->line) {
        show_reply(app, task);
    }
    if (task->foreign && task->ok) {
        es_app_say(app, ES_INK_WARNING,
                   "Another program changed this job. The screen now shows it.");
    }
    if (!task->ok || (task->launch && !es_launch_job(app, task->launch, &task->error))) {
        show_failure(app, task);
    }
    if (!task->ok && task->path) {
        es_lesson_end(&app->lesson);
    }
}
