#include "plan/pieces/moves.h"

#include <stdlib.h>

#include "base/numeric.h"
#include "base/statistics.h"

/* A piece costs its size, as a share of the largest, and these. Being handled at all costs enough
 * that one piece beats a few small ones that make it up. The square of its tolerance's effect over
 * the target costs enough that a piece whose error is a fifth of the target counts double. */
#define HANDLING_COST 0.15
#define ERROR_COST 30.0

enum {
    /* One move in this many starts anywhere; the others start where there are pieces already. */
    IDLE_ODDS = 4,
    /* Of so many moves, so many go uncompensated: those are what adds or saves a piece. */
    STYLES = 16,
    PLAIN_STYLES = 3,
};

/* A move draws a dozen small numbers, so they come from an inline multiplier, seeded from GSL's. */
static inline size_t draw(es_mover *mover, size_t count) {
    mover->bits = mover->bits * 6364136223846793005ULL + 1442695040888963407ULL;
    return (size_t)((mover->bits >> 32) * count >> 32);
}

double es_mover_uniform(es_mover *mover) {
    return (double)(draw(mover, 1U << 30) + 1) * 0x1p-30;
}

bool es_mover_create(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                     const es_search_space *space, es_tally *tally, const es_load *anchor,
                     es_random *random, es_mover *mover, es_error *error) {
    const es_magnet *magnet = task->magnet;
    *mover = (es_mover){.space = space,
                        .tally = tally,
                        .anchor = anchor,
                        .costs = ES_NEW(arena, float, magnet->site_count * magnet->kind_count),
                        .busy = ES_NEW(arena, size_t, space->lanes),
                        .bits = es_random_below(random, UINT32_MAX)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    /* Margins price the errors themselves. */
    const double error_cost = relaxation->variances ? 0 : ERROR_COST;
    double largest = 0;
    for (size_t lane = 0; lane < space->lanes; lane++) {
        largest += task->limits.largest[space->channels[lane]] / (double)space->lanes;
    }
    for (size_t first = 0; first < space->lanes; first += magnet->axis_count) {
        const size_t site = space->channels[first] / magnet->axis_count;
        double least = INFINITY;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const double moment = fabs(es_kind_moment(magnet, site, kind));
            const double effect =
                es_kind_piece(magnet, kind)->tolerance * moment *
                es_peak_to_peak(es_column(task->goal.effect, es_channel_of(magnet, site, kind)),
                                task->goal.parts[0].count);
            mover->costs[site * magnet->kind_count + kind] =
                (float)(HANDLING_COST + moment / (largest + 1e-30) +
                        error_cost * es_square(effect / task->request.target_ppm));
            least = fmin(least, mover->costs[site * magnet->kind_count + kind]);
        }
        mover->least_cost += least * (double)magnet->axis_count / (double)space->lanes;
    }
    return true;
}

double es_mover_survey(es_mover *mover) {
    const es_magnet *magnet = mover->tally->limits->magnet;
    double cost = 0;
    mover->busy_count = 0;
    for (size_t first = 0; first < mover->space->lanes; first += magnet->axis_count) {
        const size_t start =
            mover->space->channels[first] / magnet->axis_count * magnet->kind_count;
        bool busy[ES_AXIS_COUNT] = {false};
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count = mover->tally->load.counts[start + kind];
            const int32_t moved = abs(count - mover->anchor->counts[start + kind]);
            cost += moved * (double)mover->costs[start + kind];
            busy[magnet->kinds[kind].axis_slot] |= count || moved;
        }
        for (size_t slot = 0; slot < magnet->axis_count; slot++) {
            if (busy[slot]) {
                mover->busy[mover->busy_count++] = first + slot;
            }
        }
    }
    return cost;
}

/* A lane, taken apart once. */
typedef struct {
    size_t first_lane, slot, site, start;
} place;

static inline place place_of(const es_mover *mover, size_t lane) {
    const es_magnet *magnet = mover->tally->limits->magnet;
    const uint32_t slots = (uint32_t)magnet->axis_count;
    const size_t slot = slots == 1 ? 0 : (uint32_t)lane % slots;
    const size_t channel = mover->space->channels[lane];
    const size_t site = slots == 1 ? channel : (uint32_t)channel / slots;
    return (place){lane - slot, slot, site, site * magnet->kind_count};
}

