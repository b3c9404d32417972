#include "learn/suspects.h"

#include <stdarg.h>

#include "base/numeric.h"
#include "base/text.h"

enum {
    MOST_SUSPECTS = 4096,
    MOST_CARRIERS = 100,
    /* Past this many, only carriers of one ring are taken to be exchanged. */
    MOST_EXCHANGEABLE = 32,
    /* A ring is tried at each multiple of 30 and of 45 degrees. */
    TURN_STEPS = 24,
};

/* Positions along the axis that are closer than this are one ring's. */
#define SAME_RING 1e-3

/* What can go wrong as one. */
typedef struct {
    char name[64];
    bool *sites;
    size_t count;
    es_vec3 centre;
    es_carrier_kind kind;
} part;

typedef struct {
    const es_magnet *magnet;
    es_suspects *suspects;
    bool loaded, magnets;
    es_vec3 axis, first, second;
    char letter; /* of the axis */
    double burden;
} lister;

static void add(const lister *l, es_suspect suspect, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A mistake with a loaded part may touch all that it holds. */
static void add(const lister *l, es_suspect suspect, const char *format, ...) {
    es_suspects *list = l->suspects;
    if (list->count + 2 > MOST_SUSPECTS) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(suspect.message, sizeof suspect.message, format, arguments);
    va_end(arguments);
    suspect.burden += l->burden;
    list->items[list->count++] = suspect;
    if (l->loaded && suspect.moves[0].sites) {
        suspect.throughout = true;
        list->items[list->count++] = suspect;
    }
}

static es_suspect moved(es_mistake mistake, const part *p, es_axes place, es_axes turn) {
    return (es_suspect){mistake, .moves = {{p->sites, place, .turn = turn}}};
}

/* The part itself turned about `pivot`, and then shifted. */
static es_misplacement carried(const lister *l, const part *p, es_axes rotation, es_vec3 pivot,
                               es_vec3 shift) {
    return (es_misplacement){
        p->sites, rotation, l->magnets ? rotation : es_axes_scaled(1),
        es_vec3_add(es_vec3_sub(pivot, es_axes_apply(rotation, pivot)), shift)};
}

static void add_facing(const lister *l, const part *p) {
    const es_axes same = es_axes_scaled(1);
    add(l, moved(ES_MISTAKE_REVERSED_POLARITY, p, same, es_axes_scaled(-1)),
        "%s: the polarity seems reversed. Check which way the pieces face, and the sign of the "
        "readings.",
        p->name);
    for (unsigned line = 0; l->magnet->axis_count > 1 && line < 3; line++) {
        const es_vec3 across = es_axes_apply(es_rotation(l->axis, line * M_PI / 4), l->second);
        add(l, moved(ES_MISTAKE_MIRRORED_ANGLES, p, same, es_reflection(across)),
            "%s: the angles seem mirrored in the line at %u degrees. Check from which end the "
            "sheet is seen, and where its angles start.",
            p->name, 45 * line);
    }
}

static void add_left_out(const lister *l, const part *p) {
    add(l, moved(ES_MISTAKE_MISSED_PIECE, p, es_axes_scaled(1), es_axes_scaled(0)),
        "%s: its pieces seem to have been left out. Check that it is loaded and in.", p->name);
}

static void add_tray(const lister *l, const part *p) {
    const bool unrolled = l->magnet->trays[0].unrolled;
    add_facing(l, p);
    for (unsigned way = 0; way < 4; way++) {
        /* An unrolled picture runs round the bore from left to right, and along it upward. */
        const es_vec3 normal =
            unrolled ? (way % 2 ? l->axis : l->second) : (way % 2 ? l->second : l->first);
        add(l,
            moved(ES_MISTAKE_MIRRORED_TRAY, p, es_reflection(normal),
                  es_axes_scaled(way / 2 ? -1 : 1)),
            "%s: the pieces seem mirrored %s%s. Check from which side the sheet is seen.", p->name,
            way % 2 ? "top to bottom" : "left to right",
            way / 2 ? ", with their polarities reversed" : "");
    }
    for (unsigned quarters = 1; quarters < 4; quarters++) {
        add(l,
            moved(ES_MISTAKE_TURNED_TRAY, p, es_rotation(l->axis, quarters * M_PI / 2),
                  es_axes_scaled(1)),
            "%s: the pieces seem turned by %u degrees anticlockwise, seen from +%c. Turn them "
            "back.",
            p->name, 90 * quarters, l->letter);
    }
}

static void add_turned(const lister *l, const part *p, es_mistake mistake, double angle) {
    const es_vec3 none = {0};
    add(l, (es_suspect){mistake, .moves = {carried(l, p, es_rotation(l->axis, angle), none, none)}},
        "%s seems turned by %.3g degrees anticlockwise, seen from +%c. Turn it back.", p->name,
        angle * 180 / M_PI, l->letter);
}

static void add_back_to_front(const lister *l, const part *p, es_vec3 about) {
    add(l,
        (es_suspect){ES_MISTAKE_BACK_TO_FRONT,
                     .moves = {carried(l, p, es_rotation(about, M_PI), p->centre, (es_vec3){0})}},
        "%s seems to be in back to front. Turn it round.", p->name);
}

static es_vec3 outward(const lister *l, const part *p) {
    const es_vec3 out = es_vec3_along(p->centre, -es_vec3_dot(p->centre, l->axis), l->axis);
    return es_vec3_scale(out, 1 / fmax(es_vec3_norm(out), 1e-12));
}

static void add_carrier(const lister *l, const part *p) {
    add_left_out(l, p);
    if (p->kind == ES_CARRIER_RING) {
        add_facing(l, p);
        add_back_to_front(l, p, l->first);
        add_back_to_front(l, p, l->second);
        add_turned(l, p, ES_MISTAKE_TURNED_RING, 2 * M_PI / (double)p->count);
        add_turned(l, p, ES_MISTAKE_TURNED_RING, 2 * M_PI - 2 * M_PI / (double)p->count);
        for (unsigned step = 1; step < TURN_STEPS; step++) {
            if (step % 2 == 0 || step % 3 == 0) {
                add_turned(l, p, ES_MISTAKE_TURNED_RING, 2 * M_PI * step / TURN_STEPS);
            }
        }
    } else if (p->kind != ES_CARRIER_BOARD) {
        add_back_to_front(l, p, outward(l, p));
    }
}

static es_misplacement in_place_of(const lister *l, const part *p, const part *other) {
    const es_vec3 from = outward(l, p), to = outward(l, other);
    const double angle =
        p->kind == ES_CARRIER_RING
            ? 0
            : atan2(es_vec3_dot(es_vec3_cross(from, to), l->axis), es_vec3_dot(from, to));
    const double along = es_vec3_dot(es_vec3_sub(other->centre, p->centre), l->axis);
    return carried(l, p, es_rotation(l->axis, angle), (es_vec3){0}, es_vec3_scale(l->axis, along));
}

static bool in_one_ring(const lister *l, es_vec3 a, es_vec3 b) {
    return fabs(es_vec3_dot(es_vec3_sub(a, b), l->axis)) < SAME_RING;
}

static void add_exchanges(const lister *l, const part *parts, size_t count) {
    for (const part *a = parts; a < parts + count; a++) {
        for (const part *b = a + 1; b < parts + count; b++) {
            if (a->kind == b->kind && a->kind != ES_CARRIER_BOARD && a->count == b->count &&
                (count <= MOST_EXCHANGEABLE || a->kind == ES_CARRIER_RING ||
                 in_one_ring(l, a->centre, b->centre))) {
                add(l,
                    (es_suspect){ES_MISTAKE_EXCHANGED_CARRIERS,
                                 .moves = {in_place_of(l, a, b), in_place_of(l, b, a)}},
                    "%s and %s seem exchanged. Change them over.", a->name, b->name);
            }
        }
    }
}

static void add_probe(const lister *l) {
    for (size_t index = 1; index < ES_AXIS_MAPPINGS; index++) {
        const es_axes axes = es_axis_mapping(index);
        char name[ES_AXES_TEXT_SIZE];
        es_axes_name(axes, name);
        for (unsigned maps = ES_EARLIER_MAP; maps <= (ES_EARLIER_MAP | ES_LATER_MAP); maps++) {
            /* Many of these act just as a mistake with the trays does, which is then the likelier.
             */
            add(l,
                (es_suspect){ES_MISTAKE_SWAPPED_AXES,
                             .burden = es_axes_are_swapped(axes) ? 0 : log(ES_AXIS_MAPPINGS),
                             .maps = maps, .probe = axes},
                "The probe's axes seem mixed up in %s: the magnet's x,y,z act as the map's %s. "
                "Check the probe, the map's columns and --axes.",
                maps == ES_EARLIER_MAP ? "the map before the placement"
                : maps == ES_LATER_MAP ? "this map"
                                       : "both maps",
                name);
        }
    }
}

static void take_in(const es_magnet *magnet, part *p, size_t site) {
    p->sites[site] = true;
    p->count++;
    p->centre = es_vec3_along(p->centre, 1 / (double)p->count,
                              es_vec3_sub(magnet->sites[site].position, p->centre));
}

static part new_part(es_arena *arena, const es_magnet *magnet, const char *name,
                     es_carrier_kind kind) {
    part p = {.sites = ES_NEW(arena, bool, magnet->site_count), .kind = kind};
    snprintf(p.name, sizeof p.name, "%s", name);
    return p;
}

/* The carriers, and the rings that cartridges make. Returns how many. */
static size_t list_carriers(es_arena *arena, const lister *l, part *parts) {
    const es_magnet *magnet = l->magnet;
    part *rings = parts + magnet->carrier_count, *end = rings;
    for (size_t i = 0; i < magnet->carrier_count; i++) {
        const es_carrier *carrier = &magnet->carriers[i];
        part *ring = rings;
        parts[i] = new_part(arena, magnet, carrier->name, carrier->kind);
        while (ring < end && !in_one_ring(l, ring->centre, carrier->centre)) {
            ring++;
        }
        if (carrier->kind == ES_CARRIER_CARTRIDGE && ring == end) {
            *end++ = new_part(arena, magnet, "Ring at ", ES_CARRIER_RING);
            es_text_append(ring->name, sizeof ring->name, "%c = %.4g mm", l->letter,
                           1e3 * es_vec3_dot(carrier->centre, l->axis));
        }
        for (size_t k = 0; !arena->exhausted && k < carrier->site_count; k++) {
            take_in(magnet, &parts[i], carrier->sites[k]);
            if (carrier->kind == ES_CARRIER_CARTRIDGE) {
                take_in(magnet, ring, carrier->sites[k]);
            }
        }
    }
    return (size_t)(end - parts);
}

static void add_trays(es_arena *arena, const lister *l) {
    const es_magnet *magnet = l->magnet;
    const size_t trays = magnet->tray_count;
    part all = new_part(arena, magnet,
                        trays == 1   ? magnet->trays[0].name
                        : trays == 2 ? "Both trays"
                                     : "All trays",
                        ES_CARRIER_BOARD);
    for (size_t tray = 0; tray < trays; tray++) {
        part one = new_part(arena, magnet, magnet->trays[tray].name, ES_CARRIER_BOARD);
        for (size_t site = 0; !arena->exhausted && site < magnet->site_count; site++) {
            all.sites[site] = true;
            one.sites[site] = magnet->sites[site].tray == tray;
        }
        if (trays > 1) {
            add_tray(l, &one);
            add_left_out(l, &one);
        }
    }
    add_tray(l, &all);
    if (trays > 1 && !magnet->trays[0].unrolled) {
        add(l, moved(ES_MISTAKE_SWAPPED_TRAYS, &all, es_reflection(l->axis), es_axes_scaled(1)),
            "The trays seem swapped, or the probe's %c axis is reversed. Change them over.",
            l->letter);
    }
    if (magnet->carriers[0].kind == ES_CARRIER_RAIL) {
        const double step = 2 * M_PI / (double)magnet->carrier_count;
        add_turned(l, &all, ES_MISTAKE_TURNED_TRAY, step);
        add_turned(l, &all, ES_MISTAKE_TURNED_TRAY, 2 * M_PI - step);
    }
}

bool es_list_suspects(es_arena *arena, const es_magnet *magnet, bool loaded, es_suspects *suspects,
                      es_error *error) {
    const es_axis normal = magnet->trays[0].normal;
    lister l = {magnet,
                suspects,
                loaded,
                !es_shims_with_iron(magnet),
                es_from_about(normal, (es_vec3){0, 0, 1}),
                es_from_about(normal, (es_vec3){1, 0, 0}),
                es_from_about(normal, (es_vec3){0, 1, 0}),
                "xyz"[normal],
                ES_BURDEN_OF_PROOF + log(10)};
    part *parts = ES_NEW(arena, part, 2 * magnet->carrier_count);
    *suspects = (es_suspects){ES_NEW(arena, es_suspect, MOST_SUSPECTS), 0};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    add_trays(arena, &l);
    l.burden += log(2);
    add_probe(&l);
    if (magnet->carrier_count > magnet->tray_count && magnet->carrier_count <= MOST_CARRIERS) {
        const size_t count = list_carriers(arena, &l, parts);
        l.burden += log((double)count);
        for (size_t i = 0; !arena->exhausted && i < count; i++) {
            add_carrier(&l, &parts[i]);
        }
        add_exchanges(&l, parts, count);
    }
    return es_arena_ok(arena, error);
}

const es_misplacement *es_move_of(const es_suspect *suspect, const es_source *source) {
    for (const es_misplacement *move = suspect->moves; move < suspect->moves + 2; move++) {
        if (move->sites && move->sites[source->site]) {
            return move;
        }
    }
    return NULL;
}

es_source es_moved_source(const es_misplacement *move, es_source source) {
    source.position = es_vec3_add(es_axes_apply(move->place, source.position), move->offset);
    source.direction = es_axes_apply(move->turn, source.direction);
    return source;
}

static es_source landed(const es_magnet *magnet, const es_misplacement *move, es_source source) {
    source = es_moved_source(move, source);
    source.site = es_site_near(magnet, source.position, INFINITY);
    return source;
}

es_sources es_suspect_sources(es_arena *arena, const es_magnet *magnet, const es_suspect *suspect,
                              es_sources change, es_sources held_before) {
    es_sources real = {
        ES_NEW(arena, es_source, change.count + 2 * held_before.count + suspect->extra.count), 0};
    if (!real.items) {
        return real;
    }
    for (const es_source *source = change.items; source < change.items + change.count; source++) {
        const es_misplacement *move = es_move_of(suspect, source);
        real.items[real.count++] = move ? landed(magnet, move, *source) : *source;
    }
    for (size_t i = 0; suspect->throughout && i < held_before.count; i++) {
        es_source source = held_before.items[i];
        const es_misplacement *move = es_move_of(suspect, &source);
        if (move) {
            real.items[real.count++] = landed(magnet, move, source);
            source.direction = es_vec3_scale(source.direction, -1);
            real.items[real.count++] = source;
        }
    }
    for (size_t i = 0; i < suspect->extra.count; i++) {
        real.items[real.count++] = suspect->extra.items[i];
    }
    return real;
}
