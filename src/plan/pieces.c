#include "plan/pieces.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "plan/band.h"

extern double PUSH_RATE, PUSH_MEMORY;
static double P(const char *name, double fallback) {
    const char *text = getenv(name);
    return text ? atof(text) : fallback;
}

typedef struct {
    const es_task *task;
    const es_wish *wish;
    es_landscape landscape;
    es_tally tally;
    es_mover mover;
    es_band band;
    double *change, *exact;
    double level, cost;
    double temperature, price; /* in the band's energy, and that for each unit of cost */
    double closest;            /* the least spread since the last epoch began */
    es_load best;
    double best_score, best_spread;
    size_t accepted;
} search;

void es_change_to(const es_task *task, const es_load *load, double *change) {
    es_load_moments(task->magnet, load, change);
    es_add_scaled(change, -1, task->room.held, es_channel_count(task->magnet));
}

/* A miss of the bounds on B0 counts as spread. */
static double level_excess(const search *s, double level) {
    return 2 * fabs(level - es_clamp(level, s->wish->goal.level_low, s->wish->goal.level_high));
}

/* Within the aim only the cost counts. Beyond it, twice the handling has to gain 1 %. */
static void consider(search *s) {
    const es_range range = es_band_range(&s->band);
    const double spread = level_excess(s, s->level) +
                          (s->band.floating ? (range.high - range.low) / fabs(1 + s->level * ES_PPM) : 2 * fmax(range.high, -range.low));
    s->closest = fmin(s->closest, spread);
    if (spread > fmax(s->wish->aim, 1.1 * s->best_spread)) {
        return;
    }
    const double score = (spread > s->wish->aim ? 1 + log(spread / s->wish->aim) : 0) + 0.015 * log1p(fmax(s->cost, 0));
    if (score < s->best_score) {
        s->best_score = score;
        s->best_spread = spread;
        memcpy(s->best.counts, s->tally.load.counts, s->best.site_count * s->best.kind_count * sizeof(int32_t));
    }
}

/* Recomputes in double precision what the moves have been updating in single. */
static void synchronise(search *s) {
    const es_goal *goal = &s->wish->goal;
    es_change_to(s->task, &s->tally.load, s->change);
    es_goal_rows(goal, s->change, s->exact);
    if (goal->floating) {
        es_remove_mean(s->exact, goal->effect.rows);
    }
    for (size_t i = 0; i < s->landscape.rows; i++) {
        s->band.rows[i] = (float)s->exact[s->landscape.source_rows[i]];
    }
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
        level += move.moments[k] * s->wish->goal.level[s->landscape.channels[move.lanes[k]]];
        changes = changes || move.moments[k] != 0;
    }
    const double allowance = -s->temperature * logf((float)es_mover_uniform(&s->mover)) - s->price * move.cost -
                             es_square(level_excess(s, level)) + es_square(level_excess(s, s->level));
    if (!changes || !es_band_try(&s->band, &move, allowance)) {
        es_move_undo(&s->mover, &move);
        return;
    }
    es_band_accept(&s->band);
    s->level = level;
    s->cost += move.cost;
    s->accepted++;
    consider(s);
}

static bool anneal(search *s, size_t epochs, es_error *error) {
    const double t0 = P("T0", 0.03), t1 = P("T1", 0.001), d0 = P("D0", 0.7), k = P("K", 5), up = P("UP", 3);
    const bool trace = P("TRACE", 0) > 0;
    const size_t moves = (size_t)P("MOVES", 2000);
    PUSH_RATE = P("RATE", 0.3), PUSH_MEMORY = P("DECAY", 0.98);
    const double cooling = pow(t1 / t0, 1.0 / (double)epochs);
    double heat = t0, depth = d0, boost = 1;
    for (size_t epoch = 0; epoch < epochs * (s->best_spread > s->wish->aim ? (size_t)P("LONG", 1) : 1); epoch++) {
        if (!es_progress_step(s->task->progress, "Whole pieces", (double)epoch / (double)epochs, error)) {
            return false;
        }
        if (epoch % 64 == 0) {
            synchronise(s);
        } else if (epoch % 4 == 0) {
            s->cost = es_mover_survey(&s->mover);
        }
        const double half = fmax(s->best_spread, s->wish->aim) / 2;
        heat = fmax(heat * cooling, t1);
        boost = s->closest <= s->wish->aim ? boost / pow(cooling, up) : fmax(boost * pow(cooling, P("DOWN", 0)), 1);
        s->temperature = half * half * heat;
        s->price = boost * k * s->temperature / s->mover.least_cost;
        es_band_tighten(&s->band, half * depth);
        if (trace && epoch % (epochs / 12) == 0) {
            fprintf(stderr, "%4zu spread %.2f best %.2f cost %.1f n %zu sq %.3f acc %zu boost %.2f\n", epoch, s->closest, s->best_spread, s->cost, s->tally.total, s->band.energy / half / half, s->accepted, boost);
            s->accepted = 0;
        }
        s->closest = INFINITY;
        for (size_t i = 0; i < moves; i++) {
            step(s);
        }
    }
    return true;
}

bool es_find_pieces(es_arena *arena, const es_task *task, const es_wish *wish, const es_load *draft,
                    es_load *load, es_error *error) {
    ES_SCRATCH(scratch);
    const es_load *present = &es_present(task->problem)->load, *anchor = draft ? draft : present;
    es_random random = es_random_start(task->request.seed, 0);
    search s = {.task = task,
                .wish = wish,
                .change = ES_NEW(&scratch, double, wish->goal.effect.columns),
                .exact = ES_NEW(&scratch, double, wish->goal.effect.rows),
                .best = es_load_copy(arena, anchor),
                .best_score = INFINITY,
                .best_spread = INFINITY};
    if (!es_arena_ok(arena, error) ||
        !es_landscape_create(&scratch, task, wish, &random, &s.landscape, error)) {
        return false;
    }
    s.band = es_band_new(&scratch, &s.landscape, wish->goal.floating);
    if (!es_tally_create(&scratch, &task->room, present, wish->domain, es_load_copy(&scratch, anchor), &s.tally, error) ||
        !es_mover_create(&scratch, task, &s.landscape, &s.tally, anchor, &random, &s.mover, error)) {
        return false;
    }
    *load = s.best;
    /* Changing nothing is a candidate too. */
    if (s.tally.total <= task->room.max_pieces) {
        synchronise(&s);
        if (s.best_spread <= wish->aim) {
            return true;
        }
    }
    if (!draft && !es_tally_round(&s.tally, wish->change, error)) {
        return false;
    }
    synchronise(&s);
    return s.landscape.lanes == 0 || anneal(&s, (size_t)P("EPOCHS", 1000), error);
}
