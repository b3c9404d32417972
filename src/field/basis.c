#include "field/basis.h"

#include "base/numeric.h"
#include "base/quadrature.h"
#include "field/harmonics.h"

/* Points at a time, so that memory does not grow with them. */
enum {
    BLOCK = 256
};

/* For differences: far above rounding, and far below any curvature. */
#define SMALL_MOTION 1e-6

/* Coordinates in units of the radius, with the pole third. */
typedef struct {
    size_t count;
    double x[BLOCK], y[BLOCK], z[BLOCK], square[BLOCK];
} block;

static size_t index_of(unsigned order, unsigned degree, bool sine) {
    return es_harmonic_index((es_harmonic){order, degree, sine});
}

/* The orders above the degree's own, by the three-term recurrence of the normalised functions. */
ES_VECTORISED static void raise_order(const block *b, unsigned most, unsigned degree, bool sine,
                                      es_matrix values) {
    const double m = degree;
    for (unsigned order = degree + 1; order <= most; order++) {
        const double n = order, span = n * n - m * m;
        const double up = sqrt((4 * n * n - 1) / span);
        const double back =
            sqrt(fabs((2 * n + 1) * ((n - 1) * (n - 1) - m * m) / ((2 * n - 3) * span)));
        const double *last = es_column(values, index_of(order - 1, degree, sine));
        const double *former =
            order > degree + 1 ? es_column(values, index_of(order - 2, degree, sine)) : last;
        double *next = es_column(values, index_of(order, degree, sine));
#pragma omp simd
        for (size_t i = 0; i < b->count; i++) {
            next[i] = up * b->z[i] * last[i] - back * b->square[i] * former[i];
        }
    }
}

static void fill_block(const block *b, unsigned most, es_matrix values) {
    for (size_t i = 0; i < b->count; i++) {
        values.data[i] = 1;
    }
    raise_order(b, most, 0, false, values);
    for (unsigned m = 1; m <= most; m++) {
        const double factor = m == 1 ? sqrt(3) : sqrt((2.0 * m + 1) / (2.0 * m));
        const double *last_cosine = es_column(values, index_of(m - 1, m - 1, false));
        const double *last_sine = es_column(values, index_of(m - 1, m - 1, true));
        double *cosine = es_column(values, index_of(m, m, false)),
               *sine = es_column(values, index_of(m, m, true));
        for (size_t i = 0; i < b->count; i++) {
            const double c = last_cosine[i], s = m == 1 ? 0 : last_sine[i];
            cosine[i] = factor * (b->x[i] * c - b->y[i] * s);
            sine[i] = factor * (b->y[i] * c + b->x[i] * s);
        }
        raise_order(b, most, m, false, values);
        raise_order(b, most, m, true, values);
    }
}

void es_basis_values(const es_basis *basis, es_points points, es_matrix values) {
    for (size_t first = 0; first < points.count; first += BLOCK) {
        block b = {.count = es_min_size(BLOCK, points.count - first)};
        for (size_t i = 0; i < b.count; i++) {
            const es_vec3 p = es_vec3_scale(points.at[first + i], 1 / basis->radius);
            const double parts[3] = {p.x, p.y, p.z};
            b.x[i] = parts[(basis->pole + 1) % 3];
            b.y[i] = parts[(basis->pole + 2) % 3];
            b.z[i] = parts[basis->pole];
            b.square[i] = es_vec3_dot(p, p);
        }
        fill_block(&b, basis->order, (es_matrix){values.rows, values.columns, values.data + first});
    }
}

