#include "plan/angles/offers.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/angles/descent.h"

/* A batch is expected to take at most this part off the worst share; the slopes hold no further. */
#define BOLDEST_GAIN 0.3
/* Beside the pockets that are open: small enough to waste few, large enough to take few batches. */
#define LEAST_BATCH 0.03
#define LARGEST_BATCH 0.5
#define CLOSING_BATCH 0.08

/* The slope overrates a piece whose own field is more than this part of what is wrong, and such
 * pieces bring large errors too. */
#define GENTLE_JUMP 0.25

enum {
    FIRST_BATCH = 16
};

/* The pockets or the carriers, ranked. */
typedef struct {
    es_draft *draft;
    es_grain grain;
    size_t count;
    double share;   /* the worst, now */
    double *slopes; /* of the soft share, by channel */
    double *worths;
    size_t *order; /* the greatest worth first */
} ranking;

/* What the soft share would fall by, to first order. */
typedef double worth_function(const ranking *r, size_t site);

static size_t unit_size(const ranking *r, size_t unit) {
    return r->grain == ES_BY_POCKET ? 1 : r->draft->problem->magnet->carriers[unit].site_count;
}

static size_t unit_site(const ranking *r, size_t unit, size_t index) {
    return r->grain == ES_BY_POCKET ? unit : r->draft->problem->magnet->carriers[unit].sites[index];
}

