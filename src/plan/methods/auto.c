/* The best plan that can be built: the least material for the fewest rounds. */
#include "plan/methods/methods.h"

#include "base/numeric.h"
#include "plan/carriers.h"
#include "plan/explain.h"
#include "plan/margins.h"
#include "plan/pieces/schedule.h"
#include "plan/pieces/tally.h"

/* Aims, as shares of the limits. Where the errors are sure to need another round, a low aim leaves
 * that round only those errors to correct, which takes few pieces. It is lower still once the
 * response is learnt, since the fine detail then comes out as planned. */
#define EARLY_AIM 0.83
#define LOW_AIM 0.75
/* The aim where a low one would cost more than this share of all the material. */
#define BARE_AIM 0.99
#define CHEAP 0.2
/* In a last round each row has a margin of its own, and a tenth over still passes more often than
 * not. */
#define LAST_AIM 0.97
#define LAST_ENOUGH 1.1
/* The continuous layout stays this far under the aim, and leaves the rest to rounding. */
#define ROUNDING_ROOM 0.94

/* A round is taken for the last if its errors take less than a share of the DSV's limit: the larger
 * one only if its margins take at most so many times the material. */
#define SURE_ERROR_SHARE 0.35
#define LAST_ERROR_SHARE 0.6
#define MARGIN_MATERIAL 2.0
/* Before any response is learnt the errors are a fifth or more of what is cancelled. */
#define UNLEARNT_SHARE 5.0

/* The continuous layout comes this near to a floor. Coarse pieces lose all that the last of the
 * material gains, so they start this much further off. */
#define ABOVE_FLOOR 1.015
#define COARSE_ABOVE_FLOOR 1.4

/* Fewer carriers may take this many times the material: in a last round, where the margins see to
 * the errors that it brings, and in an earlier one. */
#define LAST_MATERIAL 2.0
#define EARLY_MATERIAL 1.1

typedef struct {
    es_arena *arena;
    const es_task *task;
    es_relaxation *relaxation;
    es_plan *plan;
    es_goal goal; /* of the continuous layout */
    es_solution solution;
    bool within_reach;
} planner;

static bool solve_near_floor(planner *p, const es_linear_program *program, double share,
                             es_error *error) {
    const es_task *task = p->task;
    es_reach reach;
    if (!es_widen_to_reach(p->arena, program, ABOVE_FLOOR, task->progress, &reach, error)) {
        return false;
    }
    if (p->relaxation->limits == &task->limits) {
        es_note_floor(task, &reach.floor, share, p->plan);
    }
    const bool coarse = es_grain(task, reach.floor.solution.change) > ES_COARSE_GRAIN;
    es_solver *solver = coarse ? es_draft : es_solve_barrier;
    p->goal = es_goal_scaled(p->arena, &reach.goal, coarse ? COARSE_ABOVE_FLOOR : 1);
    if (!es_arena_ok(p->arena, error) ||
        !solver(p->arena, program, task->progress, &p->solution, error)) {
        return false;
    }
    /* The floor's own layout will do, with more material. */
    p->solution = p->solution.status == ES_SOLVED ? p->solution : reach.floor.solution;
    es_note_solver(p->plan, "The barrier method", p->solution.status);
    return true;
}

/* Solves for the relaxation's aim. Where that is out of reach it comes near the floor, unless it is
 * only a trial. */
static bool solve(planner *p, const double *margins, bool trial, es_error *error) {
    const double share = p->relaxation->aim < 1 ? ROUNDING_ROOM * p->relaxation->aim : 1;
    es_linear_program program;
    p->goal = es_goal_scaled(p->arena, &p->task->goal, share);
    p->goal.margins = margins;
    if (!es_arena_ok(p->arena, error) ||
        !es_linear_program_create(p->arena, &p->goal, p->relaxation->limits, NULL, &program,
                                  error) ||
        !es_draft(p->arena, &program, p->task->progress, &p->solution, error)) {
        return false;
    }
    p->within_reach = p->solution.status == ES_SOLVED;
    if (!p->within_reach && !trial && !solve_near_floor(p, &program, share, error)) {
        return false;
    }
    p->relaxation->change = p->solution.change;
    p->relaxation->settings = p->solution.settings;
    return true;
}

/* Whether the field passes as it stands, or would if the map could tell. */
static bool is_done(const es_task *task, bool *done, es_error *error) {
    ES_SCRATCH(scratch);
    es_acceptance now;
    *done = task->share_now <= 1;
    if (!*done || task->request.points_only || task->estimate->thin) {
        return true;
    }
    if (!es_acceptance_for_target(&scratch, task->estimate, task->request.target_ppm, &now,
                                  error)) {
        return false;
    }
    *done = es_is_met(&now);
    return true;
}

