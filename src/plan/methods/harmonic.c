/* The methods that cancel harmonics. */
#include "plan/methods/methods.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/aim.h"
#include "plan/methods/harmonic_goal.h"
#include "plan/methods/thickness_map.h"

enum {
    HIGHEST_CHOSEN_ORDER = 12,
    WIDENINGS = 4,
};

/* A higher order may leave this much more on the points and still be taken: it is the better
 * field inside. */
#define CLEARLY_MORE 1.25

/* Of the cancelled rows, for one largest piece at each site of the domain. */
static bool find_condition(const es_task *task, const es_relaxation *relaxation, unsigned order,
                           es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix effect = relaxation->goal.effect;
    const es_matrix source = es_matrix_new(&scratch, es_harmonic_count(order) - 1, effect.columns);
    double condition = 0;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < effect.columns; i++) {
        const bool open = !relaxation->domain || relaxation->domain[i / task->magnet->axis_count];
        es_add_scaled(es_column(source, i), open ? task->limits.largest[i] : 0,
                      es_column(effect, i), source.rows);
    }
    if (!es_condition_number(source, &condition, error)) {
        return false;
    }
    plan->figures[ES_FIGURE_CONDITION] = isfinite(condition) ? condition : NAN;
    return true;
}

/* One order's answer. */
typedef struct {
    es_relaxation relaxation;
    unsigned order;
    es_solver_status status;
    double ppm;
    size_t positive, open; /* sites of the thickness map, and of the domain */
} attempt;

typedef bool order_solver(es_arena *arena, const es_task *task, attempt *tried, es_error *error);

static bool solve_on_all_sites(es_arena *arena, const es_task *task, attempt *tried,
                               es_error *error) {
    return es_harmonic_solve(arena, task, &tried->relaxation, &tried->status, error);
}

/* Where the positive domain is too small, it grows by the sites that are least negative. */
static bool solve_on_positive_domain(es_arena *arena, const es_task *task, attempt *tried,
                                     es_error *error) {
    const size_t sites = task->magnet->site_count;
    double *map = ES_NEW(arena, double, sites);
    size_t *ranked = ES_NEW(arena, size_t, sites);
    bool *domain = ES_NEW(arena, bool, sites);
    if (!es_arena_ok(arena, error) ||
        !es_thickness_map(task, &tried->relaxation.goal, tried->order, map, error)) {
        return false;
    }
    for (size_t site = 0; site < sites; site++) {
        map[site] *= task->limits.held[site] + task->limits.high[site] > 0 ? 1 : -1;
        tried->positive += map[site] > 0;
    }
    es_order_by_falling(map, sites, ranked);
    tried->relaxation.domain = domain;
    for (size_t step = 0; step <= WIDENINGS && tried->status != ES_SOLVED; step++) {
        for (; tried->open < tried->positive + (sites - tried->positive) * step / WIDENINGS;
             tried->open++) {
            domain[ranked[tried->open]] = true;
        }
        if (!es_harmonic_solve(arena, task, &tried->relaxation, &tried->status, error)) {
            return false;
        }
    }
    return true;
}

static void explain(const es_task *task, const attempt *best, es_plan *plan) {
    if (best->relaxation.domain) {
        es_plan_note(plan, "The thickness map is positive on %zu of the %zu pockets.",
                     best->positive, task->magnet->site_count);
    }
    if (best->open > best->positive) {
        es_plan_note(plan, "Those cannot cancel the harmonics, so the next %zu were added.",
                     best->open - best->positive);
    }
    es_note_solver(plan, "GLPK", best->status);
    if (best->status == ES_INFEASIBLE) {
        es_plan_note(plan,
                     "The pockets cannot cancel every harmonic up to order %u; this is the nearest "
                     "that they can.",
                     best->order);
    } else if (best->ppm > task->request.target_ppm) {
        es_plan_note(plan,
                     "What is left lies above order %u. A higher --order, --hold-order or the auto "
                     "method may lower it.",
                     best->order);
    }
}

/* Left to itself it raises the order until the target is met or the pockets cannot follow. An order
 * that leaves clearly more on the points than a lower one is passed over. */
static bool relax_by_order(es_arena *arena, const es_task *task, order_solver *solve,
                           es_relaxation *relaxation, es_plan *plan, es_error *error) {
    es_harmonic_model model;
    if (!es_harmonic_model_create(arena, task, &model, error)) {
        return false;
    }
    const unsigned asked = task->request.order;
    const unsigned last = asked ? asked : (unsigned)es_min_size(model.order, HIGHEST_CHOSEN_ORDER);
    attempt best = {0}, tried = {0};
    for (unsigned order = asked ? asked : 2 - last % 2; order <= last; order += 2) {
        tried = (attempt){.order = order, .status = ES_INFEASIBLE};
        if (!es_harmonic_relaxation(arena, task, &model, order, &tried.relaxation, error) ||
            !solve(arena, task, &tried, error) ||
            !es_task_ppm(task, tried.relaxation.change, tried.relaxation.settings, &tried.ppm,
                         error)) {
            return false;
        }
        best = best.order == 0 || (tried.status == ES_SOLVED && tried.ppm < CLEARLY_MORE * best.ppm)
                   ? tried
                   : best;
        if (tried.status != ES_SOLVED || tried.ppm <= task->request.target_ppm) {
            break;
        }
    }
    *relaxation = best.relaxation;
    plan->figures[ES_FIGURE_ORDER] = best.order;
    explain(task, &best, plan);
    return find_condition(task, relaxation, best.order, plan, error);
}

bool es_relax_harmonic(es_arena *arena, const es_task *task, es_relaxation *relaxation,
                       es_plan *plan, es_error *error) {
    return relax_by_order(arena, task, solve_on_all_sites, relaxation, plan, error);
}

bool es_relax_thickness_map(es_arena *arena, const es_task *task, es_relaxation *relaxation,
                            es_plan *plan, es_error *error) {
    return relax_by_order(arena, task, solve_on_positive_domain, relaxation, plan, error);
}
