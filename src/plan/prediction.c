#include "plan/prediction.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

/* A plan worsens the field if it takes this much more of the limits; less is rounding. */
#define WORSE 1.005

static void count_pieces(const es_task *task, es_plan *plan) {
    const es_magnet *magnet = task->magnet;
    const es_load *present = task->limits.present;
    const es_amount all = es_load_amount(magnet, &plan->load, NULL);
    double *figures = plan->figures;
    figures[ES_FIGURE_PIECES] = (double)all.pieces;
    figures[ES_FIGURE_HANDLED] = (double)(es_load_amount(magnet, &plan->load, present).pieces +
                                          es_load_amount(magnet, present, &plan->load).pieces);
    figures[ES_FIGURE_CARRIERS] = (double)es_changed_carriers(magnet, present, &plan->load);
    figures[ES_FIGURE_IRON_VOLUME] = all.volume;
    figures[ES_FIGURE_IRON_MASS] = all.mass;
}

/* This note comes before all others. */
static void warn_of_worsening(const es_task *task, const es_outlook *outlook, es_plan *plan) {
    es_plan first = {0};
    plan->worsens = outlook->share > WORSE * fmax(task->share_now, 1);
    if (!plan->worsens) {
        return;
    }
    es_plan_note(&first,
                 "This plan makes the field WORSE: from %.3g to %.3g times its limit. Do not place "
                 "it unless that is meant.",
                 task->share_now, outlook->share);
    plan->note_count = es_min_size(plan->note_count + 1, ES_MAX_PLAN_NOTES);
    memmove(plan->notes[1], plan->notes[0], (plan->note_count - 1) * sizeof plan->notes[0]);
    memcpy(plan->notes[0], first.notes[0], sizeof plan->notes[0]);
}

bool es_plan_predict(es_arena *arena, const es_task *task, const es_outlook *outlook, es_plan *plan,
                     es_error *error) {
    ES_SCRATCH(scratch);
    const es_estimate *estimate = task->estimate;
    const es_points points = es_present(&estimate->problem)->map.points;
    double *field = ES_NEW(&scratch, double, points.count), *figures = plan->figures;
    es_interval expected;
    if (!es_arena_ok(&scratch, error) ||
        !es_estimate_readings(estimate, &plan->load, field, error) ||
        !es_estimate_ppm(estimate, &plan->load, points, ES_OF_NEXT_MAP, &expected, error) ||
        !es_progress_step(task->progress, "What to expect", 0.5, error) ||
        !es_acceptance_of_plan(arena, estimate, &plan->load, task->request.target_ppm,
                               &plan->acceptance, error)) {
        return false;
    }
    const double mean = es_mean(field, points.count);
    figures[ES_FIGURE_PREDICTED_PPM] = es_ppm(field, points.count);
    figures[ES_FIGURE_EXPECTED_LOW_PPM] = expected.low;
    figures[ES_FIGURE_EXPECTED_HIGH_PPM] = expected.high;
    figures[ES_FIGURE_TARGET_PPM] = task->request.target_ppm;
    figures[ES_FIGURE_B0] = isnan(figures[ES_FIGURE_B0]) ? mean : figures[ES_FIGURE_B0];
    figures[ES_FIGURE_B0_SHIFT] = mean - task->mean;
    figures[ES_FIGURE_GAIN] = estimate->review.gain;
    count_pieces(task, plan);
    plan->reached = task->request.points_only ? outlook->share <= 1 : es_is_met(&plan->acceptance);
    plan->sparse = es_is_thin_for(estimate, task->request.target_ppm);
    for (size_t k = 0; task->request.points_only && k < plan->acceptance.active_count; k++) {
        plan->acceptance.active[k].value = outlook->settings[k] * plan->acceptance.active[k].limit;
    }
    warn_of_worsening(task, outlook, plan);
    return true;
}
