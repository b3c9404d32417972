#include "plan/passes.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/angles/angles.h"
#include "plan/carriers.h"
#include "plan/margins.h"
#include "plan/pieces/search.h"

enum {
    /* With unsaturated iron: the passes that plan afresh, and all passes. Later ones only repair
     * the last layout, since a new one would bring new couplings. */
    FRESH_PASSES = 2,
    MOST_COUPLED_PASSES = 20,
    /* Otherwise each pass only adds rows, and few are left to add after these. */
    MOST_PASSES = 5,
};

/* The goal's rows tell the truth well enough if they miss it by these shares: within the limits,
 * where nothing is at stake, and beyond them. */
#define MISS_WITHIN 0.15
#define MISS_BEYOND 0.015
/* Each piece of unsaturated iron that moves brings couplings of its own, so a pass aims only this
 * far down: while the share is many times the aim, and near it. */
#define FAR_FROM_AIM 3.0
#define LONG_STRIDE 0.4
#define SHORT_STRIDE 0.75
/* A repair aims this far under the limits, since new peaks rise between the rows as it goes. */
#define REPAIR_AIM 0.975
/* Passes end once one gains less than this share. */
#define LEAST_GAIN 0.02

typedef struct {
    es_arena *arena;
    es_task *task;
    es_method_steps method;
    es_relaxation relaxation;
    es_plan plan;
    es_outlook outlook;
    int count;
    double missed; /* the most by which the goal's rows missed a share of the outlook */
    bool true_enough;
    bool enough; /* the pieces came within what the relaxation asks */
} pass;

/* Pieces that turn have a search of their own, which also chooses their carriers. */
static bool find_angles(pass *p, es_error *error) {
    ES_SCRATCH(scratch);
    const es_task *task = p->task;
    const es_goal *goal = &p->relaxation.goal;
    const size_t rows = goal->effect.rows, channels = goal->effect.columns;
    es_angle_problem problem = {
        .magnet = task->magnet,
        .held = *task->limits.present,
        .effect = es_matrix_new(&scratch, rows, channels + goal->active.columns),
        .now = goal->now,
        .parts = goal->parts,
        .part_count = goal->part_count,
        .firm_count = goal->parts[goal->part_count - 1].firm,
        .variances = p->relaxation.variances,
        .sigmas = ES_MARGIN_SIGMAS,
        .aim = p->relaxation.aim,
        .max_pieces = task->limits.max_pieces,
        .max_carriers = task->request.limit_carriers ? task->request.max_carriers : SIZE_MAX,
        .coarse = task->request.coarse,
        .progress = task->progress};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    memcpy(problem.effect.data, goal->effect.data, rows * channels * sizeof(double));
    for (size_t k = 0; k < goal->active.columns; k++) {
        memcpy(es_column(problem.effect, channels + k), es_column(goal->active, k),
               rows * sizeof(double));
    }
    return es_find_angles(p->arena, &problem, &p->plan.load, error);
}

static bool check(pass *p, es_error *error) {
    ES_SCRATCH(scratch);
    const es_task *task = p->task;
    double *change = ES_NEW(&scratch, double, es_channel_count(task->magnet));
    double *shares = ES_NEW(&scratch, double, task->survey.gauge_count);
    if (!es_arena_ok(&scratch, error) ||
        !es_task_outlook(p->arena, task, &p->plan.load, &p->outlook, error)) {
        return false;
    }
    es_limits_change_to(&task->limits, &p->plan.load, change);
    if (!es_task_shares(task, change, p->outlook.settings, shares, error)) {
        return false;
    }
    const double tolerated = p->relaxation.variances && p->count == 1 ? MISS_BEYOND : MISS_WITHIN;
    p->missed = 0;
    p->true_enough = true;
    for (size_t g = 0; g < task->survey.gauge_count; g++) {
        const double truth = p->outlook.shares[g], miss = truth - shares[g];
        p->missed = fmax(p->missed, fabs(miss));
        p->true_enough =
            p->true_enough &&
            (truth <= 1 ? miss <= tolerated : shares[g] > 1 && miss <= MISS_BEYOND * truth);
    }
    return true;
}

static bool find_pieces(pass *p, es_search_start start, es_error *error) {
    const bool found = p->task->magnet->turning.turns
                           ? find_angles(p, error)
                           : es_find_pieces(p->arena, p->task, &p->relaxation, start, &p->plan.load,
                                            &p->enough, error);
    return found && check(p, error);
}

/* A method with a goal of its own would move pieces even in a field that is within the target, and
 * could spoil it. It does so only when told what to cancel. */
static bool has_nothing_to_do(const pass *p) {
    const es_plan_request *request = &p->task->request;
    return p->method.own_goal && p->task->share_now <= 1 && request->tuning.b0 == 0 &&
           request->tuning.md == 0 && request->order == 0 && request->b0_window == 0;
}

static bool relax(pass *p, const es_plan *blank, es_error *error) {
    es_method_function *method = has_nothing_to_do(p) ? es_relax_lp : p->method.relax;
    p->plan = *blank;
    if (!method(p->arena, p->task, &p->relaxation, &p->plan, error)) {
        return false;
    }
    if (!p->relaxation.change) {
        return true;
    }
    double *figures = p->plan.figures;
    figures[ES_FIGURE_CONTINUOUS_VOLUME] = es_limits_volume(&p->task->limits, p->relaxation.change);
    return es_task_ppm(p->task, p->relaxation.change, p->relaxation.settings,
                       &figures[ES_FIGURE_CONTINUOUS_PPM], error);
}

