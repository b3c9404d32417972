#include "plan/pieces/search.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/pieces/band.h"

enum {
    MOVES_PER_EPOCH = 500,
    EPOCHS_PER_LANE = 4,
    FEWEST_EPOCHS = 200,
    MOST_EPOCHS = 2500,
    /* A search that is still short of the target goes on for this many times as long. */
    OVERTIME = 4,
    /* The temperatures and the time are set for a goal of this many rows. */
    USUAL_ROWS = 768,
};

/* Effort rises from 0 to 1 while the aim is missed, and falls while it is met. It cools the search,
 * over this range of the band's half width squared, and narrows the band. */
#define WARM 1e-2
#define COLD 7e-4
#define WIDE 0.95
#define NARROW 0.6
#define NARROW_WITH_MARGINS 0.85
/* The cheapest piece costs this many times the temperature, so chance puts none in. */
#define PRICE 10.0

typedef struct {
    const es_task *task;
    const es_relaxation *relaxation;
    es_search_space space;
    es_tally tally;
    es_mover mover;
    es_band band;
    double *change, *variances, *exact;
    double continuous; /* the spread of the relaxation */
    double level, cost;
    double temperature, price; /* in the band's energy, and that for each unit of cost */
    double closest;            /* the least spread since the last epoch began */
    es_load best;
    double best_score, best_spread;
} search;

void es_change_to(const es_task *task, const es_load *load, double *change) {
    es_load_moments(task->magnet, load, change);
    es_add_scaled(change, -1, task->limits.held, es_channel_count(task->magnet));
}

/* A miss of the bounds on B0 counts as spread. */
static double level_excess(const search *s, double level) {
    return 2 * fabs(level -
                    es_clamp(level, s->relaxation->goal.level_low, s->relaxation->goal.level_high));
}

/* Within the aim only the cost counts. Beyond it, twice the handling has to gain 10 %, or 2 % where
 * the target or another round is at stake. */
static void consider(search *s) {
    const es_range range = es_band_range(&s->band);
    const double spread =
        level_excess(s, s->level) + (s->relaxation->goal.floating
                                         ? (range.high - range.low) / fabs(1 + s->level * ES_PPM)
                                         : 2 * fmax(range.high, -range.low));
    s->closest = fmin(s->closest, spread);
    if (spread > fmax(s->relaxation->aim, 1.3 * s->best_spread)) {
        return;
    }
    const bool short_of_it = spread > s->relaxation->enough;
    const double thrift = short_of_it || s->relaxation->variances ? 0.03 : 0.15;
    const double score = short_of_it * 10 + log(fmax(spread / s->relaxation->aim, 1)) +
                         thrift * log1p(fmax(s->cost, 0));
    if (score < s->best_score) {
        s->best_score = score;
        s->best_spread = spread;
        memcpy(s->best.counts, s->tally.load.counts,
               s->best.site_count * s->best.kind_count * sizeof(int32_t));
    }
}

/* Recomputes in double precision what the moves have been updating in single. */
static void synchronise(search *s) {
    const es_goal *goal = &s->relaxation->goal;
    es_change_to(s->task, &s->tally.load, s->change);
    es_goal_rows(goal, s->change, s->exact);
    if (goal->floating) {
        es_remove_mean(s->exact, goal->effect.rows);
    }
    es_handling_variances(s->task->magnet, s->tally.present, &s->tally.load, 0, s->variances);
    es_band_set(&s->band, s->exact, s->variances);
    s->level = es_dot(goal->level, s->change, goal->effect.columns);
    s->cost = es_mover_survey(&s->mover);
    consider(s);
}

static void step(search *s) {
    es_move move;
    if (!es_move_make(&s->mover, &move)) {
        return;
    }
    double level = s->level;
    bool changes = move.cost != 0;
    for (size_t k = 0; k < move.lane_count; k++) {
        level += move.moments[k] * s->relaxation->goal.level[s->space.channels[move.lanes[k]]];
        changes = changes || move.moments[k] != 0;
    }
    const double allowance = -s->temperature * logf((float)es_mover_uniform(&s->mover)) -
                             s->price * move.cost - es_square(level_excess(s, level)) +
                             es_square(level_excess(s, s->level));
    if (!changes || !es_band_try(&s->band, &move, allowance)) {
        es_move_undo(&s->mover, &move);
        return;
    }
    es_band_accept(&s->band, &move);
    s->level = level;
    s->cost += move.cost;
    consider(s);
}

