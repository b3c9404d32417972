#include "plan/angles/sweep.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

/* Finer than any hand or printer, and short to write. */
#define FINEST_STEP (M_PI / 1800)

enum {
    /* Each stage fixes a third of the angles left, so 4 % remain for the last. */
    ROUNDING_STAGES = 8,
    MOST_SWEEPS = 6, /* by then a sweep moves almost nothing */
};

typedef struct {
    es_draft *draft;
    es_smoothing smoothing;
    double value;
    double *trial, *slopes;
} sweeper;

static bool helps(sweeper *s, size_t site, double moment, double angle) {
    const es_draft *draft = s->draft;
    memcpy(s->trial, draft->rows, draft->problem->effect.rows * sizeof *s->trial);
    es_dial_effect(draft, site, moment, angle, s->trial);
    const double value =
        es_soft_share(draft->problem, s->trial, draft->margins, s->smoothing, s->slopes);
    const bool better = value < s->value * (1 - 1e-6);
    s->value = better ? value : s->value;
    return better;
}

static bool try_stack(sweeper *s, size_t site, size_t stack) {
    es_draft *draft = s->draft;
    const es_dial dial = draft->dials[site];
    const bool fills_or_empties = dial.moment == 0 || stack == 0;
    if ((fills_or_empties && draft->problem->magnet->fill_carriers) ||
        !es_draft_fits(draft, site, stack) ||
        !helps(s, site, draft->stacks[stack].moment, dial.angle)) {
        return false;
    }
    es_draft_fill(draft, site, stack, dial.angle);
    if (stack == 0 && es_load_site_is_empty(&draft->problem->held, site)) {
        es_draft_close(draft, site);
    }
    return true;
}

static bool try_turn(sweeper *s, size_t site, double turn) {
    const es_dial dial = s->draft->dials[site];
    if (turn == 0 || dial.moment == 0 || !helps(s, site, dial.moment, dial.angle + turn)) {
        return false;
    }
    es_draft_turn(s->draft, site, dial.angle + turn);
    return true;
}

static bool try_moves(sweeper *s, size_t site, double step) {
    const es_draft *draft = s->draft;
    size_t below = 0, above = 0;
    for (size_t stack = 0; stack < draft->stack_count; stack++) {
        below += draft->stacks[stack].moment < draft->dials[site].moment;
        above += draft->stacks[stack].moment <= draft->dials[site].moment;
    }
    return (below > 0 && try_stack(s, site, below - 1)) ||
           (above < draft->stack_count && try_stack(s, site, above)) || try_turn(s, site, step) ||
           try_turn(s, site, -step);
}

bool es_sweep(es_draft *draft, es_sharpness sharpness, double step, size_t *moves,
              es_error *error) {
    ES_SCRATCH(scratch);
    const es_angle_problem *problem = draft->problem;
    sweeper s = {draft, es_smoothing_for(draft, sharpness), 0,
                 ES_NEW(&scratch, double, problem->effect.rows),
                 ES_NEW(&scratch, double, problem->effect.rows)};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    s.value = es_soft_share(problem, draft->rows, draft->margins, s.smoothing, s.slopes);
    *moves = 0;
    for (size_t site = 0; site < problem->magnet->site_count; site++) {
        *moves += draft->dials[site].open && try_moves(&s, site, step);
    }
    return true;
}

static void round_dial(es_draft *draft, size_t site, double step) {
    es_draft_turn(draft, site, step * round(draft->dials[site].angle / step));
}

/* Fixes the third of the angles left that are nearest to a step. */
static void fix_nearest(es_draft *draft, double step, bool *fixed, double *nearness,
                        size_t *order) {
    const size_t sites = draft->problem->magnet->site_count;
    size_t left = 0;
    for (size_t site = 0; site < sites; site++) {
        const es_dial *dial = &draft->dials[site];
        const bool loose = dial->open && !fixed[site];
        nearness[site] = loose ? -fabs(remainder(dial->angle, step)) : -INFINITY;
        left += loose;
    }
    es_order_by_falling(nearness, sites, order);
    for (size_t i = 0; i < (left + 2) / 3; i++) {
        round_dial(draft, order[i], step);
        fixed[order[i]] = true;
    }
}

bool es_round_angles(es_draft *draft, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = draft->problem->magnet;
    const double step = magnet->turning.step;
    bool *fixed = ES_NEW(&scratch, bool, draft->dial_count);
    double *nearness = ES_NEW(&scratch, double, magnet->site_count);
    size_t *order = ES_NEW(&scratch, size_t, magnet->site_count), moves = step > 0;
    bool ok = es_arena_ok(&scratch, error);
    /* The angles that are still loose make up for those that have been rounded. */
    for (int stage = 0; ok && step > 0 && stage < ROUNDING_STAGES; stage++) {
        fix_nearest(draft, step, fixed, nearness, order);
        ok = es_descend(draft, ES_KEEN, fixed, error);
    }
    for (size_t site = 0; ok && site < magnet->site_count; site++) {
        if (draft->dials[site].open) {
            round_dial(draft, site, step > 0 ? step : FINEST_STEP);
        }
    }
    for (int sweep = 0; ok && moves > 0 && sweep < MOST_SWEEPS; sweep++) {
        ok = es_sweep(draft, ES_KEEN, step, &moves, error);
    }
    return ok;
}
