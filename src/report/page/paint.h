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

/* Those two pass a picture that is end-on to these. */
void es_paint_ring(cairo_t *cr, es_rectangle box, const es_tray_picture *picture,
                   const bool *ringed);
double es_ring_height(const es_tray_picture *picture, double width);

/* For those two painters: a picture's title with the side that it is seen from, the cross on a
 * blocked pocket, an arrow to a north pole (or the letter of the pole that faces the eye), and a
 * small circle that shows where a rail or a cartridge lies round the bore. */
void es_paint_caption(cairo_t *cr, es_rectangle box, const es_tray_picture *picture);
void es_paint_cross(cairo_t *cr, es_xy at, double reach);
void es_paint_north(cairo_t *cr, es_xy at, double size, es_vec3 north, es_colour colour);
void es_paint_locator(cairo_t *cr, es_xy centre, const es_carrier *carrier);
/* The two axes across a bore, as seen from its + end; with their `angles` too, if asked. */
void es_paint_end_axes(cairo_t *cr, es_xy centre, double length, es_axis axis, bool angles);

enum {
    ES_LOCATOR_RADIUS = 17
};

/* For all painters: the bold title at the top of a box, an axis's name with its unit, and a bar
 * of the palette from `low` to `high` with its ticks below, at which `limit` is the palette's end.
 */
void es_paint_title(cairo_t *cr, es_rectangle box, const char *title);
void es_paint_axis_name(cairo_t *cr, es_xy centre, const es_chart_axis *axis, bool upright);
void es_paint_colour_bar(cairo_t *cr, es_rectangle bar, double low, double high, double limit);

#define ES_SMALL_TYPE(where) ((es_type){.size = 6.5, .colour = ES_SOFT_INK, .anchor = (where)})
