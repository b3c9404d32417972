#pragma once

#include "plot/chart.h"
#include "ui/term/surface.h"

/* A framed panel with the chart's title, axes, units and legend. Returns the plot within its axes.
 */
es_area es_draw_chart(es_area area, const es_chart *chart, bool focused);
