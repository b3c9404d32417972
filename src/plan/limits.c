#include "plan/limits.h"

#include "base/numeric.h"

static void choose_kinds(const es_magnet *magnet, bool coarse, bool *usable) {
    double strongest = 0;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        usable[kind] = es_kind_piece(magnet, kind)->stock > 0;
        strongest = fmax(strongest, usable[kind] ? fabs(es_kind_moment(magnet, 0, kind)) : 0);
    }
    for (size_t kind = 0; coarse && kind < magnet->kind_count; kind++) {
        usable[kind] = usable[kind] && fabs(es_kind_moment(magnet, 0, kind)) == strongest;
    }
}

/* Leaves in low and high the bounds on the whole moment. */
static void bound_site(es_limits *limits, const es_load *load, size_t site) {
    const es_magnet *magnet = limits->magnet;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const size_t channel = es_channel_of(magnet, site, kind);
        const double moment = es_kind_moment(magnet, site, kind);
        const double share = es_kind_room(magnet, site, kind);
        if ((!limits->usable[kind] && !es_load_site(load, site)[kind]) || share > ES_FULL) {
            continue;
        }
        limits->low[channel] = fmin(limits->low[channel], moment / share);
        limits->high[channel] = fmax(limits->high[channel], moment / share);
        if (fabs(moment) > limits->largest[channel]) {
            limits->largest[channel] = fabs(moment);
            limits->volume[channel] = es_kind_volume(magnet, site, kind) / fabs(moment);
        }
    }
}

/* The stock, with each piece counted as its largest share of a channel's strongest. */
static double stock_budget(const es_limits *limits) {
    const es_magnet *magnet = limits->magnet;
    double shares[ES_MAX_PIECES] = {0}, budget = 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const double largest = limits->largest[es_channel_of(magnet, site, kind)];
            double *share = &shares[magnet->kinds[kind].piece];
            *share =
                fmax(*share, largest > 0 ? fabs(es_kind_moment(magnet, site, kind)) / largest : 0);
        }
    }
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        if (magnet->pieces[piece].stock == SIZE_MAX) {
            return INFINITY;
        }
        budget += (double)magnet->pieces[piece].stock * shares[piece];
    }
    return budget;
}

bool es_limits_create(es_arena *arena, const es_magnet *magnet, const es_load *load, bool coarse,
                      size_t max_pieces, es_limits *limits, es_error *error) {
    const size_t channels = es_channel_count(magnet);
    *limits = (es_limits){.magnet = magnet,
                          .held = ES_NEW(arena, double, channels),
                          .low = ES_NEW(arena, double, channels),
                          .high = ES_NEW(arena, double, channels),
                          .largest = ES_NEW(arena, double, channels),
                          .volume = ES_NEW(arena, double, channels),
                          .usable = ES_NEW(arena, bool, magnet->kind_count),
                          .max_pieces = max_pieces};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    choose_kinds(magnet, coarse, limits->usable);
    es_load_moments(magnet, load, limits->held);
    for (size_t site = 0; site < magnet->site_count; site++) {
        bound_site(limits, load, site);
    }
    for (size_t i = 0; i < channels; i++) {
        const bool blocked = magnet->sites[i / magnet->axis_count].blocked;
        limits->low[i] = blocked ? 0 : fmin(limits->low[i] - limits->held[i], 0);
        limits->high[i] = blocked ? 0 : fmax(limits->high[i] - limits->held[i], 0);
    }
    limits->budget =
        fmin(stock_budget(limits), max_pieces == SIZE_MAX ? INFINITY : (double)max_pieces);
    return true;
}

double es_limits_fill(const es_limits *limits, size_t channel, double moment) {
    const double full = limits->held[channel] + (moment > 0 ? limits->high : limits->low)[channel];
    return full != 0 ? moment / full : 0;
}

void es_limits_clip(const es_limits *limits, double *change) {
    const size_t slots = limits->magnet->axis_count;
    for (size_t first = 0; first < es_channel_count(limits->magnet); first += slots) {
        double fill = 0;
        for (size_t i = first; i < first + slots; i++) {
            change[i] = es_clamp(change[i], limits->low[i], limits->high[i]);
            fill += es_limits_fill(limits, i, limits->held[i] + change[i]);
        }
        for (size_t i = first; fill > ES_FULL && i < first + slots; i++) {
            change[i] = es_clamp((limits->held[i] + change[i]) / fill - limits->held[i],
                                 limits->low[i], limits->high[i]);
        }
    }
}

bool es_limits_is_one_sided(const es_limits *limits) {
    for (size_t i = 0; i < es_channel_count(limits->magnet); i++) {
        const double low = limits->held[i] + limits->low[i],
                     high = limits->held[i] + limits->high[i];
        if (low < high && low * high >= 0) {
            return true;
        }
    }
    return false;
}

double es_limits_volume(const es_limits *limits, const double *change) {
    double volume = 0;
    for (size_t i = 0; i < es_channel_count(limits->magnet); i++) {
        volume += fabs(limits->held[i] + change[i]) * limits->volume[i];
    }
    return volume;
}
