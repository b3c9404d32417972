/* A ring or a cartridge end-on, with an arrow for each north pole. */
#include "report/page/paint.h"

#include "base/numeric.h"
#include "base/text.h"
#include "report/drawing/pocket_shape.h"

/* Points kept for the title and the key, and round the pockets for their words. */
enum {
    HEAD = 28,
    FOOT = 14,
    WIDEST_RIM = 36,
    LARGEST_POCKET = 26,
};

/* Below this room, in points, a pocket has its arrow and no words. */
#define ROOM_FOR_WORDS 6.5

typedef struct {
    cairo_t *cr;
    const es_tray_picture *picture;
    const bool *ringed;
    es_xy origin;
    double scale; /* points to the metre */
    double rim;
    double room; /* of a pocket, in points */
} ring_plot;

static es_xy place(const ring_plot *p, const es_pocket *pocket) {
    return (es_xy){p->origin.x + p->scale * pocket->u, p->origin.y - p->scale * pocket->v};
}

static bool is_cartridge(const es_tray_picture *picture) {
    return picture->carrier && picture->carrier->kind == ES_CARRIER_CARTRIDGE;
}

static void paint_band(const ring_plot *p) {
    const es_tray_picture *picture = p->picture;
    cairo_new_path(p->cr);
    for (size_t i = 0; i < picture->pocket_count; i++) {
        const es_pocket *pocket = &picture->pockets[i];
        const double radius = hypot(pocket->u, pocket->v), angle = -atan2(pocket->v, pocket->u);
        const double half = 0.56 * picture->pitch / radius;
        cairo_new_sub_path(p->cr);
        cairo_arc(p->cr, p->origin.x, p->origin.y, radius * p->scale, angle - half, angle + half);
    }
    es_ink_stroke(p->cr, ES_HOLDER, 1.2 * p->room, 0);
}

/* The piece is drawn to scale beside the largest, but never too small to read. */
static void paint_piece(const ring_plot *p, const es_pocket *pocket, bool stressed) {
    const es_xy at = place(p, pocket);
    const double side = 0.7 * p->room * fmax(cbrt(fabs(pocket->value) / p->picture->limit), 0.55);
    cairo_save(p->cr);
    cairo_translate(p->cr, at.x, at.y);
    cairo_rotate(p->cr, -atan2(pocket->north.y, pocket->north.x));
    cairo_rectangle(p->cr, -side / 2, -side / 2, side, side);
    cairo_restore(p->cr);
    es_ink_colour(p->cr, ES_PAPER);
    cairo_fill_preserve(p->cr);
    es_ink_stroke(p->cr, stressed ? ES_INK : es_role_colour(ES_ROLE_MUTED), 0.035 * p->room, 0);
    const es_colour colour = es_role_colour(stressed ? ES_ROLE_WARNING : ES_ROLE_MUTED);
    if (p->picture->arrows) {
        es_paint_north(p->cr, at, 1.25 * side, pocket->north, colour);
    } else {
        es_ink_text(p->cr, at, (es_type){0.9 * side, colour, ES_ANCHOR_CENTRE, true},
                    pocket->value < 0 ? "−" : "+");
    }
}

/* Along the radius, outside the ring or inside it, and never upside down. */
static void paint_radial(const ring_plot *p, const es_pocket *pocket, bool outside, es_type type,
                         const char *words) {
    const es_xy at = place(p, pocket);
    const bool left = pocket->u < -1e-6;
    const double gap = 0.6 * p->room + 2;
    type.anchor = left == outside ? ES_ANCHOR_RIGHT : ES_ANCHOR_LEFT;
    cairo_save(p->cr);
    cairo_translate(p->cr, at.x, at.y);
    cairo_rotate(p->cr, (left ? M_PI : 0) - atan2(pocket->v, pocket->u));
    es_ink_fitted(p->cr, (es_xy){left == outside ? -gap : gap, 0}, type, p->rim - 3, words);
    cairo_restore(p->cr);
}

