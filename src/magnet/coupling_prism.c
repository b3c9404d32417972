#include "magnet/coupling_prism.h"

#include <gsl/gsl_sf_ellint.h>
#include <stdbool.h>

#include "base/numeric.h"

/* asinh(side / sqrt(rest)), given r = sqrt(side^2 + rest). Where rest is 0, so is its factor. */
static double log_term(double side, double rest, double r) {
    return rest > 0 && side > 0 ? log(es_square(side + r) / rest) / 2 : 0;
}

static double angle_term(double above, double below) {
    return above > 0 && below > 0 ? atan(above / below) : 0;
}

/* Newell, Williams and Dunlop 1993: f, for both directions along x. Even in each argument. */
static double parallel_kernel(double x, double y, double z) {
    x = fabs(x), y = fabs(y), z = fabs(z);
    const double xx = x * x, yy = y * y, zz = z * z, r = sqrt(xx + yy + zz);
    return y / 2 * (zz - xx) * log_term(y, xx + zz, r) +
           z / 2 * (yy - xx) * log_term(z, xx + yy, r) - x * y * z * angle_term(y * z, x * r) +
           (2 * xx - yy - zz) * r / 6;
}

/* Their g, for one direction along x and the other along y. Odd in x and y. */
static double crossed_kernel(double x, double y, double z) {
    const double sign = x * y < 0 ? -1 : 1;
    x = fabs(x), y = fabs(y), z = fabs(z);
    const double xx = x * x, yy = y * y, zz = z * z, r = sqrt(xx + yy + zz);
    const double logs = x * y * z * log_term(z, xx + yy, r) +
                        y / 6 * (3 * zz - yy) * log_term(x, yy + zz, r) +
                        x / 6 * (3 * zz - xx) * log_term(y, xx + zz, r);
    const double angles = zz / 3 * angle_term(x * y, z * r) + yy * angle_term(x * z, y * r) +
                          xx * angle_term(y * z, x * r);
    return sign * (logs - z / 2 * angles - x * y * r / 3);
}

/* The distances along one axis from the faces of one box to those of the other. */
typedef struct {
    size_t count;
    double at[4], weight[4];
} face_gaps;

/* Equal gaps are merged: most neighbours then need 18 terms in place of 64. */
static face_gaps gaps_between(double a, double b, double offset, bool even) {
    const double all[4] = {offset - (a + b) / 2, offset + (a + b) / 2, offset - (a - b) / 2,
                           offset + (a - b) / 2};
    face_gaps gaps = {0};
    for (size_t i = 0; i < 4; i++) {
        const double at = even ? fabs(all[i]) : all[i];
        size_t slot = 0;
        while (slot < gaps.count && fabs(gaps.at[slot] - at) > 1e-13 * (a + b)) {
            slot++;
        }
        gaps.count = es_max_size(gaps.count, slot + 1);
        gaps.at[slot] = at;
        gaps.weight[slot] += i < 2 ? -1 : 1;
    }
    return gaps;
}

static double component(es_vec3 vector, size_t axis) {
    return axis == 0 ? vector.x : axis == 1 ? vector.y : vector.z;
}

static double tensor_entry(es_vec3 a, es_vec3 b, es_vec3 offset, size_t row, size_t column) {
    const bool parallel = row == column;
    const size_t second = parallel ? (row + 1) % 3 : column;
    const size_t axes[3] = {row, second, 3 - row - second};
    face_gaps gaps[3];
    for (size_t i = 0; i < 3; i++) {
        gaps[i] = gaps_between(component(a, axes[i]), component(b, axes[i]),
                               component(offset, axes[i]), parallel || i == 2);
    }
    double sum = 0;
    for (size_t i = 0; i < gaps[0].count; i++) {
        for (size_t j = 0; j < gaps[1].count; j++) {
            for (size_t k = 0; k < gaps[2].count; k++) {
                sum += gaps[0].weight[i] * gaps[1].weight[j] * gaps[2].weight[k] *
                       (parallel ? parallel_kernel : crossed_kernel)(gaps[0].at[i], gaps[1].at[j],
                                                                     gaps[2].at[k]);
            }
        }
    }
    return sum / (4 * M_PI);
}

double es_prism_interaction(es_prism a, es_prism b, es_vec3 offset) {
    double sum = 0;
    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 3; column++) {
            const double share = component(a.direction, row) * component(b.direction, column);
            if (fabs(share) > 1e-12) {
                sum -= share * tensor_entry(a.size, b.size, offset, row, column);
            }
        }
    }
    return sum;
}

/* A magnetised cylinder is a solenoid, so the factor is 1 less Nagaoka's coefficient. */
double es_cylinder_factor(double diameter, double height) {
    const double aspect = es_clamp(height / diameter, 1e-5, 1e3);
    const double k = 1 / hypot(1, aspect);
    const double first = gsl_sf_ellint_Kcomp(k, GSL_PREC_DOUBLE);
    const double second = gsl_sf_ellint_Ecomp(k, GSL_PREC_DOUBLE);
    return 1 - 4 / (3 * M_PI * aspect * k) * (aspect * aspect * (first - second) + second - k);
}