static bool rank_units(es_arena *arena, es_draft *draft, es_grain grain, worth_function *worth,
                       ranking *r, es_error *error) {
    const es_angle_problem *problem = draft->problem;
    const size_t count =
        grain == ES_BY_POCKET ? problem->magnet->site_count : problem->magnet->carrier_count;
    double *by_row = ES_NEW(arena, double, problem->effect.rows);
    *r = (ranking){draft,
                   grain,
                   count,
                   es_smoothing_for(draft, ES_BLUNT).scale,
                   ES_NEW(arena, double, problem->effect.columns),
                   ES_NEW(arena, double, count),
                   ES_NEW(arena, size_t, count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    es_soft_share(problem, draft->rows, draft->margins, es_smoothing_for(draft, ES_BLUNT), by_row);
    es_apply(r->slopes, problem->effect, ES_TRANSPOSED, by_row);
    for (size_t unit = 0; unit < count; unit++) {
        for (size_t i = 0; i < unit_size(r, unit); i++) {
            r->worths[unit] += worth(r, unit_site(r, unit, i));
        }
    }
    es_order_by_falling(r->worths, count, r->order);
    return true;
}

static double slope_along(const ranking *r, size_t site, double angle) {
    return r->slopes[2 * site] * cos(angle) + r->slopes[2 * site + 1] * sin(angle);
}

static double worth_of_emptying(const ranking *r, size_t site) {
    return r->draft->dials[site].moment * slope_along(r, site, r->draft->dials[site].angle);
}

static double worth_of_closing(const ranking *r, size_t site) {
    const es_angle_problem *problem = r->draft->problem;
    double held = 0;
    for (size_t piece = 0; piece < problem->held.kind_count; piece++) {
        held += es_load_site(&problem->held, site)[piece] *
                es_kind_moment(problem->magnet, site, piece);
    }
    return worth_of_emptying(r, site) -
           held * slope_along(r, site, es_load_angle(&problem->held, site));
}

/* Of the strongest stack at the best angle, in place of what is there. */
static double worth_of_opening(const ranking *r, size_t site) {
    const es_draft *draft = r->draft;
    if (draft->dials[site].open || draft->problem->magnet->sites[site].blocked) {
        return 0;
    }
    const double moment =
        fmax(draft->stacks[draft->stack_count - 1].moment, draft->dials[site].moment);
    const double worth =
        worth_of_emptying(r, site) + moment * hypot(r->slopes[2 * site], r->slopes[2 * site + 1]);
    /* A piece that is there can turn by a little, but a new one comes whole. */
    const double jump = draft->dials[site].moment > 0
                            ? 0
                            : draft->stacks[draft->stack_count > 1].moment * draft->peaks[site];
    return worth / (1 + es_square(jump / (GENTLE_JUMP * r->share)));
}

/* The strongest that fits; 0 if none does. */
static size_t stack_for(const es_draft *draft, size_t site) {
    size_t stack = draft->stack_count - 1;
    while (stack > 0 && !es_draft_fits(draft, site, stack)) {
        stack--;
    }
    return stack;
}

/* A piece that is there starts from its own angle, so that little changes. */
static bool open_pocket(const ranking *r, size_t site) {
    es_draft *draft = r->draft;
    const bool empty = draft->dials[site].moment == 0;
    const size_t stack = empty ? stack_for(draft, site) : 0;
    if ((empty && stack == 0) || !es_draft_open(draft, site)) {
        return false;
    }
    if (empty) {
        es_draft_fill(draft, site, stack, atan2(-r->slopes[2 * site + 1], -r->slopes[2 * site]));
    }
    return true;
}

static bool has_gap(const es_draft *draft, size_t carrier_index) {
    const es_magnet *magnet = draft->problem->magnet;
    const es_carrier *carrier = &magnet->carriers[carrier_index];
    for (size_t i = 0; i < carrier->site_count; i++) {
        if (draft->dials[carrier->sites[i]].moment == 0 &&
            !magnet->sites[carrier->sites[i]].blocked) {
            return true;
        }
    }
    return false;
}

/* Where the strongest stacks use up a limit before the carrier is full, weaker ones may not. */
static void fill_weakly(const ranking *r, size_t unit) {
    es_draft *draft = r->draft;
    for (size_t i = 0; i < unit_size(r, unit); i++) {
        const size_t site = unit_site(r, unit, i);
        if (draft->dials[site].open && es_load_site_is_empty(&draft->problem->held, site)) {
            es_draft_fill(draft, site, 0, 0);
        }
    }
    for (size_t i = 0; i < unit_size(r, unit); i++) {
        const size_t site = unit_site(r, unit, i);
        size_t stack = 1;
        while (stack < draft->stack_count && !es_draft_fits(draft, site, stack)) {
            stack++;
        }
        if (draft->dials[site].moment == 0 && stack < draft->stack_count &&
            es_draft_open(draft, site)) {
            es_draft_fill(draft, site, stack,
                          atan2(-r->slopes[2 * site + 1], -r->slopes[2 * site]));
        }
    }
}

static void open_unit(const ranking *r, size_t unit, const bool *barred) {
    es_draft *draft = r->draft;
    const es_magnet *magnet = draft->problem->magnet;
    const size_t carrier = magnet->sites[unit_site(r, unit, 0)].carrier;
    const bool whole = magnet->fill_carriers && has_gap(draft, carrier);
    if (barred[unit_site(r, unit, 0)] || (whole && r->grain == ES_BY_POCKET)) {
        return;
    }
    for (size_t i = 0; i < unit_size(r, unit); i++) {
        open_pocket(r, unit_site(r, unit, i));
    }
    if (whole && has_gap(draft, carrier)) {
        fill_weakly(r, unit);
    }
    const bool incomplete = whole && has_gap(draft, carrier);
    for (size_t i = 0; incomplete && i < unit_size(r, unit); i++) {
        es_draft_close(draft, unit_site(r, unit, i));
    }
}

/* The soft share is convex in the moments, so no batch gains more than its worth: one that stops
 * where its worth would just meet the aim opens nothing that is not needed. */
bool es_open_best(es_draft *draft, es_grain grain, const bool *barred, size_t *opened,
                  es_error *error) {
    ES_SCRATCH(scratch);
    ranking r;
    if (!rank_units(&scratch, draft, grain, worth_of_opening, &r, error)) {
        return false;
    }
    const size_t before = draft->open_count;
    const double share = es_draft_share(draft);
    const double least = LEAST_BATCH * (double)before,
                 most = fmax(LARGEST_BATCH * (double)before, FIRST_BATCH);
    double wanted = fmin(share - draft->problem->aim, BOLDEST_GAIN * share);
    *opened = 0;
    for (size_t i = 0; i < r.count && r.worths[r.order[i]] > 0 && (double)*opened < most &&
                       (wanted > 0 || (double)*opened <= least);
         i++) {
        open_unit(&r, r.order[i], barred);
        wanted -= draft->open_count > before + *opened ? r.worths[r.order[i]] : 0;
        *opened = draft->open_count - before;
    }
    return true;
}

static bool is_open(const ranking *r, size_t unit) {
    return r->grain == ES_BY_POCKET ? r->draft->dials[unit].open : r->draft->open_in[unit] > 0;
}

bool es_close_worst(es_draft *draft, es_grain grain, size_t rank, bool *barred, size_t *closed,
                    es_error *error) {
    ES_SCRATCH(scratch);
    ranking r;
    if (!rank_units(&scratch, draft, grain, worth_of_closing, &r, error)) {
        return false;
    }
    const size_t before = draft->open_count;
    const size_t batch = grain == ES_BY_CARRIER ? 1 : (size_t)ceil(CLOSING_BATCH * (double)before);
    for (size_t i = 0, seen = 0; i < r.count && seen < (rank + 1) * batch; i++) {
        if (!is_open(&r, r.order[i]) || seen++ < rank * batch) {
            continue;
        }
        for (size_t k = 0; k < unit_size(&r, r.order[i]); k++) {
            const size_t site = unit_site(&r, r.order[i], k);
            barred[site] = true;
            if (!es_draft_close(draft, site)) {
                *closed = 0;
                return true;
            }
        }
    }
    *closed = before - draft->open_count;
    return true;
}

bool es_shed_pieces(es_draft *draft, es_error *error) {
    ES_SCRATCH(scratch);
    const es_angle_problem *problem = draft->problem;
    const bool whole = problem->magnet->fill_carriers;
    ranking r;
    if (draft->piece_count <= problem->max_pieces) {
        return true;
    }
    if (!rank_units(&scratch, draft,
                    whole || problem->max_carriers < SIZE_MAX ? ES_BY_CARRIER : ES_BY_POCKET,
                    worth_of_emptying, &r, error)) {
        return false;
    }
    for (size_t i = 0; i < r.count && draft->piece_count > problem->max_pieces; i++) {
        for (size_t k = 0; k < unit_size(&r, r.order[i]); k++) {
            const size_t site = unit_site(&r, r.order[i], k);
            if ((whole || draft->piece_count > problem->max_pieces) &&
                draft->dials[site].moment > 0 && es_draft_open(draft, site)) {
                es_draft_fill(draft, site, 0, draft->dials[site].angle);
            }
        }
    }
    return draft->piece_count <= problem->max_pieces ||
           es_fail(error,
                   "%zu pieces stay in pockets that are blocked or in carriers that may not "
                   "change; allow more pieces, or more carriers",
                   draft->piece_count);
}
