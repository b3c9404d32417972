#include "plan/room.h"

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
static void bound_site(es_room *room, const es_load *load, size_t site) {
    const es_magnet *magnet = room->magnet;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const size_t channel = es_channel_of(magnet, site, kind);
        const double moment = es_kind_moment(magnet, site, kind);
        const double share = es_kind_room(magnet, site, kind);
        if ((!room->usable[kind] && !es_load_site(load, site)[kind]) || share > ES_FULL) {
            continue;
        }
        room->low[channel] = fmin(room->low[channel], moment / share);
        room->high[channel] = fmax(room->high[channel], moment / share);
        if (fabs(moment) > room->largest[channel]) {
            room->largest[channel] = fabs(moment);
            room->volume[channel] = es_kind_volume(magnet, site, kind) / fabs(moment);
        }
    }
}

/* The stock, with each piece counted as its largest share of a channel's strongest. */
static double stock_budget(const es_room *room) {
    const es_magnet *magnet = room->magnet;
    double shares[ES_MAX_PIECES] = {0}, budget = 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const double largest = room->largest[es_channel_of(magnet, site, kind)];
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

bool es_room_create(es_arena *arena, const es_magnet *magnet, const es_load *load, bool coarse,
                    size_t max_pieces, es_room *room, es_error *error) {
    const size_t channels = es_channel_count(magnet);
    *room = (es_room){.magnet = magnet,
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
    choose_kinds(magnet, coarse, room->usable);
    es_load_moments(magnet, load, room->held);
    for (size_t site = 0; site < magnet->site_count; site++) {
        bound_site(room, load, site);
    }
    for (size_t i = 0; i < channels; i++) {
        const bool blocked = magnet->sites[i / magnet->axis_count].blocked;
        room->low[i] = blocked ? 0 : fmin(room->low[i] - room->held[i], 0);
        room->high[i] = blocked ? 0 : fmax(room->high[i] - room->held[i], 0);
    }
    room->budget = fmin(stock_budget(room), max_pieces == SIZE_MAX ? INFINITY : (double)max_pieces);
    return true;
}

double es_room_fill(const es_room *room, size_t channel, double moment) {
    const double full = room->held[channel] + (moment > 0 ? room->high : room->low)[channel];
    return full != 0 ? moment / full : 0;
}

void es_room_clip(const es_room *room, double *change) {
    const size_t slots = room->magnet->axis_count;
    for (size_t first = 0; first < es_channel_count(room->magnet); first += slots) {
        double fill = 0;
        for (size_t i = first; i < first + slots; i++) {
            change[i] = es_clamp(change[i], room->low[i], room->high[i]);
            fill += es_room_fill(room, i, room->held[i] + change[i]);
        }
        for (size_t i = first; fill > ES_FULL && i < first + slots; i++) {
            change[i] = es_clamp((room->held[i] + change[i]) / fill - room->held[i], room->low[i],
                                 room->high[i]);
        }
    }
}

bool es_room_is_one_sided(const es_room *room) {
    for (size_t i = 0; i < es_channel_count(room->magnet); i++) {
        const double low = room->held[i] + room->low[i], high = room->held[i] + room->high[i];
        if (low < high && low * high >= 0) {
            return true;
        }
    }
    return false;
}

double es_room_volume(const es_room *room, const double *change) {
    double volume = 0;
    for (size_t i = 0; i < es_channel_count(room->magnet); i++) {
        volume += fabs(room->held[i] + change[i]) * room->volume[i];
    }
    return volume;
}
