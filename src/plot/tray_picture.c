#include "plot/tray_picture.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "plot/picture_parts.h"

/* Of the largest value: a preview's weaker pockets would only clutter its picture. */
#define FAINT 0.03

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

static es_vec3 seen_at(const es_tray_picture *picture, size_t site, es_direction direction,
                       es_tray_view view) {
    const bool of_carrier = picture->form == ES_PICTURE_RING || picture->form == ES_PICTURE_RAIL;
    return es_as_seen(of_carrier ? es_carrier_bearings(picture->magnet, site, view)
                                 : es_tray_bearings(picture->magnet, site, view),
                      es_direction_at(picture->magnet, site, direction));
}

/* Whether a direction has the same words, and is square on, at every pocket. */
static bool is_uniform(const es_tray_picture *picture, es_direction direction, es_tray_view view) {
    const es_vec3 first = seen_at(picture, picture->pockets[0].site, direction, view);
    for (size_t i = 1; i < picture->pocket_count; i++) {
        const es_vec3 seen = seen_at(picture, picture->pockets[i].site, direction, view);
        if (es_vec3_distance(seen, first) > 0.01) {
            return false;
        }
    }
    return es_view_components(first) == 1;
}

/* Words the two signs, and returns what a moment is multiplied by to have the sign shown, or 0
 * if arrows alone tell the direction. */
static double explain_sign(es_tray_picture *picture, es_tray_view view) {
    const es_magnet *magnet = picture->magnet;
    const unsigned directions = all_directions(magnet);
    const es_direction plus = forward(magnet->axes[0]);
    if (magnet->turning.turns ||
        (picture->form == ES_PICTURE_RING && directions != 1U << forward(magnet->axis))) {
        picture->arrows = true;
        snprintf(picture->positive, sizeof picture->positive, "magnets");
        return 0;
    }
    if ((directions & (directions - 1)) == 0) {
        snprintf(picture->positive, sizeof picture->positive, "add");
        snprintf(picture->negative, sizeof picture->negative, "remove");
        return magnet->kinds[0].sign;
    }
    if (view == ES_VIEW_BENCH && magnet->axis_count == 1 && is_uniform(picture, plus, view)) {
        const es_vec3 seen = seen_at(picture, picture->pockets[0].site, plus, view);
        const double sign = seen.x + seen.y + seen.z < 0 ? -1 : 1;
        es_north_words(es_vec3_scale(seen, sign), "", picture->positive);
        es_north_words(es_vec3_scale(seen, -sign), "", picture->negative);
        return sign;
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

void es_picture_frame_tray(es_tray_picture *picture, es_tray_view view) {
    const es_tray *tray = &picture->magnet->trays[picture->tray];
    const char *bench =
        tray->unrolled ? "on the bench, unrolled, inside up" : "on the bench, gap side up";
    /* Rings lie on the bench as they sit in the magnet. */
    const bool on_bench = view == ES_VIEW_BENCH && !es_holds_rings(picture->magnet, picture->tray);
    picture->form = tray->unrolled ? ES_PICTURE_UNROLLED : ES_PICTURE_FLAT;
    picture->mirrored = es_view_is_mirrored(picture->magnet, picture->tray, view);
    snprintf(picture->title, sizeof picture->title, "%s", tray->name);
    snprintf(picture->seen_from, sizeof picture->seen_from, "%s%s",
             on_bench ? bench : tray->seen_from, picture->mirrored ? " (mirrored)" : "");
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

static void orient(es_pocket *pocket, const es_tray_picture *picture, const double *moments,
                   es_tray_view view) {
    const es_magnet *magnet = picture->magnet;
    const double *own = moments + pocket->site * magnet->axis_count;
    es_vec3 sum = {0};
    double largest = 0;
    for (size_t slot = 0; slot < magnet->axis_count; slot++) {
        const es_direction way = forward(magnet->axes[slot]);
        const double moment = own[slot];
        sum = es_vec3_add(sum, es_vec3_scale(seen_at(picture, pocket->site, way, view), moment));
        if (fabs(moment) > largest) {
            largest = fabs(moment);
            pocket->direction = way + (moment < 0);
        }
    }
    pocket->angle = magnet->turning.turns ? fmod(atan2(own[1], own[0]) + 2 * M_PI, 2 * M_PI) : 0;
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

bool es_picture_start(es_arena *arena, const es_magnet *magnet, size_t tray, const double *moments,
                      es_tray_picture *picture, es_error *error) {
    const es_volume_unit unit = es_volume_unit_of(magnet);
    *picture = (es_tray_picture){.magnet = magnet,
                                 .tray = tray,
                                 .unit = unit.name,
                                 .pockets = ES_NEW(arena, es_pocket, magnet->site_count)};
    for (size_t site = 0; moments && site < magnet->site_count; site++) {
        picture->limit =
            fmax(picture->limit, unit.scale * fabs(es_site_volume(magnet, moments, site)));
    }
    picture->faint = FAINT * picture->limit;
    return es_arena_ok(arena, error);
}

void es_picture_fill(es_tray_picture *picture, const double *moments, es_tray_view view) {
    const double scale = es_volume_unit_of(picture->magnet).scale;
    const double sign = explain_sign(picture, view);
    for (size_t i = 0; moments && i < picture->pocket_count; i++) {
        es_pocket *pocket = &picture->pockets[i];
        const double value = scale * es_site_volume(picture->magnet, moments, pocket->site);
        if (value != 0) {
            pocket->value = sign != 0 ? sign * value : fabs(value);
            orient(pocket, picture, moments, view);
        }
    }
}

bool es_picture_of_moments(es_arena *arena, const es_magnet *magnet, size_t tray,
                           const double *moments, es_tray_view view, es_tray_picture *picture,
                           es_error *error) {
    if (!es_picture_start(arena, magnet, tray, moments, picture, error)) {
        return false;
    }
    es_picture_frame_tray(picture, view);
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_site *at = &magnet->sites[site];
        if (at->tray == tray) {
            picture->pockets[picture->pocket_count++] =
                (es_pocket){.site = site, .u = picture->mirrored ? -at->u : at->u, .v = at->v};
        }
    }
    es_picture_fill(picture, moments, view);
    return true;
}

double *es_pictured_moments(es_arena *arena, const es_magnet *magnet, const es_load *load,
                            const es_load *before) {
    double *moments = ES_NEW(arena, double, es_channel_count(magnet));
    double *earlier = ES_NEW(arena, double, es_channel_count(magnet));
    if (!moments || !earlier) {
        return NULL;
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
    return moments;
}

void es_picture_make_whole(es_tray_picture *picture, bool of_change) {
    picture->faint = 0;
    if (!of_change && strcmp(picture->positive, "add") == 0) {
        snprintf(picture->positive, sizeof picture->positive, "held");
        picture->negative[0] = '\0';
    }
}

bool es_picture_of_load(es_arena *arena, const es_magnet *magnet, size_t tray, const es_load *load,
                        const es_load *before, es_tray_view view, es_tray_picture *picture,
                        es_error *error) {
    ES_SCRATCH(scratch);
    const double *moments = es_pictured_moments(&scratch, magnet, load, before);
    if (!es_arena_ok(&scratch, error) ||
        !es_picture_of_moments(arena, magnet, tray, moments, view, picture, error)) {
        return false;
    }
    es_picture_make_whole(picture, before != NULL);
    return true;
}
