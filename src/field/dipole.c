#include "field/dipole.h"

#include <stdlib.h>

#include "base/numeric.h"

#define MU0_OVER_4PI 1e-7
/* An image weaker than this, at its distance, changes no figure. */
#define FAINT_IMAGE 1e-4

enum {
    MOST_IMAGES = 40
};

ES_VECTORISED void es_add_dipole_field(double *field, es_points points, es_vec3 source,
                                       es_vec3 moment, es_vec3 axis) {
    const double aligned = es_vec3_dot(moment, axis);
    const es_vec3 *restrict at = points.at;
#pragma omp simd
    for (size_t i = 0; i < points.count; i++) {
        const double x = at[i].x - source.x, y = at[i].y - source.y, z = at[i].z - source.z;
        const double r2 = x * x + y * y + z * z;
        const double along_moment = x * moment.x + y * moment.y + z * moment.z;
        const double along_axis = x * axis.x + y * axis.y + z * axis.z;
        field[i] +=
            MU0_OVER_4PI * (3 * along_moment * along_axis - aligned * r2) / (r2 * r2 * sqrt(r2));
    }
}

/* The sum of mu0 / (pi (k gap)^3), as an integral. */
double es_far_images_field(int images, double gap) {
    return images ? ES_MU0 / (2 * M_PI * pow(gap, 3) * es_square(images + 0.5)) : 0;
}

void es_add_dipole_between_poles(double *field, es_points points, es_vec3 source, es_vec3 moment,
                                 es_vec3 axis, es_poles poles) {
    int images = 0;
    while (poles.gap > 0 && images < MOST_IMAGES && pow(poles.strength, images + 1) > FAINT_IMAGE) {
        images++;
    }
    for (int k = -images; k <= images; k++) {
        /* Iron mirrors a moment across its face as it is, and one along its face reversed. */
        const double flip = abs(k) % 2 ? -1 : 1;
        const es_vec3 image = {flip * moment.x, flip * moment.y, moment.z};
        es_add_dipole_field(field, points,
                            (es_vec3){source.x, source.y, k * poles.gap + flip * source.z},
                            k ? es_vec3_scale(image, pow(poles.strength, abs(k))) : image, axis);
    }
    if (images) {
        const double tail = moment.z * axis.z * pow(poles.strength, 2 * images) *
                            es_far_images_field(images, poles.gap);
        for (size_t i = 0; i < points.count; i++) {
            field[i] += tail;
        }
    }
}
