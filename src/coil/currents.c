/* A logarithmic barrier and Newton's method (Boyd and Vandenberghe 2004, section 11.3). It serves
 * both measures of evenness, and a step costs one pass over the points. */
#include "coil/currents.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

enum {
    STAGES = 12, /* each weighs the field four times as much, against the barrier, as the last */
    MOST_STEPS = 60,
};

/* The unknowns are the currents over their limits, an offset of the field, and half the width of
 * the band that holds it. Fields are in units of the starting peak to peak. */
typedef struct {
    es_fit fit;
    size_t coils;
    es_matrix effect; /* points by unknowns */
    double *start;
    double weight;
    double *residual, *slopes;
    es_matrix scaled, curvature;
    double *unknowns, *gradient, *step, *trial;
} barrier;

/* Not finite outside the limits or the band. Leaves the residual. */
static double value_at(const barrier *b, const double *unknowns) {
    const double band = unknowns[b->coils + 1];
    const bool banded = b->fit == ES_FIT_PEAK_TO_PEAK;
    memcpy(b->residual, b->start, b->effect.rows * sizeof(double));
    es_add_product(b->residual, 1, b->effect, ES_AS_IS, unknowns);
    double value = banded ? b->weight * band * (double)b->effect.rows : 0;
    for (size_t i = 0; i < b->effect.rows; i++) {
        const double r = b->residual[i];
        value += banded ? -log(band - r) - log(band + r) : es_square(b->weight * r);
    }
    for (size_t j = 0; j < b->coils; j++) {
        value -= log(1 - es_square(unknowns[j]));
    }
    return value;
}

/* Adds the terms that depend on (residual + side * band): one side of the band, or the squares. */
static void add_point_terms(const barrier *b, double side) {
    const size_t points = b->effect.rows, last = b->coils + 1;
    for (size_t i = 0; i < points; i++) {
        const double distance = b->residual[i] + side * b->unknowns[last];
        const double root = side != 0 ? 1 / distance : M_SQRT2 * b->weight;
        b->slopes[i] = side != 0 ? -1 : root * distance;
        for (size_t j = 0; j <= last; j++) {
            es_column(b->scaled, j)[i] = root * (j < last ? es_column(b->effect, j)[i] : side);
        }
    }
    es_add_gram(b->curvature, b->scaled, ES_TRANSPOSED);
    es_add_product(b->gradient, 1, b->scaled, ES_TRANSPOSED, b->slopes);
}

/* Returns the fall that a whole step promises, or 0 if rounding has taken over. */
static double find_step(const barrier *b) {
    const size_t count = b->effect.columns, last = count - 1;
    memset(b->curvature.data, 0, count * count * sizeof(double));
    memset(b->gradient, 0, count * sizeof(double));
    if (b->fit == ES_FIT_PEAK_TO_PEAK) {
        add_point_terms(b, 1);
        add_point_terms(b, -1);
        b->gradient[last] += b->weight * (double)b->effect.rows;
    } else {
        add_point_terms(b, 0);
        es_column(b->curvature, last)[last] = 1;
    }
    for (size_t j = 0; j < b->coils; j++) {
        const double u = b->unknowns[j], room = 1 - u * u;
        b->gradient[j] += 2 * u / room;
        es_column(b->curvature, j)[j] += 2 * (1 + u * u) / (room * room);
        es_column(b->curvature, j)[j] *= 1 + 1e-13; /* two coils may have the same field */
    }
    memcpy(b->step, b->gradient, count * sizeof(double));
    return es_solve_positive(b->curvature, b->step) ? es_dot(b->step, b->gradient, count) : 0;
}

/* Backtracking, with Boyd and Vandenberghe's usual share of the promised fall (section 9.2). */
static bool take_step(const barrier *b) {
    const size_t count = b->effect.columns;
    const double before = value_at(b, b->unknowns), fall = find_step(b);
    for (int halvings = 0; halvings < 40 && fall > 1e-6; halvings++) {
        const double length = ldexp(1, -halvings);
        memcpy(b->trial, b->unknowns, count * sizeof(double));
        es_add_scaled(b->trial, -length, b->step, count);
        if (value_at(b, b->trial) < before - 0.1 * length * fall) {
            memcpy(b->unknowns, b->trial, count * sizeof(double));
            return true;
        }
    }
    return false;
}

static barrier allocate(es_arena *arena, es_fit fit, size_t points, size_t coils) {
    const size_t count = coils + 2;
    return (barrier){.fit = fit,
                     .coils = coils,
                     .effect = es_matrix_new(arena, points, count),
                     .start = ES_NEW(arena, double, points),
                     .residual = ES_NEW(arena, double, points),
                     .slopes = ES_NEW(arena, double, points),
                     .scaled = es_matrix_new(arena, points, count),
                     .curvature = es_matrix_new(arena, count, count),
                     .unknowns = ES_NEW(arena, double, count),
                     .gradient = ES_NEW(arena, double, count),
                     .step = ES_NEW(arena, double, count),
                     .trial = ES_NEW(arena, double, count)};
}

bool es_fit_currents(es_matrix response, const double *field, const double *limits, es_fit fit,
                     const es_progress *progress, double *currents, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t points = response.rows, coils = response.columns;
    const double spread = es_peak_to_peak(field, points), mean = es_mean(field, points);
    barrier b = allocate(&scratch, fit, points, coils);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    memset(currents, 0, coils * sizeof *currents);
    if (spread == 0) {
        return true;
    }
    for (size_t i = 0; i < points; i++) {
        b.start[i] = (field[i] - mean) / spread;
        es_column(b.effect, coils)[i] = 1;
    }
    for (size_t j = 0; j < coils; j++) {
        es_add_scaled(es_column(b.effect, j), limits[j] / spread, es_column(response, j), points);
        es_remove_mean(es_column(b.effect, j), points);
    }
    b.unknowns[coils + 1] = 2;
    for (int stage = 0; stage < STAGES; stage++) {
        b.weight = pow(4, stage);
        for (int step = 0; step < MOST_STEPS && take_step(&b); step++) {
            if (!es_progress_step(progress, "Fitting currents", (double)stage / STAGES, error)) {
                return false;
            }
        }
    }
    for (size_t j = 0; j < coils; j++) {
        currents[j] = limits[j] * b.unknowns[j];
    }
    return true;
}
