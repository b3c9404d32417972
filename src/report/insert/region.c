#include "report/insert/geos.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Straight pieces to a quarter of a rounded corner. */
    CORNER_STEPS = 6,
    /* In micrometres. A corner this near the line of its neighbours would only make a sliver. */
    STRAIGHT = 5,
};

struct es_kept_region {
    struct es_kept_region *next;
    GEOSGeometry *region;
};

static void remember_failure(const char *message, void *geometry) {
    es_error *failure = &((es_geometry *)geometry)->failure;
    if (!failure->message[0]) {
        es_error_set(failure, "%s", message);
    }
}

static void release(void *geometry) {
    es_geometry *g = geometry;
    g->call.GEOSPreparedGeom_destroy_r(g->handle, g->index);
    for (struct es_kept_region *kept = g->kept, *next = NULL; kept; kept = next) {
        next = kept->next;
        g->call.GEOSGeom_destroy_r(g->handle, kept->region);
        free(kept);
    }
    g->call.GEOS_finish_r(g->handle);
}

bool es_geometry_create(es_arena *arena, es_geometry **geometry, es_error *error) {
    static const char *const names[] = {ES_GEOS_FUNCTIONS(ES_FUNCTION_NAME)};
    static const es_shared_library geos = {
        "libgeos_c.so.1", "GEOS 3.10 or later (Debian: libgeos-c1v5)", names, ES_COUNT(names)};
    es_geometry *g = ES_NEW(arena, es_geometry, 1);
    if (!es_arena_ok(arena, error) || !es_shared_library_load(&geos, &g->call, error)) {
        return false;
    }
    g->arena = arena;
    g->handle = g->call.GEOS_init_r();
    g->call.GEOSContext_setErrorMessageHandler_r(g->handle, remember_failure, g);
    *geometry = g;
    return es_arena_defer(arena, release, g) || es_arena_ok(arena, error);
}

bool es_geometry_ok(const es_geometry *geometry, es_error *error) {
    return es_arena_ok(geometry->arena, error) &&
           (!geometry->failure.message[0] || es_fail(error, "%s", geometry->failure.message));
}

es_region es_geos_keep(es_geometry *g, GEOSGeometry *made) {
    /* Not from the arena, which frees its later blocks before it releases the geometry. */
    struct es_kept_region *kept = made ? malloc(sizeof *kept) : NULL;
    if (!kept) {
        g->call.GEOSGeom_destroy_r(g->handle, made);
        remember_failure("out of memory", g);
        return NULL;
    }
    *kept = (struct es_kept_region){g->kept, made};
    g->kept = kept;
    return made;
}

/* It ends with the first corner again. */
static GEOSCoordSequence *sequence_of(es_geometry *g, es_contour contour) {
    GEOSCoordSequence *sequence =
        g->call.GEOSCoordSeq_create_r(g->handle, (unsigned)contour.count + 1, 2);
    for (unsigned i = 0; sequence && i <= contour.count; i++) {
        const es_xy at = contour.corners[i < contour.count ? i : 0];
        g->call.GEOSCoordSeq_setXY_r(g->handle, sequence, i, at.x, at.y);
    }
    return sequence;
}

es_region es_geos_polygon(es_geometry *g, es_face face) {
    GEOSGeometry **rings = ES_NEW(g->arena, GEOSGeometry *, face.count);
    for (size_t i = 0; rings && i < face.count; i++) {
        GEOSCoordSequence *sequence = sequence_of(g, face.contours[i]);
        rings[i] = sequence ? g->call.GEOSGeom_createLinearRing_r(g->handle, sequence) : NULL;
        if (!rings[i]) {
            while (i > 0) {
                g->call.GEOSGeom_destroy_r(g->handle, rings[--i]);
            }
            return NULL;
        }
    }
    return rings ? es_geos_keep(g, g->call.GEOSGeom_createPolygon_r(g->handle, rings[0], rings + 1,
                                                                    (unsigned)face.count - 1))
                 : NULL;
}

es_contour es_geos_corners(es_geometry *g, const GEOSGeometry *ring) {
    const GEOSCoordSequence *sequence = g->call.GEOSGeom_getCoordSeq_r(g->handle, ring);
    unsigned size = 0;
    g->call.GEOSCoordSeq_getSize_r(g->handle, sequence, &size);
    es_contour contour = {ES_NEW(g->arena, es_xy, size), 0};
    for (; contour.corners && contour.count + 1 < size; contour.count++) {
        es_xy *at = &contour.corners[contour.count];
        g->call.GEOSCoordSeq_getXY_r(g->handle, sequence, (unsigned)contour.count, &at->x, &at->y);
    }
    return contour;
}

double es_contour_area(es_contour contour) {
    double twice = 0;
    for (size_t i = 1; i + 1 < contour.count; i++) {
        const es_xy o = contour.corners[0], a = contour.corners[i], b = contour.corners[i + 1];
        twice += (a.x - o.x) * (b.y - o.y) - (b.x - o.x) * (a.y - o.y);
    }
    return twice / 2;
}

static es_contour in_micrometres(es_geometry *g, const es_xy *points, size_t count) {
    const es_contour scaled = {ES_NEW(g->arena, es_xy, count), count};
    for (size_t i = 0; scaled.corners && i < count; i++) {
        scaled.corners[i] =
            (es_xy){round(points[i].x * ES_MICROMETRES), round(points[i].y * ES_MICROMETRES)};
    }
    return scaled;
}

