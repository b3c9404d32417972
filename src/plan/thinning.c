#include "plan/thinning.h"

#include <stdint.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/survey.h"

/* Kept points lie this share of their distance from the pockets apart: a piece's ripple is about
 * half as wide as that distance. They lie no further apart than a share of the volume's radius. */
#define SPACING 0.085
#define WIDEST_SPACING 0.11
/* A field has its extremes on the surface, so the spacing grows this fast with the depth below it,
 * which is counted in layers of this share of the radius. */
#define SPACING_PER_DEPTH 10.0
#define LAYER 0.03

enum {
    MOST_KEPT = 1600,
};

static bool is_crowded(const es_vec3 *chosen, size_t count, es_vec3 point, double spacing) {
    /* The latest are the nearest. */
    for (size_t i = count; i-- > 0;) {
        const es_vec3 gap = es_vec3_sub(point, chosen[i]);
        if (es_vec3_dot(gap, gap) < spacing * spacing) {
            return true;
        }
    }
    return false;
}

/* The depth is taken below the farthest point in about the same direction, so that it serves any
 * convex volume. */
static void find_heights(es_points points, double *heights) {
    enum {
        SIDE = 13
    };
    double farthest[SIDE * SIDE * SIDE] = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < points.count; i++) {
            const double radius = es_vec3_norm(points.at[i]) + 1e-12;
            const es_vec3 unit = es_vec3_scale(points.at[i], (SIDE - 1) / 2.0 / radius);
            const long cell = (lround(unit.x) * SIDE + lround(unit.y)) * SIDE + lround(unit.z) +
                              SIDE * SIDE * SIDE / 2;
            farthest[cell] = fmax(farthest[cell], radius);
            heights[i] = -floor((1 - radius / farthest[cell]) / LAYER) * LAYER;
        }
    }
}

bool es_thin_points(const es_magnet *magnet, es_points points, bool *kept, es_error *error) {
    ES_SCRATCH(scratch);
    const double widest = WIDEST_SPACING * es_points_radius(points);
    double *spacings = ES_NEW(&scratch, double, points.count);
    size_t *order = ES_NEW(&scratch, size_t, points.count);
    es_vec3 chosen[MOST_KEPT + 1];
    memset(kept, true, points.count * sizeof *kept);
    if (points.count <= MOST_KEPT || !es_arena_ok(&scratch, error)) {
        return es_arena_ok(&scratch, error);
    }
    find_heights(points, spacings);
    es_order_by_falling(spacings, points.count, order);
    for (size_t i = 0; i < points.count; i++) {
        spacings[i] = fmin(SPACING * es_pocket_distance(magnet, points.at[i]), widest) *
                      (1 - SPACING_PER_DEPTH * spacings[i]);
        spacings[i] = fmax(spacings[i], 1e-6);
    }
    for (size_t count = SIZE_MAX; count > MOST_KEPT; es_scale(spacings, 1.1, points.count)) {
        count = 0;
        for (size_t n = 0; n < points.count && count <= MOST_KEPT; n++) {
            const size_t i = order[n];
            kept[i] = !is_crowded(chosen, count, points.at[i], spacings[i]);
            if (kept[i]) {
                chosen[count++] = points.at[i];
            }
        }
    }
    return true;
}
