#include "field/dipole.h"

#include <stdlib.h>

#include "base/numeric.h"

#define MU0_OVER_4PI 1e-7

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

void es_add_imaged_dipole_field(double *field, es_points points, es_vec3 source, es_vec3 moment,
                                es_vec3 axis, double gap) {
    const int images = gap > 0 ? 40 : 0;
    for (int k = -images; k <= images; k++) {
        /* Iron mirrors a moment across its face as it is, and one along its face reversed. */
        const double flip = abs(k) % 2 ? -1 : 1;
        es_add_dipole_field(field, points, (es_vec3){source.x, source.y, k * gap + flip * source.z},
                            (es_vec3){flip * moment.x, flip * moment.y, moment.z}, axis);
    }
    if (images) {
        const double tail = moment.z * axis.z * es_far_images_field(images, gap);
        for (size_t i = 0; i < points.count; i++) {
            field[i] += tail;
        }
    }
}
