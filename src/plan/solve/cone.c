#include "plan/solve/cone.h"

#include "base/linalg.h"
#include "base/numeric.h"

static double tail_dot(const double *a, const double *b, size_t size) {
    return size > 1 ? es_dot(a + 1, b + 1, size - 1) : 0;
}

static double lorentz(const double *a, const double *b, size_t size) {
    return a[0] * b[0] - tail_dot(a, b, size);
}

double es_cone_scaling(const double *slack, const double *dual, size_t size, double *direction) {
    const double s = sqrt(lorentz(slack, slack, size)), y = sqrt(lorentz(dual, dual, size));
    const double twice = sqrt(2 + 2 * (slack[0] * dual[0] + tail_dot(slack, dual, size)) / (s * y));
    direction[0] = (slack[0] / s + dual[0] / y) / twice;
    for (size_t i = 1; i < size; i++) {
        direction[i] = (slack[i] / s - dual[i] / y) / twice;
    }
    return sqrt(s / y);
}

/* A hyperbolic rotation, forward or back as `sign` says. */
static void boost(const double *direction, double sign, double factor, size_t size,
                  double *vector) {
    const double along = tail_dot(direction, vector, size);
    const double gain = sign * vector[0] + along / (1 + direction[0]);
    vector[0] = factor * (direction[0] * vector[0] + sign * along);
    for (size_t i = 1; i < size; i++) {
        vector[i] = factor * (vector[i] + gain * direction[i]);
    }
}

void es_cone_unscale(const double *direction, double scale, size_t size, double *vector) {
    boost(direction, -1, 1 / scale, size, vector);
}

void es_cone_scale(const double *direction, double scale, size_t size, double *vector) {
    boost(direction, 1, scale, size, vector);
}

void es_cone_add_product(const double *a, const double *b, double factor, size_t size,
                         double *sum) {
    sum[0] += factor * (a[0] * b[0] + tail_dot(a, b, size));
    for (size_t i = 1; i < size; i++) {
        sum[i] += factor * (a[0] * b[i] + b[0] * a[i]);
    }
}

void es_cone_divide(const double *a, size_t size, double *b) {
    b[0] = lorentz(a, b, size) / lorentz(a, a, size);
    for (size_t i = 1; i < size; i++) {
        b[i] = (b[i] - b[0] * a[i]) / a[0];
    }
}

/* The first positive root of a t^2 + 2 b t + c, with c > 0. */
double es_cone_reach(const double *point, const double *step, size_t size) {
    const double a = lorentz(step, step, size), b = lorentz(point, step, size),
                 c = lorentz(point, point, size);
    const double divisor = sqrt(fmax(b * b - a * c, 0)) - b;
    const double to_edge = divisor > 0 && size > 1 ? c / divisor : INFINITY;
    return step[0] < 0 ? fmin(to_edge, -point[0] / step[0]) : to_edge;
}
