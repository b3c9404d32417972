#include "plan/pieces.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/moves.h"

static double P(const char *name, double fallback) {
    const char *text = getenv(name);
    return text ? atof(text) : fallback;
}

enum {
    EPOCH_MOVES = 2000,
};

/* Peak to peak depends on two rows, which gives a search nothing to follow. The energy is instead
 * the norm of what sticks out of a band a little narrower than the rows, scaled so that it moves
 * as the spread does. */
typedef struct {
    float centre, half;
    double scale, squares;
} band;

typedef struct {
    const es_task *task;
    const es_wish *wish;
    es_landscape landscape;
    es_tally tally;
    es_mover mover;
    float *rows, *trial;
    double *change, *exact;
    double level, cost, spread, middle;
    band band;
    double temperature, price; /* in ppm, and in ppm for each unit of cost */
    es_load best;
    double best_score, best_spread;
    size_t accepted;
} search;

void es_change_to(const es_task *task, const es_load *load, double *change) {
    es_load_moments(task->magnet, load, change);
    es_add_scaled(change, -1, task->room.held, es_channel_count(task->magnet));
}

static double level_excess(const search *s, double level) {
    return 2 * fmax(0, fmax(s->wish->goal.level_low - level, level - s->wish->goal.level_high));
}

ES_VECTORISED static es_range range_of(const float *rows, size_t count) {
    float low = rows[0], high = rows[0];
#pragma omp simd reduction(min : low) reduction(max : high)
    for (size_t i = 0; i < count; i++) {
        low = rows[i] < low ? rows[i] : low;
        high = rows[i] > high ? rows[i] : high;
    }
    return (es_range){low, high};
}

/* Within the aim only the cost counts. Beyond it, twice the handling has to gain 1 %. */
static void consider(search *s) {
    const es_range range = range_of(s->rows, s->landscape.rows);
    const bool floating = s->wish->goal.floating;
    s->middle = floating ? (range.low + range.high) / 2 : 0;
    s->spread = floating ? (range.high - range.low) / fabs(1 + s->level * ES_PPM)
                         : 2 * fmax(range.high, -range.low);
    const double reached = s->spread + level_excess(s, s->level);
    const double score = (reached > s->wish->aim ? 1 + log(reached / s->wish->aim) : 0) +
                         0.015 * log1p(fmax(s->cost, 0));
    if (score < s->best_score) {
        s->best_score = score;
        s->best_spread = reached;
        memcpy(s->best.counts, s->tally.load.counts,
               s->best.site_count * s->best.kind_count * sizeof(int32_t));
    }
}

/* Recomputes in double precision what the moves have been updating in single. */
static void synchronise(search *s) {
    const es_goal *goal = &s->wish->goal;
    size_t handled = 0;
    es_change_to(s->task, &s->tally.load, s->change);
    es_goal_rows(goal, s->change, s->exact);
    if (goal->floating) {
        es_remove_mean(s->exact, goal->effect.rows);
    }
    for (size_t i = 0; i < s->landscape.rows; i++) {
        s->rows[i] = (float)s->exact[s->landscape.source_rows[i]];
    }
    s->level = es_dot(goal->level, s->change, goal->effect.columns);
    s->cost = es_mover_survey(&s->mover, &handled);
    consider(s);
}

static void move_to(search *s, const es_load *load) {
    const size_t kinds = load->kind_count;
    for (size_t i = 0; i < load->site_count * kinds; i++) {
        es_tally_edit(&s->tally, i / kinds, i % kinds, load->counts[i] - s->tally.load.counts[i]);
    }
    synchronise(s);
}

/* `depth` is the share of the half spread that lies outside the band. */
static void fit_band(search *s, double depth) {
    band *b = &s->band;
    double sum = 0;
    b->centre = (float)s->middle;
    b->half = (float)(s->spread * fabs(1 + s->level * ES_PPM) / 2 * (1 - depth));
    b->squares = 0;
    for (size_t i = 0; i < s->landscape.rows; i++) {
        const double excess = fmaxf(fabsf(s->rows[i] - b->centre) - b->half, 0);
        sum += excess;
        b->squares += excess * excess;
    }
    b->scale = sum > 0 ? 2 * sqrt(b->squares) / sum : 2;
}

/* The squares outside the band after a move, with the new rows left in `trial`. Most moves are
 * bad, so it stops at the first block of rows that takes the sum past `limit`. */
