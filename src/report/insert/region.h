/* Regions of the plane and their triangles, by GEOS. Lengths are metres, kept to a micrometre. */
#pragma once

#include "report/drawing/drawing.h"

/* Owns every region made with it, as long as its arena lasts. A failure is remembered, so one
 * es_geometry_ok covers several calls. */
typedef struct es_geometry es_geometry;

/* NULL after a failure, which any of these functions accepts. */
typedef const struct GEOSGeom_t *es_region;

bool es_geometry_create(es_arena *arena, es_geometry **geometry, es_error *error);
bool es_geometry_ok(const es_geometry *geometry, es_error *error);

/* Closed: the first corner is not repeated. */
typedef struct {
    es_xy *corners;
    size_t count;
} es_contour;

/* Positive if it runs anticlockwise. */
double es_contour_area(es_contour contour);

/* What a contour encloses. One that crosses itself is a failure. */
es_region es_region_inside(es_geometry *geometry, es_contour contour);
/* The same for a contour that may cross itself, as a glyph's does. */
es_region es_region_filled(es_geometry *geometry, es_contour contour);
/* All within `margin` of the convex hull of the points. */
es_region es_region_around(es_geometry *geometry, const es_xy *points, size_t count, double margin);
/* A negative margin shrinks it. */
es_region es_region_grown(es_geometry *geometry, es_region region, double margin);
es_region es_region_union(es_geometry *geometry, const es_region *regions, size_t count);
es_region es_region_minus(es_geometry *geometry, es_region region, es_region cut);

bool es_region_covers(es_geometry *geometry, es_region region, es_region part);
bool es_region_covers_contour(es_geometry *geometry, es_region region, es_contour contour);
bool es_regions_meet(es_geometry *geometry, es_region a, es_region b);

/* One connected part of a region: its rim, anticlockwise, and then its holes, clockwise. */
typedef struct {
    es_contour *contours;
    size_t count;
} es_face;

/* Returns how many. */
size_t es_region_faces(es_geometry *geometry, es_region region, es_face **faces);

typedef struct {
    es_xy corners[3]; /* anticlockwise */
} es_triangle;

/* Triangles that tile the face and use each of its corners, and no other. Returns how many. */
size_t es_face_triangles(es_geometry *geometry, es_face face, es_triangle **triangles);
