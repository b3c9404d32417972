#include "plan/prediction.h"

#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "field/resample.h"
#include "magnet/response.h"
#include "plan/pieces/search.h"

enum {
    OUTCOMES = 400,
    BATCH = 20,
    /* Below this order a map says little about its own field between the points. */
    TRUSTED_ORDER = 4,
};

/* One outcome's errors: a common one in the strength, and one for each piece handled. */
static void draw_errors(const es_task *task, const double *change, const double *variances,
                        es_random *random, double *errors) {
    const double common = task->review.gain_error / task->review.gain * es_random_normal(random);
    for (size_t i = 0; i < es_channel_count(task->magnet); i++) {
        errors[i] = common * change[i] +
                    (variances[i] > 0 ? sqrt(variances[i]) * es_random_normal(random) : 0);
    }
}

static bool find_range(const es_task *task, const double *field, es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t channels = es_channel_count(task->magnet), points = task->map.points.count;
    double *change = ES_NEW(&scratch, double, channels),
           *variances = ES_NEW(&scratch, double, channels);
    const es_matrix errors = es_matrix_new(&scratch, channels, BATCH),
                    outcomes = es_matrix_new(&scratch, points, BATCH);
    es_random random = es_random_start(task->request.seed, 1);
    double ppms[OUTCOMES];
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_change_to(task, &plan->load, change);
    es_handling_variances(task->magnet, &es_present(task->problem)->load, &plan->load, 0,
                          variances);
    for (size_t first = 0; first < OUTCOMES; first += BATCH) {
        for (size_t k = 0; k < BATCH; k++) {
            draw_errors(task, change, variances, &random, es_column(errors, k));
        }
        es_multiply(outcomes, task->points.effect, ES_AS_IS, errors, ES_AS_IS);
        for (size_t k = 0; k < BATCH; k++) {
            double *outcome = es_column(outcomes, k);
            for (size_t i = 0; i < points; i++) {
                outcome[i] = field[i] + outcome[i] * task->mean * ES_PPM +
                             task->review.noise * es_random_normal(&random);
            }
            ppms[first + k] = es_ppm(outcome, points);
        }
    }
    plan->figures[ES_FIGURE_EXPECTED_LOW_PPM] = es_quantile(ppms, OUTCOMES, 0.05);
    plan->figures[ES_FIGURE_EXPECTED_HIGH_PPM] = es_quantile(ppms, OUTCOMES, 0.95);
    return true;
}

/* The pieces' own field is known everywhere. If the points cannot show even that, they cannot
 * vouch for the rest. */
static bool judge_coverage(const es_task *task, const double *field, es_plan *plan,
                           es_error *error) {
    ES_SCRATCH(scratch);
    const es_map *map = &es_present(task->problem)->map;
    const es_map made = es_map_copy(&scratch, map);
    const es_sphere_grid grid = {15, 29, true};
    double *change = ES_NEW(&scratch, double, es_channel_count(task->magnet));
    double *missed = ES_NEW(&scratch, double, grid.latitudes *grid.longitudes);
    es_points between;
    unsigned order = 0;
    if (!es_sphere_points(&scratch, grid, es_points_radius(map->points), &between, error) ||
        !es_resolved_order(map->points, TRUSTED_ORDER, &order, error)) {
        return false;
    }
    es_change_to(task, &plan->load, change);
    for (size_t i = 0; i < es_channel_count(task->magnet); i++) {
        change[i] *= -task->strength[i];
    }
    for (size_t i = 0; i < map->points.count; i++) {
        made.field[i] = field[i] - map->field[i];
    }
    if (!es_map_resample(&made, between, missed, error)) {
        return false;
    }
    es_add_moments_field(missed, between, task->magnet, change);
    const double unseen = es_peak_to_peak(missed, between.count) / task->mean / ES_PPM;
    plan->sparse = order < TRUSTED_ORDER ||
                   unseen > fmax(task->request.target_ppm, plan->figures[ES_FIGURE_PREDICTED_PPM]);
    if (plan->sparse) {
        es_plan_note(
            plan,
            "The map's %zu points are too sparse to vouch for the field between them: they "
            "miss %.3g ppm of these pieces' own field. Map more points to be sure.",
            map->points.count, unseen);
    }
    return true;
}

bool es_plan_predict(const es_task *task, es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = task->magnet;
    const es_load *present = &es_present(task->problem)->load;
    const size_t points = task->map.points.count;
    double *field = ES_NEW(&scratch, double, points), *figures = plan->figures;
    if (!es_arena_ok(&scratch, error) ||
        !es_predict_field(task->problem, &plan->load, task->review.gain, field, error)) {
        return false;
    }
    const es_amount all = es_load_amount(magnet, &plan->load, NULL);
    figures[ES_FIGURE_PREDICTED_PPM] = es_ppm(field, points);
    figures[ES_FIGURE_TARGET_PPM] = task->request.target_ppm;
    figures[ES_FIGURE_B0] =
        isnan(figures[ES_FIGURE_B0]) ? es_mean(field, points) : figures[ES_FIGURE_B0];
    figures[ES_FIGURE_B0_SHIFT] = es_mean(field, points) - task->mean;
    figures[ES_FIGURE_PIECES] = (double)all.pieces;
    figures[ES_FIGURE_HANDLED] = (double)(es_load_amount(magnet, &plan->load, present).pieces +
                                          es_load_amount(magnet, present, &plan->load).pieces);
    figures[ES_FIGURE_IRON_VOLUME] = all.volume;
    figures[ES_FIGURE_IRON_MASS] = all.mass;
    figures[ES_FIGURE_GAIN] = task->review.gain;
    plan->reached = figures[ES_FIGURE_PREDICTED_PPM] <= task->request.target_ppm;
    return find_range(task, field, plan, error) && judge_coverage(task, field, plan, error);
}
