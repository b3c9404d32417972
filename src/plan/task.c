#include "plan/task.h"

#include <stdarg.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"
#include "magnet/coupling.h"
#include "magnet/response.h"

/* A B0 further than this from the measured field is a slip of the unit or of a digit. */
#define B0_REACH 0.2

double es_goal_spread(const es_goal *goal, const double *rows) {
    es_range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < goal->effect.rows; i++) {
        const double margin = goal->margins ? goal->margins[i] : 0;
        range = (es_range){fmin(range.low, rows[i] - margin), fmax(range.high, rows[i] + margin)};
    }
    return goal->floating ? range.high - range.low : 2 * fmax(range.high, -range.low);
}

void es_goal_rows(const es_goal *goal, const double *change, double *rows) {
    memcpy(rows, goal->now, goal->effect.rows * sizeof *rows);
    es_add_product(rows, 1, goal->effect, ES_AS_IS, change);
}

/* Unsaturated iron is first taken at the strength of its largest piece, alone at the site. */
static bool find_strengths(es_task *task, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = task->magnet;
    const size_t channels = es_channel_count(magnet);
    for (size_t i = 0; i < channels; i++) {
        task->strength[i] = task->review.gain;
    }
    for (size_t kind = 0; es_magnet_is_unsaturated(magnet) && kind < magnet->kind_count; kind++) {
        const es_load single = es_load_new(&scratch, magnet);
        double *settled = ES_NEW(&scratch, double, channels);
        if (!es_arena_ok(&scratch, error)) {
            return false;
        }
        for (size_t site = 0; site < magnet->site_count; site++) {
            es_load_site(&single, site)[kind] =
                fabs(es_kind_moment(magnet, site, kind)) ==
                task->limits.largest[es_channel_of(magnet, site, kind)];
        }
        if (!es_settled_moments(magnet, &single, ES_ISOLATED, settled, error)) {
            return false;
        }
        for (size_t i = 0; i < channels; i++) {
            if (settled[i] != 0) {
                task->strength[i] = task->review.gain * fabs(settled[i]) / task->limits.largest[i];
            }
        }
        es_arena_free(&scratch);
    }
    return true;
}

static bool bound_level(es_task *task, es_error *error) {
    const es_plan_request *request = &task->request;
    const double b0 = request->tuning.b0 != 0 ? request->tuning.b0 : task->mean;
    if (!(fabs(b0 / task->mean - 1) <= B0_REACH)) {
        return es_fail(error, "B0 = %.7g T is far from the measured %.7g T; check its unit", b0,
                       task->mean);
    }
    const bool free = request->tuning.b0 == 0 && request->b0_window == 0;
    const double centre = (b0 / task->mean - 1) / ES_PPM;
    /* Whole pieces cannot hit a fixed B0 exactly. */
    const double half = request->b0_window > 0 ? request->b0_window / task->mean / ES_PPM
                                               : request->target_ppm / 20;
    task->points.level_low = free ? -INFINITY : centre - half;
    task->points.level_high = free ? INFINITY : centre + half;
    return true;
}

bool es_task_create(es_arena *arena, const es_problem *problem, const es_plan_request *request,
                    const es_progress *progress, es_task *task, es_error *error) {
    const es_round *present = es_present(problem);
    const es_magnet *magnet = problem->magnet;
    const size_t channels = es_channel_count(magnet), points = present->map.points.count;
    double *level = ES_NEW(arena, double, channels);
    *task = (es_task){.problem = problem,
                      .magnet = magnet,
                      .request = *request,
                      .progress = progress,
                      .strength = ES_NEW(arena, double, channels),
                      .mean = es_map_mean(&present->map),
                      .map = es_map_copy(arena, &present->map),
                      .now = ES_NEW(arena, double, points)};
    task->points = (es_goal){.now = task->now, .floating = true, .level = level};
    if (task->request.target_ppm == 0) {
        task->request.target_ppm = magnet->target_ppm;
    }
    if (!(task->request.target_ppm > 0)) {
        return es_fail(error, "the target must be above 0 ppm");
    }
    if (!es_arena_ok(arena, error) || !bound_level(task, error) ||
        !es_response_matrix(arena, magnet, task->map.points, progress, &task->points.effect,
                            error) ||
        !es_review_rounds(problem, &task->review, error) ||
        !es_limits_create(arena, magnet, &present->load, request->coarse,
                          request->limit_pieces ? request->max_pieces : SIZE_MAX, &task->limits,
                          error) ||
        !find_strengths(task, error)) {
        return false;
    }
    for (size_t i = 0; i < points; i++) {
        task->now[i] = (task->map.field[i] / task->mean - 1) / ES_PPM;
    }
    for (size_t i = 0; i < channels; i++) {
        double *column = es_column(task->points.effect, i);
        es_scale(column, task->strength[i] / task->mean / ES_PPM, points);
        level[i] = es_mean(column, points);
        if (!isfinite(level[i])) {
            return es_fail(error, "a point of the map lies on pocket %s",
                           magnet->sites[i / magnet->axis_count].label);
        }
    }
    return true;
}

double es_task_correct(es_task *task, const double *change, const double *field) {
    const size_t points = task->map.points.count;
    double *missed = task->map.field;
    es_goal_rows(&task->points, change, missed);
    for (size_t i = 0; i < points; i++) {
        missed[i] = (field[i] / task->mean - 1) / ES_PPM - missed[i];
    }
    const double spread = es_peak_to_peak(missed, points);
    for (size_t i = 0; i < points; i++) {
        task->now[i] += missed[i];
        task->map.field[i] = task->mean * (1 + task->now[i] * ES_PPM);
    }
    return spread;
}

bool es_task_ppm(const es_task *task, const double *change, double *ppm, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t points = task->map.points.count;
    double *rows = ES_NEW(&scratch, double, points);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_goal_rows(&task->points, change, rows);
    *ppm = es_peak_to_peak(rows, points) / fabs(1 + es_mean(rows, points) * ES_PPM);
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
