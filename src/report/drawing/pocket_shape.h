/* The outline of a pocket in its tray's picture, for the page and for the template. In metres. */
#pragma once

#include "plot/tray_picture.h"
#include "report/drawing/drawing.h"

enum {
    ES_SECTOR_CORNERS = 18
};

typedef struct {
    es_xy centre;
    double room; /* the diameter of the largest circle that is the pocket's own */
    bool sector; /* if not, the pocket is round */
    es_xy corners[ES_SECTOR_CORNERS];
} es_pocket_shape;

es_pocket_shape es_pocket_shape_of(const es_tray_picture *picture, size_t pocket);

/* The box around all of a tray's pockets. */
void es_tray_bounds(const es_tray_picture *picture, es_xy *low, es_xy *high);

/* A pocket's label without the part that names its tray: "H7" for "U-H7". */
const char *es_short_label(const es_tray_picture *picture, size_t pocket);
