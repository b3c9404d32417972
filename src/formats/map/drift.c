/* One curve for all the positions, each with a level of its own, by least squares. */
#include "formats/map/drift.h"

#include <string.h>

#include "base/linalg.h"
#include "base/numeric.h"

/* The least sum of squared times that tells a drift. The two ends of a scan alone give 0.5. */
#define LEAST_LEVER 0.05
/* Some visit is at least this far in time from the mean of its position's. */
#define LEAST_SPAN 0.1
/* Each further term must explain this many times the variance that is left: F at about 1 in 500. */
#define LEAST_GAIN 12.0
/* Nowhere may a curve be less sure than this many times the variance of one reading. */
#define MOST_VARIANCE 4.0
/* Readings are not trusted beyond this share of their value. */
#define RESOLUTION 1e-9

enum {
    SPARE_REPEATS = 3, /* beyond a curve's terms, to tell the noise */
    TIMES_CHECKED = 20,
};

/* Chebyshev's polynomials from the first on. */
static void terms_at(double time, double terms[ES_DRIFT_TERMS]) {
    for (size_t k = 0; k < ES_DRIFT_TERMS; k++) {
        terms[k] = cos((double)(k + 1) * acos(es_clamp(2 * time - 1, -1, 1)));
    }
}

static void terms_against_middle(double time, double terms[ES_DRIFT_TERMS]) {
    double middle[ES_DRIFT_TERMS];
    terms_at(time, terms);
    terms_at(0.5, middle);
    es_add_scaled(terms, -1, middle, ES_DRIFT_TERMS);
}

double es_drift_at(const es_drift *drift, double time) {
    double terms[ES_DRIFT_TERMS];
    terms_against_middle(time, terms);
    return es_dot(terms, drift->coefficients, drift->degree);
}

typedef struct {
    double count, value, terms[ES_DRIFT_TERMS];
    bool doubtful;
} visits;

typedef struct {
    double gram[ES_DRIFT_TERMS][ES_DRIFT_TERMS], moments[ES_DRIFT_TERMS];
    double squares, repeats, longest, resolution;
} sums;

static void add_visit(sums *s, const es_sample *sample, const visits *place) {
    double terms[ES_DRIFT_TERMS];
    const double value = sample->value - place->value / place->count;
    terms_at(sample->time, terms);
    es_add_scaled(terms, -1 / place->count, place->terms, ES_DRIFT_TERMS);
    for (size_t k = 0; k < ES_DRIFT_TERMS; k++) {
        es_add_scaled(s->gram[k], terms[k], terms, ES_DRIFT_TERMS);
    }
    es_add_scaled(s->moments, value, terms, ES_DRIFT_TERMS);
    s->squares += value * value;
    s->repeats += 1 - 1 / place->count;
    s->longest = fmax(s->longest, fabs(terms[0]) / 2);
    s->resolution = fmax(s->resolution, RESOLUTION * sample->value);
}

static bool add_up(const es_scan *scan, const es_neighbourhood *all, sums *s, es_error *error) {
    ES_SCRATCH(scratch);
    visits *places = ES_NEW(&scratch, visits, scan->count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < scan->count; i++) {
        visits *place = &places[all->first_at[i]];
        place->count++;
        place->value += scan->samples[i].value;
        place->doubtful = place->doubtful || scan->samples[i].doubtful;
    }
    for (size_t i = 0; i < scan->count; i++) {
        visits *place = &places[all->first_at[i]];
        double terms[ES_DRIFT_TERMS];
        if (place->count > 1) {
            terms_at(scan->samples[i].time, terms);
            es_add_scaled(place->terms, 1, terms, ES_DRIFT_TERMS);
        }
    }
    for (size_t i = 0; i < scan->count; i++) {
        const visits *place = &places[all->first_at[i]];
        if (place->count > 1 && !place->doubtful) {
            add_visit(s, &scan->samples[i], place);
        }
    }
    return true;
}

/* Gives the squares that are left. False if the repeats leave a curve of that degree open. */
static bool solve(const sums *s, size_t degree, es_drift *drift, double *left) {
    double data[ES_DRIFT_TERMS * ES_DRIFT_TERMS];
    const es_matrix gram = {degree, degree, data};
    *drift = (es_drift){.degree = degree};
    for (size_t k = 0; k < degree; k++) {
        memcpy(es_column(gram, k), s->gram[k], degree * sizeof *data);
        drift->coefficients[k] = s->moments[k];
    }
    bool sure = es_solve_positive(gram, drift->coefficients);
    for (size_t i = 0; sure && degree > 1 && i <= TIMES_CHECKED; i++) {
        double terms[ES_DRIFT_TERMS], solved[ES_DRIFT_TERMS];
        terms_against_middle((double)i / TIMES_CHECKED, terms);
        memcpy(solved, terms, sizeof solved);
        es_solve_positive_again(gram, solved);
        sure = es_dot(terms, solved, degree) <= MOST_VARIANCE;
    }
    *left = fmax(s->squares - es_dot(drift->coefficients, s->moments, degree),
                 s->repeats * es_square(s->resolution));
    return sure;
}

bool es_fit_drift(const es_scan *scan, const es_neighbourhood *all, es_drift *drift,
                  es_error *error) {
    sums s = {0};
    double left = 0;
    *drift = (es_drift){0};
    if (!add_up(scan, all, &s, error)) {
        return false;
    }
    if (s.gram[0][0] / 4 < LEAST_LEVER || s.longest < LEAST_SPAN || !solve(&s, 1, drift, &left)) {
        *drift = (es_drift){0};
        return true;
    }
    for (size_t degree = 2; degree <= ES_DRIFT_TERMS; degree++) {
        es_drift curve;
        double less = 0;
        const double freedom = round(s.repeats) - (double)degree;
        /* A variance from few repeats is itself unsure. */
        if (freedom >= SPARE_REPEATS && solve(&s, degree, &curve, &less) &&
            (left - less) / (double)(degree - drift->degree) >
                LEAST_GAIN * (1 + 4 / freedom) * less / freedom) {
            *drift = curve;
            left = less;
        }
    }
    return true;
}
