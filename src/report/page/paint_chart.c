#include "report/page/paint.h"

#include <string.h>

#include "base/numeric.h"

typedef enum {
    SHAPE_DISC,
    SHAPE_OPEN_DIAMOND,
    SHAPE_TRIANGLE,
    SHAPE_OPEN_SQUARE,
    SHAPE_RING,
    SHAPE_CROSS,
    SHAPE_DASH,
} shape;

/* What tells the roles apart in black and white. */
static const struct {
    double width, dashes[4];
    int dash_count;
    shape mark;
} looks[ES_ROLE_COUNT] = {
    [ES_ROLE_PRIMARY] = {1.4, {0}, 0, SHAPE_DISC},
    [ES_ROLE_SECONDARY] = {1, {6, 2}, 2, SHAPE_OPEN_DIAMOND},
    [ES_ROLE_THIRD] = {0.9, {5, 1.5, 1, 1.5}, 4, SHAPE_TRIANGLE},
    [ES_ROLE_FOURTH] = {0.9, {1, 1.5}, 2, SHAPE_OPEN_SQUARE},
    [ES_ROLE_MUTED] = {0.7, {0}, 0, SHAPE_RING},
    [ES_ROLE_WARNING] = {1.1, {3.5, 2}, 2, SHAPE_CROSS},
    [ES_ROLE_TARGET] = {0.9, {7, 2.5}, 2, SHAPE_DISC},
    [ES_ROLE_CURSOR] = {0.7, {0}, 0, SHAPE_DASH},
    [ES_ROLE_LANDMARK] = {0.5, {1, 1.5}, 2, SHAPE_DISC},
};

typedef struct {
    cairo_t *cr;
    const es_chart *chart;
    es_rectangle area;
} plot;

void es_paint_title(cairo_t *cr, es_rectangle box, const char *title) {
    es_ink_fitted(cr, (es_xy){box.x, box.y + 6},
                  (es_type){.size = 8.5, .colour = ES_INK, .bold = true}, box.width, title);
}

void es_paint_axis_name(cairo_t *cr, es_xy centre, const es_chart_axis *axis, bool upright) {
    char name[ES_CAPTION_SIZE];
    snprintf(name, sizeof name, axis->unit[0] ? "%s (%s)" : "%s", axis->label, axis->unit);
    cairo_save(cr);
    cairo_translate(cr, centre.x, centre.y);
    cairo_rotate(cr, upright ? -M_PI / 2 : 0);
    es_ink_text(cr, (es_xy){0, 0}, (es_type){7, ES_INK, ES_ANCHOR_CENTRE, false}, name);
    cairo_restore(cr);
}

/* Far points are drawn nearer, because cairo's coordinates are fixed-point. */
static es_xy place(const plot *p, double x, double y) {
    return (es_xy){p->area.x + p->area.width * es_clamp(es_axis_fraction(&p->chart->x, x), -20, 20),
                   p->area.y +
                       p->area.height * (1 - es_clamp(es_axis_fraction(&p->chart->y, y), -20, 20))};
}

static void stroke_as(cairo_t *cr, es_role role) {
    es_ink_colour(cr, es_role_colour(role));
    cairo_set_line_width(cr, looks[role].width);
    cairo_set_dash(cr, looks[role].dashes, looks[role].dash_count, 0);
    cairo_stroke(cr);
    cairo_set_dash(cr, NULL, 0, 0);
}

static void trace_polygon(cairo_t *cr, es_xy at, double radius, int corners, double first) {
    for (int i = 0; i < corners; i++) {
        const double angle = first + 2 * M_PI * i / corners;
        cairo_line_to(cr, at.x + radius * sin(angle), at.y - radius * cos(angle));
    }
    cairo_close_path(cr);
}

static void paint_mark(cairo_t *cr, es_xy at, es_role role, double radius) {
    const shape mark = looks[role].mark;
    cairo_new_path(cr);
    if (mark == SHAPE_DISC || mark == SHAPE_RING) {
        cairo_arc(cr, at.x, at.y, 0.85 * radius, 0, 2 * M_PI);
    } else if (mark == SHAPE_DASH) {
        cairo_rectangle(cr, at.x - 1.2 * radius, at.y - 0.15 * radius, 2.4 * radius, 0.3 * radius);
    } else if (mark == SHAPE_CROSS) {
        for (int side = -1; side <= 1; side += 2) {
            cairo_move_to(cr, at.x - 0.85 * radius, at.y - side * 0.85 * radius);
            cairo_line_to(cr, at.x + 0.85 * radius, at.y + side * 0.85 * radius);
        }
    } else {
        trace_polygon(cr, at, (mark == SHAPE_OPEN_DIAMOND ? 1.4 : 1.1) * radius,
                      mark == SHAPE_TRIANGLE ? 3 : 4, mark == SHAPE_OPEN_SQUARE ? M_PI / 4 : 0);
    }
    if (mark == SHAPE_DISC || mark == SHAPE_TRIANGLE) {
        es_ink_colour(cr, es_role_colour(role));
        cairo_fill_preserve(cr);
    }
    es_ink_stroke(cr, es_role_colour(role), 0.35 * radius, 0);
}

