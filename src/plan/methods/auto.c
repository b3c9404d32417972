/* The best plan that can be built: the least material for the fewest rounds. */
#include "plan/methods/methods.h"

#include "base/numeric.h"
#include "plan/carriers.h"
#include "plan/explain.h"
#include "plan/margins.h"
#include "plan/pieces/search.h"
#include "plan/pieces/tally.h"
#include <stdio.h>
#include <stdlib.h>

#define T(name, value)                                                                             \
    ({                                                                                             \
        static double v_ = NAN;                                                                    \
        if (isnan(v_))                                                                             \
            v_ = getenv(#name) ? atof(getenv(#name)) : (value);                                    \
        v_;                                                                                        \
    })

/* The continuous layout stays this far under the aim of its pieces. */
#define ROUNDING_ROOM 0.94
/* Shares of the limits. Where the errors are sure to need another round, a low aim leaves that
 * round only those errors to correct. In the last round each row has a margin of its own. */
#define EARLY_AIM T(EARLY_, 0.83)
#define LOW_AIM T(LOWAIM_, 0.75)
#define MARGIN_MATERIAL 2.0
#define LAST_AIM T(LAST_, 0.97)
#define LAST_ENOUGH 1.1
/* The aim where margins cannot be had, or a low one costs more than this share of the material. */
#define BARE_AIM 0.99
#define CHEAP T(CHEAP_, 0.2)
/* A round may be the last if its errors take less than this share of the DSV's limit. Before any
 * response is learnt they are a fifth or so of what is cancelled, which saves asking. */
#define LAST_ERROR_SHARE T(ERR_, 0.6)
#define UNLEARNT_SHARE 5.0
#define ABOVE_FLOOR T(ABOVE_, 1.015)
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

/* Solves for the relaxation's aim, or as near the floor as is worth while. */
static bool solve(planner *p, const double *margins, es_error *error) {
    const es_task *task = p->task;
    const double share = p->relaxation->aim < 1 ? ROUNDING_ROOM * p->relaxation->aim : 1;
    es_linear_program program;
    es_reach reach;
    p->goal = es_goal_scaled(p->arena, &task->goal, share);
    p->goal.margins = margins;
    if (!es_arena_ok(p->arena, error) ||
        !es_linear_program_create(p->arena, &p->goal, p->relaxation->limits, NULL, &program,
                                  error) ||
        !es_draft(p->arena, &program, task->progress, &p->solution, error)) {
        return false;
    }
    p->within_reach = p->solution.status == ES_SOLVED;
    if (!p->within_reach) {
        if (!es_widen_to_reach(p->arena, &program, ABOVE_FLOOR, task->progress, &reach, error)) {
            return false;
        }
        if (!margins && p->relaxation->limits == &task->limits) {
            es_note_floor(task, &reach.floor, share, p->plan);
        }
        p->goal = reach.goal;
        if (!es_draft(p->arena, &program, task->progress, &p->solution, error)) {
            return false;
        }
        p->solution = p->solution.status == ES_SOLVED ? p->solution : reach.floor.solution;
        es_note_solver(p->plan, "The barrier method", p->solution.status);
    }
    if (T(TRACE_, 0))
        fprintf(stderr, "solve share %.3f cost %.1f slope %.1f reach %d\n", p->solution.share,
                p->solution.cost, p->solution.slope, p->within_reach);
    p->relaxation->change = p->solution.change;
    p->relaxation->settings = p->solution.settings;
    return true;
}

/* How far the ranges of the field as it stands reach, as a share of the limits; 0 if it passes, or
 * if no plan could make it. */
static bool find_doubt(const es_task *task, double *doubt, es_error *error) {
    ES_SCRATCH(scratch);
    es_acceptance now;
    *doubt = 0;
    if (task->request.points_only || task->estimate->thin) {
        return true;
    }
    if (!es_acceptance_for_target(&scratch, task->estimate, task->request.target_ppm, &now,
                                  error)) {
        return false;
    }
    for (size_t i = 0; i < now.row_count && !es_is_met(&now); i++) {
        const es_acceptance_row *row = &now.rows[i];
        *doubt = fmax(*doubt, fmax(es_place_in_limit(&row->requirement, row->value.high),
                                   -es_place_in_limit(&row->requirement, row->value.low)));
    }
    return true;
}

/* The low aim costs material. It is given up where that is a large share of all there is, and
 * lowered where the next round should be the last. */
static bool aim_early(planner *p, bool learnt, es_error *error) {
    const es_limits *limits = &p->task->limits;
    double material = p->solution.cost;
    for (size_t i = 0; i < es_channel_count(limits->magnet); i++) {
        material += limits->largest[i] > 0 ? fabs(limits->held[i]) / limits->largest[i] : 0;
    }
    const bool coarse = es_pieces_are_coarse(p->task, p->solution.change);
    const bool cheap = !coarse && p->solution.slope * log(BARE_AIM / EARLY_AIM) <= CHEAP * material;
    p->relaxation->rough = !learnt && !coarse;
    if (cheap && !learnt) {
        return true;
    }
    p->relaxation->aim = cheap ? LOW_AIM : BARE_AIM;
    return solve(p, NULL, error);
}

/* The margins are those of the first layout. One that takes far more material would need wider
 * ones, so the search then starts from the first, and weighs each piece's error itself. */
static bool aim_last(planner *p, const es_margins *margins, es_error *error) {
    const planner early = *p;
    es_relaxation *relaxation = p->relaxation;
    relaxation->aim = LAST_AIM;
    relaxation->enough = LAST_ENOUGH;
    relaxation->variances = margins->variances;
    if (!solve(p, margins->margins, error)) {
        return false;
    }
    if (!p->within_reach || p->solution.cost > MARGIN_MATERIAL * early.solution.cost + 1) {
        *p = early;
        p->within_reach = false;
        relaxation->change = p->solution.change;
        relaxation->settings = p->solution.settings;
    }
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
    if (T(TRACE_, 0))
        fprintf(stderr, "error share %.2f now %.2f\n", margins.error_share, task->share_now);
    return margins.error_share < LAST_ERROR_SHARE ? aim_last(p, &margins, error)
                                                  : aim_early(p, learnt, error);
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
    return solve(p, p->goal.margins, error);
}

bool es_relax_auto(es_arena *arena, const es_task *task, es_relaxation *relaxation, es_plan *plan,
                   es_error *error) {
    planner p = {.arena = arena, .task = task, .relaxation = relaxation, .plan = plan};
    double doubt = INFINITY;
    if (task->share_now <= 1 && !find_doubt(task, &doubt, error)) {
        return false;
    }
    *relaxation = (es_relaxation){.goal = task->goal,
                                  .limits = &task->limits,
                                  .aim = doubt > 0 ? EARLY_AIM : 1,
                                  .enough = doubt > 0 ? BARE_AIM : 1};
    /* The search for angles needs no start, and takes as few pieces as its aim allows. */
    if (task->magnet->turning.turns) {
        relaxation->aim = doubt > 0 ? LAST_AIM : 1;
        return true;
    }
    return solve(&p, NULL, error) && (doubt == 0 || !p.within_reach || choose_aim(&p, error)) &&
           choose_carriers(&p, error);
}
