#include "plan/angles/growth.h"

#include <string.h>

#include "plan/angles/sweep.h"

/* Sharpening takes up to about this much off a blunt layout, so is worth trying from here on. */
#define WITHIN_REACH 1.1

enum {
    IDLE_BATCHES = 6, /* growth ends after so many in a row without such a gain */
    /* Likewise for exchanges and prunings. Each that fails costs as much as one that gains. */
    IDLE_EXCHANGES = 4,
    IDLE_PRUNINGS = 2,
    MOST_EXCHANGES = 40,
    NEWCOMERS = 3,       /* carriers tried in place of each: its neighbours rank much alike */
    SETTLING_SWEEPS = 3, /* a size moves one stack in each */
};

bool es_is_enough(const es_draft *draft) {
    return es_draft_share(draft) <= draft->problem->aim;
}

static bool sharpen_if_near(es_draft *draft, es_error *error) {
    return es_draft_share(draft) > WITHIN_REACH * draft->problem->aim || es_sharpen(draft, error);
}

bool es_settle(es_draft *draft, es_error *error) {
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
    for (int idle = 0; idle < IDLE_BATCHES && !es_is_enough(draft);) {
        if (!es_arena_ok(&scratch, error) || !es_open_best(draft, grain, barred, &opened, error) ||
            (opened > 0 && !es_settle(draft, error))) {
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
        if (share < ES_WORTHWHILE * least || es_is_enough(draft)) {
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

bool es_exchange(es_draft *draft, es_grain grain, const bool *barred, es_error *error) {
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
         tries < MOST_EXCHANGES && idle < IDLE_EXCHANGES * newcomers && !es_is_enough(draft);
         tries++) {
        if (idle % newcomers == 0) {
            memcpy(barred_now, barred, sites * sizeof *barred);
        }
        es_draft_assign(&trial, draft);
        if (!es_close_worst(&trial, grain, idle++ / newcomers, barred_now, &closed, error) ||
            (closed > 0 &&
             (!es_settle(&trial, error) || !grow(&trial, grain, barred_now, &limited, error)))) {
            return false;
        }
        for (size_t site = 0; site < sites; site++) {
            barred_now[site] |= trial.dials[site].open && !draft->dials[site].open;
        }
        if (closed > 0 && es_draft_share(&trial) < es_draft_share(draft)) {
            idle = es_draft_share(&trial) < ES_WORTHWHILE * es_draft_share(draft) ? 0 : idle;
            es_draft_assign(draft, &trial);
        }
    }
    return true;
}

bool es_prune(es_draft *draft, es_grain grain, es_error *error) {
    ES_SCRATCH(scratch);
    es_draft trial = es_draft_clone(&scratch, draft);
    bool *unused = ES_NEW(&scratch, bool, draft->problem->magnet->site_count);
    bool ok = es_arena_ok(&scratch, error);
    for (size_t idle = 0, closed = 0; ok && idle < IDLE_PRUNINGS;) {
        es_draft_assign(&trial, draft);
        ok = es_close_worst(&trial, grain, idle++, unused, &closed, error) &&
             (closed == 0 || (es_settle(&trial, error) && sharpen_if_near(&trial, error)));
        if (ok && closed > 0 && es_is_enough(&trial)) {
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

bool es_develop(es_draft *draft, es_grain grain, const bool *barred, es_error *error) {
    bool limited = false;
    return grow(draft, grain, barred, &limited, error) &&
           (!limited || !has_alternatives(draft, barred) ||
            es_exchange(draft, grain, barred, error)) &&
           es_sharpen(draft, error) && (!es_is_enough(draft) || es_prune(draft, grain, error));
}
