/* What the pictures of trays, rails and rings have in common. */
#include "report/page/paint.h"

void es_paint_caption(cairo_t *cr, es_rectangle box, const es_tray_picture *picture) {
    es_paint_title(cr, box, picture->title);
    es_ink_fitted(cr, (es_xy){box.x, box.y + 18}, (es_type){.size = 7, .colour = ES_INK}, box.width,
                  picture->seen_from);
}

void es_paint_cross(cairo_t *cr, es_xy at, double reach) {
    for (int side = -1; side <= 1; side += 2) {
        es_ink_line(cr, (es_xy){at.x - reach, at.y - side * reach},
                    (es_xy){at.x + reach, at.y + side * reach}, ES_SOFT_INK, 0.6);
    }
}

void es_paint_north(cairo_t *cr, es_xy at, double size, es_vec3 north, es_colour colour) {
    const double half = size / 2;
    cairo_save(cr);
    cairo_translate(cr, at.x, at.y);
    cairo_new_path(cr);
    if (hypot(north.x, north.y) < fabs(north.z)) {
        es_ink_text(cr, (es_xy){0, 0}, (es_type){0.7 * size, colour, ES_ANCHOR_CENTRE, true},
                    north.z > 0 ? "N" : "S");
    } else {
        const es_xy corners[] = {{1, 0},        {0.15, 0.46},  {0.15, 0.13}, {-0.9, 0.13},
                                 {-0.9, -0.13}, {0.15, -0.13}, {0.15, -0.46}};
        cairo_rotate(cr, -atan2(north.y, north.x));
        for (size_t i = 0; i < ES_COUNT(corners); i++) {
            cairo_line_to(cr, half * corners[i].x, half * corners[i].y);
        }
        es_ink_colour(cr, colour);
        cairo_fill(cr);
    }
    cairo_restore(cr);
}

void es_paint_end_axes(cairo_t *cr, es_xy centre, double length, es_axis axis, bool angles) {
    const es_type type = {angles ? 7.5 : 6, ES_INK, ES_ANCHOR_CENTRE, true};
    char right[16], up[16];
    snprintf(right, sizeof right, angles ? "+%c  0°" : "+%c", "yzx"[axis]);
    snprintf(up, sizeof up, angles ? "+%c  90°" : "+%c", "zxy"[axis]);
    es_ink_arrow(cr, centre, (es_xy){centre.x + length, centre.y}, ES_INK);
    es_ink_arrow(cr, centre, (es_xy){centre.x, centre.y - length}, ES_INK);
    es_ink_text(cr, (es_xy){centre.x + length + 2, centre.y},
                (es_type){type.size, ES_INK, ES_ANCHOR_LEFT, true}, right);
    es_ink_text(cr, (es_xy){centre.x, centre.y - length - 5}, type, up);
}

void es_paint_locator(cairo_t *cr, es_xy centre, const es_carrier *carrier) {
    const double half = fmax(carrier->span / 2, 0.13);
    cairo_new_path(cr);
    cairo_arc(cr, centre.x, centre.y, ES_LOCATOR_RADIUS, 0, 2 * M_PI);
    es_ink_stroke(cr, ES_RULE, 2.5, 0);
    cairo_arc(cr, centre.x, centre.y, ES_LOCATOR_RADIUS, -carrier->angle - half,
              -carrier->angle + half);
    es_ink_stroke(cr, es_role_colour(ES_ROLE_PRIMARY), 5, 0);
    es_paint_end_axes(cr, centre, ES_LOCATOR_RADIUS + 8, carrier->axis, false);
    char words[24];
    snprintf(words, sizeof words, "from +%c", "xyz"[carrier->axis]);
    es_ink_text(cr, (es_xy){centre.x, centre.y + ES_LOCATOR_RADIUS + 9},
                ES_SMALL_TYPE(ES_ANCHOR_CENTRE), words);
}
