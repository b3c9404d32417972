#include "field/harmonics.h"

#include <ctype.h>
#include <gsl/gsl_sf_legendre.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"

/* Of the normal matrix, and so 1e-5 of the basis. */
#define UNSEEN 1e-10

size_t es_harmonic_index(es_harmonic term) {
    return (size_t)term.order * term.order + (term.degree ? 2 * term.degree - 1 + term.sine : 0);
}

es_harmonic es_harmonic_term(size_t index) {
    const unsigned order = (unsigned)sqrt((double)index), rest = (unsigned)index - order * order;
    return (es_harmonic){order, (rest + 1) / 2, rest > 0 && rest % 2 == 0};
}

void es_harmonic_name(es_harmonic term, char name[ES_HARMONIC_NAME_SIZE]) {
    snprintf(name, ES_HARMONIC_NAME_SIZE, term.order < 10 ? "%c%u%u" : "%c%u,%u",
             term.sine ? 'B' : 'A', term.order, term.degree);
}

const char *es_harmonic_usual_name(es_harmonic term) {
    static const char *const names[] = {
        "Z0", "Z",   "X",   "Y",         "Z2",        "ZX",        "ZY",       "X2-Y2",
        "XY", "Z3",  "Z2X", "Z2Y",       "Z(X2-Y2)",  "ZXY",       "X3",       "Y3",
        "Z4", "Z3X", "Z3Y", "Z2(X2-Y2)", "Z2XY",      "ZX3",       "ZY3",      "X4",
        "Y4", "Z5",  "Z4X", "Z4Y",       [36] = "Z6", [49] = "Z7", [64] = "Z8"};
    const size_t index = es_harmonic_index(term);
    return index < ES_COUNT(names) ? names[index] : NULL;
}

bool es_harmonic_parse(const char *name, es_harmonic *term) {
    for (size_t index = 0; index < ES_MAX_HARMONICS; index++) {
        char known[ES_HARMONIC_NAME_SIZE];
        es_harmonic_name(es_harmonic_term(index), known);
        const char *usual = es_harmonic_usual_name(es_harmonic_term(index));
        if (strcasecmp(name, known) == 0 || (usual && strcasecmp(name, usual) == 0)) {
            *term = es_harmonic_term(index);
            return true;
        }
    }
    return false;
}

double es_harmonic_rms(es_harmonic term) {
    double square = (term.degree ? 0.5 : 1) / (2 * term.order + 1);
    for (unsigned k = term.order - term.degree + 1; k <= term.order + term.degree; k++) {
        square *= k;
    }
    return sqrt(square);
}

void es_harmonic_values(es_vec3 point, unsigned order, double radius, double *values) {
    /* GSL keeps a table of square roots after the results. */
    double legendre[(ES_MAX_ORDER + 1) * (ES_MAX_ORDER + 2) / 2 + 2 * ES_MAX_ORDER + 2];
    const double r = es_vec3_norm(point), ring = hypot(point.x, point.y);
    const double step_cos = ring > 0 ? point.x / ring : 1, step_sin = ring > 0 ? point.y / ring : 0;
    gsl_sf_legendre_array_e(GSL_SF_LEGENDRE_NONE, order, r > 0 ? es_clamp(point.z / r, -1, 1) : 1,
                            1, legendre);
    double power = 1;
    for (unsigned n = 0; n <= order; n++) {
        const double *row = legendre + n * (n + 1) / 2;
        double cosine = 1, sine = 0;
        *values++ = power * row[0];
        for (unsigned m = 1; m <= n; m++) {
            const double turned = cosine * step_cos - sine * step_sin;
            sine = sine * step_cos + cosine * step_sin;
            cosine = turned;
            *values++ = power * row[m] * cosine;
            *values++ = power * row[m] * sine;
        }
        power *= r / radius;
    }
}

double es_expansion_at(const es_expansion *expansion, es_vec3 point) {
    double values[ES_MAX_HARMONICS];
    es_harmonic_values(point, expansion->order, expansion->radius, values);
    return es_dot(values, expansion->coefficients, es_harmonic_count(expansion->order));
}

/* The normal equations, in terms scaled to unit rms on the sphere that holds the points. */
typedef struct {
    unsigned order;
    double radius;
    double scale[ES_MAX_HARMONICS];
    es_matrix gram;
    double moments[ES_MAX_HARMONICS];
} normal_equations;

