#include "coil/winding.h"

#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"

/* Annealed copper at 20 C (IEC 60028), in ohm metres. */
#define COPPER 1.7241e-8

bool es_winding_field(const es_winding *winding, es_points points, double pole_gap,
                      const es_progress *progress, double *field, es_error *error) {
    memset(field, 0, points.count * sizeof *field);
    for (size_t i = 0; i < winding->count; i++) {
        if (!es_progress_step(progress, "Field of the wires", (double)i / (double)winding->count,
                              error)) {
            return false;
        }
        es_add_loop_field(field, points, winding->loops[i], pole_gap);
    }
    return true;
}

double es_winding_length(const es_winding *winding) {
    double length = 0;
    for (size_t i = 0; i < winding->count; i++) {
        length += es_loop_length(winding->loops[i]);
    }
    return length;
}

double es_winding_resistance(const es_winding *winding, double diameter) {
    return COPPER * es_winding_length(winding) / (M_PI / 4 * diameter * diameter);
}

typedef struct {
    es_vec3 left, right; /* its ends, in order of x */
    double low, high;    /* its range of y */
    size_t loop;
} segment;

static int by_left_end(const void *a, const void *b) {
    const double first = ((const segment *)a)->left.x, second = ((const segment *)b)->left.x;
    return (first > second) - (first < second);
}

static double distance_to(const segment *line, es_vec3 point) {
    const es_vec3 along = es_vec3_sub(line->right, line->left);
    const double share =
        es_vec3_dot(es_vec3_sub(point, line->left), along) / fmax(es_vec3_dot(along, along), 1e-30);
    return es_vec3_distance(point,
                            es_vec3_add(line->left, es_vec3_scale(along, es_clamp(share, 0, 1))));
}

static size_t list_segments(const es_winding *winding, segment *segments) {
    size_t count = 0;
    for (size_t i = 0; i < winding->count; i++) {
        const es_loop loop = winding->loops[i];
        for (size_t j = 0; j < loop.count && loop.at->z == winding->loops->at->z; j++, count++) {
            const es_vec3 a = loop.at[j], b = loop.at[(j + 1) % loop.count];
            if (segments) {
                segments[count] = (segment){a.x < b.x ? a : b, a.x < b.x ? b : a, fmin(a.y, b.y),
                                            fmax(a.y, b.y), i};
            }
        }
    }
    return count;
}

/* A sweep along x. Loops do not cross, so the least distance is from an end of some segment. */
bool es_winding_spacing(const es_winding *winding, double *spacing, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = list_segments(winding, NULL);
    segment *segments = ES_NEW(&scratch, segment, count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    list_segments(winding, segments);
    qsort(segments, count, sizeof *segments, by_left_end);
    double least = INFINITY;
    for (const segment *a = segments; a < segments + count; a++) {
        for (const segment *b = a + 1; b < segments + count && b->left.x < a->right.x + least;
             b++) {
            if (b->low < a->high + least && a->low < b->high + least && a->loop != b->loop) {
                least = fmin(least, fmin(distance_to(a, b->left), distance_to(a, b->right)));
                least = fmin(least, fmin(distance_to(b, a->left), distance_to(b, a->right)));
            }
        }
    }
    *spacing = least;
    return true;
}
