#include "plan/aim.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/active.h"
#include "plan/solve/linear_program.h"
#include "plan/thinning.h"

enum {
    /* The mean over this many of a map's points stands for the mean over all. */
    LEVEL_POINTS = 1600,
    /* Of a band, in one pass. */
    MOST_NEW_ROWS = 250,
};

/* A point gets a row once it comes within this share of the band of the rows' own extreme. */
#define NEAR_PEAK 0.01

static double level_of(const es_goal_part *dsv, const double *rows) {
    return fabs(1 + es_mean(rows, dsv->count) * ES_PPM);
}

static bool find_field(const es_task *task, const es_load *load, double *field, es_error *error) {
    const size_t read = task->on_readings ? task->survey.gauges[0].point_count : 0;
    const es_points rest = {task->survey.points.count - read, task->survey.points.at + read};
    return (read == 0 || es_estimate_readings(task->estimate, load, field, error)) &&
           (rest.count == 0 || es_estimate_field(task->estimate, load, rest, field + read, error));
}

bool es_task_outlook(es_arena *arena, const es_task *task, const es_load *load, es_outlook *outlook,
                     es_error *error) {
    const es_survey *survey = &task->survey;
    *outlook =
        (es_outlook){.field = ES_NEW(arena, double, survey->points.count),
                     .rows = ES_NEW(arena, double, survey->rows),
                     .settings = ES_NEW(arena, double, task->magnet->specification.active_count),
                     .shares = ES_NEW(arena, double, survey->gauge_count)};
    if (!es_arena_ok(arena, error) || !find_field(task, load, outlook->field, error)) {
        return false;
    }
    es_survey_read(survey, outlook->field, outlook->rows);
    if (!es_set_active(survey, task->magnet, outlook->rows, outlook->settings, error)) {
        return false;
    }
    for (size_t g = 0; g < survey->gauge_count; g++) {
        const es_goal_part *part = &survey->gauges[g].part;
        outlook->shares[g] = es_part_size(part, outlook->rows, NULL) / part->limit /
                             level_of(&survey->gauges[0].part, outlook->rows);
        outlook->share = fmax(outlook->share, outlook->shares[g]);
    }
    return true;
}

/* Jin bounds the field at the centre, where the other methods bound the mean of the map. */
static bool find_b0(const es_task *task, const es_load *load, double *b0, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = es_present(&task->estimate->problem)->map.points.count;
    double *field = ES_NEW(&scratch, double, count);
    if (task->request.method == ES_METHOD_SQP) {
        return es_estimate_field(task->estimate, load, (es_points){1, &(es_vec3){0}}, b0, error);
    }
    if (!es_arena_ok(&scratch, error) ||
        !es_estimate_readings(task->estimate, load, field, error)) {
        return false;
    }
    *b0 = es_mean(field, count);
    return true;
}

static bool fill_b0_row(es_task *task, const es_load *load, es_error *error) {
    ES_SCRATCH(scratch);
    const es_points map = es_present(&task->estimate->problem)->map.points;
    const bool centre = task->request.method == ES_METHOD_SQP;
    const size_t count = centre ? 1 : es_min_size(map.count, LEVEL_POINTS);
    const es_points sample = {count, ES_NEW(&scratch, es_vec3, count)};
    const double half = (task->level_high - task->level_low) / 2;
    double b0 = 0, wanted = task->request.tuning.b0;
    es_matrix response;
    for (size_t i = 0; sample.at && !centre && i < count; i++) {
        sample.at[i] = map.at[i * map.count / count];
    }
    if (!es_arena_ok(&scratch, error) ||
        !es_task_response(&scratch, task, sample, &response, error) ||
        !find_b0(task, load, &b0, error) ||
        (wanted == 0 && !find_b0(task, task->limits.present, &wanted, error))) {
        return false;
    }
    const size_t row = es_goal_add_part(
        &task->goal, (es_goal_part){ES_PART_BOX, .count = 1, .limit = half, .firm = true});
    task->goal.now[row] = (b0 - wanted) / task->mean / ES_PPM;
    for (size_t j = 0; j < response.columns; j++) {
        es_column(task->goal.effect, j)[row] =
            es_mean(es_column(response, j), count) / task->mean / ES_PPM;
    }
    return true;
}

/* Bounds on B0 that no load can keep give way like any other part. */
static bool loosen_impossible_b0(es_task *task, es_error *error) {
    ES_SCRATCH(scratch);
    es_goal_part *bounds = &task->goal.parts[task->goal.part_count - 1];
    es_linear_program program;
    es_solution solution;
    es_goal alone;
    if (!es_goal_create(&scratch, 1, task->goal.effect.columns, 0, 1, &alone, error)) {
        return false;
    }
    es_goal_copy_part(&alone, &task->goal, bounds);
    if (!es_linear_program_create(&scratch, &alone, &task->limits, NULL, &program, error) ||
        !es_draft_lp(&scratch, &program, task->progress, &solution, error)) {
        return false;
    }
    bounds->firm = solution.status == ES_SOLVED;
    return true;
}

