#include "report/page/paint.h"

#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "report/drawing/pocket_shape.h"

/* Points kept about the pockets for the title, the axis marks and the key. */
enum {
    HEAD = 44,
    FOOT = 40,
    SIDE = 17,
    RAIL_HEAD = 28,
    RAIL_FOOT = 18,
    LOCATOR_ROOM = 4 * ES_LOCATOR_RADIUS,
};

/* The least room, in points, in which a pocket shows its label, and its value as well. */
#define ROOM_FOR_LABEL 8.5
#define ROOM_FOR_VALUE 15.0

typedef struct {
    cairo_t *cr;
    const es_tray_picture *picture;
    const bool *ringed;
    es_xy origin, low, high;
    double scale; /* points to the metre */
} tray_plot;

static es_xy place(const tray_plot *p, es_xy at) {
    return (es_xy){p->origin.x + p->scale * at.x, p->origin.y - p->scale * at.y};
}

static void trace_pocket(const tray_plot *p, const es_pocket_shape *shape) {
    const es_xy centre = place(p, shape->centre);
    cairo_new_path(p->cr);
    for (size_t i = 0; shape->sector && i < ES_SECTOR_CORNERS; i++) {
        const es_xy corner = place(p, shape->corners[i]);
        cairo_line_to(p->cr, corner.x, corner.y);
    }
    if (!shape->sector) {
        cairo_arc(p->cr, centre.x, centre.y, 0.47 * shape->room * p->scale, 0, 2 * M_PI);
    }
    cairo_close_path(p->cr);
}

static bool is_shown(const es_tray_picture *picture, const es_pocket *pocket) {
    return fabs(pocket->value) > picture->faint;
}

static void word_value(const es_tray_picture *picture, const es_pocket *pocket, bool in_full,
                       char *text, size_t size) {
    char number[24];
    es_format_significant(fabs(pocket->value), fabs(pocket->value) < 1 ? 2 : 3, number,
                          sizeof number);
    const char *sign = pocket->value < 0 ? "−" : picture->negative[0] ? "+" : "";
    if (!is_shown(picture, pocket)) {
        text[0] = '\0';
    } else if (picture->arrows && picture->magnet->turning.turns) {
        snprintf(text, size, "%.0f°", pocket->angle * 180 / M_PI);
    } else if (picture->arrows) {
        snprintf(text, size, "%s", es_direction_name(pocket->direction));
    } else {
        snprintf(text, size, "%s%s", sign, in_full ? number : "");
    }
}

static es_type pocket_type(const tray_plot *p, const es_pocket *pocket, es_colour fill,
                           double size) {
    const bool stressed = is_shown(p->picture, pocket) || (p->ringed && p->ringed[pocket->site]);
    return (es_type){size,
                     !stressed                  ? es_role_colour(ES_ROLE_MUTED)
                     : es_lightness(fill) < 0.5 ? ES_PAPER
                                                : ES_INK,
                     ES_ANCHOR_CENTRE, stressed};
}

/* A long, thin sector has its words in one line along it. False if there is no room for that. */
static bool paint_along_sector(const tray_plot *p, size_t index, const es_pocket_shape *shape,
                               es_colour fill) {
    const es_pocket *pocket = &p->picture->pockets[index];
    const double room = shape->room * p->scale;
    const double arc =
        hypot(pocket->u, pocket->v) * p->picture->magnet->sites[pocket->site].dphi * p->scale;
    if (!shape->sector || room < 8 || arc < 1.3 * room) {
        return false;
    }
    const es_type type = pocket_type(p, pocket, fill, fmin(0.48 * room, 7));
    char value[40], words[64];
    word_value(p->picture, pocket, arc > 7 * type.size, value, sizeof value);
    snprintf(words, sizeof words, value[0] ? "%s %s" : "%s", es_short_label(p->picture, index),
             value);
    if (0.76 * es_text_width(p->cr, type, words) > 0.9 * arc) {
        return false;
    }
    const es_xy at = place(p, shape->centre);
    cairo_save(p->cr);
    cairo_translate(p->cr, at.x, at.y);
    cairo_rotate(p->cr,
                 pocket->v >= 0 ? atan2(pocket->u, pocket->v) : atan2(-pocket->u, -pocket->v));
    es_ink_fitted(p->cr, (es_xy){0, 0}, type, 0.9 * arc, words);
    cairo_restore(p->cr);
    return true;
}

