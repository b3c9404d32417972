#include "field/wire.h"

#include <stdlib.h>

#include "base/numeric.h"
#include "field/dipole.h"

enum {
    BLOCK = 64,
};

/* Points by coordinate, so that the loop over them is vectorised. */
typedef struct {
    size_t count;
    double x[BLOCK], y[BLOCK], z[BLOCK];
} point_block;

ES_VECTORISED static void add_block_field(double *restrict field, const point_block *restrict block,
                                          es_loop loop) {
    double distances[BLOCK]; /* to the start of the segment: the end of the one before */
    es_vec3 from = loop.at[loop.count - 1];
    for (size_t i = 0; i < block->count; i++) {
        distances[i] = es_vec3_distance(from, (es_vec3){block->x[i], block->y[i], block->z[i]});
    }
    for (size_t vertex = 0; vertex < loop.count; vertex++) {
        const es_vec3 to = loop.at[vertex];
#pragma omp simd
        for (size_t i = 0; i < block->count; i++) {
            const double ax = from.x - block->x[i], ay = from.y - block->y[i];
            const double bx = to.x - block->x[i], by = to.y - block->y[i];
            const double az = from.z - block->z[i], bz = to.z - block->z[i];
            const double a = distances[i], b = sqrt(bx * bx + by * by + bz * bz);
            field[i] += ES_MU0 / (4 * M_PI) * (ax * by - ay * bx) * (a + b) /
                        (a * b * (a * b + ax * bx + ay * by + az * bz));
            distances[i] = b;
        }
        from = to;
    }
}

int es_wire_images(double radius, double gap) {
    return gap > 0 ? (int)fmin(ceil(2 + 2 * radius / gap), 40) : 0;
}

void es_add_loop_field(double *field, es_points points, es_loop loop, double gap) {
    double radius = 0;
    for (size_t i = 0; gap > 0 && i < loop.count; i++) {
        radius = fmax(radius, hypot(loop.at[i].x, loop.at[i].y));
    }
    const int images = es_wire_images(radius, gap);
    const double beyond = images ? es_loop_area(loop) * es_far_images_field(images, gap) : 0;
    for (size_t first = 0; first < points.count; first += BLOCK) {
        point_block block = {.count = es_min_size(BLOCK, points.count - first)};
        for (int k = -images; k <= images; k++) {
            /* The image's Bz at a point is the loop's own at the image of the point. */
            for (size_t i = 0; i < block.count; i++) {
                const es_vec3 at = points.at[first + i];
                block.x[i] = at.x;
                block.y[i] = at.y;
                block.z[i] = k * gap + (abs(k) % 2 ? -at.z : at.z);
            }
            add_block_field(field + first, &block, loop);
        }
        for (size_t i = 0; i < block.count; i++) {
            field[first + i] += beyond;
        }
    }
}

double es_loop_length(es_loop loop) {
    double length = 0;
    for (size_t i = 0; i < loop.count; i++) {
        length += es_vec3_distance(loop.at[i], loop.at[(i + 1) % loop.count]);
    }
    return length;
}

double es_loop_area(es_loop loop) {
    double twice = 0;
    for (size_t i = 0; i < loop.count; i++) {
        const es_vec3 a = loop.at[i], b = loop.at[(i + 1) % loop.count];
        twice += a.x * b.y - a.y * b.x;
    }
    return twice / 2;
}
