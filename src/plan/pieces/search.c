#include "plan/pieces/search.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/pieces/energy.h"
#include "plan/pieces/schedule.h"

/* Epochs between chores, each as often as its cost allows: clearing the rounding of single
 * precision, listing the busy lanes, and pricing the risks. */
enum {
    SYNCHRONISE_EVERY = 64,
    SURVEY_EVERY = 4,
    PRICE_RISK_EVERY = 8,
};

/* A load's score is the log of how far each section misses the aim, and this times the log of what
 * it handles. So twice the handling has to gain 10 %, or only 2 % where the target or another round
 * is at stake. */
#define THRIFT 0.15
#define THRIFT_AT_STAKE 0.03
/* Opening the magnet at all is worth this many of the largest pieces. Without it, a field just
 * outside its limits would be left there to save a handful. */
#define ROUND_COST 10.0
/* A section that falls short adds more than any of that can: the leading one more than two others,
 * and a firm one more than all. */
#define STAKE 10.0
#define LEADING_STAKE 30.0
#define FIRM_STAKE 1e4
/* No saving makes up for a share this many times the best. */
#define HOPELESS 1.3
/* Up to this share of the limits, the load in the trays is worth polishing as it stands. */
#define NEARLY_RIGHT 1.3

typedef struct {
    const es_task *task;
    const es_relaxation *relaxation;
    es_goal goal; /* the relaxation's, without its active terms */
    es_search_space space;
    es_tally tally;
    es_mover mover;
    es_energy energy;
    es_schedule schedule;
    double *change, *variances, *exact;
    double *shares; /* by section */
    double level, cost;
    double price; /* the energy for each unit of cost */
    es_load best;
} search;

/* Returns the worst. A firm section counts only if it is broken, and then as far worse. */
static double find_shares(const search *s, double *shares) {
    double worst = 0;
    for (size_t k = 0; k < s->space.section_count; k++) {
        shares[k] = es_energy_share(&s->energy, k);
        if (s->space.sections[k].firm) {
            worst = fmax(worst, shares[k] > 1 ? FIRM_STAKE * shares[k] : 0);
        } else {
            shares[k] /= fabs(1 + s->level * ES_PPM);
            worst = fmax(worst, shares[k]);
        }
    }
    return worst;
}

static double score_of(const search *s, double worst) {
    const es_relaxation *relaxation = s->relaxation;
    const bool at_stake = worst > relaxation->enough || relaxation->variances;
    double score = (at_stake ? THRIFT_AT_STAKE : THRIFT) * log(ROUND_COST + fmax(s->cost, 0));
    for (size_t k = 0; k < s->space.section_count; k++) {
        const es_search_section *section = &s->space.sections[k];
        const double share = s->shares[k], aim = section->firm ? 1 : relaxation->aim;
        score += share > aim ? log(share / aim) : 0;
        if (section->firm) {
            score += share > 1 ? FIRM_STAKE : 0;
        } else if (share > relaxation->enough) {
            score += section->leading ? LEADING_STAKE : STAKE;
        }
    }
    return score;
}

static void consider(search *s) {
    es_schedule *schedule = &s->schedule;
    const double worst = find_shares(s, s->shares);
    schedule->closest = fmin(schedule->closest, worst);
    if (worst > fmax(s->relaxation->aim, HOPELESS * schedule->best_share)) {
        return;
    }
    const double score = score_of(s, worst);
    if (score < schedule->best_score) {
        schedule->best_score = score;
        schedule->best_share = worst;
        memcpy(schedule->best, s->shares, s->space.section_count * sizeof(double));
        memcpy(s->best.counts, s->tally.load.counts,
               s->best.site_count * s->best.kind_count * sizeof(int32_t));
    }
}

static void set_rows(search *s, const double *change) {
    es_goal_rows(&s->goal, change, s->exact);
    es_energy_set(&s->energy, s->exact, s->variances);
    s->level = es_dot(s->goal.level, change, s->goal.effect.columns);
}

/* Recomputes in double precision what the moves have been updating in single. */
static void synchronise(search *s) {
    const es_limits *limits = s->relaxation->limits;
    es_limits_change_to(limits, &s->tally.load, s->change);
    if (s->relaxation->variances) {
        es_handling_variances(limits->magnet, limits->present, &s->tally.load, 0, s->variances);
    }
    set_rows(s, s->change);
    s->cost = es_mover_survey(&s->mover);
    consider(s);
}

static void step(search *s) {
    es_move move;
    if (!es_move_make(&s->mover, &move)) {
        return;
    }
    bool changes = move.cost != 0;
    for (size_t k = 0; k < move.lane_count; k++) {
        changes = changes || move.moments[k] != 0;
    }
    const double allowance =
        -s->schedule.temperature * logf((float)es_mover_uniform(&s->mover)) - s->price * move.cost;
    if (!changes || !es_energy_try(&s->energy, &move, allowance)) {
        es_move_undo(&s->mover, &move);
        return;
    }
    es_energy_accept(&s->energy, &move);
    for (size_t k = 0; k < move.lane_count; k++) {
        s->level += move.moments[k] * s->goal.level[s->space.channels[move.lanes[k]]];
    }
    s->cost += move.cost;
    consider(s);
}