static void paint_pocket(const ring_plot *p, size_t index) {
    const es_pocket *pocket = &p->picture->pockets[index];
    const es_xy at = place(p, pocket);
    const bool filled = fabs(pocket->value) > p->picture->faint;
    const bool stressed = p->ringed ? p->ringed[pocket->site] : filled;
    const es_type type = {es_clamp(0.55 * p->room, 4, 7),
                          stressed ? ES_INK : es_role_colour(ES_ROLE_MUTED), .bold = stressed};
    cairo_new_path(p->cr);
    if (filled) {
        paint_piece(p, pocket, stressed);
    } else {
        cairo_arc(p->cr, at.x, at.y, 0.2 * p->room, 0, 2 * M_PI);
        es_ink_colour(p->cr, ES_PAPER);
        cairo_fill_preserve(p->cr);
        es_ink_stroke(p->cr, stressed ? ES_INK : ES_RULE, (stressed ? 0.05 : 0.025) * p->room, 0);
    }
    if (p->picture->magnet->sites[pocket->site].blocked) {
        es_paint_cross(p->cr, at, 0.4 * p->room);
    }
    if (p->room < ROOM_FOR_WORDS) {
        return;
    }
    paint_radial(p, pocket, true, type, es_short_label(p->picture, index));
    if (filled && p->picture->arrows && hypot(pocket->north.x, pocket->north.y) > 0.999) {
        char angle[16];
        snprintf(angle, sizeof angle, "%.0f°",
                 fmod(round(atan2(pocket->north.y, pocket->north.x) * 180 / M_PI) + 360, 360));
        paint_radial(p, pocket, false, (es_type){.size = type.size, .colour = type.colour}, angle);
    }
}

static void paint_key(const ring_plot *p, es_rectangle box) {
    char key[160] = "";
    if (p->picture->arrows) {
        es_text_append(key, sizeof key, "Arrows point to the north pole.");
    }
    bool others = false;
    for (size_t i = 0; p->ringed && i < p->picture->pocket_count; i++) {
        const es_pocket *pocket = &p->picture->pockets[i];
        others = others || (pocket->value != 0 && !p->ringed[pocket->site]);
    }
    es_text_append(key, sizeof key, "%s", others ? " Grey pieces stay as they are." : "");
    es_ink_fitted(p->cr, (es_xy){box.x, box.y + box.height - 5}, ES_SMALL_TYPE(ES_ANCHOR_LEFT),
                  box.width, key);
}

double es_ring_height(const es_tray_picture *picture, double width) {
    const double across = (picture->u_high - picture->u_low) / picture->pitch + 1;
    const double needed =
        is_cartridge(picture) ? 0.55 * width : across * LARGEST_POCKET + 2 * WIDEST_RIM;
    return HEAD + FOOT + fmin(width, fmax(needed, is_cartridge(picture) ? 0 : 260));
}

void es_paint_ring(cairo_t *cr, es_rectangle box, const es_tray_picture *picture,
                   const bool *ringed) {
    const double aside = is_cartridge(picture) ? 4 * ES_LOCATOR_RADIUS : 0;
    const es_rectangle area = {box.x + aside, box.y + HEAD, box.width - aside,
                               box.height - HEAD - FOOT};
    ring_plot p = {cr, picture, ringed, .rim = fmin(WIDEST_RIM, 0.125 * box.width)};
    /* A cartridge's words lie across it, so its ends need no rim. */
    const es_xy rim = {is_cartridge(picture) ? p.rim * fabs(cos(picture->carrier->angle)) : p.rim,
                       is_cartridge(picture) ? p.rim * fabs(sin(picture->carrier->angle)) : p.rim};
    p.scale = fmin((area.width - 2 * rim.x) / (picture->u_high - picture->u_low + picture->pitch),
                   (area.height - 2 * rim.y) / (picture->v_high - picture->v_low + picture->pitch));
    p.room = fmin(p.scale * picture->pitch, LARGEST_POCKET);
    p.origin = (es_xy){area.x + area.width / 2 - p.scale * (picture->u_low + picture->u_high) / 2,
                       area.y + area.height / 2 + p.scale * (picture->v_low + picture->v_high) / 2};
    es_paint_caption(cr, box, picture);
    paint_band(&p);
    for (size_t i = 0; i < picture->pocket_count; i++) {
        paint_pocket(&p, i);
    }
    if (is_cartridge(picture)) {
        es_paint_locator(cr, (es_xy){box.x + ES_LOCATOR_RADIUS + 4, area.y + area.height / 2},
                         picture->carrier);
    } else {
        const es_site *first = &picture->magnet->sites[picture->pockets[0].site];
        es_paint_end_axes(cr, p.origin, 0.14 * fmin(area.width, area.height) - 12,
                          picture->magnet->carriers[first->carrier].axis, area.width > 200);
    }
    paint_key(&p, box);
}
