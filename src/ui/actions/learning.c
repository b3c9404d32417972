/* Starting a lesson, and following the trainee through it. */
#include <string.h>

#include "ui/actions/actions.h"
#include "ui/queue.h"
#include "ui/views/view.h"

static bool start(es_app *app, size_t index, es_error *error) {
    es_lesson lesson;
    char value[ES_LESSON_TEXT_SIZE];
    es_lesson_at(index, &lesson);
    es_errand *task = NULL;
    if (es_lesson_value(&lesson, 0, "replay", value)) {
        task = es_queue_job(app, NULL, value, ES_JOB_READ, error);
    } else {
        es_lesson_value(&lesson, 0, "simulate", value);
        const char *path = es_practice_path(&app->frame, error);
        const char *line =
            path ? es_frame_text(app, "new %s --simulate %s", es_quoted(&app->frame, path), value)
                 : NULL;
        task = line ? es_queue_job(app, line, path, ES_JOB_WRITE, error) : NULL;
    }
    if (!task) {
        return false;
    }
    task->in_shell = true;
    app->lesson = lesson;
    app->lesson_choice = index;
    app->side = ES_VIEW_MAGNET;
    return true;
}

static void go_on(es_app *app) {
    es_lesson *lesson = &app->lesson;
    lesson->begun = false;
    if (++lesson->step <= lesson->step_count) {
        return;
    }
    es_lesson_end(lesson);
    app->lesson_choice += es_lesson_at(app->lesson_choice + 1, &(es_lesson){0});
    es_app_show(app, ES_LESSONS_VIEW);
    es_app_say(app, ES_INK_GOOD,
               "Lesson finished. `Enter` starts the next; `Esc` goes back to the job.");
}

static bool take_next(es_app *app, es_error *error) {
    char answer[ES_LESSON_TEXT_SIZE];
    if (!app->lesson.text) {
        return es_fail(error, "no lesson is going on; `L` lists them");
    }
    if (!app->lesson.begun || !es_queue_is_idle(app)) {
        return true;
    }
    if (es_lesson_value(&app->lesson, app->lesson.step, "answer", answer)) {
        es_perform(app, answer);
    } else {
        go_on(app);
    }
    return true;
}

bool es_do_lesson(es_app *app, const char *argument, es_error *error) {
    char name[ES_NAME_SIZE], title[ES_NAME_SIZE];
    size_t count = 0;
    for (; es_lesson_names(count, name, title); count++) {
        if (strcmp(argument, name) == 0) {
            return start(app, count, error);
        }
    }
    if (!argument[0]) {
        es_app_show(app, ES_LESSONS_VIEW);
    } else if (strcmp(argument, "start") == 0) {
        return !es_queue_is_idle(app) || start(app, app->lesson_choice, error);
    } else if (strcmp(argument, "next") == 0) {
        return take_next(app, error);
    } else if (strcmp(argument, "end") == 0) {
        es_lesson_end(&app->lesson);
    } else if (strcmp(argument, "down") == 0 || strcmp(argument, "up") == 0) {
        es_read_step(argument[0] == 'd' ? "+1" : "-1", app->lesson_choice, 0, count - 1,
                     &app->lesson_choice);
    } else {
        return es_fail(error, "there is no lesson \"%s\"; `L` lists them", argument);
    }
    return true;
}

static size_t count_plans(const es_job_state *state) {
    size_t count = 0;
    for (size_t round = 0; round < state->problem.round_count; round++) {
        count += state->rounds[round].planned != NULL;
    }
    return count;
}

/* NAN for a name that is not known. */
static double quantity(const es_app *app, const char *name, size_t length) {
    const es_job *job = app->session->job;
    const es_job_state *state = &job->state;
    const es_preview *preview = app->preview;
    const struct {
        const char *name;
        double value;
    } quantities[] = {
        {"round", (double)state->problem.round_count},
        {"placements", (double)state->placement_count},
        {"plans", (double)count_plans(state)},
        {"ticks", (double)state->mark_counts[ES_MARK_TICKED]},
        {"left-to-replay", (double)(job->log_count - job->position)},
        {"branched", job->origin.branch_of != NULL},
        {"view", app->view + 1},
        {"bench", app->side == ES_VIEW_BENCH},
        {"bounded", app->tuning.bounded},
        {"md", preview ? (double)app->tuning.md : NAN},
        {"curve-ppm", preview ? preview->spectrum.curve[app->tuning.md] : NAN},
        {"negative-share", preview ? preview->negative / (preview->add + preview->negative) : NAN},
    };
    for (size_t i = 0; i < ES_COUNT(quantities); i++) {
        if (strlen(quantities[i].name) == length &&
            strncmp(name, quantities[i].name, length) == 0) {
            return quantities[i].value;
        }
    }
    return NAN;
}

static bool holds(const es_app *app, const char *condition) {
    const size_t length = strcspn(condition, " ");
    const char *sign = strpbrk(condition, "<>=");
    double bound = 0;
    if (!sign || !es_parse_number(sign + 2, &bound)) {
        return false;
    }
    const double value = quantity(app, condition, length);
    return *sign == '<' ? value <= bound : *sign == '>' ? value >= bound : value == bound;
}

void es_lesson_advance(es_app *app) {
    es_lesson *lesson = &app->lesson;
    char value[ES_LESSON_TEXT_SIZE];
    while (lesson->text && app->session && es_queue_is_idle(app)) {
        es_app_retune(app);
        if (!lesson->begun) {
            lesson->begun = true;
            es_lesson_value(lesson, lesson->step, "do", value);
            for (char *rest = value; rest;) {
                es_perform(app, strsep(&rest, ";"));
            }
        } else if (es_lesson_value(lesson, lesson->step, "until", value) && holds(app, value)) {
            go_on(app);
        } else {
            return;
        }
    }
}
