#include "modes/classify.h"

#include "base/numeric.h"
#include "field/harmonics.h"

/* A mesh is not quite round, and splits a pair by up to this fraction. */
#define PAIR_GAP 1e-3
/* The share of a basic mode's energy that lies in even zonal harmonics. */
#define BASIC_SHARE 0.9
/* Far above rounding, and far below what a mode that is even in y has of a bump on y = 0. */
#define ODD_SHARE 1e-3

static bool mark_basic(es_points points, const es_factors *factors, uint8_t *flags,
                       es_error *error) {
    ES_SCRATCH(scratch);
    /* With few points, many terms would fit anything. */
    const size_t terms = es_min_size(ES_MAX_ORDER / 2 + 1, 1 + points.count / 12);
    const es_matrix zonal = es_matrix_new(&scratch, points.count, terms);
    const double radius = fmax(es_points_radius(points), 1e-9);
    double values[ES_MAX_HARMONICS];
    es_svd span;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        es_harmonic_values(points.at[i], (unsigned)(2 * terms - 2), radius, values);
        for (size_t k = 0; k < terms; k++) {
            es_column(zonal, k)[i] = values[4 * k * k];
        }
    }
    if (!es_svd_of(&scratch, zonal, &span, error)) {
        return false;
    }
    for (size_t mode = 0; mode < factors->rank; mode++) {
        double share = 0;
        for (size_t k = 0; k < span.count && span.values[k] > 1e-5 * span.values[0]; k++) {
            share += es_square(
                es_dot(es_column(span.u, k), es_column(factors->fields, mode), points.count));
        }
        flags[mode] = share > BASIC_SHARE ? ES_MODE_BASIC : 0;
    }
    return true;
}

/* A bump on the sphere, sharp enough to have a part in every mode. */
static void fill_probe(es_points points, es_vec3 direction, double *probe) {
    const es_vec3 source =
        es_vec3_scale(direction, 1.15 * es_points_radius(points) / es_vec3_norm(direction));
    for (size_t i = 0; i < points.count; i++) {
        probe[i] = 1 / (es_vec3_distance(points.at[i], source) + 1e-9);
    }
}

/* `ratio` is the first column's scale over the second's. */
static void turn(es_matrix a, size_t first, double angle, double ratio) {
    double *p = es_column(a, first), *q = es_column(a, first + 1);
    const double cosine = cos(angle), sine = sin(angle);
    for (size_t i = 0; i < a.rows; i++) {
        const double turned = cosine * p[i] + sine * q[i] * ratio;
        q[i] = cosine * q[i] - sine * p[i] / ratio;
        p[i] = turned;
    }
}

/* The turn that gives the first of a pair all of the bump on the plane y = 0. Two modes that are
 * equal only by chance may both be odd in y, and have no part in that bump. */
static double pair_angle(const double *pair, const double *on_plane, const double *off_plane,
                         size_t count) {
    const double on[2] = {es_dot(pair, on_plane, count), es_dot(pair + count, on_plane, count)};
    const double off[2] = {es_dot(pair, off_plane, count), es_dot(pair + count, off_plane, count)};
    const bool odd = hypot(on[0], on[1]) < ODD_SHARE * hypot(off[0], off[1]);
    return odd ? atan2(off[1], off[0]) : atan2(on[1], on[0]);
}

bool es_classify_modes(es_points points, const es_factors *factors, uint8_t *flags,
                       es_error *error) {
    ES_SCRATCH(scratch);
    double *on_plane = ES_NEW(&scratch, double, points.count);
    double *off_plane = ES_NEW(&scratch, double, points.count);
    if (!es_arena_ok(&scratch, error) || !mark_basic(points, factors, flags, error)) {
        return false;
    }
    fill_probe(points, (es_vec3){0.83, 0, 0.56}, on_plane);
    fill_probe(points, (es_vec3){0.79, 0.11, 0.6}, off_plane);
    for (size_t mode = 0; mode < factors->rank; mode++) {
        double *field = es_column(factors->fields, mode);
        const bool alone = mode + 1 == factors->rank || flags[mode] || flags[mode + 1] ||
                           (mode > 0 && flags[mode - 1] & ES_MODE_PAIRED);
        const double ratio =
            alone ? INFINITY : factors->singular[mode] / factors->singular[mode + 1];
        if (ratio < 1 + PAIR_GAP) {
            const double angle = pair_angle(field, on_plane, off_plane, points.count);
            flags[mode] = ES_MODE_PAIRED;
            turn(factors->fields, mode, angle, 1);
            turn(factors->patterns, mode, angle, ratio);
        }
        if (es_dot(field, off_plane, points.count) < 0) {
            es_scale(field, -1, points.count);
            es_scale(es_column(factors->patterns, mode), -1, factors->patterns.rows);
        }
    }
    return true;
}