static void paint_line(const plot *p, const es_series *series) {
    cairo_new_path(p->cr);
    for (size_t i = 0; i < series->count; i++) {
        if (isfinite(series->y[i])) {
            const es_xy at = place(p, series->x[i], series->y[i]);
            cairo_line_to(p->cr, at.x, at.y);
        } else {
            cairo_new_sub_path(p->cr);
        }
    }
    stroke_as(p->cr, series->role);
}

static void paint_series(const plot *p, const es_series *series) {
    const double spacing = p->area.width / fmax(p->chart->x.high - p->chart->x.low, 1);
    if (series->style == ES_SERIES_LINE || series->style == ES_SERIES_MARKED_LINE) {
        paint_line(p, series);
    }
    for (size_t i = 0; series->style != ES_SERIES_LINE && i < series->count; i++) {
        if (!isfinite(series->y[i])) {
            continue;
        }
        const es_xy at = place(p, series->x[i], series->y[i]);
        if (series->style == ES_SERIES_BARS) {
            const double width = fmin(0.62 * spacing, 26);
            es_ink_fill(p->cr,
                        (es_rectangle){at.x - width / 2, at.y, width, place(p, 0, 0).y - at.y},
                        es_role_colour(series->role));
        } else if (at.y <= p->area.y + p->area.height) {
            paint_mark(p->cr, at, series->role, es_clamp(0.6 * spacing, 1.3, 2.4));
        }
    }
}

static void paint_axes(const plot *p) {
    const es_rectangle a = p->area;
    const double foot = a.y + a.height;
    es_tick ticks[ES_MAX_TICKS];
    size_t count = es_axis_ticks(&p->chart->y, (size_t)(a.height / 17), ticks);
    for (size_t i = 0; i < count; i++) {
        const double y = place(p, 0, ticks[i].value).y;
        es_ink_line(p->cr, (es_xy){a.x, y}, (es_xy){a.x + a.width, y}, ES_RULE, 0.35);
        es_ink_text(p->cr, (es_xy){a.x - 4, y}, ES_SMALL_TYPE(ES_ANCHOR_RIGHT), ticks[i].label);
    }
    count = es_axis_ticks(&p->chart->x, (size_t)(a.width / 26), ticks);
    for (size_t i = 0; i < count; i++) {
        const double x = place(p, ticks[i].value, 1).x;
        es_ink_line(p->cr, (es_xy){x, foot}, (es_xy){x, foot + 3}, ES_SOFT_INK, 0.5);
        es_ink_text(p->cr, (es_xy){x, foot + 9}, ES_SMALL_TYPE(ES_ANCHOR_CENTRE), ticks[i].label);
    }
    es_ink_line(p->cr, (es_xy){a.x, foot}, (es_xy){a.x + a.width, foot}, ES_SOFT_INK, 0.6);
    es_paint_axis_name(p->cr, (es_xy){a.x + a.width / 2, foot + 21}, &p->chart->x, false);
}

static size_t points_within(const plot *p, es_rectangle box) {
    size_t count = 0;
    for (size_t s = 0; s < p->chart->series_count; s++) {
        const es_series *series = &p->chart->series[s];
        for (size_t i = 0; i < series->count; i++) {
            const es_xy at = place(p, series->x[i], series->y[i]);
            count += at.x >= box.x && at.x <= box.x + box.width && at.y >= box.y &&
                     at.y <= box.y + box.height;
        }
    }
    return count;
}

/* For the label of a level line: at either end, above it or below. */
static es_xy clearest_place(const plot *p, double y, double width) {
    es_xy best = {0};
    size_t fewest = SIZE_MAX;
    for (int corner = 0; corner < 4; corner++) {
        const es_xy at = {corner % 2 ? p->area.x + p->area.width - width - 3 : p->area.x + 3,
                          y + (corner < 2 ? -5.5 : 6)};
        const size_t count = points_within(p, (es_rectangle){at.x - 6, at.y - 8, width + 12, 16});
        if (count < fewest && (corner == 0 || at.y < p->area.y + p->area.height - 4)) {
            fewest = count;
            best = at;
        }
    }
    return best;
}