ES_VECTORISED static float try_move(const search *s, const es_move *move, float limit) {
    const size_t count = s->landscape.rows;
    const float centre = s->band.centre, half = s->band.half;
    float squares = 0;
    for (size_t start = 0; start < count && squares <= limit; start += ES_ROW_BLOCK) {
        float block[ES_ROW_BLOCK];
        memcpy(block, s->rows + start, sizeof block);
        for (size_t k = 0; k < move->lane_count; k++) {
            const float *effect = s->landscape.effect + move->lanes[k] * count + start;
            const float moment = move->moments[k];
#pragma GCC unroll 4
            for (size_t i = 0; i < ES_ROW_BLOCK; i++) {
                block[i] += moment * effect[i];
            }
        }
#pragma omp simd reduction(+ : squares)
        for (size_t i = 0; i < ES_ROW_BLOCK; i++) {
            const float excess = fabsf(block[i] - centre) - half;
            squares += (excess + fabsf(excess)) * excess / 2;
        }
        memcpy(s->trial + start, block, sizeof block);
    }
    return squares;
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
    const double allowance = -s->temperature * logf((float)es_mover_uniform(&s->mover)) -
                             s->price * move.cost - level_excess(s, level) +
                             level_excess(s, s->level);
    const double norm = sqrt(s->band.squares) + allowance / s->band.scale;
    const float limit = (float)(norm * norm);
    const float squares = changes && norm > 0 ? try_move(s, &move, limit) : INFINITY;
    if (squares > limit) {
        es_move_undo(&s->mover, &move);
        return;
    }
    float *former = s->rows;
    s->rows = s->trial;
    s->trial = former;
    s->band.squares = squares;
    s->level = level;
    s->cost += move.cost;
    s->accepted++;
    consider(s);
}

static double between(double first, double last, double part) {
    return first * pow(last / first, part);
}

static bool anneal(search *s, size_t epochs, es_error *error) {
    double weight = P("W0", 0.3);
    const double t0 = P("T0", 0.01), t1 = P("T1", 0.001), d0 = P("D0", 0.6), d1 = P("D1", 0.1),
                 wmin = P("WMIN", 0.02), wmax = P("WMAX", 10), rate = P("RATE", 1.03);
    const bool trace = P("TRACE", 0) > 0;
    for (size_t epoch = 0; epoch < epochs; epoch++) {
        const double part = (double)epoch / (double)epochs;
        size_t handled = 0;
        if (!es_progress_step(s->task->progress, "Whole pieces", part, error)) {
            return false;
        }
        if (epoch % 64 == 0) {
            synchronise(s);
        }
        s->cost = es_mover_survey(&s->mover, &handled);
        const double size = fmax(s->best_spread, s->wish->aim);
        weight = es_clamp(s->spread > s->wish->aim ? weight / rate : weight * rate, wmin, wmax);
        s->price = weight * size / (s->cost + 1);
        s->temperature = size * between(t0, t1, part);
        fit_band(s, between(d0, d1, part));
        if (trace && epoch % (epochs / 20) == 0) {
            fprintf(stderr, "%4zu spread %.2f best %.2f cost %.1f n %zu w %.3f acc %zu\n", epoch,
                    s->spread, s->best_spread, s->cost, handled, weight, s->accepted);
            s->accepted = 0;
        }
        for (size_t i = 0; i < EPOCH_MOVES; i++) {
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
    search s = {
        .task = task, .wish = wish, .best = es_load_copy(arena, anchor), .best_score = INFINITY};
    const es_load working = es_load_copy(&scratch, anchor);
    if (!es_arena_ok(arena, error) ||
        !es_landscape_create(&scratch, task, wish, &random, &s.landscape, error)) {
        return false;
    }
    s.rows = ES_NEW(&scratch, float, s.landscape.rows);
    s.trial = ES_NEW(&scratch, float, s.landscape.rows);
    s.change = ES_NEW(&scratch, double, wish->goal.effect.columns);
    s.exact = ES_NEW(&scratch, double, wish->goal.effect.rows);
    if (!es_tally_create(&scratch, &task->room, present, wish->domain, working, &s.tally, error) ||
        !es_mover_create(&scratch, task, &s.landscape, &s.tally, anchor, &random, &s.mover,
                         error)) {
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
    move_to(&s, &s.tally.load);
    return s.landscape.lanes == 0 || anneal(&s, (size_t)P("EPOCHS", 1500), error);
}