static void paint_contents(const tray_plot *p, size_t index, const es_pocket_shape *shape,
                           es_colour fill) {
    const es_pocket *pocket = &p->picture->pockets[index];
    const es_xy at = place(p, shape->centre);
    const double room = shape->room * p->scale;
    const bool labelled = room >= (p->ringed ? ROOM_FOR_LABEL : 1.3 * ROOM_FOR_VALUE);
    char value[40];
    word_value(p->picture, pocket, room >= ROOM_FOR_VALUE, value, sizeof value);
    es_type type = pocket_type(p, pocket, fill, es_clamp(0.27 * room, fmin(3.8, 0.38 * room), 7.5));
    const double lift = labelled && value[0] ? 0.56 * type.size : 0;
    if (labelled) {
        es_ink_fitted(p->cr, (es_xy){at.x, at.y - lift}, type, 0.85 * room,
                      es_short_label(p->picture, index));
    }
    type.bold = room < ROOM_FOR_VALUE;
    if (!labelled && room < ROOM_FOR_VALUE) {
        type.size = (p->picture->arrows ? 0.5 : 0.75) * room;
    }
    /* A number is made smaller, and never cut short. */
    type.size *= fmin(1, 0.76 * room / fmax(es_text_width(p->cr, type, value), 1e-3));
    if (is_shown(p->picture, pocket) && p->picture->arrows &&
        p->picture->form != ES_PICTURE_UNROLLED) {
        es_paint_north(p->cr, (es_xy){at.x, at.y + (labelled ? 0.16 * room : 0)},
                       (labelled ? 0.45 : 0.8) * room, pocket->north, type.colour);
    } else if (room > 2.5) {
        es_ink_text(p->cr, (es_xy){at.x, at.y + lift}, type, value);
    }
}

static void paint_pocket(const tray_plot *p, size_t index) {
    const es_pocket *pocket = &p->picture->pockets[index];
    const es_pocket_shape shape = es_pocket_shape_of(p->picture, index);
    const bool shown = is_shown(p->picture, pocket);
    const es_colour fill =
        pocket->value != 0 ? es_diverging_colour(pocket->value / p->picture->limit) : ES_PAPER;
    trace_pocket(p, &shape);
    es_ink_colour(p->cr, fill);
    cairo_fill_preserve(p->cr);
    es_ink_stroke(p->cr, shown ? ES_SOFT_INK : ES_RULE, fmin(0.3, 0.035 * shape.room * p->scale),
                  0);
    if (p->picture->magnet->sites[pocket->site].blocked) {
        es_paint_cross(p->cr, place(p, shape.centre), 0.33 * shape.room * p->scale);
    }
    if (!paint_along_sector(p, index, &shape, fill)) {
        paint_contents(p, index, &shape, fill);
    }
}

static void paint_rings(const tray_plot *p) {
    for (size_t i = 0; p->ringed && i < p->picture->pocket_count; i++) {
        if (p->ringed[p->picture->pockets[i].site]) {
            const es_pocket_shape shape = es_pocket_shape_of(p->picture, i);
            trace_pocket(p, &shape);
            es_ink_stroke(p->cr, ES_INK, es_clamp(0.055 * shape.room * p->scale, 0.6, 1.3), 0);
        }
    }
}

static void paint_axes(const tray_plot *p) {
    const es_tray_picture *picture = p->picture;
    const es_type type = {7.5, ES_INK, ES_ANCHOR_CENTRE, true};
    const es_xy corner = place(p, (es_xy){p->low.x, p->high.y});
    const es_xy far = place(p, (es_xy){p->high.x, p->low.y});
    const es_xy middle = {(corner.x + far.x) / 2, (corner.y + far.y) / 2};
    if (picture->form == ES_PICTURE_FLAT) {
        es_ink_arrow(p->cr, (es_xy){far.x + 2, middle.y}, (es_xy){far.x + 15, middle.y}, ES_INK);
        es_ink_text(p->cr, (es_xy){far.x + 9, middle.y - 8}, type, picture->u_name);
        es_ink_arrow(p->cr, (es_xy){middle.x, corner.y - 2}, (es_xy){middle.x, corner.y - 15},
                     ES_INK);
        es_ink_text(p->cr, (es_xy){middle.x + 11, corner.y - 10}, type, picture->v_name);
        return;
    }
    es_ink_arrow(p->cr, (es_xy){corner.x - 9, middle.y + 12}, (es_xy){corner.x - 9, middle.y - 6},
                 ES_INK);
    es_ink_text(p->cr, (es_xy){corner.x - 9, middle.y - 12}, type, picture->v_name);
    for (size_t i = 0; i < picture->meridian_count; i++) {
        const double x = place(p, (es_xy){picture->meridians[i].u, 0}).x;
        es_ink_line(p->cr, (es_xy){x, corner.y - 1}, (es_xy){x, corner.y - 5}, ES_INK, 0.7);
        es_ink_text(p->cr, (es_xy){x, corner.y - 11}, type, picture->meridians[i].name);
    }
}