bool es_basis_create(es_arena *arena, unsigned order, unsigned pole, double radius, es_basis *basis,
                     es_error *error) {
    const size_t latitudes = order + 1, longitudes = 2 * latitudes;
    double nodes[ES_MAX_ORDER + 1], weights[ES_MAX_ORDER + 1];
    *basis = (es_basis){order, pole, radius, .terms = es_harmonic_count(order)};
    basis->weighted = es_matrix_new(arena, latitudes * longitudes, basis->terms);
    if (!es_gauss_legendre(latitudes, nodes, weights, error) ||
        !es_sphere_points(arena, (es_sphere_grid){latitudes, longitudes, false}, radius,
                          &basis->grid, error)) {
        return false;
    }
    es_basis_values(basis, basis->grid, basis->weighted);
    for (size_t row = 0; row < basis->terms * latitudes; row++) {
        es_scale(basis->weighted.data + row * longitudes,
                 weights[row % latitudes] / (double)(2 * longitudes), longitudes);
    }
    return true;
}

bool es_basis_add_fields(const es_basis *basis, es_matrix coefficients, es_points points,
                         es_matrix fields, es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix values = es_matrix_new(&scratch, BLOCK, basis->terms);
    es_matrix part = es_matrix_new(&scratch, BLOCK, fields.columns);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t first = 0; first < points.count; first += BLOCK) {
        values.rows = part.rows = es_min_size(BLOCK, points.count - first);
        es_basis_values(basis, (es_points){values.rows, points.at + first}, values);
        es_multiply(part, values, ES_AS_IS, coefficients, ES_AS_IS);
        for (size_t k = 0; k < fields.columns; k++) {
            es_add_scaled(es_column(fields, k) + first, 1, es_column(part, k), part.rows);
        }
    }
    return true;
}

es_matrix es_basis_project(es_arena *arena, const es_basis *basis, es_matrix on_grid) {
    const es_matrix coefficients = es_matrix_new(arena, basis->terms, on_grid.columns);
    if (coefficients.data && on_grid.data) {
        es_multiply(coefficients, basis->weighted, ES_TRANSPOSED, on_grid, ES_AS_IS);
    }
    return coefficients;
}

es_vec3 es_moved_point(es_vec3 point, const double motion[ES_MOTIONS]) {
    const es_vec3 turn = {motion[3], motion[4], motion[5]};
    const es_vec3 shifted = es_vec3_add(point, (es_vec3){motion[0], motion[1], motion[2]});
    return es_vec3_add(es_vec3_along(shifted, motion[6], point), es_vec3_cross(turn, point));
}

bool es_basis_motions(es_arena *arena, const es_basis *basis, const double *coefficients,
                      es_matrix *motions, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = basis->grid.count;
    const es_matrix varying = {basis->terms, 1,
                               ES_COPY(&scratch, double, coefficients, basis->terms)};
    const es_matrix here = es_matrix_new(&scratch, count, 1),
                    slopes = es_matrix_new(&scratch, count, ES_MOTIONS);
    const es_points moved = {count, ES_NEW(&scratch, es_vec3, count)};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    varying.data[0] = 0;
    bool ok = es_basis_add_fields(basis, varying, basis->grid, here, error);
    for (size_t axis = 0; ok && axis < ES_FIRST_TURN; axis++) {
        double motion[ES_MOTIONS] = {0};
        motion[axis] = SMALL_MOTION * basis->radius;
        for (size_t i = 0; i < count; i++) {
            moved.at[i] = es_moved_point(basis->grid.at[i], motion);
        }
        ok = es_basis_add_fields(basis, varying, moved, es_columns(slopes, axis, 1), error);
        es_add_scaled(es_column(slopes, axis), -1, here.data, count);
        es_scale(es_column(slopes, axis), 1 / motion[axis], count);
    }
    for (size_t i = 0; i < count; i++) {
        double *row = slopes.data + i;
        const es_vec3 gradient = {row[0], row[count], row[2 * count]};
        const es_vec3 turns = es_vec3_cross(basis->grid.at[i], gradient);
        row[3 * count] = turns.x;
        row[4 * count] = turns.y;
        row[5 * count] = turns.z;
        row[6 * count] = es_vec3_dot(basis->grid.at[i], gradient);
    }
    *motions = es_basis_project(arena, basis, slopes);
    return ok && es_arena_ok(arena, error);
}
