#include "report/insert/solid.h"

#include <stdlib.h>
#include <string.h>

/* Level faces at one height, which may have walls along their contours. */
typedef struct {
    es_region region;
    double height;
    enum {
        TOP,       /* no walls */
        UNDERSIDE, /* faces down, with walls up to the top that face outward */
        FLOOR,     /* with walls up to the top that face inward */
    } role;
    es_face *faces;
    size_t face_count;
} level;

static void add_facet(es_solid *solid, es_vec3 a, es_vec3 b, es_vec3 c, bool reversed) {
    solid->facets[solid->count++] = (es_facet){{a, reversed ? c : b, reversed ? b : c}};
}

static es_vec3 lifted(es_xy at, double height) {
    return (es_vec3){at.x, at.y, height};
}

static void add_wall(es_solid *solid, es_contour contour, double foot, double top, bool inward) {
    for (size_t i = 0; i < contour.count; i++) {
        const es_xy a = contour.corners[i], b = contour.corners[(i + 1) % contour.count];
        add_facet(solid, lifted(a, foot), lifted(b, foot), lifted(b, top), inward);
        add_facet(solid, lifted(a, foot), lifted(b, top), lifted(a, top), inward);
        solid->low = (es_xy){fmin(solid->low.x, a.x), fmin(solid->low.y, a.y)};
        solid->high = (es_xy){fmax(solid->high.x, a.x), fmax(solid->high.y, a.y)};
    }
}

static void add_level(es_solid *solid, es_geometry *geometry, const level *at, double top) {
    for (const es_face *face = at->faces; face < at->faces + at->face_count; face++) {
        es_triangle *triangles = NULL;
        const size_t count = es_face_triangles(geometry, *face, &triangles);
        for (size_t i = 0; i < count; i++) {
            const es_xy *corners = triangles[i].corners;
            add_facet(solid, lifted(corners[0], at->height), lifted(corners[1], at->height),
                      lifted(corners[2], at->height), at->role == UNDERSIDE);
        }
        for (size_t c = 0; at->role != TOP && c < face->count; c++) {
            add_wall(solid, face->contours[c], at->height, top, at->role == FLOOR);
        }
    }
}

/* For each corner a triangle and two of a wall, and two more for each hole. */
static size_t most_facets(const level *at) {
    size_t count = 0;
    for (size_t f = 0; f < at->face_count; f++) {
        for (size_t c = 0; c < at->faces[f].count; c++) {
            count += 3 * at->faces[f].contours[c].count + 2;
        }
    }
    return count;
}

typedef struct {
    double ends[6];
} edge;

static int compare_edges(const void *first, const void *second) {
    const edge *a = first, *b = second;
    for (size_t i = 0; i < ES_COUNT(a->ends); i++) {
        if (a->ends[i] != b->ends[i]) {
            return a->ends[i] < b->ends[i] ? -1 : 1;
        }
    }
    return 0;
}

/* Every edge is run once in each direction. */
static bool is_closed(const es_solid *solid, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = 3 * solid->count;
    edge *forward = ES_NEW(&scratch, edge, count), *backward = ES_NEW(&scratch, edge, count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const es_vec3 *corners = solid->facets[i / 3].corners;
        const es_vec3 a = corners[i % 3], b = corners[(i + 1) % 3];
        forward[i] = (edge){{a.x, a.y, a.z, b.x, b.y, b.z}};
        backward[i] = (edge){{b.x, b.y, b.z, a.x, a.y, a.z}};
    }
    qsort(forward, count, sizeof *forward, compare_edges);
    qsort(backward, count, sizeof *backward, compare_edges);
    for (size_t i = 0; i < count; i++) {
        if (compare_edges(&forward[i], &backward[i]) != 0 ||
            (i > 0 && compare_edges(&forward[i - 1], &forward[i]) == 0)) {
            return es_fail(error, "its surface is not closed near (%.1f, %.1f) mm",
                           forward[i].ends[0] * 1e3, forward[i].ends[1] * 1e3);
        }
    }
    return true;
}

bool es_solid_plate(es_arena *arena, es_geometry *geometry, es_region outline, double thickness,
                    const es_recess *recesses, size_t count, es_solid *solid, es_error *error) {
    ES_SCRATCH(scratch);
    level *levels = ES_NEW(&scratch, level, count + 2);
    es_region *all = ES_NEW(&scratch, es_region, count);
    es_region *through = ES_NEW(&scratch, es_region, count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    size_t level_count = 0, through_count = 0, room = 0;
    for (size_t i = 0; i < count; i++) {
        all[i] = recesses[i].region;
        if (recesses[i].floor > 0) {
            levels[level_count++] = (level){all[i], recesses[i].floor, .role = FLOOR};
        } else {
            through[through_count++] = all[i];
        }
    }
    levels[level_count++] =
        (level){es_region_minus(geometry, outline, es_region_union(geometry, all, count)),
                thickness, .role = TOP};
    levels[level_count++] = (level){
        es_region_minus(geometry, outline, es_region_union(geometry, through, through_count)), 0,
        .role = UNDERSIDE};
    for (level *at = levels; at < levels + level_count; at++) {
        at->face_count = es_region_faces(geometry, at->region, &at->faces);
        room += most_facets(at);
    }
    *solid =
        (es_solid){ES_NEW(arena, es_facet, room), 0, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; solid->facets && i < level_count; i++) {
        add_level(solid, geometry, &levels[i], thickness);
    }
    return es_arena_ok(arena, error) && es_geometry_ok(geometry, error) && is_closed(solid, error);
}
