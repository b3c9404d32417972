/* The layout grows: the pockets that would help most are opened, a batch at a time, and after each
 * batch all open pockets are turned together. Whole carriers are tried first, since each one that
 * changes is an insert to print, and then single pockets within those carriers. */
#include "plan/angles/angles.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/angles/offers.h"
#include "plan/angles/sweep.h"

/* Sharpening takes up to about this much off a blunt layout, so is worth trying from here on. */
#define WITHIN_REACH 1.1
/* A smaller gain is not worth more pieces, and may be only that of further descent. */
#define WORTHWHILE 0.99

enum {
    IDLE_BATCHES = 6, /* growth ends after so many in a row without such a gain */
    /* Likewise for exchanges and prunings. Each that fails costs as much as one that gains. */
    IDLE_EXCHANGES = 4,
    IDLE_PRUNINGS = 2,
    MOST_EXCHANGES = 40,
    NEWCOMERS = 3,       /* carriers tried in place of each: its neighbours rank much alike */
    SETTLING_SWEEPS = 3, /* a size moves one stack in each */
    SHEDDING_PART = 20,  /* so few go at a time that the rest can make up for them */
    ROUNDING_TRIES = 3,
};

static bool is_enough(const es_draft *draft) {
    return es_draft_share(draft) <= draft->problem->aim;
}

static bool sharpen_if_near(es_draft *draft, es_error *error) {
    return es_draft_share(draft) > WITHIN_REACH * draft->problem->aim || es_sharpen(draft, error);
}

/* Sizes and angles for the pockets that are open. */
static bool settle(es_draft *draft, es_error *error) {
    size_t moves = 0;
    es_draft_update_margins(draft);
    if (!es_descend(draft, ES_BLUNT, NULL, error)) {
        return false;
    }
    for (size_t pass = 0; pass < SETTLING_SWEEPS && (pass == 0 || moves > 0); pass++) {
        if (!es_sweep(draft, ES_BLUNT, 0, &moves, error) ||
            (moves > 0 && !es_descend(draft, ES_BLUNT, NULL, error))) {
            return false;
        }
    }
    return true;
}

/* `limited` tells whether it stopped because nothing more may be opened. */
static bool grow(es_draft *draft, es_grain grain, const bool *barred, bool *limited,
                 es_error *error) {
    ES_SCRATCH(scratch);
    es_draft best = es_draft_clone(&scratch, draft);
    double least = es_draft_share(draft);
    size_t opened = 1;
    *limited = false;
    for (int idle = 0; idle < IDLE_BATCHES && !is_enough(draft);) {
        if (!es_arena_ok(&scratch, error) || !es_open_best(draft, grain, barred, &opened, error) ||
            (opened > 0 && !settle(draft, error))) {
            return false;
        }
        if (opened == 0) {
            *limited = true;
            break;
        }
        const double share = es_draft_share(draft);
        if (!sharpen_if_near(draft, error)) {
            return false;
        }
        idle++;
        if (share < WORTHWHILE * least || is_enough(draft)) {
            es_draft_assign(&best, draft);
            least = share;
            idle = 0;
        }
    }
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_draft_assign(draft, &best);
    return true;
}

