#include "plan/methods/harmonic_goal.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/solve/reach.h"

enum {
    FIT_ORDER = 16
};

/* Each term is to end within this share of the target: a few dozen then add up to about all of it.
 * The continuous layout takes half of that, and leaves the rest to rounding. */
#define TERM_SHARE 0.05
#define CONTINUOUS_SHARE 0.5
/* A miss of a tenth is not worth extra time. */
#define ENOUGH 1.1
/* Terms that cannot be cancelled come this near to their floor. */
#define ABOVE_FLOOR 1.03

static bool fit_order(es_points points, unsigned wanted, unsigned *order, es_error *error) {
    if (!es_resolved_order(points, (unsigned)es_clamp(wanted, FIT_ORDER, ES_MAX_ORDER), order,
                           error)) {
        return false;
    }
    return *order >= es_max_size(wanted, 1) ||
           es_fail(error, "the map's %zu points resolve harmonics up to order %u, not %zu",
                   points.count, *order, es_max_size(wanted, 1));
}

bool es_harmonic_model_create(es_arena *arena, const es_task *task, es_harmonic_model *model,
                              es_error *error) {
    ES_SCRATCH(scratch);
    const es_goal *goal = &task->goal;
    const es_points points = {goal->parts[0].count, task->working.points.at};
    const unsigned wanted = (unsigned)es_max_size(task->request.order, task->request.hold_order);
    unsigned order = 0;
    es_matrix fit;
    if (!fit_order(es_present(&task->estimate->problem)->map.points, wanted, &model->order,
                   error) ||
        !fit_order(points, wanted, &order, error) ||
        !es_harmonic_projector(&scratch, points, order, task->magnet->dsv / 2, &fit, error) ||
        !es_goal_create(arena, fit.rows, goal->effect.columns, goal->active.columns, 0,
                        &model->terms, error)) {
        return false;
    }
    /* The rows of the goal's other parts take no part in the fit. */
    const es_matrix projector = es_matrix_new(&scratch, fit.rows, goal->effect.rows);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    memcpy(projector.data, fit.data, fit.rows * fit.columns * sizeof(double));
    model->order = (unsigned)es_min_size(model->order, order);
    es_apply(model->terms.now, projector, ES_AS_IS, goal->now);
    es_multiply(model->terms.effect, projector, ES_AS_IS, goal->effect, ES_AS_IS);
    for (size_t k = 0; k < goal->active.columns; k++) {
        es_apply(es_column(model->terms.active, k), projector, ES_AS_IS,
                 es_column(goal->active, k));
    }
    return true;
}

static void weigh_row(es_matrix matrix, size_t row, double weight) {
    for (size_t j = 0; j < matrix.columns; j++) {
        es_column(matrix, j)[row] *= weight;
    }
}

bool es_harmonic_relaxation(es_arena *arena, const es_task *task, const es_harmonic_model *model,
                            unsigned order, es_relaxation *relaxation, es_error *error) {
    const es_plan_request *request = &task->request;
    const double tolerance = TERM_SHARE * request->target_ppm;
    const double held = request->hold_ppm > 0 ? request->hold_ppm : request->target_ppm / 2;
    const size_t rows = es_harmonic_count((unsigned)es_max_size(order, request->hold_order)) - 1;
    const es_goal_part *b0 = es_task_b0_part(task);
    es_goal *goal = &relaxation->goal;
    *relaxation = (es_relaxation){.limits = &task->limits, .aim = 1, .enough = ENOUGH};
    if (!es_goal_create(arena, rows + (b0 != NULL), model->terms.effect.columns,
                        model->terms.active.columns, 2, goal, error)) {
        return false;
    }
    goal->level = task->goal.level;
    es_goal_copy_part(goal, &model->terms, &(es_goal_part){ES_PART_BOX, 1, rows, tolerance, false});
    if (b0) {
        es_goal_copy_part(goal, &task->goal, b0);
    }
    for (size_t row = 0; row < rows; row++) {
        /* Schmidt's scaling puts every term's peak near its coefficient. */
        const es_harmonic term = es_harmonic_term(row + 1);
        const double weight = es_harmonic_rms(term) *
                              (term.order <= order ? sqrt(2 * term.order + 1) : tolerance / held);
        goal->now[row] *= weight;
        weigh_row(goal->effect, row, weight);
        weigh_row(goal->active, row, weight);
    }
    return true;
}

bool es_harmonic_solve(es_arena *arena, const es_task *task, es_relaxation *relaxation,
                       es_solver_status *status, es_error *error) {
    const es_goal goal = es_goal_scaled(arena, &relaxation->goal, CONTINUOUS_SHARE);
    es_linear_program program;
    es_solution solution;
    es_reach reach;
    if (!es_arena_ok(arena, error) ||
        !es_linear_program_create(arena, &goal, &task->limits, relaxation->domain, &program,
                                  error) ||
        !es_solve_lp(arena, &program, task->progress, &solution, error)) {
        return false;
    }
    *status = solution.status;
    if (*status == ES_INFEASIBLE) {
        if (!es_widen_to_reach(arena, &program, ABOVE_FLOOR, task->progress, &reach, error)) {
            return false;
        }
        program.goal = &reach.goal;
        if (!es_solve_lp(arena, &program, task->progress, &solution, error)) {
            return false;
        }
        solution = solution.status == ES_SOLVED ? solution : reach.floor.solution;
    }
    relaxation->change = solution.change;
    relaxation->settings = solution.settings;
    return true;
}

bool es_harmonic_figures(const es_task *task, es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    const es_map *before = &es_present(&task->estimate->problem)->map;
    const es_map after = es_map_copy(&scratch, before);
    const double radius = task->magnet->dsv / 2;
    const unsigned cancelled = (unsigned)plan->figures[ES_FIGURE_ORDER];
    es_expansion measured, left;
    unsigned order = 0;
    if (!es_arena_ok(&scratch, error) || !fit_order(before->points, cancelled, &order, error) ||
        !es_estimate_readings(task->estimate, &plan->load, after.field, error) ||
        !es_expansion_fit(before, order, radius, &measured, error) ||
        !es_expansion_fit(&after, order, radius, &left, error)) {
        return false;
    }
    for (size_t k = 0; k < plan->acceptance.active_count; k++) {
        const es_active_setting *active = &plan->acceptance.active[k];
        left.coefficients[es_harmonic_index(active->term)] +=
            active->value * pow(radius, active->term.order);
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