static void begin_epoch(search *s, size_t epoch, double effort) {
    if (epoch % 64 == 0) {
        synchronise(s);
    } else if (epoch % 4 == 0) {
        s->cost = es_mover_survey(&s->mover);
    }
    /* The band is the aim, or what seems within reach if that is not. */
    const double half = fmax(s->relaxation->aim,
                             es_clamp(s->continuous, 0.6 * s->best_spread, 0.9 * s->best_spread)) /
                        2;
    const double narrow = s->relaxation->variances ? NARROW_WITH_MARGINS : NARROW;
    /* With few rows or few sites each takes a larger share of the heat. */
    const double freedom = (double)es_min_size(s->space.rows, s->space.lanes);
    s->temperature = half * half * pow(USUAL_ROWS / freedom, 0.7) * WARM * pow(COLD / WARM, effort);
    s->price = PRICE * s->temperature / s->mover.least_cost;
    es_band_tighten(&s->band, half * (WIDE + (narrow - WIDE) * es_square(fmax(effort, 0))));
    if (epoch % 8 == 0) {
        es_band_price_risk(&s->band);
    }
    s->closest = INFINITY;
}

/* The work is counted in moves, never in seconds, so that the result is repeatable. */
static bool anneal(search *s, es_error *error) {
    const double share = fmin(1, sqrt(2.0 * USUAL_ROWS / (double)s->space.rows));
    const size_t epochs = (size_t)es_clamp((double)(EPOCHS_PER_LANE * s->space.lanes),
                                           FEWEST_EPOCHS, share * MOST_EPOCHS);
    double effort = 0, record = s->best_score;
    for (size_t epoch = 0, improved = 0;; epoch++) {
        const bool short_of_aim = s->best_spread > s->relaxation->enough;
        const size_t patience = short_of_aim ? 3 * epochs / 2 : epochs / 3;
        if (epoch >= (short_of_aim ? OVERTIME : 1) * epochs || epoch > improved + patience) {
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

bool es_find_pieces(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                    const es_load *draft, es_load *load, es_error *error) {
    ES_SCRATCH(scratch);
    const es_load *present = &es_present(task->problem)->load, *anchor = draft ? draft : present;
    es_random random = es_random_start(task->request.seed, 0);
    search s = {.task = task,
                .relaxation = relaxation,
                .change = ES_NEW(&scratch, double, relaxation->goal.effect.columns),
                .variances = ES_NEW(&scratch, double, relaxation->goal.effect.columns),
                .exact = ES_NEW(&scratch, double, relaxation->goal.effect.rows),
                .best = es_load_copy(arena, anchor),
                .best_score = INFINITY,
                .best_spread = INFINITY,
                .closest = INFINITY};
    if (!es_arena_ok(arena, error) ||
        !es_search_space_create(&scratch, task, relaxation, &random, &s.space, error)) {
        return false;
    }
    s.band = es_band_new(&scratch, &s.space, relaxation);
    if (!es_tally_create(&scratch, &task->limits, present, relaxation->domain,
                         es_load_copy(&scratch, anchor), &s.tally, error) ||
        !es_mover_create(&scratch, task, relaxation, &s.space, &s.tally, anchor, &random, &s.mover,
                         error)) {
        return false;
    }
    *load = s.best;
    es_goal_rows(&relaxation->goal, relaxation->change, s.exact);
    s.continuous = es_goal_spread(&relaxation->goal, s.exact);
    /* Changing nothing is a candidate too. */
    if (s.tally.total <= task->limits.max_pieces) {
        synchronise(&s);
        if (s.best_spread <= relaxation->aim) {
            return true;
        }
    }
    if (!draft && !es_tally_round(&s.tally, relaxation->change, error)) {
        return false;
    }
    synchronise(&s);
    return s.space.lanes == 0 || anneal(&s, error);
}
