#include "plot/tray_picture.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

static es_direction forward(es_axis axis) {
    return (es_direction)(2 * axis);
}

static unsigned all_directions(const es_magnet *magnet) {
    unsigned directions = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        directions |= magnet->pieces[piece].directions;
    }
    return directions;
}

/* Whether a direction has the same words, and is square on, at every pocket. */
static bool is_uniform(const es_tray_picture *picture, es_direction direction, es_tray_view view) {
    const es_vec3 first =
        es_view_direction(picture->magnet, picture->pockets[0].site, direction, view);
    for (size_t i = 1; i < picture->pocket_count; i++) {
        const es_vec3 seen =
            es_view_direction(picture->magnet, picture->pockets[i].site, direction, view);
        if (es_vec3_distance(seen, first) > 0.01) {
            return false;
        }
    }
    return es_view_components(first) == 1;
}

/* Words the two signs, and returns what a moment is multiplied by to have the sign shown. */
static double explain_sign(es_tray_picture *picture, es_tray_view view) {
    const es_magnet *magnet = picture->magnet;
    const unsigned directions = all_directions(magnet);
    const es_direction plus = forward(magnet->axes[0]);
    if ((directions & (directions - 1)) == 0) {
        snprintf(picture->positive, sizeof picture->positive, "add");
        snprintf(picture->negative, sizeof picture->negative, "remove");
        return magnet->kinds[0].sign;
    }
    if (view == ES_VIEW_BENCH && magnet->axis_count == 1 && is_uniform(picture, plus, view)) {
        const size_t site = picture->pockets[0].site;
        const es_vec3 seen = es_view_direction(magnet, site, plus, view);
        const bool reversed = seen.x + seen.y + seen.z < 0;
        es_view_direction_words(magnet, site, plus + reversed, view, picture->positive);
        es_view_direction_words(magnet, site, plus + !reversed, view, picture->negative);
        return reversed ? -1 : 1;
    }
    picture->arrows = magnet->axis_count > 1 || view == ES_VIEW_BENCH;
    for (size_t slot = 0; slot < magnet->axis_count; slot++) {
        const es_direction way = forward(magnet->axes[slot]);
        const char *joint = slot ? " or " : "";
        es_text_append(picture->positive, sizeof picture->positive, "%s%s", joint,
                       es_direction_name(way));
        es_text_append(picture->negative, sizeof picture->negative, "%s%s", joint,
                       es_direction_name(way + 1));
    }
    return 1;
}

static void add_meridians(es_tray_picture *picture, const es_tray *tray) {
    for (unsigned quarter = 0; quarter < 4; quarter++) {
        const double u = tray->offset * quarter * M_PI / 2;
        if (u >= tray->u_low - tray->pitch && u <= tray->u_high + tray->pitch) {
            es_meridian *meridian = &picture->meridians[picture->meridian_count++];
            meridian->u = picture->mirrored ? -u : u;
            snprintf(
                meridian->name, sizeof meridian->name, "%s",
                es_direction_name(forward((tray->normal + 1 + quarter % 2) % 3) + quarter / 2));
        }
    }
}

static void frame(es_tray_picture *picture, es_tray_view view) {
    const es_tray *tray = &picture->magnet->trays[picture->tray];
    const char *bench =
        tray->unrolled ? "on the bench, unrolled, inside up" : "on the bench, gap side up";
    snprintf(picture->title, sizeof picture->title, "%s", tray->name);
    snprintf(picture->seen_from, sizeof picture->seen_from, "%s%s",
             view == ES_VIEW_BENCH ? bench : tray->seen_from,
             picture->mirrored ? " (mirrored)" : "");
    snprintf(picture->u_name, sizeof picture->u_name, "%s", tray->u_name);
    snprintf(picture->v_name, sizeof picture->v_name, "%s", tray->v_name);
    const es_direction first = forward((tray->normal + 1) % 3);
    if (picture->mirrored && tray->unrolled) {
        snprintf(picture->u_name, sizeof picture->u_name, "%s to %s",
                 es_direction_name(forward((tray->normal + 2) % 3)), es_direction_name(first));
    } else if (picture->mirrored) {
        snprintf(picture->u_name, sizeof picture->u_name, "%s", es_direction_name(first + 1));
    }
    picture->u_low = picture->mirrored ? -tray->u_high : tray->u_low;
    picture->u_high = picture->mirrored ? -tray->u_low : tray->u_high;
    picture->v_low = tray->v_low;
    picture->v_high = tray->v_high;
    picture->pitch = tray->pitch;
    if (tray->unrolled) {
        add_meridians(picture, tray);
    }
}

