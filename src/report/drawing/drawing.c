#include "report/drawing/drawing.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

size_t es_drawing_layer(es_drawing *drawing, const char *name, es_pen pen, bool dashed) {
    es_layer layer = {.name = "0", .pen = pen, .dashed = dashed};
    for (size_t i = 0; name[i] && i + 1 < sizeof layer.name; i++) {
        const int letter = name[i] >= 'a' && name[i] <= 'z' ? name[i] - 'a' + 'A' : name[i];
        const bool allowed = strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-", letter);
        layer.name[i] = (char)(allowed ? letter : '_');
    }
    for (size_t i = 0; i < drawing->layer_count; i++) {
        if (strcmp(drawing->layers[i].name, layer.name) == 0) {
            return i;
        }
    }
    if (drawing->layer_count < ES_MAX_LAYERS) {
        drawing->layers[drawing->layer_count++] = layer;
    }
    return drawing->layer_count - 1;
}

static void add_shape(es_drawing *drawing, es_shape shape) {
    shape.points = ES_COPY(drawing->arena, es_xy, shape.points, shape.count);
    es_shape *kept = ES_COPY(drawing->arena, es_shape, &shape, 1);
    if (!drawing->arena->exhausted) {
        if (drawing->last) {
            drawing->last->next = kept;
        } else {
            drawing->first = kept;
        }
        drawing->last = kept;
    }
}

void es_drawing_polyline(es_drawing *drawing, size_t layer, const es_xy *points, size_t count,
                         bool closed) {
    if (count >= 2) {
        add_shape(drawing, (es_shape){.kind = closed ? ES_SHAPE_CLOSED : ES_SHAPE_OPEN,
                                      .layer = layer,
                                      .points = points,
                                      .count = count});
    }
}

void es_drawing_line(es_drawing *drawing, size_t layer, es_xy from, es_xy to) {
    es_drawing_polyline(drawing, layer, (es_xy[]){from, to}, 2, false);
}

void es_drawing_circle(es_drawing *drawing, size_t layer, es_xy centre, double radius) {
    add_shape(drawing, (es_shape){.kind = ES_SHAPE_CIRCLE,
                                  .layer = layer,
                                  .points = &centre,
                                  .count = 1,
                                  .size = radius});
}

void es_drawing_text(es_drawing *drawing, size_t layer, es_xy at, double height, es_anchor anchor,
                     const char *text) {
    char clean[256]; /* the longest text that DXF allows */
    es_text_clean(clean, sizeof clean, text);
    add_shape(drawing, (es_shape){.kind = ES_SHAPE_TEXT,
                                  .layer = layer,
                                  .points = &at,
                                  .count = 1,
                                  .size = height,
                                  .text = es_arena_printf(drawing->arena, "%s", clean),
                                  .anchor = anchor});
}

void es_drawing_bounds(const es_drawing *drawing, es_xy *low, es_xy *high) {
    *low = *high = drawing->first ? drawing->first->points[0] : (es_xy){0, 0};
    for (const es_shape *shape = drawing->first; shape; shape = shape->next) {
        double left = shape->size, right = shape->size;
        if (shape->kind == ES_SHAPE_TEXT) {
            const double width = 0.85 * shape->size * (double)strlen(shape->text);
            left = shape->anchor == ES_ANCHOR_LEFT     ? 0
                   : shape->anchor == ES_ANCHOR_CENTRE ? width / 2
                                                       : width;
            right = width - left;
        }
        for (size_t i = 0; i < shape->count; i++) {
            const es_xy at = shape->points[i];
            *low = (es_xy){fmin(low->x, at.x - left), fmin(low->y, at.y - shape->size)};
            *high = (es_xy){fmax(high->x, at.x + right), fmax(high->y, at.y + shape->size)};
        }
    }
}

bool es_drawing_save(const es_drawing *drawing, const char *path, es_error *error) {
    const char *ending = strrchr(path, '.');
    if (ending && strcasecmp(ending, ".svg") == 0) {
        return es_file_write(path, es_drawing_write_svg, drawing, error);
    }
    if (ending && strcasecmp(ending, ".dxf") == 0) {
        return es_file_write(path, es_drawing_write_dxf, drawing, error);
    }
    return es_fail(error, "%s: a drawing is written as SVG or DXF; end the name in .svg or .dxf",
                   path);
}
