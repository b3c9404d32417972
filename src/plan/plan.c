#include "plan/plan.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/methods/harmonic_goal.h"
#include "plan/methods/methods.h"
#include "plan/pieces/search.h"
#include "plan/prediction.h"
#include "plan/solve/floor.h"

static const struct {
    const char *name;
    es_method_function *relaxation;
} methods[ES_METHOD_COUNT] = {
    [ES_METHOD_AUTO] = {"auto", es_relax_auto},
    [ES_METHOD_TSVD] = {"tsvd", es_relax_tsvd},
    [ES_METHOD_BOUNDED] = {"bounded", es_relax_tsvd},
    [ES_METHOD_LP] = {"lp", es_relax_lp},
    [ES_METHOD_MIN_NORM] = {"min-norm", es_relax_min_norm},
    [ES_METHOD_SQP] = {"sqp", es_relax_sqp},
    [ES_METHOD_HARMONIC] = {"harmonic", es_relax_harmonic},
    [ES_METHOD_THICKNESS_MAP] = {"thickness-map", es_relax_thickness_map},
};

enum {
    /* With unsaturated iron: the passes that plan afresh, and all passes. Later ones only mend the
     * last layout, since a new one would bring new couplings. */
    FRESH_PASSES = 2,
    MOST_PASSES = 20,
};

/* A plan has settled when its coupling is known to this share of its result. */
#define SETTLED 0.05

const char *es_method_name(es_method method) {
    return methods[method].name;
}

bool es_method_parse(const char *name, es_method *method) {
    for (es_method known = 0; known < ES_METHOD_COUNT; known++) {
        if (strcmp(name, methods[known].name) == 0) {
            *method = known;
            return true;
        }
    }
    return false;
}

bool es_method_applies(es_method method, const es_problem *problem, es_error *why) {
    const es_magnet *magnet = problem->magnet;
    unsigned order = 0;
    if (method == ES_METHOD_THICKNESS_MAP &&
        (magnet->trays[0].unrolled || magnet->axis_count > 1)) {
        return es_fail(why, "thickness-map needs flat trays, and pieces along one axis");
    }
    return (method != ES_METHOD_HARMONIC && method != ES_METHOD_THICKNESS_MAP) ||
           (es_resolved_order(es_present(problem)->map.points, 1, &order, why) &&
            (order > 0 || es_fail(why, "the map's points resolve no harmonics")));
}

static es_plan blank_plan(const es_task *task) {
    es_plan plan = {.method = task->request.method};
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        plan.figures[figure] = NAN;
    }
    plan.figures[ES_FIGURE_FLOOR_PPM] = task->floor_ppm;
    if (task->review.mistake != ES_MISTAKE_NONE) {
        es_plan_note(&plan, "Check before placing. %s", task->review.message);
    }
    return plan;
}

/* Each piece moved brings couplings of its own, so a pass mends only part of what is wrong. */
static bool temper(const es_task *task, const es_load *draft, es_relaxation *relaxation,
                   es_error *error) {
    ES_SCRATCH(scratch);
    double *change = ES_NEW(&scratch, double, relaxation->goal.effect.columns);
    double *rows = ES_NEW(&scratch, double, relaxation->goal.effect.rows);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_change_to(task, draft, change);
    es_goal_rows(&relaxation->goal, change, rows);
    const double spread = es_goal_spread(&relaxation->goal, rows);
    relaxation->aim = fmax(relaxation->aim, spread * (spread > 3 * relaxation->aim ? 0.4 : 0.75));
    relaxation->enough = INFINITY;
    return true;
}

/* The method and its whole pieces, on the linear model. */
static bool plan_once(es_arena *arena, const es_task *task, const es_load *draft, es_plan *plan,
                      es_error *error) {
    ES_SCRATCH(scratch);
    es_relaxation relaxation;
    *plan = blank_plan(task);
    if (!methods[plan->method].relaxation(&scratch, task, &relaxation, plan, error)) {
        return false;
    }
    plan->figures[ES_FIGURE_CONTINUOUS_VOLUME] = es_limits_volume(&task->limits, relaxation.change);
    if (draft && !temper(task, draft, &relaxation, error)) {
        return false;
    }
    return es_task_ppm(task, relaxation.change, &plan->figures[ES_FIGURE_CONTINUOUS_PPM], error) &&
           es_find_pieces(arena, task, &relaxation, draft, &plan->load, error);
}

/* Plans, finds the field that the coupled pieces really make, moves the map by the difference, and
 * plans again (Sanchez Lopez 2008, Fig. 2). */
