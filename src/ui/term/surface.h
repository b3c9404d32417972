/* A frame as a grid of cells, and the text and panels drawn on it. Drawing needs no terminal. */
#pragma once

#include <stddef.h>

#include "ui/term/theme.h"

typedef enum {
    ES_HOTSPOT_NONE,
    ES_HOTSPOT_KEY,    /* its code */
    ES_HOTSPOT_CHOICE, /* its place in the menu */
    ES_HOTSPOT_POCKET, /* its site */
    ES_HOTSPOT_MODE,
    ES_HOTSPOT_MD,
    ES_HOTSPOT_B0_SHIFT, /* from the mean field, in uT */
} es_hotspot_kind;

/* What a click on a cell means. */
typedef struct {
    es_hotspot_kind kind;
    float value;
} es_hotspot;

/* The right half of a wide character has the code 0. */
typedef struct {
    uint32_t code;
    es_style style;
    es_hotspot hotspot;
} es_screen_cell;

typedef struct {
    const es_theme *theme;
    int width, height;
    es_screen_cell *cells;
    int cursor_x, cursor_y; /* hidden if negative */
} es_surface;

/* Part of a surface. Positions count from its own corner, and nothing is drawn outside it. */
typedef struct {
    es_surface *surface;
    int x, y, width, height;
} es_area;

static inline int es_min(int a, int b) {
    return a < b ? a : b;
}

static inline int es_max(int a, int b) {
    return a > b ? a : b;
}

/* `low` wins if the two cross. */
static inline int es_within(int value, int low, int high) {
    return es_max(low, es_min(value, high));
}

es_area es_whole(es_surface *surface);
es_area es_part(es_area area, int x, int y, int width, int height);
/* Each takes a strip from `area` and returns it. */
es_area es_cut_top(es_area *area, int rows);
es_area es_cut_bottom(es_area *area, int rows);
es_area es_cut_left(es_area *area, int columns);
es_area es_cut_right(es_area *area, int columns);

static inline const es_theme *es_area_theme(es_area area) {
    return area.surface->theme;
}

static inline es_style es_style_in(es_area area, es_ink ink) {
    return es_theme_style(es_area_theme(area), ink);
}

/* A style without a background keeps the one that the cell has. */
void es_put(es_area area, int x, int y, uint32_t code, es_style style);
void es_repeat(es_area area, int x, int y, int count, uint32_t code, es_ink ink);
void es_clear(es_area area, es_ink ink);
/* Lasts until the cells are cleared. */
void es_set_hotspot(es_area area, es_hotspot_kind kind, double value);

/* The columns that text takes. */
int es_width(const char *text);

/* These return the column after the text, which ends in an ellipsis if it was cut short. */
int es_text_styled(es_area area, int x, int y, es_style style, const char *text);
int es_text(es_area area, int x, int y, es_ink ink, const char *text);
int es_print(es_area area, int x, int y, es_ink ink, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

/* Fills rows from `y`, breaking at spaces and newlines, and picking out `keys` in backquotes.
 * Returns the rows that all of it needs, so an area without height measures it. */
int es_paragraph(es_area area, int y, es_ink ink, const char *text);
int es_paragraph_rows(es_area area, const char *text);

/* Clears and frames an area, and returns its inside. */
es_area es_panel(es_area area, const char *title, bool focused);
/* Writes into the right of a panel's top or bottom edge, if that much of the edge is bare. */
bool es_panel_caption(es_area area, bool top, es_ink ink, const char *text);
/* Marks on a panel's right edge which rows of how many are showing. */
void es_panel_scrollbar(es_area area, int first, int shown, int total);

/* A bar filled to `fraction` of the area's first row. */
void es_draw_gauge(es_area area, double fraction, es_ink ink);

/* "µT" for "uT", "cm³" for "cm3"; any other unit as it is. */
const char *es_unit_sign(const char *unit);
