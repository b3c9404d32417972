/* Whole carriers are chosen first, since each one that changes is an insert to print, and then
 * single pockets within those carriers. */
#include "plan/angles/angles.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/angles/growth.h"
#include "plan/angles/sweep.h"

enum {
    FEW_CARRIERS = 5,   /* among more, one fewer is not worth a search */
    ROUNDING_TRIES = 3, /* the second nearly always meets the aim */
};

/* Meeting the aim comes first; then a clearly better field; then less to handle. */
static bool is_better(const es_draft *a, const es_draft *b) {
    const double aim = a->problem->aim;
    const double share_a = fmax(es_draft_share(a), aim), share_b = fmax(es_draft_share(b), aim);
    if (es_is_enough(a) != es_is_enough(b) ||
        fmin(share_a, share_b) < ES_WORTHWHILE * fmax(share_a, share_b)) {
        return share_a < share_b;
    }
    return a->carrier_count != b->carrier_count ? a->carrier_count < b->carrier_count
                                                : a->open_count < b->open_count;
}

static bool try_pockets(const es_draft *start, const bool *barred, es_draft *best,
                        es_error *error) {
    ES_SCRATCH(scratch);
    es_draft trial = es_draft_clone(&scratch, start);
    if (!es_arena_ok(&scratch, error) || !es_develop(&trial, ES_BY_POCKET, barred, error)) {
        return false;
    }
    if (is_better(&trial, best)) {
        es_draft_assign(best, &trial);
    }
    return true;
}

/* Slopes tell little about which one carrier could do the work of two, so this tries. */
static bool spare_carriers(es_angle_problem *problem, const bool *barred, es_draft *best,
                           es_error *error) {
    ES_SCRATCH(scratch);
    const size_t most = problem->max_carriers;
    es_draft trial = es_draft_clone(&scratch, best);
    bool *unused = ES_NEW(&scratch, bool, problem->magnet->site_count);
    bool ok = es_arena_ok(&scratch, error);
    size_t closed = 1;
    while (ok && closed > 0 && es_is_enough(&trial) && trial.carrier_count > 1 &&
           trial.carrier_count <= FEW_CARRIERS) {
        problem->max_carriers = trial.carrier_count - 1;
        ok = es_close_worst(&trial, ES_BY_CARRIER, 0, unused, &closed, error) &&
             es_settle(&trial, error) && es_exchange(&trial, ES_BY_CARRIER, barred, error) &&
             es_sharpen(&trial, error);
        if (ok && closed > 0 && es_is_enough(&trial)) {
            es_draft_assign(best, &trial);
        }
    }
    problem->max_carriers = most;
    return ok;
}

static bool search(es_angle_problem *problem, const es_draft *start, es_draft *best,
                   es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = problem->magnet;
    const size_t most_pieces = problem->max_pieces;
    bool *barred = ES_NEW(&scratch, bool, magnet->site_count);
    es_draft_assign(best, start);
    /* Carriers that need not be full are chosen as if pieces were plenty. */
    problem->max_pieces = magnet->fill_carriers ? most_pieces : SIZE_MAX;
    const bool ok = es_arena_ok(&scratch, error) &&
                    es_develop(best, ES_BY_CARRIER, barred, error) &&
                    spare_carriers(problem, barred, best, error);
    problem->max_pieces = most_pieces;
    if (!ok || (magnet->fill_carriers && start->piece_count == 0)) {
        return ok;
    }
    /* One carrier fewer would not do, so among many there are few pockets to spare. */
    if (best->carrier_count > FEW_CARRIERS && es_is_enough(best) &&
        best->piece_count <= most_pieces) {
        return es_prune(best, ES_BY_POCKET, error);
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        barred[site] = best->open_in[magnet->sites[site].carrier] == 0;
    }
    const bool worth_trying =
        best->carrier_count < es_min_size(magnet->carrier_count, problem->max_carriers);
    if (best->piece_count > most_pieces) {
        es_draft_assign(best, start);
    }
    if (!try_pockets(start, barred, best, error)) {
        return false;
    }
    /* Few pieces do most where they may go anywhere. */
    memset(barred, 0, magnet->site_count * sizeof *barred);
    return es_is_enough(best) || !worth_trying || try_pockets(start, barred, best, error);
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
        if (!es_arena_ok(&scratch, error) || !search(problem, start, &trial, error)) {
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
        again = unrounded <= inner_aim && !es_is_enough(best);
        problem->aim = ES_WORTHWHILE * unrounded * aim / es_draft_share(&trial);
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
        !es_settle(&start, error) || !es_sharpen(&start, error) ||
        !es_round_angles(&start, error)) {
        return false;
    }
    es_draft best = es_draft_clone(&scratch, &start);
    if (!es_arena_ok(&scratch, error) ||
        (!es_is_enough(&start) && !search_in_steps(&adjustable, &start, &best, error))) {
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
