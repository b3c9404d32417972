#include "field/resample.h"

#include <stdint.h>

#include "base/statistics.h"
#include "field/harmonics.h"

enum {
    FIT_ORDER = 15
};

/* Along a direction that no grid shares, so that few points have the same key. */
static double key_of(es_vec3 point) {
    return es_vec3_dot(point, (es_vec3){0.6180339887, 0.4142135624, 0.6681786379});
}

bool es_match_points(es_points known, es_points wanted, double tolerance, size_t *matches,
                     es_error *error) {
    ES_SCRATCH(scratch);
    double *keys = ES_NEW(&scratch, double, known.count);
    size_t *order = ES_NEW(&scratch, size_t, known.count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < known.count; i++) {
        keys[i] = key_of(known.at[i]);
    }
    es_order_by_falling(keys, known.count, order);
    for (size_t i = 0; i < wanted.count; i++) {
        const double key = key_of(wanted.at[i]);
        size_t low = 0;
        for (size_t high = known.count; low < high;) {
            const size_t middle = (low + high) / 2;
            if (keys[order[middle]] > key + tolerance) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        while (low < known.count && keys[order[low]] >= key - tolerance &&
               es_vec3_distance(known.at[order[low]], wanted.at[i]) > tolerance) {
            low++;
        }
        const bool found = low < known.count && keys[order[low]] >= key - tolerance;
        matches[i] = found ? order[low] : SIZE_MAX;
    }
    return true;
}

bool es_map_resample(const es_map *map, es_points points, double *field, es_error *error) {
    ES_SCRATCH(scratch);
    size_t *matches = ES_NEW(&scratch, size_t, points.count);
    if (!es_arena_ok(&scratch, error) ||
        !es_match_points(map->points, points, ES_SAME_POINT, matches, error)) {
        return false;
    }
    es_expansion fit = {0};
    for (size_t i = 0; i < points.count; i++) {
        unsigned order = 0;
        if (matches[i] == SIZE_MAX && fit.radius == 0 &&
            !(es_resolved_order(map->points, FIT_ORDER, &order, error) &&
              es_expansion_fit(map, order, fmax(es_points_radius(map->points), 1e-6), &fit,
                               error))) {
            return false;
        }
        field[i] =
            matches[i] == SIZE_MAX ? es_expansion_at(&fit, points.at[i]) : map->field[matches[i]];
    }
    return true;
}
