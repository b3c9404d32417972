#include "plan/pieces/tally.h"

#include "base/statistics.h"

/* A piece that overshoots would need another to undo it, so its miss counts this many times. */
#define OVERSHOOT 8.0

bool es_tally_create(es_arena *arena, const es_limits *limits, const bool *domain,
                     const es_load *load, es_tally *tally, es_error *error) {
    const es_magnet *magnet = limits->magnet;
    const size_t kinds = magnet->kind_count, entries = magnet->site_count * kinds;
    *tally = (es_tally){.limits = limits,
                        .domain = domain,
                        .load = es_load_new(arena, magnet),
                        .moments = ES_NEW(arena, double, entries),
                        .nominal = ES_NEW(arena, double, es_channel_count(magnet))};
    for (size_t i = 0; i < limits->list.count; i++) {
        tally->sums[i] = ES_NEW(arena, double, limits->list.items[i].group_count);
    }
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < entries; i++) {
        tally->moments[i] = es_kind_moment(magnet, i / kinds, i % kinds);
        es_tally_edit(tally, i / kinds, i % kinds, load->counts[i]);
    }
    return true;
}

/* SIZE_MAX if no piece that may come out brings a group nearer to its limit. */
static size_t weakest_offender(const es_tally *tally, size_t which) {
    const es_limit *limit = &tally->limits->list.items[which];
    const size_t kinds = tally->load.kind_count;
    size_t weakest = SIZE_MAX;
    for (size_t i = 0; i < tally->load.site_count * kinds; i++) {
        const double sum = tally->sums[which][limit->groups[i]];
        if (tally->load.counts[i] > 0 && !tally->limits->frozen[i / kinds] &&
            es_limit_excess(limit, limit->groups[i], sum) > 0 && sum * limit->weights[i] > 0 &&
            (weakest == SIZE_MAX || fabs(tally->moments[i]) < fabs(tally->moments[weakest]))) {
            weakest = i;
        }
    }
    return weakest;
}

/* The limits with two sides come last, and taking pieces out breaks no other. */
bool es_tally_trim(es_tally *tally, es_error *error) {
    const size_t kinds = tally->load.kind_count;
    for (size_t which = 0; which < tally->limits->list.count; which++) {
        const es_limit *limit = &tally->limits->list.items[which];
        for (size_t i = weakest_offender(tally, which); i != SIZE_MAX;
             i = weakest_offender(tally, which)) {
            es_tally_edit(tally, i / kinds, i % kinds, -1);
        }
        if (limit->kind == ES_LIMIT_PIECES &&
            es_limit_excess(limit, 0, tally->sums[which][0]) > 0) {
            return es_fail(error,
                           "blocked pockets, and carriers that may not come out, hold %.0f pieces, "
                           "more than the %zu allowed",
                           tally->sums[which][0], tally->limits->max_pieces);
        }
    }
    return true;
}

/* Adds or removes the one piece that brings the channel nearest; false if none helps. */
static bool step_toward(es_tally *tally, size_t channel, int32_t count, double *wanted) {
    const es_magnet *magnet = tally->limits->magnet;
    const size_t site = channel / magnet->axis_count;
    size_t best = SIZE_MAX;
    double least = INFINITY;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const double left = *wanted - es_tally_effect(tally, site, kind, count);
        const double distance = fabs(left) * (left * *wanted < 0 ? OVERSHOOT : 1);
        if (es_channel_of(magnet, site, kind) == channel && fabs(left) < fabs(*wanted) &&
            distance < least && es_tally_allows(tally, site, kind, count)) {
            least = distance;
            best = kind;
        }
    }
    if (best != SIZE_MAX) {
        *wanted -= es_tally_effect(tally, site, best, count);
        es_tally_edit(tally, site, best, count);
    }
    return best != SIZE_MAX;
}

bool es_tally_round(es_tally *tally, const double *change, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t channels = es_channel_count(tally->limits->magnet);
    double *wanted = ES_COPY(&scratch, double, change, channels);
    double *sizes = ES_NEW(&scratch, double, channels);
    size_t *order = ES_NEW(&scratch, size_t, channels);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < channels; i++) {
        sizes[i] = fabs(change[i]);
    }
    es_order_by_falling(sizes, channels, order);
    /* Removals go first: they free room and stock. Forces that cancel have to be added in turns. */
    for (bool moved = true; moved;) {
        moved = false;
        for (size_t n = 0; n < 2 * channels; n++) {
            const size_t i = order[n % channels];
            while (step_toward(tally, i, n < channels ? -1 : 1, &wanted[i])) {
                moved = true;
            }
        }
    }
    return es_tally_trim(tally, error);
}
