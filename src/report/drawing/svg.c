/* A drawing as SVG: one user unit is a millimetre, and each layer is an Inkscape layer. */
#include "report/drawing/drawing.h"

#include "base/numeric.h"

#define MM 1e3
#define MARGIN_MM 5.0
/* Of the font size, in the usual sans-serif faces. */
#define CAPITAL_HEIGHT 0.72

static const char *const colours[] = {[ES_PEN_RED] = "#c62828",
                                      [ES_PEN_GREEN] = "#2e7d32",
                                      [ES_PEN_BLUE] = "#1565c0",
                                      [ES_PEN_BLACK] = "#000000",
                                      [ES_PEN_GREY] = "#808080"};

static void write_text(FILE *out, const es_shape *shape, const char *colour) {
    static const char *const anchors[] = {"start", "middle", "end"};
    fprintf(out,
            "<text x=\"%.3f\" y=\"%.3f\" font-size=\"%.3f\" text-anchor=\"%s\" fill=\"%s\" "
            "stroke=\"none\">",
            MM * shape->points->x, MM * (shape->size / 2 - shape->points->y),
            MM * shape->size / CAPITAL_HEIGHT, anchors[shape->anchor], colour);
    for (const char *at = shape->text; *at; at++) {
        if (*at == '<' || *at == '>' || *at == '&') {
            fputs(*at == '<' ? "&lt;" : *at == '>' ? "&gt;" : "&amp;", out);
        } else {
            fputc(*at, out);
        }
    }
    fputs("</text>\n", out);
}

static void write_shape(FILE *out, const es_shape *shape, const char *colour) {
    if (shape->kind == ES_SHAPE_TEXT) {
        write_text(out, shape, colour);
    } else if (shape->kind == ES_SHAPE_CIRCLE) {
        fprintf(out, "<circle cx=\"%.3f\" cy=\"%.3f\" r=\"%.3f\"/>\n", MM * shape->points->x,
                -MM * shape->points->y, MM * shape->size);
    } else {
        fprintf(out, "<%s points=\"", shape->kind == ES_SHAPE_CLOSED ? "polygon" : "polyline");
        for (size_t i = 0; i < shape->count; i++) {
            fprintf(out, "%s%.3f,%.3f", i ? " " : "", MM * shape->points[i].x,
                    -MM * shape->points[i].y);
        }
        fputs("\"/>\n", out);
    }
}

static void write_layer(FILE *out, const es_drawing *drawing, size_t index) {
    const es_layer *layer = &drawing->layers[index];
    fprintf(out, "<g inkscape:groupmode=\"layer\" inkscape:label=\"%s\" stroke=\"%s\"%s>\n",
            layer->name, colours[layer->pen], layer->dashed ? " stroke-dasharray=\"3 1.5\"" : "");
    for (const es_shape *shape = drawing->first; shape; shape = shape->next) {
        if (shape->layer == index) {
            write_shape(out, shape, colours[layer->pen]);
        }
    }
    fputs("</g>\n", out);
}

bool es_drawing_write_svg(FILE *out, const void *drawing, es_error *error) {
    const es_drawing *sheet = drawing;
    if (!es_arena_ok(sheet->arena, error)) {
        return false;
    }
    es_xy low, high;
    es_drawing_bounds(sheet, &low, &high);
    const double width = MM * (high.x - low.x) + 2 * MARGIN_MM;
    const double height = MM * (high.y - low.y) + 2 * MARGIN_MM;
    /* Thicker on a large sheet, which is mostly seen reduced. */
    const double stroke = es_clamp(fmin(width, height) / 1400, 0.2, 0.7);
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" "
            "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" "
            "width=\"%.3fmm\" height=\"%.3fmm\" viewBox=\"%.3f %.3f %.3f %.3f\" fill=\"none\" "
            "stroke-width=\"%.2f\" stroke-linejoin=\"round\" font-family=\"sans-serif\">\n",
            width, height, MM * low.x - MARGIN_MM, -MM * high.y - MARGIN_MM, width, height, stroke);
    for (size_t i = 0; i < sheet->layer_count; i++) {
        write_layer(out, sheet, i);
    }
    fputs("</svg>\n", out);
    return true;
}