/* Takes what GEOS made, and brings its corners onto whole micrometres. */
static es_region tidied(es_geometry *g, GEOSGeometry *made) {
    es_region region = es_geos_keep(g, made);
    if (region) {
        region =
            es_geos_keep(g, g->call.GEOSTopologyPreserveSimplify_r(g->handle, region, STRAIGHT));
    }
    return region ? es_geos_keep(g, g->call.GEOSGeom_setPrecision_r(g->handle, region, 1, 0))
                  : NULL;
}

static es_region polygon_of(es_geometry *g, es_contour contour) {
    es_contour scaled = in_micrometres(g, contour.corners, contour.count);
    return scaled.corners ? es_geos_polygon(g, (es_face){&scaled, 1}) : NULL;
}

es_region es_region_inside(es_geometry *g, es_contour contour) {
    const es_region region = polygon_of(g, contour);
    if (region && g->call.GEOSisValid_r(g->handle, region) != 1) {
        remember_failure("its outline crosses itself", g);
        return NULL;
    }
    return region ? tidied(g, g->call.GEOSGeom_clone_r(g->handle, region)) : NULL;
}

es_region es_region_filled(es_geometry *g, es_contour contour) {
    return es_region_grown(g, polygon_of(g, contour), 0);
}

es_region es_region_around(es_geometry *g, const es_xy *points, size_t count, double margin) {
    const es_contour scaled = in_micrometres(g, points, count);
    GEOSCoordSequence *sequence = scaled.corners ? sequence_of(g, scaled) : NULL;
    const es_region line =
        sequence ? es_geos_keep(g, g->call.GEOSGeom_createLineString_r(g->handle, sequence)) : NULL;
    return es_region_grown(
        g, line ? es_geos_keep(g, g->call.GEOSConvexHull_r(g->handle, line)) : NULL, margin);
}

es_region es_region_grown(es_geometry *g, es_region region, double margin) {
    return region ? tidied(g, g->call.GEOSBuffer_r(g->handle, region, margin * ES_MICROMETRES,
                                                   CORNER_STEPS))
                  : NULL;
}

es_region es_region_union(es_geometry *g, const es_region *regions, size_t count) {
    GEOSGeometry **copies = ES_NEW(g->arena, GEOSGeometry *, count);
    unsigned copied = 0;
    for (size_t i = 0; copies && i < count; i++) {
        copies[copied] = regions[i] ? g->call.GEOSGeom_clone_r(g->handle, regions[i]) : NULL;
        copied += copies[copied] != NULL;
    }
    const es_region all = es_geos_keep(
        g, g->call.GEOSGeom_createCollection_r(g->handle, GEOS_GEOMETRYCOLLECTION, copies, copied));
    return all ? es_geos_keep(g, g->call.GEOSUnaryUnion_r(g->handle, all)) : NULL;
}

es_region es_region_minus(es_geometry *g, es_region region, es_region cut) {
    const es_region rest =
        region && cut ? es_geos_keep(g, g->call.GEOSDifference_r(g->handle, region, cut)) : NULL;
    return rest ? es_geos_keep(g, g->call.GEOSGeom_setPrecision_r(g->handle, rest, 1, 0)) : NULL;
}

bool es_region_covers(es_geometry *g, es_region region, es_region part) {
    if (region && region != g->indexed) {
        g->call.GEOSPreparedGeom_destroy_r(g->handle, g->index);
        g->index = g->call.GEOSPrepare_r(g->handle, region);
        g->indexed = region;
    }
    return region && part && g->index &&
           g->call.GEOSPreparedCovers_r(g->handle, g->index, part) == 1;
}

bool es_region_covers_contour(es_geometry *g, es_region region, es_contour contour) {
    return es_region_covers(g, region, polygon_of(g, contour));
}

bool es_regions_meet(es_geometry *g, es_region a, es_region b) {
    return a && b && g->call.GEOSIntersects_r(g->handle, a, b) == 1;
}

static es_contour contour_of(es_geometry *g, const GEOSGeometry *ring, bool anticlockwise) {
    const es_contour contour = es_geos_corners(g, ring);
    const bool reversed = (es_contour_area(contour) > 0) != anticlockwise;
    for (size_t i = 0; reversed && i < contour.count / 2; i++) {
        const es_xy first = contour.corners[i];
        contour.corners[i] = contour.corners[contour.count - 1 - i];
        contour.corners[contour.count - 1 - i] = first;
    }
    for (size_t i = 0; i < contour.count; i++) {
        contour.corners[i].x /= ES_MICROMETRES;
        contour.corners[i].y /= ES_MICROMETRES;
    }
    return contour;
}

size_t es_region_faces(es_geometry *g, es_region region, es_face **faces) {
    const int parts = region && g->call.GEOSisEmpty_r(g->handle, region) == 0
                          ? g->call.GEOSGetNumGeometries_r(g->handle, region)
                          : 0;
    *faces = ES_NEW(g->arena, es_face, (size_t)parts);
    for (int part = 0; *faces && part < parts; part++) {
        const GEOSGeometry *polygon = g->call.GEOSGetGeometryN_r(g->handle, region, part);
        const int holes = g->call.GEOSGetNumInteriorRings_r(g->handle, polygon);
        es_contour *contours = ES_NEW(g->arena, es_contour, (size_t)(holes + 1));
        if (!contours || holes < 0) {
            return 0;
        }
        contours[0] = contour_of(g, g->call.GEOSGetExteriorRing_r(g->handle, polygon), true);
        for (int hole = 0; hole < holes; hole++) {
            contours[hole + 1] =
                contour_of(g, g->call.GEOSGetInteriorRingN_r(g->handle, polygon, hole), false);
        }
        (*faces)[part] = (es_face){contours, (size_t)holes + 1};
    }
    return g->arena->exhausted ? 0 : (size_t)parts;
}
