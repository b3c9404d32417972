#include "coil/stream.h"

#include <string.h>

#include "base/numeric.h"
#include "base/quadrature.h"
#include "field/dipole.h"
#include "field/wire.h"

enum {
    RADIAL_NODES = 256,
    /* Orders to 160 and more: the series holds on a sphere that nearly touches the planes. */
    ROWS = 80,
    ORDERS = ES_MAX_ORDER + 2 * ROWS + 4,
};

static double wave_number(es_coil_basis basis, size_t term, double radius) {
    return ((double)term + (basis == ES_BASIS_SINES ? 1 : 0.5)) * M_PI / radius;
}

static double basis_phase(es_coil_basis basis) {
    return basis == ES_BASIS_SINES ? 0 : M_PI / 2;
}

double es_stream_profile(const es_stream *stream, double rho) {
    /* Each term is a fixed turn ahead of the last, so two sines start a recurrence. */
    const double step = M_PI * rho / stream->shape.radius, twice_cosine = 2 * cos(step);
    const double first =
        wave_number(stream->basis, 0, stream->shape.radius) * rho + basis_phase(stream->basis);
    double before = sin(first - step), value = sin(first), sum = 0;
    for (size_t q = 0; q < stream->terms; q++) {
        sum += stream->amplitudes[q] * value;
        const double next = twice_cosine * value - before;
        before = value;
        value = next;
    }
    return sum;
}

unsigned es_stream_order(es_harmonic term, size_t row) {
    return term.degree + (term.order + term.degree) % 2 + 2 * (unsigned)row;
}

size_t es_stream_row(es_harmonic term) {
    return (term.order - term.degree) / 2;
}

/* sqrt((n - k)! / (n + k)!), which keeps P_nk within 1. */
static double legendre_scale(unsigned order, unsigned degree) {
    double square = 1;
    for (unsigned factor = order - degree + 1; factor <= order + degree; factor++) {
        square /= factor;
    }
    return sqrt(square);
}

/* The scaled P_nk(x) of one degree, by order. GSL would work out every degree. */
static void scaled_legendre(unsigned degree, double x, double values[ORDERS]) {
    double value = 1, below = 0;
    for (unsigned k = 1; k <= degree; k++) {
        value *= sqrt((1 - x * x) * (2 * k - 1) / (2 * k));
    }
    memset(values, 0, ORDERS * sizeof *values);
    for (unsigned n = degree; n < ORDERS; n++) {
        values[n] = value;
        const double root = sqrt((n + 1) * (n + 1) - degree * degree);
        value = ((2 * n + 1) * x * value - below) / root;
        below = root * values[n];
    }
}

/* Eq. 20 integrated by parts: the stream function is a sheet of dipoles, and this is what a ring of
 * it on both planes adds to each harmonic, for each unit of rho d(rho). */
static void ring_harmonics(es_coil_shape shape, double rho, double rows[ROWS]) {
    const int images = es_wire_images(shape.radius, shape.pole_gap);
    const double k = shape.term.degree;
    memset(rows, 0, ROWS * sizeof *rows);
    if (es_stream_order(shape.term, 0) == 0) {
        rows[0] = 4 * M_PI * es_far_images_field(images, shape.pole_gap);
    }
    for (int image = -images; image <= images; image++) {
        const double z = image * shape.pole_gap + (image % 2 ? -shape.z : shape.z);
        const double f = hypot(rho, z), ratio = shape.dsv / 2 / f;
        double legendre[ORDERS], decay = pow(ratio, es_stream_order(shape.term, 0)) / (f * f * f);
        scaled_legendre(shape.term.degree, z / f, legendre);
        for (size_t row = 0; row < ROWS; row++) {
            const unsigned n = es_stream_order(shape.term, row);
            rows[row] += ES_MU0 * sqrt((n - k + 1) * (n - k + 2) * (n + k + 1) * (n + k + 2)) *
                         legendre[n + 2] * decay;
            decay *= ratio * ratio;
        }
    }
}