static bool plan_until_settled(es_arena *arena, es_task *task, es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    double *field = ES_NEW(&scratch, double, task->map.points.count);
    double *change = ES_NEW(&scratch, double, es_channel_count(task->magnet));
    double uncoupled = 0, least = INFINITY, missed = 0;
    es_plan latest = {0};
    bool settled = false;
    int pass = 0;
    for (; pass < MOST_PASSES && !settled; pass++) {
        const es_load draft = latest.load;
        if (!es_arena_ok(&scratch, error) ||
            !plan_once(arena, task, pass < FRESH_PASSES ? NULL : &draft, &latest, error) ||
            !es_predict_field(task->problem, &latest.load, task->review.gain, field, error)) {
            return false;
        }
        const double ppm = es_ppm(field, task->map.points.count);
        es_change_to(task, &latest.load, change);
        missed = es_task_correct(task, change, field);
        settled = missed <= SETTLED * fmax(ppm, task->request.target_ppm) &&
                  (ppm <= task->request.target_ppm || (pass >= FRESH_PASSES && ppm > 0.95 * least));
        uncoupled = pass == 0 ? ppm : uncoupled;
        if (ppm < least) {
            least = ppm;
            *plan = latest;
        }
    }
    plan->figures[ES_FIGURE_UNCOUPLED_PPM] = uncoupled;
    plan->figures[ES_FIGURE_COUPLING_PASSES] = pass;
    if (!settled) {
        es_plan_note(plan,
                     "The coupled plan did not converge in %d passes; the last was %.3g ppm off. "
                     "This is the best of them, and its prediction includes the coupling.",
                     pass, missed);
    }
    return true;
}

static bool plan_task(es_arena *arena, es_task *task, es_plan *plan, es_error *error) {
    return (es_magnet_is_unsaturated(task->magnet) ? plan_until_settled(arena, task, plan, error)
                                                   : plan_once(arena, task, NULL, plan, error)) &&
           (isnan(plan->figures[ES_FIGURE_ORDER]) || es_harmonic_figures(task, plan, error));
}

/* The plans that two of the papers set beside their own: Jin's coarse stage, and Sanchez Lopez's
 * LP on all sites. */
static bool add_comparison(const es_task *task, es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    const bool staged =
        plan->method == ES_METHOD_SQP && !task->request.coarse && task->magnet->piece_count > 1;
    if (!staged && plan->method != ES_METHOD_THICKNESS_MAP) {
        return true;
    }
    es_plan_request request = task->request;
    request.coarse = staged || request.coarse;
    request.method = staged ? ES_METHOD_LP : ES_METHOD_HARMONIC;
    request.order = staged ? 0 : (unsigned)plan->figures[ES_FIGURE_ORDER];
    es_task other;
    es_plan beside;
    if (!es_task_create(&scratch, task->problem, &request, task->progress, &other, error)) {
        return false;
    }
    other.floor_ppm = task->floor_ppm;
    if (!plan_task(&scratch, &other, &beside, error) || !es_plan_predict(&other, &beside, error)) {
        return false;
    }
    plan->figures[staged ? ES_FIGURE_COARSE_PPM : ES_FIGURE_UNRESTRICTED_MERIT] =
        beside.figures[staged ? ES_FIGURE_PREDICTED_PPM : ES_FIGURE_MERIT];
    return true;
}

static void explain_result(const es_task *task, es_plan *plan) {
    const double *figures = plan->figures, target = task->request.target_ppm;
    if (plan->reached) {
        if (figures[ES_FIGURE_HANDLED] == 0) {
            es_plan_note(plan, "The field already meets the target, so nothing needs to move.");
        } else if (figures[ES_FIGURE_EXPECTED_LOW_PPM] > target) {
            es_plan_note(
                plan,
                "The pieces' own errors will show in the next map, so expect one more round.");
        }
    } else if (figures[ES_FIGURE_FLOOR_PPM] > target) {
        es_plan_note(plan,
                     "No layout can reach %g ppm on these points. The places and capacities of the "
                     "pockets, the pieces allowed and the map's noise set a floor of %.1f ppm.",
                     target, figures[ES_FIGURE_FLOOR_PPM]);
    } else if (figures[ES_FIGURE_PIECES] >= (double)task->limits.max_pieces) {
        es_plan_note(plan, "The limit on the number of pieces limits the result.");
    } else if (figures[ES_FIGURE_CONTINUOUS_PPM] <= target) {
        es_plan_note(plan,
                     "The sizes of the pieces limit the result; smaller ones would do better.");
    }
}

bool es_plan_on_estimate(es_arena *arena, const es_estimate *estimate,
                         const es_plan_request *request, const es_progress *progress, es_plan *plan,
                         es_error *error) {
    ES_SCRATCH(scratch);
    const es_problem *problem = &estimate->problem;
    es_task task;
    if (!es_method_applies(request->method, problem, error) ||
        !es_task_create(&scratch, problem, request, progress, &task, error) ||
        !es_find_floor(&task.points, &task.limits, task.request.target_ppm / 20, progress,
                       &task.floor_ppm, error) ||
        !plan_task(arena, &task, plan, error) || !es_plan_predict(&task, plan, error) ||
        !add_comparison(&task, plan, error)) {
        return false;
    }
    /* The bound is on the spread over the present mean, and ppm is over the shifted one. */
    plan->figures[ES_FIGURE_FLOOR_PPM] /= 1 + plan->figures[ES_FIGURE_B0_SHIFT] / task.mean;
    explain_result(&task, plan);
    return es_acceptance_of_plan(arena, estimate, &plan->load, task.request.target_ppm,
                                 &plan->acceptance, error) &&
           es_load_check(problem->magnet, &plan->load, error);
}

bool es_plan_make(es_arena *arena, const es_problem *problem, const es_plan_request *request,
                  const es_progress *progress, es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    es_estimate estimate;
    return es_estimate_make(&scratch, problem, progress, &estimate, error) &&
           es_plan_on_estimate(arena, &estimate, request, progress, plan, error);
}
