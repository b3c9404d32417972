#include "learn/variances.h"

#include <string.h>

#include "base/numeric.h"

enum {
    MOST_STEPS = 30,
    MOST_HALVINGS = 5,
    MOST_DOUBLINGS = 3,
};

/* A gain in log likelihood that changes no decision. */
#define NEGLIGIBLE 0.1
/* Further than this the quadratic model of a logarithm says nothing. */
#define LONGEST_STEP 1.5

typedef struct {
    es_variance_fit *fit;
    size_t rows, count, first_shape;
    double spare;       /* the points beyond the rows */
    es_matrix shaped;   /* the observation's rows, each column times its rms */
    es_matrix inverted; /* the covariance's inverse times those */
    es_matrix pushes;   /* by scale: the covariance's derivative times `solved` */
    es_matrix work;
    double values[ES_MOST_SCALES];
} fitting;

static void add_shaped_field(const fitting *f, const double *values) {
    const es_matrix shape = f->fit->shape, rows = f->fit->observation->rows;
    memcpy(f->shaped.data, rows.data, rows.rows * rows.columns * sizeof(double));
    for (size_t term = 0; term < shape.rows; term++) {
        double logarithm = 0;
        for (size_t j = 0; j < shape.columns; j++) {
            logarithm += es_column(shape, j)[term] * values[f->first_shape + j];
        }
        es_scale(es_column(f->shaped, term), term ? exp(logarithm) : 0, f->rows);
    }
    es_add_gram(f->fit->factor, f->shaped, ES_AS_IS);
}

/* Leaves the factor and `solved` of these values. */
static double evaluate(const fitting *f, const double *values) {
    es_variance_fit *fit = f->fit;
    const size_t entries = f->rows * f->rows;
    const double noise = exp(2 * values[0]);
    memcpy(fit->factor.data, fit->fixed.data, entries * sizeof(double));
    for (size_t j = 0; j < fit->part_count; j++) {
        es_add_scaled(fit->factor.data, exp(2 * values[1 + j]), fit->parts[j].data, entries);
    }
    if (fit->shape.columns) {
        add_shaped_field(f, values);
    }
    for (size_t i = 0; i < f->rows; i++) {
        es_column(fit->factor, i)[i] += noise;
    }
    if (!es_cholesky(fit->factor)) {
        return -INFINITY;
    }
    memcpy(fit->solved, fit->departure, f->rows * sizeof(double));
    es_solve_positive_again(fit->factor, fit->solved);
    double sum =
        -(es_dot(fit->solved, fit->departure, f->rows) + fit->observation->rest / noise) / 2 -
        f->spare * values[0];
    for (size_t i = 0; i < f->rows; i++) {
        sum -= log(es_column(fit->factor, i)[i]);
    }
    for (size_t j = 0; j < f->count; j++) {
        sum -= es_square((values[j] - fit->scales[j].centre) / fit->scales[j].width) / 2;
    }
    return isfinite(sum) ? sum : -INFINITY;
}

/* Fills `pushes`, and half the trace of the inverse times each derivative. */
static void differentiate(const fitting *f, es_matrix inverse, double *traces) {
    const es_variance_fit *fit = f->fit;
    const double noise = exp(2 * f->values[0]);
    memset(f->pushes.data, 0, f->rows * f->count * sizeof(double));
    es_add_scaled(f->pushes.data, 2 * noise, fit->solved, f->rows);
    for (size_t i = 0; i < f->rows; i++) {
        traces[0] += noise * es_column(inverse, i)[i];
    }
    for (size_t j = 0; j < fit->part_count; j++) {
        const double variance = exp(2 * f->values[1 + j]);
        es_add_product(es_column(f->pushes, 1 + j), 2 * variance, fit->parts[j], ES_AS_IS,
                       fit->solved);
        traces[1 + j] = variance * es_dot(inverse.data, fit->parts[j].data, f->rows * f->rows);
    }
    if (fit->shape.columns) {
        es_multiply(f->inverted, inverse, ES_AS_IS, f->shaped, ES_AS_IS);
    }
    for (size_t term = 0; fit->shape.columns && term < fit->shape.rows; term++) {
        const double *column = es_column(f->shaped, term);
        const double seen = es_dot(column, es_column(f->inverted, term), f->rows);
        const double pull = es_dot(column, fit->solved, f->rows);
        for (size_t j = 0; j < fit->shape.columns; j++) {
            const double share = es_column(fit->shape, j)[term];
            traces[f->first_shape + j] += share * seen;
            es_add_scaled(es_column(f->pushes, f->first_shape + j), 2 * share * pull, column,
                          f->rows);
        }
    }
}

/* Newton's step from the values last evaluated, whose factor it uses up. Returns the gain that it
 * promises, and sets the scales' errors. */