/* At a limit: gives up what helps least for something else, and keeps that if it is better. */
static bool exchange(es_draft *draft, es_grain grain, const bool *barred, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t sites = draft->problem->magnet->site_count;
    es_draft trial = es_draft_clone(&scratch, draft);
    bool *barred_now = ES_NEW(&scratch, bool, sites), limited = false;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    const size_t newcomers = grain == ES_BY_CARRIER ? NEWCOMERS : 1;
    size_t idle = 0, closed = 0;
    for (size_t tries = 0;
         tries < MOST_EXCHANGES && idle < IDLE_EXCHANGES * newcomers && !is_enough(draft);
         tries++) {
        if (idle % newcomers == 0) {
            memcpy(barred_now, barred, sites * sizeof *barred);
        }
        es_draft_assign(&trial, draft);
        if (!es_close_worst(&trial, grain, idle++ / newcomers, barred_now, &closed, error) ||
            (closed > 0 &&
             (!settle(&trial, error) || !grow(&trial, grain, barred_now, &limited, error)))) {
            return false;
        }
        for (size_t site = 0; site < sites; site++) {
            barred_now[site] |= trial.dials[site].open && !draft->dials[site].open;
        }
        if (closed > 0 && es_draft_share(&trial) < es_draft_share(draft)) {
            idle = es_draft_share(&trial) < WORTHWHILE * es_draft_share(draft) ? 0 : idle;
            es_draft_assign(draft, &trial);
        }
    }
    return true;
}

/* Once the aim is met: closes what was opened early and is no longer needed. */
static bool prune(es_draft *draft, es_grain grain, es_error *error) {
    ES_SCRATCH(scratch);
    es_draft trial = es_draft_clone(&scratch, draft);
    bool *unused = ES_NEW(&scratch, bool, draft->problem->magnet->site_count);
    bool ok = es_arena_ok(&scratch, error);
    for (size_t idle = 0, closed = 0; ok && idle < IDLE_PRUNINGS;) {
        es_draft_assign(&trial, draft);
        ok = es_close_worst(&trial, grain, idle++, unused, &closed, error) &&
             (closed == 0 || (settle(&trial, error) && sharpen_if_near(&trial, error)));
        if (ok && closed > 0 && is_enough(&trial)) {
            es_draft_assign(draft, &trial);
            idle = 0;
        }
    }
    return ok;
}

/* Whether something that is left out could take the place of something that is in. */
static bool has_alternatives(const es_draft *draft, const bool *barred) {
    const es_magnet *magnet = draft->problem->magnet;
    for (size_t site = 0; site < magnet->site_count; site++) {
        if (!draft->dials[site].open && !barred[site] && !magnet->sites[site].blocked) {
            return true;
        }
    }
    return false;
}

static bool develop(es_draft *draft, es_grain grain, const bool *barred, es_error *error) {
    bool limited = false;
    return grow(draft, grain, barred, &limited, error) &&
           (!limited || !has_alternatives(draft, barred) ||
            exchange(draft, grain, barred, error)) &&
           es_sharpen(draft, error) && (!is_enough(draft) || prune(draft, grain, error));
}

/* Meeting the aim comes first; then a clearly better field; then less to handle. */
static bool is_better(const es_draft *a, const es_draft *b) {
    const double aim = a->problem->aim;
    const double share_a = fmax(es_draft_share(a), aim), share_b = fmax(es_draft_share(b), aim);
    if (is_enough(a) != is_enough(b) ||
        fmin(share_a, share_b) < WORTHWHILE * fmax(share_a, share_b)) {
        return share_a < share_b;
    }
    return a->carrier_count != b->carrier_count ? a->carrier_count < b->carrier_count
                                                : a->open_count < b->open_count;
}

static bool try_pockets(const es_draft *start, const bool *barred, es_draft *best,
                        es_error *error) {
    ES_SCRATCH(scratch);
    es_draft trial = es_draft_clone(&scratch, start);
    if (!es_arena_ok(&scratch, error) || !develop(&trial, ES_BY_POCKET, barred, error)) {
        return false;
    }
    if (is_better(&trial, best)) {
        es_draft_assign(best, &trial);
    }
    return true;
}

