/* A load that keeps its sum for each limit as it is edited, and refuses what breaks one.
 * Every whole piece of a plan passes through here. */
#pragma once

#include "plan/limits.h"

typedef struct {
    const es_limits *limits;
    const bool *domain; /* by site: where pieces may be added; NULL for everywhere */
    es_load load;
    double *moments;             /* by site and kind: nominal, for one piece */
    double *nominal;             /* by channel, for the whole load */
    double *sums[ES_MAX_LIMITS]; /* by group of each limit */
} es_tally;

/* Starts from a copy of `load`. */
bool es_tally_create(es_arena *arena, const es_limits *limits, const bool *domain,
                     const es_load *load, es_tally *tally, es_error *error);

/* An edit may not break a limit, or take the load further outside one. */
static inline bool es_tally_allows(const es_tally *tally, size_t site, size_t kind, int32_t count) {
    const es_limits *limits = tally->limits;
    const size_t index = site * tally->load.kind_count + kind;
    const int32_t after = tally->load.counts[index] + count;
    const bool welcome = limits->usable[kind] && (!tally->domain || tally->domain[site]);
    if (limits->frozen[site] || after < 0 || after > ES_MAX_PIECES_AT_SITE ||
        (count > 0 && !welcome && after > limits->present->counts[index])) {
        return false;
    }
    for (size_t i = 0; i < limits->list.count; i++) {
        const es_limit *limit = &limits->list.items[i];
        const size_t group = limit->groups[index];
        const double sum = tally->sums[i][group];
        const double excess = es_limit_excess(limit, group, sum + count * limit->weights[index]);
        if (excess > 0 && excess > es_limit_excess(limit, group, sum)) {
            return false;
        }
    }
    return true;
}

/* What an edit would add to its channel's effective moment. */
static inline double es_tally_effect(const es_tally *tally, size_t site, size_t kind,
                                     int32_t count) {
    const double moment = count * tally->moments[site * tally->load.kind_count + kind];
    if (!tally->limits->curves) {
        return moment;
    }
    const size_t channel = es_channel_of(tally->limits->magnet, site, kind);
    const es_stack_curve *curve = &tally->limits->curves[channel];
    return es_stack_effective(curve, tally->nominal[channel] + moment) -
           es_stack_effective(curve, tally->nominal[channel]);
}

/* Unchecked: ask es_tally_allows first, or be undoing an edit. */
static inline void es_tally_edit(es_tally *tally, size_t site, size_t kind, int32_t count) {
    const es_limit_list *list = &tally->limits->list;
    const size_t index = site * tally->load.kind_count + kind;
    tally->load.counts[index] += count;
    tally->nominal[es_channel_of(tally->limits->magnet, site, kind)] +=
        count * tally->moments[index];
    for (size_t i = 0; i < list->count; i++) {
        tally->sums[i][list->items[i].groups[index]] += count * list->items[i].weights[index];
    }
}

/* Takes out the weakest pieces that help until the load keeps every limit that it can. Fails if the
 * limit on pieces is not one of them. */
bool es_tally_trim(es_tally *tally, es_error *error);

/* Comes near a continuous change with few pieces, largest first, and trims. */
bool es_tally_round(es_tally *tally, const double *change, es_error *error);
