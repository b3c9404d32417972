/* What region.c and triangles.c share of GEOS. It works in whole micrometres, which are exact. */
#pragma once

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "report/insert/region.h"
#include "report/shared_library.h"

#define ES_GEOS_FUNCTIONS(F)                                                                       \
    F(GEOSBuffer_r)                                                                                \
    F(GEOSConstrainedDelaunayTriangulation_r)                                                      \
    F(GEOSContext_setErrorMessageHandler_r)                                                        \
    F(GEOSConvexHull_r)                                                                            \
    F(GEOSCoordSeq_create_r)                                                                       \
    F(GEOSCoordSeq_getSize_r)                                                                      \
    F(GEOSCoordSeq_getXY_r)                                                                        \
    F(GEOSCoordSeq_setXY_r)                                                                        \
    F(GEOSPrepare_r)                                                                               \
    F(GEOSPreparedCovers_r)                                                                        \
    F(GEOSPreparedGeom_destroy_r)                                                                  \
    F(GEOSDifference_r)                                                                            \
    F(GEOSGeom_clone_r)                                                                            \
    F(GEOSGeom_createCollection_r)                                                                 \
    F(GEOSGeom_createLineString_r)                                                                 \
    F(GEOSGeom_createLinearRing_r)                                                                 \
    F(GEOSGeom_createPolygon_r)                                                                    \
    F(GEOSGeom_destroy_r)                                                                          \
    F(GEOSGeom_getCoordSeq_r)                                                                      \
    F(GEOSGeom_setPrecision_r)                                                                     \
    F(GEOSGetExteriorRing_r)                                                                       \
    F(GEOSGetGeometryN_r)                                                                          \
    F(GEOSGetInteriorRingN_r)                                                                      \
    F(GEOSGetNumGeometries_r)                                                                      \
    F(GEOSGetNumInteriorRings_r)                                                                   \
    F(GEOSIntersects_r)                                                                            \
    F(GEOSTopologyPreserveSimplify_r)                                                              \
    F(GEOSUnaryUnion_r)                                                                            \
    F(GEOS_finish_r)                                                                               \
    F(GEOS_init_r)                                                                                 \
    F(GEOSisEmpty_r)                                                                               \
    F(GEOSisValid_r)

#define ES_MICROMETRES 1e6

struct es_geometry {
    struct {
        ES_GEOS_FUNCTIONS(ES_FUNCTION_POINTER)
    } call;
    GEOSContextHandle_t handle;
    es_arena *arena;
    struct es_kept_region *kept;
    es_region indexed; /* the last that was asked what it covers */
    const GEOSPreparedGeometry *index;
    es_error failure; /* the first; empty if none */
};

/* Has the geometry free it in the end. NULL, which GEOS returns on failure, is passed on. */
es_region es_geos_keep(es_geometry *geometry, GEOSGeometry *made);

/* A polygon of a rim and its holes, whose corners are in micrometres. */
es_region es_geos_polygon(es_geometry *geometry, es_face face);

/* The corners of one of a polygon's rings, in micrometres. None after a failure. */
es_contour es_geos_corners(es_geometry *geometry, const GEOSGeometry *ring);
