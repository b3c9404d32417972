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

bool es_limits_admit(const es_limits *limits, size_t site, size_t kind) {
    return (limits->usable[kind] || es_load_site(limits->present, site)[kind]) &&
           es_kind_room(limits->magnet, site, kind) <= ES_FULL;
}

/* Leaves in low and high the bounds on the whole moment. */
static void admit_piece(es_limits *limits, size_t site, size_t kind, size_t channel,
                        double moment) {
    const double share = es_kind_room(limits->magnet, site, kind);
    limits->low[channel] = fmin(limits->low[channel], moment / share);
    limits->high[channel] = fmax(limits->high[channel], moment / share);
    if (fabs(moment) > limits->largest[channel]) {
        limits->largest[channel] = fabs(moment);
        limits->volume[channel] = es_kind_volume(limits->magnet, site, kind) / fabs(moment);
    }
}

/* A piece that turns gets the square around its disc. */
static void bound_site(es_limits *limits, size_t site) {
    const es_magnet *magnet = limits->magnet;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const double moment = es_kind_moment(magnet, site, kind);
        if (!es_limits_admit(limits, site, kind)) {
            continue;
        }
        admit_piece(limits, site, kind, es_channel_of(magnet, site, kind), moment);
        for (size_t slot = 0; magnet->turning.turns && slot < magnet->axis_count; slot++) {
            admit_piece(limits, site, kind, site * magnet->axis_count + slot, moment);
            admit_piece(limits, site, kind, site * magnet->axis_count + slot, -moment);
        }
    }
}

static void effective_moments(const es_limits *limits, const es_load *load, double *moments) {
    es_load_moments(limits->magnet, load, moments);
    for (size_t i = 0; limits->curves && i < es_channel_count(limits->magnet); i++) {
        moments[i] = es_stack_effective(&limits->curves[i], moments[i]);
    }
}

void es_limits_change_to(const es_limits *limits, const es_load *load, double *change) {
    effective_moments(limits, load, change);
    for (size_t i = 0; i < es_channel_count(limits->magnet); i++) {
        change[i] -= limits->held[i];
    }
}

bool es_limits_create(es_arena *arena, const es_magnet *magnet, const es_load *load, bool coarse,
                      size_t max_pieces, es_limits *limits, es_error *error) {
    const size_t channels = es_channel_count(magnet);
    *limits = (es_limits){.magnet = magnet,
                          .present = load,
                          .held = ES_NEW(arena, double, channels),
                          .low = ES_NEW(arena, double, channels),
                          .high = ES_NEW(arena, double, channels),
                          .largest = ES_NEW(arena, double, channels),
                          .volume = ES_NEW(arena, double, channels),
                          .usable = ES_NEW(arena, bool, magnet->kind_count),
                          .frozen = ES_NEW(arena, bool, magnet->site_count),
                          .max_pieces = max_pieces};
    if (!es_list_limits(arena, magnet, max_pieces, &limits->list, error) ||
        (es_magnet_is_unsaturated(magnet) &&
         !es_find_stack_curves(arena, magnet, &limits->curves, error))) {
        return false;
    }
    choose_kinds(magnet, coarse, limits->usable);
    effective_moments(limits, load, limits->held);
    for (size_t site = 0; site < magnet->site_count; site++) {
        limits->frozen[site] = magnet->sites[site].blocked;
        bound_site(limits, site);
    }
    for (size_t i = 0; i < channels; i++) {
        const bool frozen = limits->frozen[i / magnet->axis_count];
        limits->low[i] = frozen ? 0 : fmin(limits->low[i] - limits->held[i], 0);
        limits->high[i] = frozen ? 0 : fmax(limits->high[i] - limits->held[i], 0);
    }
    return true;
}

bool es_limits_on_carriers(es_arena *arena, const es_limits *limits, const bool *open,
                           es_limits *narrowed, es_error *error) {
    const es_magnet *magnet = limits->magnet;
    const size_t channels = es_channel_count(magnet);
    es_limits copy = *limits;
    copy.low = ES_COPY(arena, double, limits->low, channels);
    copy.high = ES_COPY(arena, double, limits->high, channels);
    copy.frozen = ES_COPY(arena, bool, limits->frozen, magnet->site_count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < channels; i++) {
        const size_t site = i / magnet->axis_count;
        if (!open[magnet->sites[site].carrier]) {
            copy.frozen[site] = true;
            copy.low[i] = copy.high[i] = 0;
        }
    }
    *narrowed = copy;
    return true;
}

/* The share of its site that a moment on a channel fills. */
static double fill_of(const es_limits *limits, size_t channel, double moment) {
    const double reach = moment > 0 ? limits->high[channel] : limits->low[channel];
    const double full = limits->held[channel] + reach;
    return full != 0 ? moment / full : 0;
}

void es_limits_clip(const es_limits *limits, double *change) {
    const size_t slots = limits->magnet->axis_count;
    for (size_t first = 0; first < es_channel_count(limits->magnet); first += slots) {
        double fill = 0;
        for (size_t i = first; i < first + slots; i++) {
            change[i] = es_clamp(change[i], limits->low[i], limits->high[i]);
            const double share = fill_of(limits, i, limits->held[i] + change[i]);
            fill = limits->magnet->turning.turns ? hypot(fill, share) : fill + share;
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
