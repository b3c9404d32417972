#include "plan/limit_list.h"

#include "base/numeric.h"

typedef struct {
    size_t group;
    double weight;
} entry;

typedef entry limit_rule(const es_magnet *magnet, size_t site, size_t kind);

static entry fill_of_site(const es_magnet *magnet, size_t site, size_t kind) {
    return (entry){site, es_kind_room(magnet, site, kind)};
}

static entry count_of_piece(const es_magnet *magnet, size_t site, size_t kind) {
    (void)site;
    return (entry){magnet->kinds[kind].piece, 1};
}

static entry count_of_all(const es_magnet *magnet, size_t site, size_t kind) {
    (void)magnet, (void)site, (void)kind;
    return (entry){0, 1};
}

/* A sheet's moment depends on its site, so pieces are compared at the first. */
static entry size_of_all(const es_magnet *magnet, size_t site, size_t kind) {
    (void)site;
    return (entry){0, fabs(es_kind_moment(magnet, 0, kind) / es_kind_moment(magnet, 0, 0))};
}

static entry volume_of_carrier(const es_magnet *magnet, size_t site, size_t kind) {
    return (entry){magnet->sites[site].carrier,
                   es_kind_volume(magnet, site, kind) / magnet->carrier_volume};
}

static entry force_on_carrier(const es_magnet *magnet, size_t site, size_t kind) {
    return (entry){magnet->sites[site].carrier,
                   es_kind_force(magnet, site, kind) / magnet->carrier_force};
}

/* Returns NULL for want of memory. */
static es_limit *add(es_arena *arena, const es_magnet *magnet, es_limit_kind kind, limit_rule *rule,
                     size_t groups, double most, es_limit_list *list) {
    const size_t entries = magnet->site_count * magnet->kind_count;
    es_limit *limit = &list->items[list->count++];
    *limit = (es_limit){.kind = kind,
                        .weights = ES_NEW(arena, double, entries),
                        .groups = ES_NEW(arena, uint32_t, entries),
                        .most = ES_NEW(arena, double, groups),
                        .group_count = groups,
                        .two_sided = kind == ES_LIMIT_CARRIER_FORCE};
    if (!limit->weights || !limit->groups || !limit->most) {
        return NULL;
    }
    for (size_t i = 0; i < entries; i++) {
        const entry found = rule(magnet, i / magnet->kind_count, i % magnet->kind_count);
        limit->weights[i] = found.weight;
        limit->groups[i] = (uint32_t)found.group;
    }
    for (size_t group = 0; group < groups; group++) {
        limit->most[group] = most;
    }
    return limit;
}

/* The continuous methods cannot tell one size of piece from another, so for them the whole stock
 * is also pooled. */
static void add_stock(es_arena *arena, const es_magnet *magnet, es_limit_list *list) {
    double stocks[ES_MAX_PIECES], pooled = 0;
    bool limited = false;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        const size_t stock = magnet->pieces[piece].stock;
        stocks[piece] = stock == SIZE_MAX ? INFINITY : (double)stock;
        limited = limited || stock != SIZE_MAX;
    }
    es_limit *each =
        limited ? add(arena, magnet, ES_LIMIT_STOCK, count_of_piece, magnet->piece_count, 0, list)
                : NULL;
    for (size_t kind = 0; each && kind < magnet->kind_count; kind++) {
        const size_t piece = magnet->kinds[kind].piece;
        if (kind == 0 || piece != magnet->kinds[kind - 1].piece) {
            each->most[piece] = stocks[piece];
            pooled += stocks[piece] * size_of_all(magnet, 0, kind).weight;
        }
    }
    if (each && isfinite(pooled) && magnet->piece_count > 1) {
        add(arena, magnet, ES_LIMIT_STOCK, size_of_all, 1, pooled, list);
    }
}

bool es_list_limits(es_arena *arena, const es_magnet *magnet, size_t max_pieces,
                    es_limit_list *list, es_error *error) {
    list->count = 0;
    add(arena, magnet, ES_LIMIT_CAPACITY, fill_of_site, magnet->site_count, 1, list);
    add_stock(arena, magnet, list);
    if (max_pieces != SIZE_MAX) {
        add(arena, magnet, ES_LIMIT_PIECES, count_of_all, 1, (double)max_pieces, list);
    }
    if (magnet->carrier_volume > 0) {
        add(arena, magnet, ES_LIMIT_CARRIER_VOLUME, volume_of_carrier, magnet->carrier_count, 1,
            list);
    }
    if (magnet->carrier_force > 0) {
        add(arena, magnet, ES_LIMIT_CARRIER_FORCE, force_on_carrier, magnet->carrier_count, 1,
            list);
    }
    return es_arena_ok(arena, error);
}

const char *es_limit_name(es_limit_kind kind) {
    static const char *const names[ES_LIMIT_KINDS] = {
        [ES_LIMIT_CAPACITY] = "the capacity of the pockets",
        [ES_LIMIT_STOCK] = "the stock of pieces",
        [ES_LIMIT_PIECES] = "the limit on the number of pieces",
        [ES_LIMIT_CARRIER_VOLUME] = "the limit on each carrier's load",
        [ES_LIMIT_CARRIER_FORCE] = "the limit on each carrier's force",
    };
    return names[kind];
}
