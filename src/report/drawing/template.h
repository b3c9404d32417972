/* Trays at full size, to print and lay under a tray or to cut one from. */
#pragma once

#include "plot/view.h"
#include "report/drawing/drawing.h"

/* Draws one tray, with its centre at the origin, or all of them side by side if `tray` is SIZE_MAX.
 * Pockets and their centres have layers of their own, apart from all that is only printed. */
bool es_template_draw(es_drawing *drawing, const es_magnet *magnet, size_t tray, es_tray_view view,
                      es_error *error);
