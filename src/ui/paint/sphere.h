#pragma once

#include "plot/sphere_map.h"
#include "ui/term/surface.h"

/* A framed panel with the map stretched to fill it, its axes and its scale. */
void es_draw_sphere(es_area area, const es_sphere_map *map, bool focused);