static bool fill_goal(es_arena *arena, es_task *task, const double *field, es_error *error) {
    ES_SCRATCH(scratch);
    es_survey padded = task->working;
    padded.rows += isfinite(task->level_low) ? 1 : 0;
    const size_t channels = es_channel_count(task->magnet);
    double *level = ES_NEW(arena, double, channels);
    double *picked = ES_NEW(&scratch, double, padded.points.count);
    es_matrix response;
    task->goal = (es_goal){.now = ES_NEW(arena, double, padded.rows),
                           .level = level,
                           .parts = ES_NEW(arena, es_goal_part, padded.gauge_count + 1)};
    if (!es_task_response(&scratch, task, padded.points, &response, error) ||
        !es_survey_effect(arena, &padded, response, &task->goal.effect, error) ||
        !es_survey_active(arena, &padded, task->magnet, &task->goal.active, error)) {
        return false;
    }
    for (size_t g = 0; g < padded.gauge_count; g++) {
        es_goal_add_part(&task->goal, padded.gauges[g].part);
    }
    for (size_t j = 0; j < channels; j++) {
        level[j] = es_mean(es_column(task->goal.effect, j), task->goal.parts[0].count);
    }
    for (size_t i = 0, count = 0; i < task->survey.points.count; i++) {
        if (task->kept[i]) {
            picked[count++] = field[i];
        }
    }
    es_survey_read(&padded, picked, task->goal.now);
    return true;
}

static bool make_goal(es_arena *arena, es_task *task, const es_load *load, const double *field,
                      es_error *error) {
    ES_SCRATCH(scratch);
    const bool bounded = isfinite(task->level_low);
    double *change = ES_NEW(&scratch, double, es_channel_count(task->magnet));
    if (!es_arena_ok(&scratch, error) ||
        !es_survey_subset(arena, &task->survey, task->kept, &task->working, error) ||
        !fill_goal(arena, task, field, error) || (bounded && !fill_b0_row(task, load, error))) {
        return false;
    }
    es_limits_change_to(&task->limits, load, change);
    es_add_product(task->goal.now, -1, task->goal.effect, ES_AS_IS, change);
    return !bounded || loosen_impossible_b0(task, error);
}

bool es_task_aim(es_arena *arena, es_task *task, es_error *error) {
    ES_SCRATCH(scratch);
    const es_points map = es_present(&task->estimate->problem)->map.points;
    es_survey *survey = &task->survey;
    es_outlook now;
    if (!es_survey_create(arena, task->magnet, task->request.target_ppm, task->mean,
                          task->on_readings ? map : (es_points){0}, survey, error)) {
        return false;
    }
    task->kept = ES_NEW(arena, bool, survey->points.count);
    if (!es_arena_ok(arena, error) ||
        !es_task_outlook(&scratch, task, task->limits.present, &now, error)) {
        return false;
    }
    task->share_now = now.share;
    memset(task->kept, true, survey->points.count * sizeof(bool));
    for (const es_gauge *gauge = survey->gauges; gauge < survey->gauges + survey->gauge_count;
         gauge++) {
        const es_points points = {gauge->point_count, survey->points.at + gauge->first_point};
        if (gauge->part.kind == ES_PART_BAND &&
            !es_thin_points(task->magnet, points, task->kept + gauge->first_point, error)) {
            return false;
        }
    }
    return make_goal(arena, task, task->limits.present, now.field, error);
}

static bool keep_peaks(const es_gauge *gauge, const double *all_rows, bool *all_kept,
                       es_error *error) {
    ES_SCRATCH(scratch);
    const double *rows = all_rows + gauge->part.first;
    bool *kept = all_kept + gauge->first_point;
    double *heights = ES_NEW(&scratch, double, gauge->point_count);
    size_t *order = ES_NEW(&scratch, size_t, gauge->point_count);
    es_range range = {INFINITY, -INFINITY};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < gauge->point_count; i++) {
        range = kept[i] ? (es_range){fmin(range.low, rows[i]), fmax(range.high, rows[i])} : range;
    }
    for (size_t i = 0; i < gauge->point_count; i++) {
        heights[i] = kept[i] ? -INFINITY : fmax(rows[i] - range.high, range.low - rows[i]);
    }
    es_order_by_falling(heights, gauge->point_count, order);
    for (size_t n = 0; n < es_min_size(gauge->point_count, MOST_NEW_ROWS) &&
                       heights[order[n]] > -NEAR_PEAK * (range.high - range.low);
         n++) {
        kept[order[n]] = true;
    }
    return true;
}

bool es_task_aim_again(es_arena *arena, es_task *task, const es_load *load,
                       const es_outlook *outlook, es_error *error) {
    for (size_t g = 0; g < task->survey.gauge_count; g++) {
        const es_gauge *gauge = &task->survey.gauges[g];
        if (gauge->part.kind == ES_PART_BAND &&
            !keep_peaks(gauge, outlook->rows, task->kept, error)) {
            return false;
        }
    }
    return es_task_correct_map(task, load, error) &&
           make_goal(arena, task, load, outlook->field, error);
}

bool es_task_shares(const es_task *task, const double *change, const double *settings,
                    double *shares, es_error *error) {
    ES_SCRATCH(scratch);
    const es_goal *goal = &task->goal;
    double *rows = ES_NEW(&scratch, double, goal->effect.rows);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_goal_rows(goal, change, rows);
    if (settings) {
        es_goal_add_active(goal, settings, rows);
    }
    for (size_t g = 0; g < task->survey.gauge_count; g++) {
        shares[g] = es_part_size(&goal->parts[g], rows, NULL) / goal->parts[g].limit /
                    level_of(&goal->parts[0], rows);
    }
    return true;
}

bool es_task_ppm(const es_task *task, const double *change, const double *settings, double *ppm,
                 es_error *error) {
    ES_SCRATCH(scratch);
    double *shares = ES_NEW(&scratch, double, task->survey.gauge_count);
    if (!es_arena_ok(&scratch, error) || !es_task_shares(task, change, settings, shares, error)) {
        return false;
    }
    *ppm = shares[0] * task->request.target_ppm;
    return true;
}
