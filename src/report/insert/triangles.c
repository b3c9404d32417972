/* GEOS before 3.12 can fail, or return triangles that overlap, where holes line up as pockets do.
 * So each result is checked, and a bad one is tried again on a sheared copy of the face. */
#include "report/insert/geos.h"

#include <math.h>

enum {
    ATTEMPTS = 24,
};

/* Turned by quarters and then sheared by a multiple of 1/256, which doubles hold exactly. */
typedef struct {
    unsigned quarters;
    double shear;
} distortion;

static es_xy turned(es_xy at, unsigned quarters) {
    for (unsigned i = 0; i < quarters; i++) {
        at = (es_xy){-at.y, at.x};
    }
    return at;
}

static es_xy distorted(es_xy at, distortion by) {
    at = turned((es_xy){round(at.x * ES_MICROMETRES), round(at.y * ES_MICROMETRES)}, by.quarters);
    return (es_xy){at.x + by.shear * at.y, at.y};
}

static es_xy restored(es_xy at, distortion by) {
    at = turned((es_xy){at.x - by.shear * at.y, at.y}, 4 - by.quarters);
    return (es_xy){at.x / ES_MICROMETRES, at.y / ES_MICROMETRES};
}

static es_face distorted_face(es_arena *arena, es_face face, distortion by) {
    const es_face copy = {ES_NEW(arena, es_contour, face.count), face.count};
    for (size_t c = 0; copy.contours && c < face.count; c++) {
        const es_contour from = face.contours[c];
        copy.contours[c] = (es_contour){ES_NEW(arena, es_xy, from.count), from.count};
        for (size_t i = 0; copy.contours[c].corners && i < from.count; i++) {
            copy.contours[c].corners[i] = distorted(from.corners[i], by);
        }
    }
    return copy;
}

/* True if there are `count` triangles, none of them flat, with the area of the face. */
static bool try_tiling(es_geometry *g, es_face face, distortion by, es_triangle *triangles,
                       size_t count) {
    const es_face copy = distorted_face(g->arena, face, by);
    const es_region polygon = g->arena->exhausted ? NULL : es_geos_polygon(g, copy);
    const es_region tiles =
        polygon
            ? es_geos_keep(g, g->call.GEOSConstrainedDelaunayTriangulation_r(g->handle, polygon))
            : NULL;
    if (!tiles || g->call.GEOSGetNumGeometries_r(g->handle, tiles) != (int)count) {
        return false;
    }
    double uncovered = 0;
    for (size_t c = 0; c < copy.count; c++) {
        uncovered += es_contour_area(copy.contours[c]);
    }
    for (size_t i = 0; i < count; i++) {
        const GEOSGeometry *tile = g->call.GEOSGetGeometryN_r(g->handle, tiles, (int)i);
        const es_contour three = es_geos_corners(g, g->call.GEOSGetExteriorRing_r(g->handle, tile));
        const double area = es_contour_area(three);
        if (three.count != 3 || area == 0) {
            return false;
        }
        uncovered -= fabs(area);
        for (size_t k = 0; k < 3; k++) {
            triangles[i].corners[k] = restored(three.corners[area > 0 ? k : 2 - k], by);
        }
    }
    return fabs(uncovered) < 0.5;
}

size_t es_face_triangles(es_geometry *g, es_face face, es_triangle **triangles) {
    /* By Euler's formula: the corners, and two for each hole, less two. */
    size_t count = 2 * face.count;
    for (size_t c = 0; c < face.count; c++) {
        count += face.contours[c].count;
    }
    count -= 4;
    *triangles = ES_NEW(g->arena, es_triangle, count);
    if (!*triangles || g->failure.message[0]) {
        return 0;
    }
    for (unsigned attempt = 0; attempt < ATTEMPTS; attempt++) {
        const distortion by = {attempt % 4, 7 * attempt / 256.0};
        const bool tiled = try_tiling(g, face, by, *triangles, count);
        g->failure.message[0] = '\0';
        if (tiled) {
            return count;
        }
    }
    es_error_set(&g->failure, "GEOS could not divide it into triangles");
    return 0;
}
