#include "ui/tutor.h"

#include <string.h>

#include "base/text.h"
#include "ui/actions/actions.h"
#include "ui/menus/menus.h"
#include "ui/queue.h"

static size_t count_plans(const es_job_state *state) {
    size_t count = 0;
    for (size_t round = 0; state->rounds && round < state->problem.round_count; round++) {
        count += state->rounds[round].planned != NULL;
    }
    return count;
}

static size_t count_steps(const es_job_state *state, es_step_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < state->step_count; i++) {
        count += state->steps[i]->kind == kind && !state->steps[i]->passing;
    }
    return count;
}

/* NAN for a name that is not known. */
static double quantity(const es_app *app, const char *name, size_t length) {
    const es_job *job = app->session->job;
    const es_job_state *state = &job->state;
    const es_preview *preview = app->preview;
    const es_job_round *round = es_app_round(app);
    const es_plan *plan = es_app_plan(app);
    const es_forecast *tuned = es_app_forecast(app, ES_FORECAST_TUNED);
    const struct {
        const char *name;
        double value;
    } quantities[] = {
        {"round", (double)state->problem.round_count},
        {"measured", round ? round->measured_ppm : NAN},
        {"planned", es_app_planned_ppm(app)},
        {"expected-low", plan ? plan->figures[ES_FIGURE_EXPECTED_LOW_PPM] : NAN},
        {"expected-high", plan ? plan->figures[ES_FIGURE_EXPECTED_HIGH_PPM] : NAN},
        {"tuned", tuned ? tuned->plan.ppm : NAN},
        {"choices", (double)count_steps(state, ES_STEP_TUNE)},
        {"corrections", (double)count_steps(state, ES_STEP_CORRECT)},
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

const char *es_lesson_words(es_app *app, const char *key) {
    char value[ES_LESSON_TEXT_SIZE], words[2 * ES_LESSON_TEXT_SIZE] = "";
    es_lesson_value(&app->lesson, app->lesson.step, key, value);
    for (char *rest = value; rest;) {
        es_text_append(words, sizeof words, "%s", strsep(&rest, "{"));
        const char *name = strsep(&rest, "}");
        const double figure = name && app->session ? quantity(app, name, strlen(name)) : NAN;
        if (isfinite(figure)) {
            es_text_append(words, sizeof words, "%.*f", figure < 1000, figure);
        } else if (name) {
            es_text_append(words, sizeof words, "…");
        }
    }
    return es_frame_text(app, "%s", words);
}

static void go_on(es_app *app) {
    es_lesson *lesson = &app->lesson;
    lesson->begun = lesson->settled = lesson->hurried = false;
    if (++lesson->step <= lesson->step_count) {
        return;
    }
    es_lesson_end(lesson);
    app->lesson_choice += es_lesson_at(app->lesson_choice + 1, &(es_lesson){0});
    es_menu_of_lessons(app, "", &(es_error){0});
    es_app_say(app, ES_INK_GOOD,
               "Lesson finished. `Enter` starts the next; `Esc` goes back to the job.");
}

static void perform_all(es_app *app, char *lines) {
    while (lines) {
        es_perform(app, strsep(&lines, ";"));
    }
}

static bool aim_is_met(const es_app *app) {
    char condition[ES_LESSON_TEXT_SIZE];
    return es_lesson_value(&app->lesson, app->lesson.step, "until", condition) &&
           holds(app, condition);
}

/* The next thing that waits for the worker to be idle. False if there is none. */
static bool take_turn(es_app *app) {
    es_lesson *lesson = &app->lesson;
    char lines[ES_LESSON_TEXT_SIZE];
    if (!lesson->begun) {
        lesson->begun = true;
        es_lesson_value(lesson, lesson->step, "do", lines);
        perform_all(app, lines);
        return true;
    }
    if (!lesson->settled) {
        lesson->settled = true;
        return true;
    }
    if (!lesson->hurried) {
        return false;
    }
    lesson->hurried = false;
    if (es_lesson_value(lesson, lesson->step, "answer", lines)) {
        perform_all(app, lines);
    } else {
        go_on(app);
    }
    return true;
}

void es_lesson_advance(es_app *app) {
    while (app->lesson.text && app->session) {
        es_app_retune(app);
        if (app->lesson.settled && aim_is_met(app)) {
            go_on(app);
        } else if (!es_queue_is_idle(app) || !take_turn(app)) {
            return;
        }
    }
}