static void fill_basis(const normal_equations *normal, const es_vec3 *points, es_matrix basis) {
    for (size_t i = 0; i < basis.columns; i++) {
        double *values = es_column(basis, i);
        es_harmonic_values(points[i], normal->order, normal->radius, values);
        for (size_t k = 0; k < basis.rows; k++) {
            values[k] *= normal->scale[k];
        }
    }
}

/* Block by block, so that memory does not grow with the points. `field` may be NULL. */
static bool accumulate(es_arena *arena, es_points points, const double *field, unsigned order,
                       double radius, normal_equations *normal, es_error *error) {
    const size_t terms = es_harmonic_count(order);
    const double extent = es_points_radius(points);
    *normal = (normal_equations){.order = order, .radius = radius};
    normal->gram = es_matrix_new(arena, terms, terms);
    const es_matrix block = es_matrix_new(arena, terms, 256);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t k = 0; k < terms; k++) {
        const es_harmonic term = es_harmonic_term(k);
        normal->scale[k] =
            pow(extent > 0 ? radius / extent : 1, term.order) / es_harmonic_rms(term);
    }
    for (size_t first = 0; first < points.count; first += block.columns) {
        const es_matrix basis =
            es_columns(block, 0, es_min_size(block.columns, points.count - first));
        fill_basis(normal, points.at + first, basis);
        es_add_gram(normal->gram, basis, ES_AS_IS);
        for (size_t i = 0; field && i < basis.columns; i++) {
            es_add_scaled(normal->moments, field[first + i] - field[0], es_column(basis, i), terms);
        }
    }
    return true;
}

bool es_expansion_fit(const es_map *map, unsigned order, double radius, es_expansion *expansion,
                      es_error *error) {
    ES_SCRATCH(scratch);
    normal_equations normal;
    *expansion = (es_expansion){.order = order, .radius = radius};
    if (!accumulate(&scratch, map->points, map->field, order, radius, &normal, error) ||
        !es_least_squares(normal.gram, normal.moments, UNSEEN, expansion->coefficients, error)) {
        return false;
    }
    for (size_t k = 0; k < normal.gram.rows; k++) {
        expansion->coefficients[k] *= normal.scale[k];
    }
    expansion->coefficients[0] += map->field[0];
    return true;
}

bool es_harmonic_projector(es_arena *arena, es_points points, unsigned order, double radius,
                           es_matrix *projector, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t terms = es_harmonic_count(order);
    const es_matrix basis = es_matrix_new(&scratch, terms, points.count);
    normal_equations normal;
    es_matrix inverse;
    *projector = es_matrix_new(arena, terms, points.count);
    if (!es_arena_ok(arena, error) ||
        !accumulate(&scratch, points, NULL, order, radius, &normal, error) ||
        !es_pseudo_inverse(&scratch, normal.gram, UNSEEN, &inverse, error)) {
        return false;
    }
    for (size_t i = 0; i < terms * terms; i++) {
        inverse.data[i] *= normal.scale[i % terms];
    }
    fill_basis(&normal, points.at, basis);
    es_multiply(*projector, inverse, ES_AS_IS, basis, ES_AS_IS);
    return true;
}

bool es_resolved_order(es_points points, unsigned most, unsigned *order, es_error *error) {
    ES_SCRATCH(scratch);
    while (most > 0 && es_harmonic_count(most) > points.count) {
        most--;
    }
    const double radius = fmax(es_points_radius(points), 1e-9);
    const es_matrix work =
        es_matrix_new(&scratch, es_harmonic_count(most), es_harmonic_count(most));
    normal_equations normal;
    if (!accumulate(&scratch, points, NULL, most, radius, &normal, error)) {
        return false;
    }
    /* An order is resolved while no mix of terms reads under 0.3 % of its rms on the sphere. */
    for (*order = most; *order > 0; --*order) {
        const size_t terms = es_harmonic_count(*order);
        const es_matrix shifted = {terms, terms, work.data};
        for (size_t k = 0; k < terms; k++) {
            memcpy(es_column(shifted, k), es_column(normal.gram, k), terms * sizeof(double));
            es_column(shifted, k)[k] -= 1e-5 * (double)points.count;
        }
        if (es_solve_positive(shifted, normal.moments)) {
            break;
        }
    }
    return true;
}
