#include "plan/plan.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/explain.h"
#include "plan/methods/harmonic_goal.h"
#include "plan/passes.h"
#include "plan/prediction.h"

static const struct {
    const char *name;
    es_method_steps steps;
    bool uses_modes; /* and so works on the map's own points */
} methods[ES_METHOD_COUNT] = {
    [ES_METHOD_AUTO] = {"auto", {es_relax_auto, false}, false},
    [ES_METHOD_TSVD] = {"tsvd", {es_relax_tsvd, true}, true},
    [ES_METHOD_BOUNDED] = {"bounded", {es_relax_tsvd, true}, true},
    [ES_METHOD_LP] = {"lp", {es_relax_lp, false}, false},
    [ES_METHOD_MIN_NORM] = {"min-norm", {es_relax_min_norm, true}, true},
    [ES_METHOD_SQP] = {"sqp", {es_relax_sqp, false}, false},
    [ES_METHOD_HARMONIC] = {"harmonic", {es_relax_harmonic, true}, false},
    [ES_METHOD_THICKNESS_MAP] = {"thickness-map", {es_relax_thickness_map, true}, false},
};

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
    const es_review *review = &task->estimate->review;
    es_plan plan = {.method = task->request.method};
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        plan.figures[figure] = NAN;
    }
    if (review->mistake != ES_MISTAKE_NONE) {
        es_plan_note(&plan, "Check before placing. %s", review->message);
    }
    return plan;
}

/* What the plan points to lies in `scratch`, but for its acceptance table. Leaves in `limits` those
 * on all carriers. */
static bool plan_task(es_arena *arena, es_arena *scratch, es_task *task, es_limits *limits,
                      es_plan *plan, es_error *error) {
    es_outlook outlook;
    task->on_readings = task->on_readings || methods[task->request.method].steps.own_goal;
    *limits = task->limits;
    *plan = blank_plan(task);
    return es_task_aim(scratch, task, error) &&
           es_run_passes(scratch, task, methods[plan->method].steps, plan, &outlook, error) &&
           es_plan_predict(arena, task, &outlook, plan, error) &&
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
    es_limits limits;
    es_plan beside;
    if (!es_task_start(&scratch, task->estimate, &request, task->progress, &other, error) ||
        !plan_task(&scratch, &scratch, &other, &limits, &beside, error)) {
        return false;
    }
    if (staged) {
        plan->figures[ES_FIGURE_COARSE_PPM] = beside.figures[ES_FIGURE_PREDICTED_PPM];
    } else {
        plan->figures[ES_FIGURE_UNRESTRICTED_MERIT] = beside.figures[ES_FIGURE_MERIT];
    }
    return true;
}

bool es_plan_on_estimate(es_arena *arena, const es_estimate *estimate,
                         const es_plan_request *request, const es_progress *progress, es_plan *plan,
                         es_error *error) {
    ES_SCRATCH(scratch);
    es_task task;
    es_limits limits;
    if (!es_method_applies(request->method, &estimate->problem, error) ||
        !(methods[request->method].uses_modes
              ? es_task_create(&scratch, estimate, request, progress, &task, error)
              : es_task_start(&scratch, estimate, request, progress, &task, error)) ||
        !plan_task(arena, &scratch, &task, &limits, plan, error) ||
        !add_comparison(&task, plan, error) || !es_explain_plan(&task, &limits, plan, error)) {
        return false;
    }
    plan->load = es_load_copy(arena, &plan->load);
    return es_arena_ok(arena, error) && es_load_check(task.magnet, &plan->load, error);
}

bool es_plan_make(es_arena *arena, const es_problem *problem, const es_plan_request *request,
                  const es_progress *progress, es_plan *plan, es_error *error) {
    ES_SCRATCH(scratch);
    es_estimate estimate;
    return es_estimate_make(&scratch, problem, progress, &estimate, error) &&
           es_plan_on_estimate(arena, &estimate, request, progress, plan, error);
}
