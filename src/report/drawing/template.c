#include "report/drawing/template.h"

#include "base/numeric.h"
#include "report/drawing/pocket_shape.h"

/* Of the pitch: the ring drawn where the pieces have no diameter. */
#define NOMINAL_POCKET 0.8

typedef struct {
    es_drawing *drawing;
    const es_tray_picture *picture;
    es_xy low, high; /* of the pockets, in the picture */
    double shift;    /* of the picture to the right */
    double letter;   /* the height of captions */
    double diameter; /* of the widest piece, if all are round; else 0 */
} stencil;

static es_xy at(const stencil *s, double u, double v) {
    return (es_xy){u + s->shift, v};
}

static void draw_cross(const stencil *s, size_t layer, es_xy centre, es_xy arm) {
    es_drawing_line(s->drawing, layer, (es_xy){centre.x - arm.x, centre.y - arm.y},
                    (es_xy){centre.x + arm.x, centre.y + arm.y});
    es_drawing_line(s->drawing, layer, (es_xy){centre.x + arm.y, centre.y - arm.x},
                    (es_xy){centre.x - arm.y, centre.y + arm.x});
}

static void draw_pocket(const stencil *s, size_t index) {
    es_drawing *drawing = s->drawing;
    const size_t outlines = es_drawing_layer(drawing, "pockets", ES_PEN_BLACK, false);
    es_pocket_shape shape = es_pocket_shape_of(s->picture, index);
    const es_xy centre = at(s, shape.centre.x, shape.centre.y);
    const double width = shape.sector      ? shape.room
                         : s->diameter > 0 ? s->diameter
                                           : NOMINAL_POCKET * shape.room;
    if (shape.sector) {
        for (size_t i = 0; i < ES_SECTOR_CORNERS; i++) {
            shape.corners[i].x += s->shift;
        }
        es_drawing_polyline(drawing, outlines, shape.corners, ES_SECTOR_CORNERS, true);
    } else {
        es_drawing_circle(drawing, outlines, centre, width / 2);
    }
    draw_cross(s, es_drawing_layer(drawing, "centres", ES_PEN_GREY, false), centre,
               (es_xy){0.07 * width, 0});
    if (s->picture->magnet->sites[s->picture->pockets[index].site].blocked) {
        draw_cross(s, es_drawing_layer(drawing, "blocked", ES_PEN_RED, false), centre,
                   (es_xy){0.35 * width, 0.35 * width});
    }
    /* A ring too small for its label has it above. */
    const double letter = fmin(0.15 * shape.room, 0.006);
    const double rise = width > 0.7 * shape.room ? 0.22 * width : width / 2 + 0.75 * letter;
    es_drawing_text(drawing, es_drawing_layer(drawing, "labels", ES_PEN_BLUE, false),
                    (es_xy){centre.x, centre.y + rise}, letter, ES_ANCHOR_CENTRE,
                    es_short_label(s->picture, index));
}

static void draw_arrow(const stencil *s, size_t layer, es_xy from, es_xy way, const char *name) {
    const double unit = s->letter;
    const es_xy tip = {from.x + 3 * unit * way.x, from.y + 3 * unit * way.y};
    const es_xy head[] = {
        {tip.x - unit * (way.x + 0.35 * way.y), tip.y - unit * (way.y + 0.35 * way.x)},
        tip,
        {tip.x - unit * (way.x - 0.35 * way.y), tip.y - unit * (way.y - 0.35 * way.x)}};
    es_drawing_line(s->drawing, layer, from, tip);
    es_drawing_polyline(s->drawing, layer, head, ES_COUNT(head), false);
    es_drawing_text(s->drawing, layer, (es_xy){tip.x + 1.5 * unit * way.x, tip.y + unit * way.y},
                    unit, ES_ANCHOR_CENTRE, name);
}

/* Axes are marked at the rim alone, where they cross no label. */
static void draw_axes(const stencil *s) {
    const es_tray_picture *picture = s->picture;
    const size_t layer = es_drawing_layer(s->drawing, "axes", ES_PEN_RED, false);
    const double v = es_clamp(0, s->low.y, s->high.y), u = es_clamp(0, s->low.x, s->high.x);
    const double top = s->high.y + 0.5 * s->letter, foot = s->low.y, stub = s->letter;
    es_drawing_line(s->drawing, layer, at(s, s->low.x - stub, v), at(s, s->low.x, v));
    if (!picture->magnet->trays[picture->tray].unrolled) {
        es_drawing_line(s->drawing, layer, at(s, u, foot - stub), at(s, u, foot));
        draw_arrow(s, layer, at(s, s->high.x, v), (es_xy){1, 0}, picture->u_name);
        draw_arrow(s, layer, at(s, u, top), (es_xy){0, 1}, picture->v_name);
        return;
    }
    draw_arrow(s, layer, at(s, s->high.x + 2 * stub, v), (es_xy){0, 1}, picture->v_name);
    for (size_t i = 0; i < picture->meridian_count; i++) {
        const es_meridian *meridian = &picture->meridians[i];
        es_drawing_line(s->drawing, layer, at(s, meridian->u, foot - stub),
                        at(s, meridian->u, foot));
        es_drawing_line(s->drawing, layer, at(s, meridian->u, top), at(s, meridian->u, top + stub));
        es_drawing_text(s->drawing, layer, at(s, meridian->u, top + 2 * stub), s->letter,
                        ES_ANCHOR_CENTRE, meridian->name);
    }
}

