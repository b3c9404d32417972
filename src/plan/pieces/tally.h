/* A load that keeps count of its fill and stock as it is edited, and refuses what cannot be built.
 * Every whole piece of a plan passes through here. */
#pragma once

#include "plan/limits.h"

typedef struct {
    const es_limits *limits;
    const es_load *present; /* what the trays hold now */
    const bool *domain;     /* by site: where pieces may be added; NULL for everywhere */
    es_load load;
    double *moments, *shares; /* by site and kind, for one piece */
    double *fill;             /* by site */
    size_t used[ES_MAX_PIECES], total;
} es_tally;

/* Takes over `load`. */
bool es_tally_create(es_arena *arena, const es_limits *limits, const es_load *present,
                     const bool *domain, es_load load, es_tally *tally, es_error *error);

static inline bool es_tally_allows(const es_tally *tally, size_t site, size_t kind, int32_t count) {
    const es_magnet *magnet = tally->limits->magnet;
    const size_t index = site * magnet->kind_count + kind, piece = magnet->kinds[kind].piece;
    const int32_t after = tally->load.counts[index] + count;
    if (magnet->sites[site].blocked || count < 0) {
        return !magnet->sites[site].blocked && after >= 0;
    }
    const bool welcome = tally->limits->usable[kind] && (!tally->domain || tally->domain[site]);
    return (welcome || after <= tally->present->counts[index]) && after <= ES_MAX_PIECES_AT_SITE &&
           tally->fill[site] + count * tally->shares[index] <= 1 + (ES_FULL - 1) / 2 &&
           tally->used[piece] + (size_t)count <= magnet->pieces[piece].stock &&
           tally->total + (size_t)count <= tally->limits->max_pieces;
}

/* Unchecked: ask es_tally_allows first, or be undoing an edit. */
static inline void es_tally_edit(es_tally *tally, size_t site, size_t kind, int32_t count) {
    const es_magnet *magnet = tally->limits->magnet;
    const size_t index = site * magnet->kind_count + kind;
    tally->load.counts[index] += count;
    tally->fill[site] += count * tally->shares[index];
    tally->used[magnet->kinds[kind].piece] += (size_t)count;
    tally->total += (size_t)count;
}

/* Takes out the weakest pieces until the load is within the limit on pieces. */
bool es_tally_trim(es_tally *tally, es_error *error);

/* Comes near a continuous change with few pieces, largest first. */
bool es_tally_round(es_tally *tally, const double *change, es_error *error);