/* The low aim costs material. It is given up where that is a large share of all there is, and
 * lowered where the next round should be the last. */
static bool aim_early(planner *p, es_error *error) {
    const bool learnt = p->task->estimate->review.compared;
    const es_limits *limits = &p->task->limits;
    double material = p->solution.cost;
    for (size_t i = 0; i < es_channel_count(limits->magnet); i++) {
        material += limits->largest[i] > 0 ? fabs(limits->held[i]) / limits->largest[i] : 0;
    }
    const bool coarse = es_grain(p->task, p->solution.change) > ES_COARSE_GRAIN;
    const bool cheap = !coarse && p->solution.slope * log(BARE_AIM / EARLY_AIM) <= CHEAP * material;
    p->relaxation->rough = !learnt && !coarse;
    if (cheap && !learnt) {
        return true;
    }
    p->relaxation->aim = cheap ? LOW_AIM : BARE_AIM;
    return solve(p, NULL, false, error);
}

/* The margins are those of the first layout. One that takes far more material would need wider
 * ones, so the search then starts from the first, and weighs each piece's error itself. */
static bool aim_last(planner *p, const es_margins *margins, es_error *error) {
    const planner early = *p;
    const es_relaxation plain = *p->relaxation;
    p->relaxation->aim = LAST_AIM;
    if (!solve(p, margins->margins, true, error)) {
        return false;
    }
    if (!p->within_reach || p->solution.cost > MARGIN_MATERIAL * early.solution.cost + 1) {
        *p = early;
        *p->relaxation = plain;
        if (margins->error_share > SURE_ERROR_SHARE) {
            return aim_early(p, error);
        }
        /* There is no room to do without carriers. */
        p->within_reach = false;
    }
    p->relaxation->aim = LAST_AIM;
    p->relaxation->enough = LAST_ENOUGH;
    p->relaxation->variances = margins->variances;
    return true;
}

static bool choose_aim(planner *p, es_error *error) {
    const es_task *task = p->task;
    const bool learnt = task->estimate->review.compared;
    es_margins margins = {.error_share = INFINITY};
    es_tally rounded;
    if ((learnt || task->share_now < UNLEARNT_SHARE) &&
        !(es_tally_create(p->arena, &task->limits, NULL, task->limits.present, &rounded, error) &&
          es_tally_round(&rounded, p->solution.change, error) &&
          es_find_margins(p->arena, task, &rounded.load, p->solution.settings, &margins, error))) {
        return false;
    }
    return margins.error_share < LAST_ERROR_SHARE ? aim_last(p, &margins, error)
                                                  : aim_early(p, error);
}

static bool choose_carriers(planner *p, es_error *error) {
    const es_task *task = p->task;
    /* Two boards are both needed, and both within reach. */
    const bool later = task->magnet->carrier_count > 2 &&
                       es_load_amount(task->magnet, task->limits.present, NULL).pieces > 0;
    es_carrier_choice choice = {task->request.limit_carriers ? task->request.max_carriers
                                                             : SIZE_MAX,
                                .doublings = task->attempt};
    if (later && p->within_reach && p->solution.cost > 0 &&
        task->attempt < ES_FEW_CARRIER_ATTEMPTS) {
        choice.material = p->relaxation->variances ? LAST_MATERIAL : EARLY_MATERIAL;
    }
    es_limits *limits = ES_NEW(p->arena, es_limits, 1);
    if (!es_arena_ok(p->arena, error) ||
        !es_choose_carriers(p->arena, task, &p->goal, choice, limits, error)) {
        return false;
    }
    if (limits->frozen == task->limits.frozen) {
        return true;
    }
    p->relaxation->limits = limits;
    return solve(p, p->goal.margins, false, error);
}

bool es_relax_auto(es_arena *arena, const es_task *task, es_relaxation *relaxation, es_plan *plan,
                   es_error *error) {
    planner p = {.arena = arena, .task = task, .relaxation = relaxation, .plan = plan};
    bool done = false;
    if (!is_done(task, &done, error)) {
        return false;
    }
    *relaxation = (es_relaxation){.goal = task->goal,
                                  .limits = &task->limits,
                                  .aim = done ? 1 : EARLY_AIM,
                                  .enough = done ? 1 : BARE_AIM};
    /* The search for angles needs no start, and takes as few pieces as its aim allows. */
    if (task->magnet->turning.turns) {
        relaxation->aim = done ? 1 : LAST_AIM;
        return true;
    }
    return solve(&p, NULL, false, error) && (done || !p.within_reach || choose_aim(&p, error)) &&
           choose_carriers(&p, error);
}