/* Both ways, because printers stretch each differently. */
static void draw_scale_bars(const stencil *s) {
    const size_t layer = es_drawing_layer(s->drawing, "scale", ES_PEN_BLACK, false);
    const double extent = fmin(s->high.x - s->low.x, s->high.y - s->low.y);
    const double length = extent >= 0.12 ? 0.1 : extent >= 0.06 ? 0.05 : 0.02;
    const es_xy corner = at(s, s->low.x - 2 * s->letter, s->low.y - 2 * s->letter);
    char label[32];
    es_drawing_line(s->drawing, layer, corner, (es_xy){corner.x + length, corner.y});
    es_drawing_line(s->drawing, layer, corner, (es_xy){corner.x, corner.y + length});
    for (int i = 1; i <= lround(length / 0.01); i++) {
        const double along = 0.01 * i, tick = (i % 5 ? 0.4 : 0.8) * s->letter;
        es_drawing_line(s->drawing, layer, (es_xy){corner.x + along, corner.y},
                        (es_xy){corner.x + along, corner.y + tick});
        es_drawing_line(s->drawing, layer, (es_xy){corner.x, corner.y + along},
                        (es_xy){corner.x + tick, corner.y + along});
    }
    snprintf(label, sizeof label, "%.0f mm at 1:1", length * 1e3);
    es_drawing_text(s->drawing, layer, (es_xy){corner.x + length + s->letter, corner.y},
                    0.7 * s->letter, ES_ANCHOR_LEFT, label);
}

static void draw_captions(const stencil *s) {
    const size_t layer = es_drawing_layer(s->drawing, "captions", ES_PEN_BLACK, false);
    const es_tray_picture *picture = s->picture;
    const es_tray *tray = &picture->magnet->trays[picture->tray];
    const double left = s->low.x - 2 * s->letter;
    char title[2 * ES_CAPTION_SIZE], place[ES_CAPTION_SIZE], rings[ES_CAPTION_SIZE] = "";
    snprintf(title, sizeof title, "%s, %s", picture->title, picture->seen_from);
    snprintf(place, sizeof place, "%zu pockets at %c = %g mm", picture->pocket_count,
             tray->unrolled ? 'r' : "xyz"[tray->normal], tray -> offset * 1e3);
    if (!es_pocket_shape_of(picture, 0).sector) {
        snprintf(rings, sizeof rings,
                 s->diameter > 0 ? "Circles are the widest piece, %g mm, with no clearance"
                                 : "Circles mark the centres; they are not the size of the pockets",
                 s->diameter * 1e3);
    }
    const char *const lines[] = {title, picture->magnet->name, place, rings};
    for (size_t i = 0; i < ES_COUNT(lines) && lines[i][0]; i++) {
        es_drawing_text(s->drawing, layer,
                        at(s, left, s->low.y - s->letter * (i ? 5.4 + 1.4 * (double)i : 4.8)),
                        s->letter * (i ? 0.7 : 1), ES_ANCHOR_LEFT, lines[i]);
    }
}

static double widest_round_piece(const es_magnet *magnet) {
    double widest = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        if (magnet->pieces[piece].diameter <= 0) {
            return 0;
        }
        widest = fmax(widest, magnet->pieces[piece].diameter);
    }
    return widest;
}

bool es_template_draw(es_drawing *drawing, const es_magnet *magnet, size_t tray, es_tray_view view,
                      es_error *error) {
    double free_from = NAN;
    for (size_t index = 0; index < magnet->tray_count; index++) {
        es_tray_picture picture;
        if (tray != SIZE_MAX && tray != index) {
            continue;
        }
        if (!es_picture_of_moments(drawing->arena, magnet, index, NULL, view, &picture, error)) {
            return false;
        }
        stencil s = {
            .drawing = drawing, .picture = &picture, .diameter = widest_round_piece(magnet)};
        es_tray_bounds(&picture, &s.low, &s.high);
        s.letter = es_clamp((s.high.x - s.low.x) / 60, 0.002, 0.015);
        s.shift = isnan(free_from) ? 0 : free_from + 5 * s.letter - s.low.x;
        for (size_t i = 0; i < picture.pocket_count; i++) {
            draw_pocket(&s, i);
        }
        draw_axes(&s);
        draw_scale_bars(&s);
        draw_captions(&s);
        es_xy low, high;
        es_drawing_bounds(drawing, &low, &high);
        free_from = high.x;
    }
    return true;
}