static bool search(const es_draft *start, es_draft *best, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = start->problem->magnet;
    bool *barred = ES_NEW(&scratch, bool, magnet->site_count);
    es_draft_assign(best, start);
    if (!es_arena_ok(&scratch, error) || !develop(best, ES_BY_CARRIER, barred, error)) {
        return false;
    }
    if (magnet->fill_carriers && start->piece_count == 0) {
        return true;
    }
    const bool some_left_out = best->carrier_count < magnet->carrier_count;
    for (size_t site = 0; site < magnet->site_count; site++) {
        barred[site] = best->open_in[magnet->sites[site].carrier] == 0;
    }
    if (!try_pockets(start, barred, best, error)) {
        return false;
    }
    /* Few pieces do most where they may go anywhere. */
    memset(barred, 0, magnet->site_count * sizeof *barred);
    const bool worth_trying = some_left_out && best->carrier_count < start->problem->max_carriers;
    return is_enough(best) || !worth_trying || try_pockets(start, barred, best, error);
}

/* At the limit on pieces, growth has no room to pass through larger layouts. So this grows past
 * the limit, and then sheds what is too much. */
static bool try_shedding(es_angle_problem *problem, const es_draft *start, es_draft *best,
                         es_error *error) {
    ES_SCRATCH(scratch);
    const size_t most = problem->max_pieces;
    es_draft trial = es_draft_clone(&scratch, start);
    problem->max_pieces = most + most / 2;
    bool ok = es_arena_ok(&scratch, error) && search(start, &trial, error);
    while (ok && trial.piece_count > most) {
        problem->max_pieces =
            es_max_size(most, trial.piece_count - 1 - trial.piece_count / SHEDDING_PART);
        ok = es_shed_pieces(&trial, error) && settle(&trial, error);
    }
    problem->max_pieces = most;
    ok = ok && es_sharpen(&trial, error);
    if (ok && is_better(&trial, best)) {
        es_draft_assign(best, &trial);
    }
    return ok;
}

/* Whole steps cost something, so a search that they take past the aim is repeated for a nearer one.
 */
static bool search_in_steps(es_angle_problem *problem, const es_draft *start, es_draft *best,
                            es_error *error) {
    ES_SCRATCH(scratch);
    const double aim = problem->aim;
    es_draft trial = es_draft_clone(&scratch, start);
    bool again = true;
    for (int tries = 0; again && tries < ROUNDING_TRIES; tries++) {
        if (!es_arena_ok(&scratch, error) || !search(start, &trial, error)) {
            return false;
        }
        const bool crowded = !is_enough(&trial) && !problem->magnet->fill_carriers &&
                             start->piece_count == 0 &&
                             problem->max_pieces < problem->magnet->site_count &&
                             2 * trial.piece_count > problem->max_pieces;
        if (crowded && !try_shedding(problem, start, &trial, error)) {
            return false;
        }
        const double unrounded = es_draft_share(&trial), inner_aim = problem->aim;
        problem->aim = aim;
        if (!es_round_angles(&trial, error)) {
            return false;
        }
        if (is_better(&trial, best)) {
            es_draft_assign(best, &trial);
        }
        again = unrounded <= inner_aim && !is_enough(best);
        problem->aim = WORTHWHILE * unrounded * aim / es_draft_share(&trial);
    }
    problem->aim = aim;
    return true;
}

bool es_find_angles(es_arena *arena, const es_angle_problem *problem, es_load *load,
                    es_error *error) {
    ES_SCRATCH(scratch);
    es_angle_problem adjustable = *problem;
    es_draft start;
    if (!es_draft_create(&scratch, &adjustable, &start, error) || !es_shed_pieces(&start, error) ||
        !settle(&start, error) || !es_sharpen(&start, error) || !es_round_angles(&start, error)) {
        return false;
    }
    es_draft best = es_draft_clone(&scratch, &start);
    if (!es_arena_ok(&scratch, error) ||
        (!is_enough(&start) && !search_in_steps(&adjustable, &start, &best, error))) {
        return false;
    }
    *load = es_load_copy(arena, &best.load);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t site = 0; site < load->site_count; site++) {
        es_load_set_angle(load, site, best.dials[site].moment > 0 ? best.dials[site].angle : 0);
    }
    return true;
}
