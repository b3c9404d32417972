/* Lines and type on a cairo surface. Lengths are points, and y runs down the page. */
#pragma once

#include <cairo.h>

#include "plot/palette.h"
#include "report/drawing/drawing.h"

typedef struct {
    double x, y, width, height;
} es_rectangle;

#define ES_INK ((es_colour){0.10, 0.13, 0.17})
#define ES_SOFT_INK ((es_colour){0.36, 0.41, 0.46})
#define ES_RULE ((es_colour){0.82, 0.85, 0.88})
#define ES_TINT ((es_colour){0.955, 0.965, 0.975})
#define ES_HOLDER ((es_colour){0.92, 0.935, 0.95}) /* the body of a ring or a rail */
#define ES_PAPER ((es_colour){1, 1, 1})

void es_ink_colour(cairo_t *cr, es_colour colour);
/* Strokes the path. `dash` is the length of a dash and of a gap, or 0 for a solid line. */
void es_ink_stroke(cairo_t *cr, es_colour colour, double width, double dash);
void es_ink_line(cairo_t *cr, es_xy from, es_xy to, es_colour colour, double width);
void es_ink_arrow(cairo_t *cr, es_xy from, es_xy to, es_colour colour);
void es_ink_fill(cairo_t *cr, es_rectangle box, es_colour colour);

/* The zero value of `colour` is black. */
typedef struct {
    double size;
    es_colour colour;
    es_anchor anchor;
    bool bold;
} es_type;

/* Text may come from anyone: it is cleaned first. The symbols that the terminal spells in ASCII
 * ("M_D", "uT", "cm3") are set as print has them. */
double es_text_width(cairo_t *cr, es_type type, const char *text);
/* `at` is halfway up the capitals. Returns the width. */
double es_ink_text(cairo_t *cr, es_xy at, es_type type, const char *text);
/* The same, made a little smaller and then cut short if it is wider than `room`. */
double es_ink_fitted(cairo_t *cr, es_xy at, es_type type, double room, const char *text);

enum {
    ES_LINE_SIZE = 512
};

/* Takes the first line that fits `room`, and returns the rest of the text. It breaks at a newline,
 * after a comma of a list if `listed`, at a space, or else within a word. */
const char *es_take_line(cairo_t *cr, es_type type, double room, bool listed, const char *text,
                         char line[ES_LINE_SIZE]);