static double find_step(const fitting *f, double *step) {
    es_variance_fit *fit = f->fit;
    double traces[ES_MOST_SCALES] = {0}, gradient[ES_MOST_SCALES],
           entries[ES_MOST_SCALES * ES_MOST_SCALES];
    const es_matrix information = {f->count, f->count, entries};
    es_invert_cholesky(fit->factor);
    differentiate(f, fit->factor, traces);
    es_multiply(f->work, fit->factor, ES_AS_IS, f->pushes, ES_AS_IS);
    es_multiply(information, f->pushes, ES_TRANSPOSED, f->work, ES_AS_IS);
    es_scale(entries, 0.5, f->count * f->count);
    const double rest = fit->observation->rest * exp(-2 * f->values[0]);
    traces[0] += f->spare - rest;
    entries[0] += f->spare + rest;
    for (size_t j = 0; j < f->count; j++) {
        const es_scale_fit *scale = &fit->scales[j];
        const double firmness = 1 / es_square(scale->width);
        gradient[j] = es_dot(es_column(f->pushes, j), fit->solved, f->rows) / 2 - traces[j] -
                      firmness * (f->values[j] - scale->centre);
        es_column(information, j)[j] += firmness;
        fit->scales[j].error = 1 / sqrt(es_column(information, j)[j]);
        if (gradient[j] > 0 ? f->values[j] >= scale->most : f->values[j] <= scale->least) {
            /* A scale that presses on its bound stays there, and the others move without it. */
            gradient[j] = 0;
            es_column(information, j)[j] *= 1e12;
        }
    }
    memcpy(step, gradient, f->count * sizeof *step);
    return es_solve_positive(information, step) ? es_dot(step, gradient, f->count) / 2 : 0;
}

static double try_step(const fitting *f, const double *step, double length, double *tried) {
    for (size_t j = 0; j < f->count; j++) {
        const es_scale_fit *scale = &f->fit->scales[j];
        tried[j] = es_clamp(f->values[j] + length * es_clamp(step[j], -LONGEST_STEP, LONGEST_STEP),
                            scale->least, scale->most);
    }
    return evaluate(f, tried);
}

/* Moves to better values, and leaves them evaluated. False if there are none along the step. */
static bool take_step(fitting *f, const double *step, double promised) {
    double tried[ES_MOST_SCALES], further[ES_MOST_SCALES], length = 1;
    const double start = f->fit->log_likelihood;
    double reached = try_step(f, step, length, tried);
    for (int i = 0; i < MOST_HALVINGS && !(reached > start); i++) {
        length /= 2;
        reached = try_step(f, step, length, tried);
    }
    /* A variance that is far too small climbs slowly, and then gains more than was promised. */
    for (int i = 0; i < MOST_DOUBLINGS && length >= 1 && reached - start > 1.15 * promised; i++) {
        length *= 2;
        const double beyond = try_step(f, step, length, further);
        if (!(beyond > reached)) {
            evaluate(f, tried);
            break;
        }
        reached = beyond;
        memcpy(tried, further, f->count * sizeof *tried);
    }
    if (reached > start) {
        memcpy(f->values, tried, f->count * sizeof *tried);
        f->fit->log_likelihood = reached;
    }
    return reached > start;
}

bool es_fit_variances(es_arena *arena, es_variance_fit *fit, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t rows = fit->observation->rows.rows,
                 count = 1 + fit->part_count + fit->shape.columns;
    const size_t shaped = fit->shape.columns ? fit->shape.rows : 0;
    fitting f = {fit,
                 rows,
                 count,
                 1 + fit->part_count,
                 (double)(fit->observation->points - rows),
                 es_matrix_new(&scratch, rows, shaped),
                 es_matrix_new(&scratch, rows, shaped),
                 es_matrix_new(&scratch, rows, count),
                 .work = es_matrix_new(&scratch, rows, count)};
    fit->factor = es_matrix_new(arena, rows, rows);
    fit->solved = ES_NEW(arena, double, rows);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t j = 0; j < count; j++) {
        f.values[j] = es_clamp(fit->scales[j].value, fit->scales[j].least, fit->scales[j].most);
    }
    fit->log_likelihood = evaluate(&f, f.values);
    /* Beside very large variances, rounding can hide the noise. */
    for (int i = 0; i < MOST_STEPS && !isfinite(fit->log_likelihood); i++) {
        fit->scales[0].least = ++f.values[0];
        fit->log_likelihood = evaluate(&f, f.values);
    }
    if (!isfinite(fit->log_likelihood)) {
        return es_fail(error, "no field fits the map's readings");
    }
    for (int i = 0; i < MOST_STEPS; i++) {
        double step[ES_MOST_SCALES];
        const double promised = find_step(&f, step);
        if (promised < NEGLIGIBLE || !take_step(&f, step, promised)) {
            evaluate(&f, f.values);
            break;
        }
    }
    for (size_t j = 0; j < count; j++) {
        fit->scales[j].value = f.values[j];
    }
    return true;
}
