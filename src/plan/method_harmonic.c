/* The methods that cancel harmonics. */
#include "plan/methods.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/harmonic_goal.h"
#include "plan/thickness_map.h"

enum {
    PAPER_ORDER = 4,
    HIGHEST_CHOSEN_ORDER = 12,
    WIDENINGS = 4,
};

/* Of the cancelled rows, for one largest piece at each site of the domain. */
static bool find_condition(const es_task *task, const es_wish *wish, unsigned order, es_plan *plan,
                           es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix effect = wish->goal.effect;
    const es_matrix source = es_matrix_new(&scratch, es_harmonic_count(order) - 1, effect.columns);
    double condition = 0;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < effect.columns; i++) {
        const bool open = !wish->domain || wish->domain[i / task->magnet->axis_count];
        es_add_scaled(es_column(source, i), open ? task->room.largest[i] : 0, es_column(effect, i),
                      source.rows);
    }
    if (!es_condition_number(source, &condition, error)) {
        return false;
    }
    plan->figures[ES_FIGURE_CONDITION] = isfinite(condition) ? condition : NAN;
    return true;
}

static bool finish(const es_task *task, const es_wish *wish, unsigned order, bool met,
                   es_plan *plan, es_error *error) {
    double ppm = 0;
    plan->figures[ES_FIGURE_ORDER] = order;
    if (!met) {
        es_plan_note(plan,
                     "The pockets cannot cancel every harmonic up to order %u; this is the nearest "
                     "that they can.",
                     order);
    }
    if (!es_task_ppm(task, wish->change, &ppm, error)) {
        return false;
    }
    if (met && ppm > task->request.target_ppm) {
        es_plan_note(plan,
                     "What is left lies above order %u. A higher --order, --hold-order or the auto "
                     "method lowers it.",
                     order);
    }
    return find_condition(task, wish, order, plan, error);
}

/* Left to itself it raises the order for as long as the field on the points gains by it. */
bool es_wish_harmonic(es_arena *arena, const es_task *task, es_wish *wish, es_plan *plan,
                      es_error *error) {
    es_harmonic_model model;
    if (!es_harmonic_model_create(arena, task, &model, error)) {
        return false;
    }
    const unsigned asked = task->request.order;
    const unsigned last = asked ? asked : (unsigned)es_min_size(model.order, HIGHEST_CHOSEN_ORDER);
    unsigned best = 0;
    bool best_met = false, met = true;
    double least = INFINITY;
    for (unsigned order = asked ? asked : 2 - last % 2;
         order <= last && met && least > task->request.target_ppm; order += 2) {
        es_wish tried;
        double ppm = 0;
        if (!es_harmonic_wish(arena, task, &model, order, &tried, error) ||
            !es_harmonic_solve(arena, task, &tried, &met, error) ||
            !es_task_ppm(task, tried.change, &ppm, error)) {
            return false;
        }
        if (ppm < least) {
            least = ppm;
            best = order;
            best_met = met;
            *wish = tried;
        }
    }
    return finish(task, wish, best, best_met, plan, error);
}

bool es_wish_thickness_map(es_arena *arena, const es_task *task, es_wish *wish, es_plan *plan,
                           es_error *error) {
    const size_t sites = task->magnet->site_count;
    double *map = ES_NEW(arena, double, sites);
    size_t *ranked = ES_NEW(arena, size_t, sites);
    bool *domain = ES_NEW(arena, bool, sites), met = false;
    es_harmonic_model model;
    if (!es_harmonic_model_create(arena, task, &model, error)) {
        return false;
    }
    const unsigned order =
        task->request.order ? task->request.order : (unsigned)es_min_size(model.order, PAPER_ORDER);
    if (!es_harmonic_wish(arena, task, &model, order, wish, error) ||
        !es_thickness_map(task, &wish->goal, order, map, error)) {
        return false;
    }
    size_t positive = 0, open = 0;
    for (size_t site = 0; site < sites; site++) {
        map[site] *= task->room.held[site] + task->room.high[site] > 0 ? 1 : -1;
        positive += map[site] > 0;
    }
    es_order_by_falling(map, sites, ranked);
    wish->domain = domain;
    for (size_t step = 0; step <= WIDENINGS && !met; step++) {
        for (; open < positive + (sites - positive) * step / WIDENINGS; open++) {
            domain[ranked[open]] = true;
        }
        if (!es_harmonic_solve(arena, task, wish, &met, error)) {
            return false;
        }
    }
    es_plan_note(plan, "The thickness map is positive on %zu of the %zu sites.", positive, sites);
    if (open > positive) {
        es_plan_note(plan, "Those cannot cancel the harmonics, so the next %zu were added.",
                     open - positive);
    }
    return finish(task, wish, order, met, plan, error);
}
