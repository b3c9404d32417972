/* Charts, sphere maps and trays, painted to fill a box. Each can be read without colour. */
#pragma once

#include "plot/sphere_map.h"
#include "plot/tray_picture.h"
#include "report/page/ink.h"

void es_paint_chart(cairo_t *cr, es_rectangle box, const es_chart *chart);

void es_paint_sphere_map(cairo_t *cr, es_rectangle box, const es_sphere_map *map);

/* Pockets show as much as they have room for: a sign, then a value, then a label too. `ringed` may
 * be NULL; by site, it marks the pockets to be worked on. */
void es_paint_tray(cairo_t *cr, es_rectangle box, const es_tray_picture *picture,
                   const bool *ringed);
/* The height that suits a tray at that width. */
double es_tray_height(const es_tray_picture *picture, double width);

/* For those painters: the bold title at the top of a box, an axis's name with its unit, and a bar
 * of the palette from `low` to `high` with its ticks below, at which `limit` is the palette's end.
 */
void es_paint_title(cairo_t *cr, es_rectangle box, const char *title);
void es_paint_axis_name(cairo_t *cr, es_xy centre, const es_chart_axis *axis, bool upright);
void es_paint_colour_bar(cairo_t *cr, es_rectangle bar, double low, double high, double limit);

#define ES_SMALL_TYPE(where) ((es_type){.size = 6.5, .colour = ES_SOFT_INK, .anchor = (where)})
