#include "plan/pieces/search.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/pieces/energy.h"

#define T(name, value)                                                                             \
    ({                                                                                             \
        static double v_ = NAN;                                                                    \
        if (isnan(v_))                                                                             \
            v_ = getenv(#name) ? atof(getenv(#name)) : (value);                                    \
        v_;                                                                                        \
    })

enum {
    MOVES_PER_EPOCH = 500,
    EPOCHS_PER_LANE = 4,
    FEWEST_EPOCHS = 200,
    MOST_EPOCHS = 1400,
    OVERTIME = 4,
    USUAL_ROWS = 768,
};

#define WARM T(WARM_, 1e-2)
#define COLD T(COLD_, 7e-4)
#define WIDE T(WIDE_, 0.95)
#define NARROW T(NARROW_, 0.6)
#define NARROW_WITH_MARGINS 0.85
#define PRICE T(PRICE_, 10.0)

/* What the search knows of a section, in shares of its limit. */
typedef struct {
    double continuous, best;
} standing;

typedef struct {
    const es_task *task;
    const es_relaxation *relaxation;
    es_goal goal;
    es_search_space space;
    es_tally tally;
    es_mover mover;
    es_energy energy;
    double *change, *variances, *exact;
    standing *standings;
    double *shares, *walls, *scales; /* by section */
    bool coarse;
    double level, cost;
    double temperature, price; /* in units of the energy, and that for each unit of cost */
    double closest;            /* the least of the worst share since the last epoch began */
    es_load best;
    double best_score, best_share;
} search;

#define COARSE_SHARE 3.0

bool es_pieces_are_coarse(const es_task *task, const double *change) {
    const es_magnet *magnet = task->magnet;
    double effect = 0, weight = 0;
    for (size_t i = 0; i < es_channel_count(magnet); i++) {
        const size_t site = i / magnet->axis_count;
        double smallest = task->limits.largest[i];
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            if (es_channel_of(magnet, site, kind) == i && task->limits.usable[kind]) {
                smallest = fmin(smallest, fabs(es_kind_moment(magnet, site, kind)));
            }
        }
        if (change[i] != 0) {
            effect += fabs(change[i]) * smallest *
                      es_peak_to_peak(es_column(task->goal.effect, i), task->goal.parts[0].count);
            weight += fabs(change[i]);
        }
    }
    return effect > COARSE_SHARE * task->request.target_ppm * weight;
}

/* Returns the worst. A firm section counts only if it is broken, and then as far worse. */
static double find_shares(search *s) {
    double worst = 0;
    for (size_t k = 0; k < s->space.section_count; k++) {
        const es_search_section *section = &s->space.sections[k];
        s->shares[k] = es_energy_share(&s->energy, k);
        if (section->firm) {
            worst = fmax(worst, s->shares[k] > 1 ? 1e6 * s->shares[k] : 0);
        } else {
            s->shares[k] /= fabs(1 + s->level * ES_PPM);
            worst = fmax(worst, s->shares[k]);
        }
    }
    return worst;
}

