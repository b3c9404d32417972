/* Values at any set of points, as a longitude by latitude raster of the sphere that holds them. */
#pragma once

#include "field/map.h"
#include "plot/chart.h"

/* How each cell is interpolated from the points near it. Making it costs cells times points, so
 * keep it while the points and the size stay the same. The points must outlive it. */
typedef struct {
    es_points points;
    size_t columns, rows;
    double radius;
    struct es_sphere_tap *taps;
} es_sphere_raster;

bool es_sphere_raster_create(es_arena *arena, es_points points, size_t columns, size_t rows,
                             es_sphere_raster *raster, es_error *error);

typedef struct {
    char title[ES_CAPTION_SIZE];
    const char *unit;
    es_chart_axis x, y; /* longitude from +x toward +y, 0 to 360; latitude, -90 to 90 at +z */
    size_t columns, rows;
    double *cells;    /* row by row from the +z pole down */
    double low, high; /* of the values at the points */
    double limit;     /* the palette's end: the larger of |low| and |high| */
    double radius;
    es_points points;
} es_sphere_map;

/* Shows (values - zero) * scale. One pass over the cells. */
bool es_sphere_map_of(es_arena *arena, const es_sphere_raster *raster, const char *title,
                      const double *values, double zero, double scale, const char *unit,
                      es_sphere_map *map, es_error *error);

/* A field by point, measured or predicted, in ppm about its mean. */
bool es_sphere_map_of_field(es_arena *arena, const es_sphere_raster *raster, const char *title,
                            const double *field, es_sphere_map *map, es_error *error);