static bool edit(es_mover *mover, es_move *move, place at, size_t kind, int32_t count) {
    es_tally *tally = mover->tally;
    if (!es_tally_allows(tally, at.site, kind, count)) {
        return false;
    }
    const size_t index = at.start + kind;
    const size_t lane = at.first_lane + tally->limits->magnet->kinds[kind].axis_slot;
    const int32_t moved = tally->load.counts[index] - mover->anchor->counts[index];
    size_t k = 0;
    while (k < move->lane_count && move->lanes[k] != lane) {
        k++;
    }
    if (k == move->lane_count) {
        move->lanes[move->lane_count++] = lane;
        move->moments[k] = move->variances[k] = 0;
    }
    move->moments[k] += (float)es_tally_effect(tally, at.site, kind, count);
    const int32_t handled = tally->load.counts[index] - tally->limits->present->counts[index];
    const double error =
        es_kind_piece(tally->limits->magnet, kind)->tolerance * tally->moments[index];
    move->variances[k] += (float)((abs(handled + count) - abs(handled)) * error * error);
    move->cost += (abs(moved + count) - abs(moved)) * (double)mover->costs[index];
    move->edits[move->edit_count].site = at.site;
    move->edits[move->edit_count].kind = kind;
    move->edits[move->edit_count++].count = count;
    es_tally_edit(tally, at.site, kind, count);
    return true;
}

/* A kind that the site holds, or SIZE_MAX. */
static size_t held_kind(es_mover *mover, place at) {
    const size_t kinds = mover->tally->load.kind_count;
    for (size_t tried = 0, kind = draw(mover, kinds); tried < kinds; tried++) {
        if (mover->tally->load.counts[at.start + kind] > 0) {
            return kind;
        }
        kind = kind + 1 == kinds ? 0 : kind + 1;
    }
    return SIZE_MAX;
}

/* Adds a piece, removes one, or exchanges one for another. */
static void open_move(es_mover *mover, es_move *move, place at) {
    const size_t choice = draw(mover, 3), held = choice ? held_kind(mover, at) : SIZE_MAX;
    const size_t added = draw(mover, mover->tally->load.kind_count);
    if (held != SIZE_MAX) {
        edit(mover, move, at, held, -1);
    }
    if (held == SIZE_MAX || (choice == 2 && added != held)) {
        edit(mover, move, at, added, 1);
    }
}

/* The piece to add that comes nearest to `wanted`, or SIZE_MAX if none beats adding nothing. */
static size_t nearest_kind(const es_mover *mover, place at, double wanted, double *miss) {
    const es_magnet *magnet = mover->tally->limits->magnet;
    size_t best = SIZE_MAX;
    *miss = fabs(wanted);
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const double left = fabs(wanted - es_tally_effect(mover->tally, at.site, kind, 1));
        if (left < *miss && magnet->kinds[kind].axis_slot == at.slot &&
            mover->tally->limits->usable[kind]) {
            *miss = left;
            best = kind;
        }
    }
    return best;
}

/* Edits a lane so as to cancel as much of the move so far as it can. */
static void compensate(es_mover *mover, es_move *move, size_t lane) {
    const float *products = mover->space->gram + lane * mover->space->lanes;
    const place at = place_of(mover, lane);
    float overlap = 0;
    for (size_t k = 0; k < move->lane_count; k++) {
        overlap += move->moments[k] * products[move->lanes[k]];
    }
    const double wanted = -overlap / (products[lane] + 1e-30F);
    const size_t held = held_kind(mover, at);
    double miss = 0, miss_after_removal = 0;
    size_t added = nearest_kind(mover, at, wanted, &miss);
    if (held != SIZE_MAX && mover->tally->limits->magnet->kinds[held].axis_slot == at.slot) {
        const size_t instead =
            nearest_kind(mover, at, wanted - es_tally_effect(mover->tally, at.site, held, -1),
                         &miss_after_removal);
        if (instead != held && miss_after_removal <= miss && edit(mover, move, at, held, -1)) {
            added = instead;
        }
    }
    if (added != SIZE_MAX) {
        edit(mover, move, at, added, 1);
    }
}

bool es_move_make(es_mover *mover, es_move *move) {
    const es_search_space *space = mover->space;
    const size_t lane = mover->busy_count && draw(mover, IDLE_ODDS)
                            ? mover->busy[draw(mover, mover->busy_count)]
                            : draw(mover, space->lanes);
    move->edit_count = move->lane_count = 0;
    move->cost = 0;
    open_move(mover, move, place_of(mover, lane));
    if (move->edit_count == 0) {
        return false;
    }
    const size_t style = draw(mover, STYLES);
    if (style == 0) {
        /* At a limit on pieces, a jump to anywhere is the only way to a new region. */
        open_move(mover, move, place_of(mover, draw(mover, space->lanes)));
    }
    for (size_t more = style < PLAIN_STYLES ? 0 : 1 + style % (ES_MOVE_LANES - 1); more > 0;
         more--) {
        const size_t from = move->lanes[draw(mover, move->lane_count)];
        const size_t rank = draw(mover, 1 + draw(mover, ES_NEIGHBOURS));
        compensate(mover, move, space->neighbours[from * ES_NEIGHBOURS + rank]);
    }
    return true;
}

void es_move_undo(es_mover *mover, const es_move *move) {
    for (size_t i = move->edit_count; i-- > 0;) {
        es_tally_edit(mover->tally, move->edits[i].site, move->edits[i].kind,
                      -move->edits[i].count);
    }
}
