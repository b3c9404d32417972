#include "plan/task.h"

#include <stdarg.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"
#include "magnet/response.h"

/* A B0 further than this from the measured field has a wrong unit or digit. */
#define B0_REACH 0.2
/* Whole pieces cannot hit a fixed B0 exactly; they may miss it by this share of the target. */
#define FIXED_B0_SHARE 0.05

enum {
    /* Enough to average out how the learnt strength varies with place. */
    GAIN_SAMPLES = 48,
};

static bool bound_level(es_task *task, es_error *error) {
    const es_plan_request *request = &task->request;
    const double b0 = request->tuning.b0 != 0 ? request->tuning.b0 : task->mean;
    if (!(fabs(b0 / task->mean - 1) <= B0_REACH)) {
        return es_fail(error, "B0 = %.7g T is far from the measured %.7g T; check its unit", b0,
                       task->mean);
    }
    const bool free = request->tuning.b0 == 0 && request->b0_window == 0;
    const double centre = (b0 / task->mean - 1) / ES_PPM;
    const double half = request->b0_window > 0 ? request->b0_window / task->mean / ES_PPM
                                               : FIXED_B0_SHARE * request->target_ppm;
    task->level_low = free ? -INFINITY : centre - half;
    task->level_high = free ? INFINITY : centre + half;
    return true;
}

bool es_task_start(es_arena *arena, const es_estimate *estimate, const es_plan_request *request,
                   const es_progress *progress, es_task *task, es_error *error) {
    const es_round *present = es_present(&estimate->problem);
    *task = (es_task){.estimate = estimate,
                      .magnet = estimate->problem.magnet,
                      .request = *request,
                      .progress = progress,
                      .mean = es_map_mean(&present->map),
                      .on_readings = request->points_only};
    if (task->request.target_ppm == 0) {
        task->request.target_ppm = task->magnet->target_ppm;
    }
    if (!(task->request.target_ppm > 0)) {
        return es_fail(error, "the target must be above 0 ppm");
    }
    return bound_level(task, error) &&
           es_limits_create(arena, task->magnet, &present->load, request->coarse,
                            request->limit_pieces ? request->max_pieces : SIZE_MAX, &task->limits,
                            error);
}

static double stack_strength(const es_task *task, size_t channel) {
    return task->limits.curves ? task->limits.curves[channel].strength : 1;
}

bool es_task_response(es_arena *arena, const es_task *task, es_points points, es_matrix *response,
                      es_error *error) {
    if (!es_estimate_response(arena, task->estimate, points, task->progress, response, error)) {
        return false;
    }
    for (size_t i = 0; i < response->columns; i++) {
        double *column = es_column(*response, i);
        if (task->limits.curves) {
            es_scale(column, stack_strength(task, i), points.count);
        }
        if (!isfinite(es_dot(column, column, points.count))) {
            return es_fail(error, "a point of the map lies on pocket %s",
                           task->magnet->sites[i / task->magnet->axis_count].label);
        }
    }
    return true;
}

/* The modes are those of the file's response, so they get one learnt gain for all channels. */
static bool find_strengths(const es_task *task, es_matrix learnt, es_error *error) {
    ES_SCRATCH(scratch);
    double *nominal = ES_NEW(&scratch, double, learnt.rows), overlap = 0, square = 0;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < learnt.columns; i += 1 + learnt.columns / GAIN_SAMPLES) {
        memset(nominal, 0, learnt.rows * sizeof *nominal);
        es_add_channel_field(nominal, task->map.points, task->magnet, i, stack_strength(task, i));
        es_remove_mean(nominal, learnt.rows);
        overlap += es_dot(nominal, es_column(learnt, i), learnt.rows);
        square += es_dot(nominal, nominal, learnt.rows);
    }
    for (size_t i = 0; i < learnt.columns; i++) {
        task->strength[i] = stack_strength(task, i) * (overlap > 0 ? overlap / square : 1);
    }
    return true;
}

bool es_task_create(es_arena *arena, const es_estimate *estimate, const es_plan_request *request,
                    const es_progress *progress, es_task *task, es_error *error) {
    if (!es_task_start(arena, estimate, request, progress, task, error)) {
        return false;
    }
    const size_t channels = es_channel_count(task->magnet);

    task->map = es_map_copy(arena, &es_present(&estimate->problem)->map);
    task->strength = ES_NEW(arena, double, channels);
    const size_t count = task->map.points.count;
    const es_goal_part band = {ES_PART_BAND, 0, count, task->request.target_ppm, false};
    double *level = ES_NEW(arena, double, channels);
    task->points = (es_goal){.active.rows = count,
                             .now = ES_NEW(arena, double, count),
                             .level = level,
                             .parts = ES_COPY(arena, es_goal_part, &band, 1),
                             .part_count = 1};
    if (!es_arena_ok(arena, error) ||
        !es_task_response(arena, task, task->map.points, &task->points.effect, error) ||
        !find_strengths(task, task->points.effect, error)) {
        return false;
    }
    for (size_t i = 0; i < channels; i++) {
        double *column = es_column(task->points.effect, i);
        es_scale(column, 1 / task->mean / ES_PPM, count);
        level[i] = es_mean(column, count);
    }
    for (size_t i = 0; i < count; i++) {
        task->points.now[i] = (task->map.field[i] / task->mean - 1) / ES_PPM;
    }
    return true;
}

bool es_task_correct_map(es_task *task, const es_load *load, es_error *error) {
    ES_SCRATCH(scratch);
    double *change = ES_NEW(&scratch, double, es_channel_count(task->magnet));
    if (!task->map.field) {
        return true;
    }
    if (!es_arena_ok(&scratch, error) ||
        !es_estimate_readings(task->estimate, load, task->map.field, error)) {
        return false;
    }
    es_limits_change_to(&task->limits, load, change);
    es_add_product(task->map.field, -task->mean * ES_PPM, task->points.effect, ES_AS_IS, change);
    for (size_t i = 0; i < task->map.points.count; i++) {
        task->points.now[i] = (task->map.field[i] / task->mean - 1) / ES_PPM;
    }
    return true;
}

void es_plan_note(es_plan *plan, const char *format, ...) {
    char note[ES_PLAN_NOTE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < plan->note_count; i++) {
        if (strcmp(plan->notes[i], note) == 0) {
            return;
        }
    }
    if (plan->note_count < ES_MAX_PLAN_NOTES) {
        es_text_clean(plan->notes[plan->note_count++], ES_PLAN_NOTE_SIZE, note);
    }
}

void es_note_solver(es_plan *plan, const char *solver, es_solver_status status) {
    if (status == ES_STALLED || status == ES_OUT_OF_TIME) {
        plan->solver = status;
        es_plan_note(plan,
                     "%s gave up (%s). The whole pieces were sought from where it stopped, so this "
                     "plan may take more material than the method would.",
                     solver, es_solver_status_name(status));
    }
}
