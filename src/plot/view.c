#include "plot/view.h"

#include <stdio.h>

#include "base/text.h"

/* The sine of half a degree: less than this is not aslant. */
#define SQUARE_ON 0.0088

bool es_view_is_mirrored(const es_magnet *magnet, size_t tray, es_tray_view view) {
    /* es_tray's picture is from the positive side, or from outside: the back of these trays. */
    return view == ES_VIEW_BENCH && magnet->trays[tray].offset > 0;
}

es_vec3 es_view_direction(const es_magnet *magnet, size_t site, es_direction direction,
                          es_tray_view view) {
    const es_site *at = &magnet->sites[site];
    const es_tray *tray = &magnet->trays[at->tray];
    const es_vec3 along =
        es_vec3_scale(es_axis_vector(direction / 2, at->position), direction % 2 ? -1 : 1);
    es_vec3 seen = {es_vec3_dot(along, es_axis_vector((tray->normal + 1) % 3, at->position)),
                    es_vec3_dot(along, es_axis_vector((tray->normal + 2) % 3, at->position)),
                    es_vec3_dot(along, es_axis_vector(tray->normal, at->position))};
    if (tray->unrolled) {
        const double angle = tray->offset > 0 ? at->u / tray->offset : 0;
        seen = (es_vec3){seen.y * cos(angle) - seen.x * sin(angle), seen.z,
                         seen.x * cos(angle) + seen.y * sin(angle)};
    }
    return es_view_is_mirrored(magnet, at->tray, view) ? (es_vec3){-seen.x, seen.y, -seen.z} : seen;
}

size_t es_view_components(es_vec3 seen) {
    return (size_t)(fabs(seen.x) > SQUARE_ON) + (fabs(seen.y) > SQUARE_ON) +
           (fabs(seen.z) > SQUARE_ON);
}

void es_view_direction_words(const es_magnet *magnet, size_t site, es_direction direction,
                             es_tray_view view, char words[ES_DIRECTION_WORDS_SIZE]) {
    static const char *const ways[3][2] = {{"up", "down"}, {"right", "left"}, {"away", "near"}};
    const char *name = es_direction_name(direction);
    const es_vec3 seen = es_view_direction(magnet, site, direction, view);
    const double parts[] = {seen.z, seen.x, seen.y};
    size_t most = 0;
    for (size_t i = 1; i < 3; i++) {
        most = fabs(parts[i]) > fabs(parts[most]) + 1e-9 ? i : most;
    }
    const char *way = ways[most][parts[most] < 0];
    if (view == ES_VIEW_MAGNET || es_view_components(seen) == 3) {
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
    return piece->directions != 1U << 2 * magnet->axis;
}

void es_view_describe(const es_magnet *magnet, const es_load *load, const es_load *without,
                      size_t site, es_tray_view view, char *text, size_t size) {
    text[0] = '\0';
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const es_piece *piece = es_kind_piece(magnet, kind);
        const int32_t count =
            es_load_site(load, site)[kind] - (without ? es_load_site(without, site)[kind] : 0);
        if (count > 0) {
            es_text_append(text, size, "%s%d x %s", text[0] ? ", " : "", count, piece->name);
        }
        if (count > 0 && es_piece_has_polarity(magnet, piece)) {
            char words[ES_DIRECTION_WORDS_SIZE];
            es_view_direction_words(magnet, site, magnet->kinds[kind].direction, view, words);
            es_text_append(text, size, " %s", words);
        }
    }
}
