#include "plan/pieces/tally.h"

#include "base/statistics.h"

bool es_tally_create(es_arena *arena, const es_limits *limits, const es_load *present,
                     const bool *domain, es_load load, es_tally *tally, es_error *error) {
    const es_magnet *magnet = limits->magnet;
    const size_t kinds = magnet->kind_count, entries = magnet->site_count * kinds;
    *tally = (es_tally){.limits = limits,
                        .present = present,
                        .domain = domain,
                        .load = load,
                        .moments = ES_NEW(arena, double, entries),
                        .shares = ES_NEW(arena, double, entries),
                        .fill = ES_NEW(arena, double, magnet->site_count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < entries; i++) {
        const int32_t count = load.counts[i];
        tally->moments[i] = es_kind_moment(magnet, i / kinds, i % kinds);
        tally->shares[i] = es_kind_room(magnet, i / kinds, i % kinds);
        load.counts[i] = 0;
        es_tally_edit(tally, i / kinds, i % kinds, count);
    }
    return true;
}

bool es_tally_trim(es_tally *tally, es_error *error) {
    const size_t kinds = tally->load.kind_count;
    while (tally->total > tally->limits->max_pieces) {
        size_t weakest = SIZE_MAX;
        for (size_t i = 0; i < tally->load.site_count * kinds; i++) {
            if (es_tally_allows(tally, i / kinds, i % kinds, -1) &&
                (weakest == SIZE_MAX || fabs(tally->moments[i]) < fabs(tally->moments[weakest]))) {
                weakest = i;
            }
        }
        if (weakest == SIZE_MAX) {
            return es_fail(error, "blocked pockets hold %zu pieces, more than the %zu allowed",
                           tally->total, tally->limits->max_pieces);
        }
        es_tally_edit(tally, weakest / kinds, weakest % kinds, -1);
    }
    return true;
}

/* Adds or removes the one piece that brings the channel nearest; false if none helps. A piece that
 * overshoots by much would need another to undo it, and counts as the further. */
static bool step_toward(es_tally *tally, size_t channel, int32_t count, double *wanted) {
    const es_magnet *magnet = tally->limits->magnet;
    const size_t site = channel / magnet->axis_count;
    const double *moments = tally->moments + site * magnet->kind_count;
    size_t best = SIZE_MAX;
    double least = INFINITY;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const double left = *wanted - count * moments[kind];
        const double distance = fabs(left) * (left * *wanted < 0 ? 8 : 1);
        if (es_channel_of(magnet, site, kind) == channel && fabs(left) < fabs(*wanted) &&
            distance < least && es_tally_allows(tally, site, kind, count)) {
            least = distance;
            best = kind;
        }
    }
    if (best != SIZE_MAX) {
        es_tally_edit(tally, site, best, count);
        *wanted -= count * moments[best];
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
    /* Removals go first: they free room and stock. */
    for (int32_t count = -1; count <= 1; count += 2) {
        for (size_t i = 0; i < channels; i++) {
            while (step_toward(tally, order[i], count, &wanted[order[i]])) {
            }
        }
    }
    return es_tally_trim(tally, error);
}
