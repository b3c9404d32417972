#include "plot/carrier_picture.h"

#include <stdio.h>

#include "base/numeric.h"
#include "magnet/levels.h"
#include "plot/picture_parts.h"

static const char *axis_name(es_axis axis, unsigned turns) {
    return es_direction_name((es_direction)(2 * ((axis + turns) % 3)));
}

bool es_share_a_ring(const es_carrier *a, const es_carrier *b) {
    return a == b || (a->kind == ES_CARRIER_CARTRIDGE && b->kind == ES_CARRIER_CARTRIDGE &&
                      fabs(a->low - b->low) < ES_SAME_LEVEL);
}

es_vec3 es_carrier_place(const es_magnet *magnet, size_t site, es_tray_view view) {
    const es_site *at = &magnet->sites[site];
    const es_carrier *carrier = &magnet->carriers[at->carrier];
    const es_bearings bearings = es_carrier_bearings(magnet, site, view);
    const es_vec3 seen = es_as_seen(bearings, at->position);
    if (carrier->kind != ES_CARRIER_RAIL) {
        return (es_vec3){seen.x, seen.y, seen.z - es_as_seen(bearings, carrier->centre).z};
    }
    const double turn =
        remainder(es_angle_about(carrier->axis, at->position) - carrier->angle, 2 * M_PI);
    return (es_vec3){seen.x, -seen.z * turn, seen.z - copysign(carrier->inner_radius, seen.z)};
}

/* The least distance between pockets, or the tray's pitch if there is only one. */
static double closest_pair(const es_tray_picture *picture) {
    double least = INFINITY;
    for (size_t i = 0; i < picture->pocket_count; i++) {
        for (size_t j = 0; j < i; j++) {
            const es_pocket *a = &picture->pockets[i], *b = &picture->pockets[j];
            const double square = es_square(a->u - b->u) + es_square(a->v - b->v);
            least = square > es_square(ES_SAME_LEVEL) ? fmin(least, square) : least;
        }
    }
    return isfinite(least) ? sqrt(least) : picture->pitch;
}

static void measure(es_tray_picture *picture) {
    picture->u_low = picture->v_low = INFINITY;
    picture->u_high = picture->v_high = -INFINITY;
    for (const es_pocket *at = picture->pockets; at < picture->pockets + picture->pocket_count;
         at++) {
        picture->u_low = fmin(picture->u_low, at->u);
        picture->u_high = fmax(picture->u_high, at->u);
        picture->v_low = fmin(picture->v_low, at->v);
        picture->v_high = fmax(picture->v_high, at->v);
    }
    if (picture->form != ES_PICTURE_FLAT) {
        picture->pitch = closest_pair(picture);
    }
}

/* A board keeps the words of its tray. */
static void caption(es_tray_picture *picture, const es_carrier *carrier, es_tray_view view) {
    const char *end = axis_name(carrier->axis, 0);
    snprintf(picture->title, sizeof picture->title, "%s", carrier->name);
    picture->carrier = carrier;
    picture->meridian_count = 0;
    if (es_is_seen_end_on(carrier)) {
        picture->form = ES_PICTURE_RING;
        snprintf(picture->seen_from, sizeof picture->seen_from,
                 "seen from the %s end; at %c = %g mm", end, end[1],
                 round(carrier->low * 1e4) / 10 + 0.0);
        snprintf(picture->u_name, sizeof picture->u_name, "%s", axis_name(carrier->axis, 1));
        snprintf(picture->v_name, sizeof picture->v_name, "%s", axis_name(carrier->axis, 2));
    } else if (carrier->kind == ES_CARRIER_RAIL) {
        picture->form = ES_PICTURE_RAIL;
        snprintf(picture->seen_from, sizeof picture->seen_from, "%s, %s end to the right",
                 view == ES_VIEW_BENCH ? "on the bench, inside up" : "seen from outside", end);
        snprintf(picture->u_name, sizeof picture->u_name, "%s", end);
        picture->v_name[0] = '\0';
    }
}

static void add_pockets(es_tray_picture *picture, const es_carrier *carrier, es_tray_view view) {
    for (size_t i = 0; i < carrier->site_count; i++) {
        const es_vec3 place = es_carrier_place(picture->magnet, carrier->sites[i], view);
        picture->pockets[picture->pocket_count++] =
            (es_pocket){.site = carrier->sites[i], .u = place.x, .v = place.y};
    }
}

typedef struct {
    const es_carrier *carrier;
    bool whole_ring;
    const es_load *load, *before;
    es_tray_view view;
} subject;

static bool draw(es_arena *arena, const es_magnet *magnet, subject of, es_tray_picture *picture,
                 es_error *error) {
    ES_SCRATCH(scratch);
    const double *moments = es_pictured_moments(&scratch, magnet, of.load, of.before);
    if (!es_arena_ok(&scratch, error) ||
        !es_picture_start(arena, magnet, of.carrier->tray, moments, picture, error)) {
        return false;
    }
    es_picture_frame_tray(picture, of.view);
    caption(picture, of.carrier, of.view);
    for (const es_carrier *other = magnet->carriers;
         other < magnet->carriers + magnet->carrier_count; other++) {
        if (other == of.carrier || (of.whole_ring && es_share_a_ring(other, of.carrier))) {
            add_pockets(picture, other, of.view);
        }
    }
    if (picture->pocket_count > of.carrier->site_count) {
        snprintf(picture->title, sizeof picture->title, "Ring of cartridges");
        picture->carrier = NULL;
    }
    measure(picture);
    es_picture_fill(picture, moments, of.view);
    es_picture_make_whole(picture, of.before != NULL);
    return true;
}

bool es_picture_of_carrier(es_arena *arena, const es_magnet *magnet, size_t carrier,
                           const es_load *load, const es_load *before, es_tray_view view,
                           es_tray_picture *picture, es_error *error) {
    return draw(arena, magnet, (subject){&magnet->carriers[carrier], false, load, before, view},
                picture, error);
}

bool es_picture_of_whole_ring(es_arena *arena, const es_magnet *magnet, size_t carrier,
                              const es_load *load, const es_load *before, es_tray_view view,
                              es_tray_picture *picture, es_error *error) {
    return draw(arena, magnet, (subject){&magnet->carriers[carrier], true, load, before, view},
                picture, error);
}