static void add_ring(es_stream_model *model, double rho, double width) {
    const double k = model->shape.term.degree, around = k > 0 ? M_PI : 2 * M_PI;
    double rows[ROWS], radial[ES_MAX_COIL_TERMS], circling[ES_MAX_COIL_TERMS];
    ring_harmonics(model->shape, rho, rows);
    for (size_t q = 0; q < ES_MAX_COIL_TERMS; q++) {
        const double wave = wave_number(model->basis, q, model->shape.radius);
        const double angle = wave * rho + basis_phase(model->basis);
        es_add_scaled(es_column(model->harmonics, q), sin(angle) * rho * width, rows, ROWS);
        radial[q] = k * sin(angle) / rho;
        circling[q] = wave * cos(angle);
    }
    for (size_t q = 0; q < ES_MAX_COIL_TERMS; q++) {
        double *column = es_column(model->power, q);
        es_add_scaled(column, 2 * around * rho * width * radial[q], radial, ES_MAX_COIL_TERMS);
        es_add_scaled(column, 2 * around * rho * width * circling[q], circling, ES_MAX_COIL_TERMS);
    }
}

bool es_stream_model_make(es_arena *arena, es_coil_shape shape, es_coil_basis basis,
                          es_stream_model *model, es_error *error) {
    double nodes[RADIAL_NODES], weights[RADIAL_NODES];
    *model = (es_stream_model){shape, basis, es_matrix_new(arena, ROWS, ES_MAX_COIL_TERMS),
                               es_matrix_new(arena, ES_MAX_COIL_TERMS, ES_MAX_COIL_TERMS)};
    if (!es_arena_ok(arena, error) || !es_gauss_legendre(RADIAL_NODES, nodes, weights, error)) {
        return false;
    }
    for (size_t i = 0; i < RADIAL_NODES; i++) {
        add_ring(model, shape.radius * (1 + nodes[i]) / 2, shape.radius * weights[i] / 2);
    }
    return true;
}

void es_stream_term_fields(const es_stream_model *model, double cos_theta,
                           double fields[ES_MAX_COIL_TERMS]) {
    double legendre[ORDERS], rows[ROWS];
    scaled_legendre(model->shape.term.degree, cos_theta, legendre);
    for (size_t row = 0; row < ROWS; row++) {
        rows[row] = legendre[es_stream_order(model->shape.term, row)];
    }
    es_apply(fields, model->harmonics, ES_TRANSPOSED, rows);
}

/* The paper's D, with the row of order n scaled by length^n. */
static es_matrix square_system(const es_stream_model *model, size_t terms, double length,
                               double data[ES_MAX_COIL_TERMS * ES_MAX_COIL_TERMS]) {
    const es_coil_shape shape = model->shape;
    for (size_t row = 0; row < terms; row++) {
        const unsigned order = es_stream_order(shape.term, row);
        const double scale =
            legendre_scale(order, shape.term.degree) * pow(2 * length / shape.dsv, order);
        for (size_t q = 0; q < terms; q++) {
            data[q * terms + row] = scale * es_column(model->harmonics, q)[row];
        }
    }
    return (es_matrix){terms, terms, data};
}

bool es_stream_solve_exactly(const es_stream_model *model, size_t terms, es_stream *stream,
                             es_error *error) {
    const es_coil_shape shape = model->shape;
    double data[ES_MAX_COIL_TERMS * ES_MAX_COIL_TERMS];
    *stream = (es_stream){.shape = shape, .basis = model->basis, .terms = terms};
    stream->amplitudes[es_stream_row(shape.term)] = pow(2 * shape.z / shape.dsv, shape.term.order);
    return es_solve(square_system(model, terms, shape.z, data), stream->amplitudes, error);
}

static double largest_row_sum(es_matrix a) {
    double largest = 0;
    for (size_t row = 0; row < a.rows; row++) {
        double sum = 0;
        for (size_t column = 0; column < a.columns; column++) {
            sum += fabs(es_column(a, column)[row]);
        }
        largest = fmax(largest, sum);
    }
    return largest;
}

bool es_stream_condition(const es_stream_model *model, size_t terms, double *condition,
                         es_error *error) {
    ES_SCRATCH(scratch);
    double data[ES_MAX_COIL_TERMS * ES_MAX_COIL_TERMS];
    const es_matrix system = square_system(model, terms, 1.25 * model->shape.z, data);
    es_matrix inverse;
    if (!es_pseudo_inverse(&scratch, system, 0, &inverse, error)) {
        return false;
    }
    *condition = largest_row_sum(system) * largest_row_sum(inverse);
    return true;
}
