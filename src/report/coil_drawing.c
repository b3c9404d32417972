#include "report/coil.h"

#include "base/numeric.h"
#include "base/text.h"

static void draw_arrow(es_drawing *drawing, const es_xy *points, size_t count, double size) {
    /* On the longest segment, where the wire is straightest. */
    size_t longest = 0;
    double length = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        const double step = hypot(points[i + 1].x - points[i].x, points[i + 1].y - points[i].y);
        if (step > 1.001 * length) {
            length = step;
            longest = i;
        }
    }
    const es_xy from = points[longest], to = points[longest + 1];
    const es_xy tip = {(from.x + to.x) / 2, (from.y + to.y) / 2};
    const es_xy back = {size * (from.x - to.x) / length, size * (from.y - to.y) / length};
    const es_xy barbs[] = {{tip.x + back.x - back.y / 3, tip.y + back.y + back.x / 3},
                           tip,
                           {tip.x + back.x + back.y / 3, tip.y + back.y - back.x / 3}};
    es_drawing_polyline(drawing, es_drawing_layer(drawing, "arrows", ES_PEN_BLACK, false), barbs,
                        ES_COUNT(barbs), false);
}

static void draw_loop(es_drawing *drawing, es_loop loop, double shift, double arrow_size) {
    static const char *const layers[2][2] = {{"lower anticlockwise", "lower clockwise"},
                                             {"upper anticlockwise", "upper clockwise"}};
    es_xy *points = ES_NEW(drawing->arena, es_xy, loop.count);
    if (!points) {
        return;
    }
    for (size_t i = 0; i < loop.count; i++) {
        points[i] = (es_xy){loop.at[i].x + shift, loop.at[i].y};
    }
    const bool clockwise = es_loop_area(loop) < 0;
    const size_t layer = es_drawing_layer(drawing, layers[loop.at->z > 0][clockwise],
                                          clockwise ? ES_PEN_BLUE : ES_PEN_RED, clockwise);
    es_drawing_polyline(drawing, layer, points, loop.count, true);
    if (arrow_size > 0) {
        draw_arrow(drawing, points, loop.count, arrow_size);
    }
}

static void draw_frame(es_drawing *drawing, double radius, double shift, double z) {
    const size_t guides = es_drawing_layer(drawing, "guides", ES_PEN_GREY, false);
    const size_t words = es_drawing_layer(drawing, "text", ES_PEN_BLACK, false);
    const double letter = radius / 30;
    char caption[ES_COIL_TEXT_SIZE];
    es_drawing_circle(drawing, guides, (es_xy){shift, 0}, radius);
    for (int quarter = 0; quarter < 4; quarter++) {
        const es_xy out = {cos(quarter * M_PI / 2), sin(quarter * M_PI / 2)};
        es_drawing_line(drawing, guides, (es_xy){shift, 0},
                        (es_xy){shift + letter / 2 * out.x, letter / 2 * out.y});
        es_drawing_line(drawing, guides, (es_xy){shift + radius * out.x, radius * out.y},
                        (es_xy){shift + (radius + letter) * out.x, (radius + letter) * out.y});
    }
    es_drawing_text(drawing, words, (es_xy){shift + radius + 1.5 * letter, 0}, letter,
                    ES_ANCHOR_LEFT, "+x");
    es_drawing_text(drawing, words, (es_xy){shift, radius + 2 * letter}, letter, ES_ANCHOR_CENTRE,
                    "+y");
    snprintf(caption, sizeof caption, "%s plane, z = %+g mm, seen from +z",
             z > 0 ? "Upper" : "Lower", 1e3 * z);
    es_drawing_text(drawing, words, (es_xy){shift, -radius - 2.5 * letter}, letter,
                    ES_ANCHOR_CENTRE, caption);
}

static void draw_notes(const es_coil *coil, es_drawing *drawing) {
    const es_coil_shape shape = coil->stream.shape;
    const size_t words = es_drawing_layer(drawing, "text", ES_PEN_BLACK, false);
    const double letter = shape.radius / 30, left = -shape.radius;
    char title[ES_COIL_TEXT_SIZE], efficiency[ES_COIL_TEXT_SIZE], line[2 * ES_COIL_TEXT_SIZE];
    es_coil_title(coil, title);
    if (shape.pole_gap > 0) {
        es_text_append(title, sizeof title, ", for iron poles %g mm apart", 1e3 * shape.pole_gap);
    }
    es_coil_efficiency_text(coil, efficiency);
    es_drawing_text(drawing, words, (es_xy){left, shape.radius + 8 * letter}, 1.5 * letter,
                    ES_ANCHOR_LEFT, title);
    snprintf(line, sizeof line,
             "Radius %g mm, %zu turns, %s; within %.2f %% on a %g mm sphere. eigenshim " ES_VERSION,
             1e3 * shape.radius, coil->turns, efficiency, 100 * coil->deviation, 1e3 * shape.dsv);
    es_drawing_text(drawing, words, (es_xy){left, shape.radius + 5 * letter}, letter,
                    ES_ANCHOR_LEFT, line);
    es_drawing_text(drawing, words, (es_xy){left, -shape.radius - 5.5 * letter}, letter,
                    ES_ANCHOR_LEFT,
                    "Full size. Solid: current anticlockwise. Dashed: clockwise. All loops are in "
                    "series; the joins are not drawn.");
}

void es_coil_draw(const es_coil *coil, es_drawing *drawing) {
    const es_coil_shape shape = coil->stream.shape;
    const double lower_shift = 2.25 * shape.radius;
    const size_t stride = es_max_size(coil->turns / 5, 1);
    for (size_t i = 0; i < coil->winding.count; i++) {
        const es_loop loop = coil->winding.loops[i];
        const bool arrowed = coil->winding.levels[i] % stride == stride / 2;
        draw_loop(drawing, loop, loop.at->z > 0 ? 0 : lower_shift, arrowed ? shape.radius / 40 : 0);
    }
    draw_frame(drawing, shape.radius, 0, shape.z);
    draw_frame(drawing, shape.radius, lower_shift, -shape.z);
    draw_notes(coil, drawing);
}
