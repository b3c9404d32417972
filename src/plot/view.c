#include "plot/view.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* The sine of half a degree: less than this is not aslant. */
#define SQUARE_ON 0.0088

es_vec3 es_as_seen(es_bearings bearings, es_vec3 vector) {
    return (es_vec3){es_vec3_dot(vector, bearings.right), es_vec3_dot(vector, bearings.up),
                     es_vec3_dot(vector, bearings.eye)};
}

bool es_is_seen_end_on(const es_carrier *carrier) {
    return carrier->kind == ES_CARRIER_RING || carrier->kind == ES_CARRIER_CARTRIDGE;
}

bool es_holds_rings(const es_magnet *magnet, size_t tray) {
    for (size_t i = 0; i < magnet->carrier_count; i++) {
        if (magnet->carriers[i].tray == tray) {
            return es_is_seen_end_on(&magnet->carriers[i]);
        }
    }
    return false;
}

bool es_view_is_mirrored(const es_magnet *magnet, size_t tray, es_tray_view view) {
    /* es_tray's picture is from the positive side, or from outside: the back of these trays. */
    return view == ES_VIEW_BENCH && magnet->trays[tray].offset > 0 && !es_holds_rings(magnet, tray);
}

static es_vec3 opposite(es_vec3 vector) {
    return es_vec3_scale(vector, -1);
}

static es_bearings from_the_end(es_axis axis) {
    return (es_bearings){es_from_about(axis, (es_vec3){1, 0, 0}),
                         es_from_about(axis, (es_vec3){0, 1, 0}),
                         es_from_about(axis, (es_vec3){0, 0, 1})};
}

es_bearings es_tray_bearings(const es_magnet *magnet, size_t site, es_tray_view view) {
    const es_site *at = &magnet->sites[site];
    const es_tray *tray = &magnet->trays[at->tray];
    es_bearings seen = from_the_end(tray->normal);
    if (tray->unrolled) {
        const double angle = es_angle_about(tray->normal, at->position);
        seen = (es_bearings){es_unit_about(tray->normal, angle + M_PI / 2), seen.eye,
                             es_unit_about(tray->normal, angle)};
    }
    return es_view_is_mirrored(magnet, at->tray, view)
               ? (es_bearings){opposite(seen.right), seen.up, opposite(seen.eye)}
               : seen;
}

es_bearings es_carrier_bearings(const es_magnet *magnet, size_t site, es_tray_view view) {
    const es_carrier *carrier = &magnet->carriers[magnet->sites[site].carrier];
    if (es_is_seen_end_on(carrier)) {
        return from_the_end(carrier->axis);
    }
    const es_bearings tray = es_tray_bearings(magnet, site, view);
    return carrier->kind == ES_CARRIER_RAIL ? (es_bearings){tray.up, opposite(tray.right), tray.eye}
                                            : tray;
}

es_vec3 es_direction_at(const es_magnet *magnet, size_t site, es_direction direction) {
    const es_vec3 along = es_axis_vector(direction / 2, magnet->sites[site].position);
    return direction % 2 ? opposite(along) : along;
}

size_t es_view_components(es_vec3 seen) {
    return (size_t)(fabs(seen.x) > SQUARE_ON) + (fabs(seen.y) > SQUARE_ON) +
           (fabs(seen.z) > SQUARE_ON);
}

void es_north_words(es_vec3 seen, const char *name, char words[ES_DIRECTION_WORDS_SIZE]) {
    static const char *const ways[3][2] = {{"up", "down"}, {"right", "left"}, {"away", "near"}};
    const double parts[] = {seen.z, seen.x, seen.y};
    size_t most = 0;
    for (size_t i = 1; i < 3; i++) {
        most = fabs(parts[i]) > fabs(parts[most]) + 1e-9 ? i : most;
    }
    const char *way = ways[most][parts[most] < 0];
    if (es_view_components(seen) == 3) {
        snprintf(words, ES_DIRECTION_WORDS_SIZE, "%s", name);
    } else if (es_view_components(seen) == 1) {
        snprintf(words, ES_DIRECTION_WORDS_SIZE, "N %s", way);
    } else {
        const size_t a = (most + 1) % 3, b = (most + 2) % 3;
        const size_t next = fabs(parts[a]) > fabs(parts[b]) ? a : b;
        snprintf(words, ES_DIRECTION_WORDS_SIZE, "%s (N %s %.0f deg %s)", name, way,
                 atan(fabs(parts[next] / parts[most])) * 180 / M_PI, ways[next][parts[next] < 0]);
    }
}

bool es_piece_has_polarity(const es_magnet *magnet, const es_piece *piece) {
    return magnet->turning.turns || piece->directions != 1U << 2 * magnet->axis;
}

const char *es_material_heading(const es_magnet *magnet) {
    return strcmp(es_material_word(magnet), "iron") == 0 ? "Iron" : "Magnets";
}

/* To a tenth, which is finer than any hand or printer. */
static double degrees_of(double angle) {
    return fmod(round(angle * 1800 / M_PI) + 3600, 3600) / 10;
}

static void append_direction(const es_magnet *magnet, const es_load *load, size_t site, size_t kind,
                             es_tray_view view, char *text, size_t size) {
    const es_vec3 seen =
        es_as_seen(es_carrier_bearings(magnet, site, view), es_load_unit(magnet, load, site, kind));
    const bool end_on = es_is_seen_end_on(&magnet->carriers[magnet->sites[site].carrier]);
    char name[ES_DIRECTION_WORDS_SIZE], words[ES_DIRECTION_WORDS_SIZE];
    if (magnet->turning.turns) {
        snprintf(name, sizeof name, "at %g deg", degrees_of(es_load_angle(load, site)));
    } else {
        snprintf(name, sizeof name, "%s", es_direction_name(magnet->kinds[kind].direction));
    }
    if (end_on && !magnet->turning.turns && fabs(seen.z) < SQUARE_ON) {
        es_text_append(text, size, " %s (%g deg)", name, degrees_of(atan2(seen.y, seen.x)));
    } else if (end_on || view == ES_VIEW_MAGNET) {
        es_text_append(text, size, " %s", name);
    } else {
        es_north_words(seen, name, words);
        es_text_append(text, size, " %s", words);
    }
}

void es_view_describe(const es_magnet *magnet, const es_load *load, const es_load *without,
                      size_t site, es_tray_view view, char *text, size_t size) {
    text[0] = '\0';
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const es_piece *piece = es_kind_piece(magnet, kind);
        const int32_t count = es_load_surplus(load, without, site, kind);
        char words[ES_PIECE_WORDS_SIZE];
        if (count > 0) {
            es_text_append(text, size, "%s%d x %s", text[0] ? ", " : "", count,
                           es_piece_words(piece, words));
        }
        if (count > 0 && es_piece_has_polarity(magnet, piece)) {
            append_direction(magnet, load, site, kind, view, text, size);
        }
    }
}