static void consider(search *s) {
    const es_relaxation *relaxation = s->relaxation;
    const double worst = find_shares(s);
    s->closest = fmin(s->closest, worst);
    if (worst > fmax(relaxation->aim, 1.3 * s->best_share)) {
        return;
    }
    const double thrift = worst > relaxation->enough ? T(THRIFT_, 0.03)
                          : relaxation->variances    ? 0.03
                                                     : 0.15;
    double score = thrift * log1p(fmax(s->cost, 0));
    for (size_t k = 0; k < s->space.section_count; k++) {
        const es_search_section *section = &s->space.sections[k];
        const double aim = section->firm ? 1 : relaxation->aim;
        const double stake = section->firm ? 1000 : section->leading ? 30 : 10;
        score += s->shares[k] > aim ? log(s->shares[k] / aim) : 0;
        score += s->shares[k] > (section->firm ? 1 : relaxation->enough) ? stake : 0;
    }
    if (score < s->best_score) {
        s->best_score = score;
        s->best_share = worst;
        for (size_t k = 0; k < s->space.section_count; k++) {
            s->standings[k].best = s->shares[k];
        }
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
        -s->temperature * logf((float)es_mover_uniform(&s->mover)) - s->price * move.cost;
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

static void begin_epoch(search *s, size_t epoch, double effort) {
    if (epoch % 64 == 0) {
        synchronise(s);
    } else if (epoch % 4 == 0) {
        s->cost = es_mover_survey(&s->mover);
    }
    const double narrow = s->relaxation->variances ? NARROW_WITH_MARGINS : NARROW;
    const double closing = WIDE + (narrow - WIDE) * es_square(fmax(effort, 0));
    double leading = 1;
    for (size_t k = 0; k < s->space.section_count; k++) {
        const standing *known = &s->standings[k];
        s->scales[k] =
            fmax(s->relaxation->aim, es_clamp(known->continuous, T(LOW_, 0.6) * known->best,
                                              T(CAP_, 0.9) * known->best));
        s->walls[k] = s->space.sections[k].firm ? WIDE : s->scales[k] * closing;
        leading = s->space.sections[k].leading ? s->scales[k] : leading;
    }
    for (size_t k = 0; k < s->space.section_count; k++) {
        s->scales[k] = s->space.sections[k].firm ? 1 : s->scales[k] / leading;
    }
    const double freedom =
        (double)es_min_size(s->goal.effect.rows < 64 ? 64 : s->goal.effect.rows, s->space.lanes);
    s->temperature =
        leading * leading * pow(USUAL_ROWS / freedom, 0.7) * WARM * pow(COLD / WARM, effort);
    s->price =
        PRICE * pow(COLD / WARM, -effort * T(KEEP_, 0)) * s->temperature / s->mover.least_cost;
    es_energy_tighten(&s->energy, s->walls, s->scales);
    s->price = fmax(s->price, s->coarse * T(KAPPA_, 0.03) * exp(-(double)epoch / T(TAU_, 100)) *
                                  s->energy.energy / s->mover.least_cost);
    if (epoch % 8 == 0) {
        es_energy_price_risk(&s->energy);
    }
    if (T(TRACE_, 0) && epoch % (size_t)T(TRACE_, 0) == 0) {
        fprintf(stderr, "ep %zu eff %.2f closest %.3f best %.3f cost %.1f score %.3f:", epoch,
                effort, s->closest, s->best_share, s->cost, s->best_score);
        for (size_t k = 0; k < s->space.section_count; k++)
            fprintf(stderr, " %.3f(%.3f)", s->shares[k], s->standings[k].continuous);
        fprintf(stderr, " push %.3f\n",
                s->energy.walls[s->space.section_count - 1].push /
                    s->walls[s->space.section_count - 1] /
                    (double)s->space.sections[s->space.section_count - 1].count);
    }
    s->closest = INFINITY;
}

/* The work is counted in moves, never in seconds, so that the result is repeatable. */
static bool anneal(search *s, double effort, es_error *error) {
    const double share = fmin(1, sqrt(2.0 * USUAL_ROWS / (double)s->space.rows));
    const size_t whole = (size_t)es_clamp((double)(EPOCHS_PER_LANE * s->space.lanes), FEWEST_EPOCHS,
                                          share * T(EPOCHS_, MOST_EPOCHS));
    const size_t epochs = s->relaxation->rough ? es_max_size(whole / 4, FEWEST_EPOCHS) : whole;
    double record = s->best_score;
    for (size_t epoch = 0, improved = 0;; epoch++) {
        const bool short_of_aim = s->best_share > s->relaxation->enough;
        const size_t patience = short_of_aim ? 3 * whole / 2 : epochs / 3;
        if (epoch >= (short_of_aim ? OVERTIME * whole : epochs) || epoch > improved + patience) {
            if (T(TRACE_, 0))
                fprintf(stderr, "done ep %zu best %.3f score %.3f\n", epoch, s->best_share,
                        s->best_score);
            return true;
        }
        if (!es_progress_step(s->task->progress, "Whole pieces",
                              (double)epoch / (double)es_max_size(epochs, epoch + epochs / 8),
                              error)) {
            return false;
        }
        /* Overtime starts again from half effort, to try another valley. */
        effort =
            effort >= 1
                ? 0.5
                : fmax(effort + (s->closest <= s->relaxation->aim ? -3.0 : 1.0) / (double)epochs,
                       -1);
        begin_epoch(s, epoch, effort);
        for (size_t i = 0; i < MOVES_PER_EPOCH; i++) {
            step(s);
        }
        if (s->best_score < record - 1e-4) {
            record = s->best_score;
            improved = epoch;
        }
    }
}

static bool set_up(es_arena *arena, search *s, const es_load *anchor, const es_load *first,
                   es_error *error) {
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
    s->standings = ES_NEW(arena, standing, s->space.section_count);
    s->shares = ES_NEW(arena, double, s->space.section_count);
    s->walls = ES_NEW(arena, double, s->space.section_count);
    s->scales = ES_NEW(arena, double, s->space.section_count);
    s->energy = es_energy_new(arena, &s->space, relaxation->variances);
    if (!es_tally_create(arena, relaxation->limits, relaxation->domain, first, &s->tally, error) ||
        !es_mover_create(arena, s->task, relaxation, &s->space, &s->tally, anchor, &random,
                         &s->mover, error)) {
        return false;
    }
    set_rows(s, relaxation->change);
    find_shares(s);
    for (size_t k = 0; k < s->space.section_count; k++) {
        s->standings[k].continuous = s->shares[k];
    }
    return true;
}

bool es_find_pieces(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                    es_search_start start, es_load *load, bool *enough, es_error *error) {
    ES_SCRATCH(scratch);
    const es_load *first = start.draft ? start.draft : relaxation->limits->present;
    search s = {.task = task,
                .relaxation = relaxation,
                .coarse = !start.draft && es_pieces_are_coarse(task, relaxation->change),
                .best = es_load_copy(arena, first),
                .best_score = INFINITY,
                .best_share = INFINITY,
                .closest = INFINITY};
    if (!es_arena_ok(arena, error) || !set_up(&scratch, &s, start.anchor, first, error) ||
        !es_tally_trim(&s.tally, error)) {
        return false;
    }
    *load = s.best;
    /* Changing nothing is a candidate too. */
    synchronise(&s);
    *enough = s.best_share <= relaxation->aim;
    if (*enough || s.space.lanes == 0) {
        return true;
    }
    if (!start.draft && !(es_tally_create(&scratch, relaxation->limits, relaxation->domain, first,
                                          &s.tally, error) &&
                          es_tally_round(&s.tally, relaxation->change, error))) {
        return false;
    }
    synchronise(&s);
    const bool done = anneal(&s, start.draft ? T(REPAIR_, 0.5) : 0, error);
    *enough = s.best_share <= fmin(relaxation->enough, 1);
    return done;
}
