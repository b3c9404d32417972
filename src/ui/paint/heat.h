/* Signed levels as colour, two to the cell, and as characters where colour cannot show them. */
#pragma once

#include "ui/term/surface.h"

enum {
    ES_NO_LEVEL = 100 /* nothing is there */
};

/* Whether the terminal can show two levels in one cell. */
bool es_heat_is_fine(es_area area);

/* The upper and lower halves of a cell. A terminal that cannot show both gets the stronger. */
void es_draw_levels(es_area area, int x, int y, int upper, int lower);

/* A whole cell of one level that shows `glyph` or, if that is 0, the level's sign. */
void es_draw_level(es_area area, int x, int y, int level, uint32_t glyph);

/* The palette from level `from` to `to`, in `width` columns. Returns the column after it. */
int es_draw_ramp(es_area area, int x, int from, int to, int width);
