/* A canvas of 2 x 4 dots to the cell, shown as braille or as the nearest that the terminal has. */
#pragma once

#include "base/arena.h"
#include "ui/term/surface.h"

/* Dots count rightward and downward. A cell takes the style of the last dot set in it. */
typedef struct {
    es_area area;
    int width, height;
    uint8_t *dots;
} es_canvas;

bool es_canvas_create(es_arena *arena, es_area area, es_canvas *canvas);

/* Without braille, the cell shows `stand_in` if that is not 0. */
void es_canvas_dot(const es_canvas *canvas, int x, int y, es_style style, uint32_t stand_in);

/* The ends may lie far outside. Every `gap`-th dot is set. */
void es_canvas_line(const es_canvas *canvas, double x0, double y0, double x1, double y1, int gap,
                    es_style style);