/* `auto` chooses few carriers by itself, and more if their whole pieces fall short. */
static bool plan_afresh(pass *p, const es_plan *blank, es_error *error) {
    es_task *task = p->task;
    for (;; task->attempt++) {
        if (!relax(p, blank, error) ||
            !find_pieces(p, (es_search_start){NULL, task->limits.present}, error)) {
            return false;
        }
        const bool few = p->relaxation.limits != &task->limits;
        if (!few || task->attempt >= ES_FEW_CARRIER_ATTEMPTS || p->enough) {
            task->limits = *p->relaxation.limits;
            task->attempt = ES_FEW_CARRIER_ATTEMPTS;
            return true;
        }
    }
}

static bool repair(pass *p, const es_plan *blank, es_error *error) {
    const es_task *task = p->task;
    const es_load draft = p->plan.load;
    es_relaxation *relaxation = &p->relaxation;
    double *change = ES_NEW(p->arena, double, es_channel_count(task->magnet));
    if (!es_arena_ok(p->arena, error) || (p->method.own_goal && !relax(p, blank, error))) {
        return false;
    }
    es_limits_change_to(&task->limits, &draft, change);
    es_margins margins = {0};
    if (relaxation->variances &&
        !es_find_margins(p->arena, task, &draft, relaxation->settings, &margins, error)) {
        return false;
    }
    if (!p->method.own_goal) {
        relaxation->goal = task->goal;
        relaxation->limits = &task->limits;
        relaxation->variances = margins.variances;
        relaxation->aim = fmin(relaxation->aim, REPAIR_AIM);
        relaxation->enough = margins.variances ? relaxation->enough : REPAIR_AIM;
        relaxation->rough = true;
    }
    if (!task->limits.curves) {
        return find_pieces(p, (es_search_start){&draft, task->limits.present}, error);
    }
    double *rows = ES_NEW(p->arena, double, relaxation->goal.effect.rows);
    if (!es_arena_ok(p->arena, error)) {
        return false;
    }
    es_goal_rows(&relaxation->goal, change, rows);
    es_goal_add_active(&relaxation->goal, p->outlook.settings, rows);
    const double share = es_goal_share(&relaxation->goal, rows), aim = relaxation->aim;
    relaxation->aim = fmax(aim, share * (share > FAR_FROM_AIM * aim ? LONG_STRIDE : SHORT_STRIDE));
    relaxation->enough = INFINITY;
    const bool found = find_pieces(p, (es_search_start){&draft, &draft}, error);
    relaxation->aim = aim;
    return found;
}

static bool limit_carriers(es_arena *arena, es_task *task, es_error *error) {
    return !task->request.limit_carriers || task->request.method == ES_METHOD_AUTO ||
           task->magnet->turning.turns ||
           es_choose_carriers(arena, task, &task->goal,
                              (es_carrier_choice){.most = task->request.max_carriers},
                              &task->limits, error);
}

/* With unsaturated iron this is Sanchez Lopez 2008, Fig. 2. A pass that gains nothing while the
 * goal is still untrue has stalled, and has not settled. */
bool es_run_passes(es_arena *arena, es_task *task, es_method_steps method, es_plan *plan,
                   es_outlook *outlook, es_error *error) {
    const bool coupled = task->limits.curves != NULL;
    const es_plan blank = *plan;
    pass p = {.arena = arena, .task = task, .method = method, .count = 1};
    if (!limit_carriers(arena, task, error) || !plan_afresh(&p, &blank, error)) {
        return false;
    }
    const double uncoupled = p.outlook.shares[0] * task->request.target_ppm;
    pass best = p;
    bool settled = p.true_enough || (method.own_goal && !coupled);
    while (!settled && p.count < (coupled ? MOST_COUPLED_PASSES : MOST_PASSES)) {
        p.count++;
        if (!es_task_aim_again(arena, task, &p.plan.load, &p.outlook, error) ||
            !(coupled && p.count <= FRESH_PASSES ? plan_afresh(&p, &blank, error)
                                                 : repair(&p, &blank, error))) {
            return false;
        }
        const bool gains = p.outlook.share < (1 - LEAST_GAIN) * best.outlook.share;
        settled = p.true_enough && (p.outlook.share <= 1 || !coupled || !gains);
        /* Within the limits, the later pass has judged its margins on more rows. */
        best = p.outlook.share < fmax(best.outlook.share, 1) ? p : best;
    }
    *plan = best.plan;
    *outlook = best.outlook;
    if (coupled) {
        plan->figures[ES_FIGURE_UNCOUPLED_PPM] = uncoupled;
        plan->figures[ES_FIGURE_COUPLING_PASSES] = p.count;
    }
    if (coupled && !settled) {
        plan->solver = ES_OUT_OF_TIME;
        es_plan_note(plan,
                     "The coupled plan did not converge in %d passes; the last was %.3g ppm off. "
                     "This is the best of them, and its prediction includes the coupling.",
                     p.count, p.missed * task->request.target_ppm);
    }
    return true;
}
