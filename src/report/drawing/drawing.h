/* A vector drawing at full size, for a plotter, a cutter or a CAD program. Lengths go in as metres,
 * x to the right and y upward, and come out as millimetres. */
#pragma once

#include <stdint.h>

#include "base/file.h"

enum {
    ES_MAX_LAYERS = 32,
};

typedef struct {
    double x, y;
} es_xy;

/* The values are DXF's colour numbers. */
typedef enum {
    ES_PEN_RED = 1,
    ES_PEN_GREEN = 3,
    ES_PEN_BLUE = 5,
    ES_PEN_BLACK = 7,
    ES_PEN_GREY = 8,
} es_pen;

typedef struct {
    char name[32];
    es_pen pen;
    bool dashed;
} es_layer;

typedef enum {
    ES_ANCHOR_LEFT,
    ES_ANCHOR_CENTRE,
    ES_ANCHOR_RIGHT,
} es_anchor;

typedef enum {
    ES_SHAPE_OPEN,
    ES_SHAPE_CLOSED,
    ES_SHAPE_CIRCLE,
    ES_SHAPE_TEXT,
} es_shape_kind;

typedef struct es_shape {
    struct es_shape *next;
    es_shape_kind kind;
    size_t layer;
    const es_xy *points; /* the vertices, the centre or the anchor */
    size_t count;
    double size; /* a radius, or the height of a capital letter */
    const char *text;
    es_anchor anchor;
} es_shape;

/* Starts as {.arena = arena}. What is drawn is copied into the arena, and a failure to do so is
 * reported when the drawing is written. */
typedef struct {
    es_arena *arena;
    es_layer layers[ES_MAX_LAYERS];
    size_t layer_count;
    es_shape *first, *last;
} es_drawing;

/* The layer of that name, added if it is new. The name is put in capitals, with '_' for what CAD
 * programs do not allow. Past ES_MAX_LAYERS, the last layer is shared. */
size_t es_drawing_layer(es_drawing *drawing, const char *name, es_pen pen, bool dashed);

/* A closed polyline does not repeat its first point. */
void es_drawing_polyline(es_drawing *drawing, size_t layer, const es_xy *points, size_t count,
                         bool closed);
void es_drawing_line(es_drawing *drawing, size_t layer, es_xy from, es_xy to);
void es_drawing_circle(es_drawing *drawing, size_t layer, es_xy centre, double radius);
/* One line of any text. `at` is halfway up its capitals, which are `height` tall. */
void es_drawing_text(es_drawing *drawing, size_t layer, es_xy at, double height, es_anchor anchor,
                     const char *text);

/* The box around everything, with text at an estimated width. */
void es_drawing_bounds(const es_drawing *drawing, es_xy *low, es_xy *high);

/* For es_file_write, with the drawing as context. The DXF is release 12, which every program
 * reads. */
bool es_drawing_write_svg(FILE *out, const void *drawing, es_error *error);
bool es_drawing_write_dxf(FILE *out, const void *drawing, es_error *error);

/* Writes SVG or DXF by the ending of `path`, and refuses any other. */
bool es_drawing_save(const es_drawing *drawing, const char *path, es_error *error);