/* Labels of upright markers stand above the plot, and later ones take the room first. */
static void paint_markers(const plot *p) {
    const es_rectangle a = p->area;
    es_xy taken[ES_MAX_MARKERS];
    size_t taken_count = 0;
    for (size_t i = p->chart->marker_count; i-- > 0;) {
        const es_marker *marker = &p->chart->markers[i];
        const es_xy at = place(p, marker->at, marker->at);
        const bool minor = marker->role == ES_ROLE_LANDMARK;
        es_type type = {minor ? 5.5 : 6.5, minor ? ES_SOFT_INK : es_role_colour(marker->role),
                        ES_ANCHOR_LEFT, !minor};
        const double width = es_text_width(p->cr, type, marker->label);
        cairo_move_to(p->cr, marker->vertical ? at.x : a.x, marker->vertical ? a.y : at.y);
        cairo_rel_line_to(p->cr, marker->vertical ? 0 : a.width, marker->vertical ? a.height : 0);
        stroke_as(p->cr, marker->role);
        if (!marker->vertical) {
            es_ink_text(p->cr, clearest_place(p, at.y, width), type, marker->label);
            continue;
        }
        const double left = es_clamp(at.x - width / 2, a.x - 6, a.x + a.width + 6 - width);
        bool clear = true;
        for (size_t j = 0; j < taken_count; j++) {
            clear = clear && (left > taken[j].y + 2 || left + width < taken[j].x - 2);
        }
        if (clear) {
            taken[taken_count++] = (es_xy){left, left + width};
            es_ink_text(p->cr, (es_xy){left, a.y - 5}, type, marker->label);
        }
    }
}

static void paint_key(cairo_t *cr, es_xy at, const es_series *series) {
    if (series->style == ES_SERIES_LINE || series->style == ES_SERIES_MARKED_LINE) {
        cairo_move_to(cr, at.x, at.y);
        cairo_rel_line_to(cr, 16, 0);
        stroke_as(cr, series->role);
    }
    if (series->style != ES_SERIES_LINE) {
        paint_mark(cr, (es_xy){at.x + (series->style == ES_SERIES_MARKS ? 2.5 : 8), at.y},
                   series->role, 2.1);
    }
}

/* Flows under the title, the series on top first, and returns the y below it. */
static double paint_legend(cairo_t *cr, es_rectangle box, const es_chart *chart) {
    const es_type type = {.size = 6.5, .colour = ES_INK};
    es_series entries[ES_MAX_SERIES + 1];
    size_t count = 0;
    for (size_t s = chart->series_count; s-- > 0;) {
        entries[count] = chart->series[s];
        count += entries[count].name[0] != '\0';
    }
    if (chart->marker_count > 0 && chart->markers[0].role == ES_ROLE_LANDMARK) {
        entries[count++] = (es_series){.name = "basic modes", .role = ES_ROLE_LANDMARK};
    }
    es_xy at = {box.x, box.y + 19};
    for (size_t i = 0; i < count; i++) {
        const double key = entries[i].style == ES_SERIES_MARKS ? 9 : 19;
        if (at.x > box.x &&
            at.x + key + es_text_width(cr, type, entries[i].name) > box.x + box.width) {
            at = (es_xy){box.x, at.y + 10};
        }
        paint_key(cr, at, &entries[i]);
        at.x +=
            key + 10 +
            es_ink_fitted(cr, (es_xy){at.x + key, at.y}, type, box.width - key, entries[i].name);
    }
    return at.y + 4;
}

static double widest_tick(cairo_t *cr, const es_chart_axis *axis) {
    es_tick ticks[ES_MAX_TICKS];
    double widest = 12;
    for (size_t i = es_axis_ticks(axis, 10, ticks); i-- > 0;) {
        widest = fmax(widest, es_text_width(cr, ES_SMALL_TYPE(ES_ANCHOR_LEFT), ticks[i].label));
    }
    return widest;
}

void es_paint_chart(cairo_t *cr, es_rectangle box, const es_chart *chart) {
    es_paint_title(cr, box, chart->title);
    const double top = paint_legend(cr, box, chart) + 12, left = widest_tick(cr, &chart->y) + 18;
    const plot p = {
        cr, chart, {box.x + left, top, box.width - left - 6, box.y + box.height - top - 27}};
    paint_axes(&p);
    es_paint_axis_name(cr, (es_xy){box.x + 4, top + p.area.height / 2}, &chart->y, true);
    paint_markers(&p);
    cairo_save(cr);
    cairo_rectangle(cr, p.area.x - 3, p.area.y - 1, p.area.width + 6, p.area.height + 1);
    cairo_clip(cr);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    for (size_t s = 0; s < chart->series_count; s++) {
        paint_series(&p, &chart->series[s]);
    }
    cairo_restore(cr);
}