static void paint_key(const tray_plot *p, es_rectangle box, double top) {
    const es_tray_picture *picture = p->picture;
    const bool signed_values = picture->negative[0];
    const es_rectangle bar = {box.x + 6, top, fmin(box.width - 50, 150), 5};
    char key[200] = "";
    if (picture->limit > 0) {
        es_paint_colour_bar(p->cr, bar, signed_values ? -picture->limit : 0, picture->limit,
                            picture->limit);
        es_ink_text(p->cr, (es_xy){bar.x + bar.width + 5, top + 2.5}, ES_SMALL_TYPE(ES_ANCHOR_LEFT),
                    picture->unit);
    }
    if (picture->limit > 0 && picture->arrows) {
        es_text_append(
            key, sizeof key, "%s   ",
            picture->form == ES_PICTURE_UNROLLED
                ? "Pockets name the way that north points."
                : "Arrows point to the north pole; a letter is the pole that faces you.");
    } else if (picture->limit > 0 && signed_values) {
        es_text_append(key, sizeof key, "+ means %s, − means %s.   ", picture->positive,
                       picture->negative);
    }
    bool ringed = false, blocked = false;
    for (size_t i = 0; i < picture->pocket_count; i++) {
        ringed = ringed || (p->ringed && p->ringed[picture->pockets[i].site]);
        blocked = blocked || picture->magnet->sites[picture->pockets[i].site].blocked;
    }
    es_text_append(key, sizeof key, "%s%s", ringed ? "Bold outline: to be changed.   " : "",
                   blocked ? "Crossed: now blocked." : "");
    es_ink_fitted(p->cr, (es_xy){box.x, top + 24}, (es_type){.size = 6.5, .colour = ES_INK},
                  box.width, key);
}

/* Its body lies behind the pockets, and its ends are named. */
static void paint_rail(const tray_plot *p) {
    const es_tray_picture *picture = p->picture;
    const es_xy corner = place(p, (es_xy){p->low.x, p->high.y});
    const es_xy far = place(p, (es_xy){p->high.x, p->low.y});
    char end[16], key[2 * ES_DIRECTION_WORDS_SIZE + 40] = "";
    es_ink_fill(
        p->cr,
        (es_rectangle){corner.x - 2, corner.y - 2, far.x - corner.x + 4, far.y - corner.y + 4},
        ES_HOLDER);
    snprintf(end, sizeof end, "-%s end", picture->u_name + 1);
    es_ink_text(p->cr, (es_xy){corner.x, far.y + 9}, (es_type){7, ES_INK, ES_ANCHOR_LEFT, true},
                end);
    end[0] = '+';
    es_ink_text(p->cr, (es_xy){far.x, far.y + 9}, (es_type){7, ES_INK, ES_ANCHOR_RIGHT, true}, end);
    if (picture->arrows) {
        es_text_append(key, sizeof key, "arrows point to the north pole");
    } else if (picture->negative[0]) {
        es_text_append(key, sizeof key, "%s; + means %s, − means %s", picture->unit,
                       picture->positive, picture->negative);
    } else {
        es_text_append(key, sizeof key, "%s in each pocket", picture->unit);
    }
    es_ink_text(p->cr, (es_xy){(corner.x + far.x) / 2, far.y + 9}, ES_SMALL_TYPE(ES_ANCHOR_CENTRE),
                key);
}

/* The points kept above the pockets, below them and to their right, and the most for a pitch. */
typedef struct {
    double head, foot, left, right, pitch;
} margins;

static margins margins_of(const es_tray_picture *picture) {
    return picture->form == ES_PICTURE_RAIL ? (margins){RAIL_HEAD, RAIL_FOOT, 2, LOCATOR_ROOM, 30}
                                            : (margins){HEAD, FOOT, SIDE, SIDE, 60};
}

double es_tray_height(const es_tray_picture *picture, double width) {
    if (picture->form == ES_PICTURE_RING) {
        return es_ring_height(picture, width);
    }
    const margins kept = margins_of(picture);
    es_xy low, high;
    es_tray_bounds(picture, &low, &high);
    const double scale =
        fmin((width - kept.left - kept.right) / (high.x - low.x), kept.pitch / picture->pitch);
    return kept.head + kept.foot + fmin(scale * (high.y - low.y), 1.15 * width);
}

void es_paint_tray(cairo_t *cr, es_rectangle box, const es_tray_picture *picture,
                   const bool *ringed) {
    if (picture->form == ES_PICTURE_RING) {
        es_paint_ring(cr, box, picture, ringed);
        return;
    }
    const margins kept = margins_of(picture);
    const double width = box.width - kept.left - kept.right;
    tray_plot p = {.cr = cr, .picture = picture, .ringed = ringed};
    es_tray_bounds(picture, &p.low, &p.high);
    p.scale = fmin(width / (p.high.x - p.low.x),
                   (box.height - kept.head - kept.foot) / (p.high.y - p.low.y));
    p.origin = (es_xy){box.x + kept.left + width / 2 - p.scale * (p.low.x + p.high.x) / 2,
                       box.y + kept.head + p.scale * p.high.y};
    es_paint_caption(cr, box, picture);
    if (picture->form == ES_PICTURE_RAIL) {
        paint_rail(&p);
        es_paint_locator(
            cr,
            (es_xy){box.x + box.width - ES_LOCATOR_RADIUS - 21, box.y + 2 * ES_LOCATOR_RADIUS + 2},
            picture->carrier);
    } else {
        paint_axes(&p);
        paint_key(&p, box, place(&p, p.low).y + 10);
    }
    for (size_t i = 0; i < picture->pocket_count; i++) {
        paint_pocket(&p, i);
    }
    paint_rings(&p);
}
