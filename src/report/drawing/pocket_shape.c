#include "report/drawing/pocket_shape.h"

#include <string.h>

#include "base/numeric.h"

static bool is_sector(const es_tray_picture *picture, const es_pocket *pocket) {
    return picture->magnet->sites[pocket->site].dr > 0 && picture->form == ES_PICTURE_FLAT &&
           picture->magnet->trays[picture->tray].normal == ES_AXIS_Z;
}

/* Ring layouts crowd toward their centre. A tray too large to search is taken to be even. */
static double nearest_distance(const es_tray_picture *picture, const es_pocket *pocket) {
    double least = es_square(picture->pitch);
    for (size_t i = 0; picture->pocket_count <= 3000 && i < picture->pocket_count; i++) {
        const es_pocket *other = &picture->pockets[i];
        const double square = es_square(other->u - pocket->u) + es_square(other->v - pocket->v);
        least = square > 1e-7 && square < least ? square : least;
    }
    return sqrt(least);
}

es_pocket_shape es_pocket_shape_of(const es_tray_picture *picture, size_t pocket) {
    const es_pocket *at = &picture->pockets[pocket];
    const es_site *site = &picture->magnet->sites[at->site];
    es_pocket_shape shape = {.centre = {at->u, at->v}, .sector = is_sector(picture, at)};
    if (!shape.sector) {
        shape.room = nearest_distance(picture, at);
        return shape;
    }
    const double radius = hypot(at->u, at->v), middle = atan2(at->v, at->u);
    const size_t arc = ES_SECTOR_CORNERS / 2;
    shape.room = fmin(site->dr, radius * site->dphi);
    for (size_t i = 0; i < ES_SECTOR_CORNERS; i++) {
        const double side = i < arc ? 1 : -1, r = fmax(radius + side * site->dr / 2, 0);
        const double angle =
            middle + side * site->dphi * ((double)(i % arc) / (double)(arc - 1) - 0.5);
        shape.corners[i] = (es_xy){r * cos(angle), r * sin(angle)};
    }
    return shape;
}

static void take_in(es_xy *low, es_xy *high, es_xy point, double margin) {
    *low = (es_xy){fmin(low->x, point.x - margin), fmin(low->y, point.y - margin)};
    *high = (es_xy){fmax(high->x, point.x + margin), fmax(high->y, point.y + margin)};
}

void es_tray_bounds(const es_tray_picture *picture, es_xy *low, es_xy *high) {
    *low = (es_xy){INFINITY, INFINITY};
    *high = (es_xy){-INFINITY, -INFINITY};
    for (size_t i = 0; i < picture->pocket_count; i++) {
        const es_pocket *pocket = &picture->pockets[i];
        if (!is_sector(picture, pocket)) {
            take_in(low, high, (es_xy){pocket->u, pocket->v}, picture->pitch / 2);
            continue;
        }
        const es_pocket_shape shape = es_pocket_shape_of(picture, i);
        for (size_t corner = 0; corner < ES_SECTOR_CORNERS; corner++) {
            take_in(low, high, shape.corners[corner], 0);
        }
    }
}

const char *es_short_label(const es_tray_picture *picture, size_t pocket) {
    const char *label = picture->magnet->sites[picture->pockets[pocket].site].label;
    const char prefix = picture->magnet->sites[picture->pockets[0].site].label[0];
    const bool prefixed = picture->magnet->tray_count > 1 && label[0] == prefix && label[1] == '-';
    return prefixed && label[2] ? label + 2 : label;
}
