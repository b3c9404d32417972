/* The ticks and labels around a plot. */
#pragma once

#include "plot/chart.h"
#include "ui/term/surface.h"

/* Draws both axes along the left and the foot of `area`, and returns the room left for the plot. */
es_area es_draw_axes(es_area area, const es_chart_axis *x, const es_chart_axis *y);

/* "Iron, cm³" */
void es_axis_caption(const es_chart_axis *axis, char text[ES_CAPTION_SIZE]);

/* The dot, of `count` along an axis, at which a value lies. */
static inline double es_axis_dot(const es_chart_axis *axis, double value, int count) {
    return es_axis_fraction(axis, value) * (count - 1);
}