static void orient(es_pocket *pocket, const es_magnet *magnet, const double *moments,
                   es_tray_view view) {
    es_vec3 sum = {0};
    double largest = 0;
    for (size_t slot = 0; slot < magnet->axis_count; slot++) {
        const es_direction way = forward(magnet->axes[slot]);
        const double moment = moments[pocket->site * magnet->axis_count + slot];
        sum = es_vec3_add(
            sum, es_vec3_scale(es_view_direction(magnet, pocket->site, way, view), moment));
        if (fabs(moment) > largest) {
            largest = fabs(moment);
            pocket->direction = way + (moment < 0);
        }
    }
    const double length = es_vec3_norm(sum);
    pocket->north = length > 0 ? es_vec3_scale(sum, 1 / length) : sum;
}

es_volume_unit es_volume_unit_of(const es_magnet *magnet) {
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        /* A sheet has no volume of its own, and covers much. */
        if (magnet->pieces[piece].volume == 0 || magnet->pieces[piece].volume >= 3e-7) {
            return (es_volume_unit){"cm3", 1e6};
        }
    }
    return (es_volume_unit){"mm3", 1e9};
}

bool es_picture_of_moments(es_arena *arena, const es_magnet *magnet, size_t tray,
                           const double *moments, es_tray_view view, es_tray_picture *picture,
                           es_error *error) {
    const es_volume_unit unit = es_volume_unit_of(magnet);
    *picture = (es_tray_picture){.magnet = magnet,
                                 .tray = tray,
                                 .mirrored = es_view_is_mirrored(magnet, tray, view),
                                 .unit = unit.name,
                                 .pockets = ES_NEW(arena, es_pocket, magnet->site_count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_site *at = &magnet->sites[site];
        const double value = moments ? unit.scale * es_site_volume(magnet, moments, site) : 0;
        picture->limit = fmax(picture->limit, fabs(value));
        if (at->tray != tray) {
            continue;
        }
        es_pocket *pocket = &picture->pockets[picture->pocket_count++];
        *pocket = (es_pocket){
            .site = site, .u = picture->mirrored ? -at->u : at->u, .v = at->v, .value = value};
        if (value != 0) {
            orient(pocket, magnet, moments, view);
        }
    }
    picture->faint = 0.03 * picture->limit;
    frame(picture, view);
    const double sign = explain_sign(picture, view);
    for (size_t i = 0; i < picture->pocket_count; i++) {
        picture->pockets[i].value = sign * picture->pockets[i].value + 0.0;
    }
    return true;
}

bool es_picture_of_load(es_arena *arena, const es_magnet *magnet, size_t tray, const es_load *load,
                        const es_load *before, es_tray_view view, es_tray_picture *picture,
                        es_error *error) {
    ES_SCRATCH(scratch);
    double *moments = ES_NEW(&scratch, double, es_channel_count(magnet));
    double *earlier = ES_NEW(&scratch, double, es_channel_count(magnet));
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_load_moments(magnet, load, moments);
    if (before) {
        es_load_moments(magnet, before, earlier);
    }
    for (size_t i = 0; i < es_channel_count(magnet); i++) {
        /* Pieces exchanged for others of the same total leave nothing but rounding. */
        const double change = moments[i] - earlier[i];
        moments[i] = fabs(change) > 1e-9 * fabs(earlier[i]) ? change : 0;
    }
    if (!es_picture_of_moments(arena, magnet, tray, moments, view, picture, error)) {
        return false;
    }
    picture->faint = 0;
    if (!before && strcmp(picture->positive, "add") == 0) {
        snprintf(picture->positive, sizeof picture->positive, "held");
        picture->negative[0] = '\0';
    }
    return true;
}
