#include "plan/methods/harmonic_goal.h"

#include "base/numeric.h"
#include "plan/solve/linear_program.h"

enum {
    FIT_ORDER = 16
};

/* Each term is to end within this share of the target. */
#define TERM_SHARE 0.05

static bool fit_order(const es_task *task, unsigned wanted, unsigned *order, es_error *error) {
    if (!es_resolved_order(task->map.points, (unsigned)es_clamp(wanted, FIT_ORDER, ES_MAX_ORDER),
                           order, error)) {
        return false;
    }
    return *order >= es_max_size(wanted, 1) ||
           es_fail(error, "the map's %zu points resolve harmonics up to order %u, not %zu",
                   task->map.points.count, *order, es_max_size(wanted, 1));
}

bool es_harmonic_model_create(es_arena *arena, const es_task *task, es_harmonic_model *model,
                              es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix projector;
    if (!fit_order(task, (unsigned)es_max_size(task->request.order, task->request.hold_order),
                   &model->order, error) ||
        !es_harmonic_projector(&scratch, task->map.points, model->order, task->magnet->dsv / 2,
                               &projector, error)) {
        return false;
    }
    model->now = ES_NEW(arena, double, projector.rows);
    model->effect = es_matrix_new(arena, projector.rows, task->points.effect.columns);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    es_apply(model->now, projector, ES_AS_IS, task->now);
    es_multiply(model->effect, projector, ES_AS_IS, task->points.effect, ES_AS_IS);
    return true;
}

bool es_harmonic_relaxation(es_arena *arena, const es_task *task, const es_harmonic_model *model,
                            unsigned order, es_relaxation *relaxation, es_error *error) {
    const es_plan_request *request = &task->request;
    const double tolerance = TERM_SHARE * request->target_ppm;
    const double held = request->hold_ppm > 0 ? request->hold_ppm : request->target_ppm / 2;
    const size_t rows = es_harmonic_count((unsigned)es_max_size(order, request->hold_order)) - 1;
    double *now = ES_NEW(arena, double, rows);
    *relaxation =
        (es_relaxation){.goal = task->points, .aim = 2 * tolerance, .enough = 2.2 * tolerance};
    relaxation->goal.effect = es_matrix_new(arena, rows, model->effect.columns);
    relaxation->goal.now = now;
    relaxation->goal.floating = false;
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t row = 0; row < rows; row++) {
        /* Schmidt's scaling puts every term's peak near its coefficient. */
        const es_harmonic term = es_harmonic_term(row + 1);
        const double weight = es_harmonic_rms(term) *
                              (term.order <= order ? sqrt(2 * term.order + 1) : tolerance / held);
        now[row] = weight * model->now[row + 1];
        for (size_t channel = 0; channel < model->effect.columns; channel++) {
            es_column(relaxation->goal.effect, channel)[row] =
                weight * es_column(model->effect, channel)[row + 1];
        }
    }
    return true;
}

bool es_harmonic_solve(es_arena *arena, const es_task *task, es_relaxation *relaxation, bool *met,
                       es_error *error) {
    es_linear_program program;
    es_solution solution;
    if (!es_linear_program_create(arena, &relaxation->goal, &task->limits, relaxation->domain,
                                  relaxation->aim / 2, &program, error) ||
        !es_solve_lp(arena, &program, task->progress, &solution, error)) {
        return false;
    }
    relaxation->change = solution.change;
    *met = solution.met;
    return true;
}

bool es_harmonic_figures(const es_task *task, es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    const es_map *before = &es_present(task->problem)->map;
    const es_map after = es_map_copy(&scratch, before);
    const double radius = task->magnet->dsv / 2;
    const unsigned cancelled = (unsigned)plan->figures[ES_FIGURE_ORDER];
    es_expansion measured, left;
    unsigned order = 0;
    if (!es_arena_ok(&scratch, error) || !fit_order(task, cancelled, &order, error) ||
        !es_predict_field(task->problem, &plan->load, task->review.gain, after.field, error) ||
        !es_expansion_fit(before, order, radius, &measured, error) ||
        !es_expansion_fit(&after, order, radius, &left, error)) {
        return false;
    }
    double worst = 0, made = 0;
    for (size_t k = 1; k < es_harmonic_count(cancelled); k++) {
        worst = fmax(worst, fabs(left.coefficients[k]));
        made += fabs(left.coefficients[k] - measured.coefficients[k]);
    }
    const double mass = es_load_amount(task->magnet, &plan->load, NULL).mass;
    plan->figures[ES_FIGURE_WORST_HARMONIC_PPM] = worst / task->mean / ES_PPM;
    plan->figures[ES_FIGURE_MERIT] = mass > 0 ? made / mass / es_map_ppm(&after) : NAN;
    return true;
}