static bool anneal(search *s, es_error *error) {
    es_schedule *schedule = &s->schedule;
    while (es_schedule_next(schedule)) {
        if (!es_progress_step(s->task->progress, "Whole pieces", schedule->fraction, error)) {
            return false;
        }
        if (schedule->epoch % SYNCHRONISE_EVERY == 0) {
            synchronise(s);
        } else if (schedule->epoch % SURVEY_EVERY == 0) {
            s->cost = es_mover_survey(&s->mover);
        }
        es_energy_tighten(&s->energy, schedule->walls, schedule->scales);
        if (schedule->epoch % PRICE_RISK_EVERY == 1) {
            es_energy_price_risk(&s->energy);
        }
        s->price = es_schedule_price(schedule, s->energy.energy) / s->mover.least_cost;
        for (size_t i = 0; i < ES_MOVES_PER_EPOCH; i++) {
            step(s);
        }
    }
    return true;
}

static bool set_up(es_arena *arena, search *s, es_search_start start, es_error *error) {
    const es_relaxation *relaxation = s->relaxation;
    es_random random = es_random_start(s->task->request.seed, 0);
    if (!es_goal_without_active(arena, &relaxation->goal, relaxation->change, relaxation->settings,
                                &s->goal, error) ||
        !es_search_space_create(arena, &s->goal, relaxation, &random, &s->space, error)) {
        return false;
    }
    s->change = ES_NEW(arena, double, s->goal.effect.columns);
    s->variances = ES_NEW(arena, double, s->goal.effect.columns);
    s->exact = ES_NEW(arena, double, s->goal.effect.rows);
    s->shares = ES_NEW(arena, double, s->space.section_count);
    s->energy = es_energy_new(arena, &s->space, relaxation->variances);
    s->schedule = es_schedule_new(arena, &s->space, relaxation,
                                  es_grain(s->task, relaxation->change), start.draft != NULL);
    if (!es_tally_create(arena, relaxation->limits, relaxation->domain, &s->best, &s->tally,
                         error) ||
        !es_mover_create(arena, s->task, relaxation, &s->space, &s->tally, start.anchor, &random,
                         &s->mover, error)) {
        return false;
    }
    set_rows(s, relaxation->change);
    find_shares(s, s->schedule.continuous);
    return true;
}

static bool start_from_rounding(es_arena *arena, search *s, es_error *error) {
    const es_relaxation *relaxation = s->relaxation;
    if (!es_tally_create(arena, relaxation->limits, relaxation->domain, relaxation->limits->present,
                         &s->tally, error) ||
        !es_tally_round(&s->tally, relaxation->change, error)) {
        return false;
    }
    synchronise(s);
    return true;
}

/* A warm search forgets the rounding that a nearly right load owes its field to. So one that ends
 * outside the limits goes back to its best load, and tries again from there, cold. */
static bool polish(es_arena *arena, search *s, es_error *error) {
    const es_relaxation *relaxation = s->relaxation;
    for (size_t turn = 0; turn < ES_POLISHES && s->schedule.best_share > 1; turn++) {
        if (!es_tally_create(arena, relaxation->limits, relaxation->domain, &s->best, &s->tally,
                             error)) {
            return false;
        }
        s->energy = es_energy_new(arena, &s->space, relaxation->variances);
        if (!es_arena_ok(arena, error)) {
            return false;
        }
        es_schedule_polish(&s->schedule);
        synchronise(s);
        if (!anneal(s, error)) {
            return false;
        }
    }
    return true;
}

/* In a last round a few pieces often do, where a new layout would handle hundreds. */
static bool improve(es_arena *arena, search *s, es_search_start start, es_error *error) {
    const double share = s->schedule.best_share;
    if (!start.draft && s->relaxation->variances && share > 1 && share < NEARLY_RIGHT) {
        if (!polish(arena, s, error)) {
            return false;
        }
        if (s->schedule.best_share <= 1) {
            return true;
        }
        es_schedule_restart(&s->schedule);
    }
    return (start.draft || start_from_rounding(arena, s, error)) && anneal(s, error) &&
           polish(arena, s, error);
}

bool es_find_pieces(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                    es_search_start start, es_load *load, bool *enough, es_error *error) {
    ES_SCRATCH(scratch);
    search s = {.task = task,
                .relaxation = relaxation,
                .best =
                    es_load_copy(arena, start.draft ? start.draft : relaxation->limits->present)};
    *load = s.best;
    if (!es_arena_ok(arena, error) || !set_up(&scratch, &s, start, error) ||
        !es_tally_trim(&s.tally, error)) {
        return false;
    }
    /* Changing nothing is a candidate too. */
    synchronise(&s);
    if (s.schedule.best_share > relaxation->aim && s.space.lanes > 0 &&
        !improve(&scratch, &s, start, error)) {
        return false;
    }
    *enough = s.schedule.best_share <= fmin(relaxation->enough, 1);
    return true;
}
