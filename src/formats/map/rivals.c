/* Each reading is predicted from a fit to all the others (Allen's PRESS), so a way cannot gain by
 * putting an awkward reading where the fit is free to follow it. Two ways are compared reading by
 * reading, so what is wrong with a reading in both counts for neither. */
#include "formats/map/rivals.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "field/harmonics.h"

/* A way wins if it leaves this many times less, and by this many standard errors. */
#define LEAST_LEAD 1.1
#define LEAST_SIGNIFICANCE 4.0
/* What a coarse fit leaves is field, not chance, so at this many readings it must leave half. */
#define FEW_READINGS 25.0
/* With too few readings to be sure, a way that leaves this many times less is worth a question. */
#define LEANING 2.0
/* Misfits below this share of the spread are all as good as perfect. */
#define PERFECT 1e-3
/* A reading this many interquartile ranges from the median would bend every fit. */
#define WILD 12.0
/* Keeps the terms that the points cannot see at zero. */
#define RIDGE 1e-9
/* A reading that the others cannot predict at all counts as this many times its residual. */
#define MOST_INFLATION 20.0
/* Positions closer than this share of the reach are one. */
#define SAME_POSITION 1e-4

enum {
    MOST_READINGS = 1200, /* tell the ways apart as well as more would */
    FEWEST_POSITIONS = 12,
    HIGHEST_ORDER = 10,
};

/* One way, on the picked readings. The value and the misfit of one that is left out are NAN. */
typedef struct {
    es_vec3 *at;
    double *values, *misfits;
    size_t kept, positions;
} way;

/* Evenly through the file, but by no fixed stride, which could fall in step with its rows. */
static size_t picked(const es_rivals *rivals, size_t count, size_t index) {
    const double jitter = fmod((double)index * (sqrt(5) - 1) / 2, 1);
    const size_t first = index * rivals->readings / count,
                 next = (index + 1) * rivals->readings / count;
    return first + (size_t)(jitter * (double)(next - first));
}

/* The median and the interquartile range. */
typedef struct {
    double median, spread;
} scale;

static scale scale_of(const way *w, size_t count, double *sorted) {
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        sorted[known] = w->values[i];
        known += isnan(w->values[i]) ? 0 : 1;
    }
    if (known == 0) {
        return (scale){0};
    }
    const double median = es_quantile(sorted, known, 0.5);
    return (scale){median, sorted[known - 1 - known / 4] - sorted[known / 4]};
}

/* Leaves out the wild ones. */
static void standardise_values(way *w, size_t count, scale by) {
    for (size_t i = 0; i < count; i++) {
        const double value = by.spread > 0 ? (w->values[i] - by.median) / by.spread : NAN;
        w->values[i] = fabs(value) <= WILD ? value : NAN;
        w->kept += fabs(value) <= WILD;
    }
}

/* Into the unit ball. */
static void standardise_positions(way *w, size_t count, double *keys) {
    static const es_vec3 askew = {0.3281650617, 0.5703125914, 0.7530280604};
    es_vec3 middle = {0};
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(w->values[i])) {
            middle = es_vec3_add(middle, es_vec3_scale(w->at[i], 1 / (double)w->kept));
        }
    }
    for (size_t i = 0; i < count; i++) {
        reach = isnan(w->values[i]) ? reach : fmax(reach, es_vec3_distance(w->at[i], middle));
    }
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        w->at[i] = es_vec3_scale(es_vec3_sub(w->at[i], middle), isnormal(reach) ? 1 / reach : 0);
        keys[known] = es_vec3_dot(w->at[i], askew);
        known += isnan(w->values[i]) ? 0 : 1;
    }
    if (known > 0) {
        es_quantile(keys, known, 0.5);
    }
    for (size_t i = 0; i < known; i++) {
        w->positions += i == 0 || keys[i] - keys[i - 1] > SAME_POSITION / (double)known;
    }
}

static bool gather(es_arena *arena, const es_rivals *rivals, size_t index, size_t count, scale *by,
                   way *w, es_error *error) {
    *w = (way){.at = ES_NEW(arena, es_vec3, count),
               .values = ES_NEW(arena, double, count),
               .misfits = ES_NEW(arena, double, count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (!rivals->read(rivals->context, index, picked(rivals, count, i), &w->at[i],
                          &w->values[i]) ||
            !isfinite(w->values[i] + es_vec3_norm(w->at[i]))) {
            w->at[i] = (es_vec3){0};
            w->values[i] = NAN;
        }
    }
    if (index == 0 || rivals->own_values) {
        *by = scale_of(w, count, w->misfits);
    }
    standardise_values(w, count, *by);
    standardise_positions(w, count, w->misfits);
    for (size_t i = 0; i < count; i++) {
        w->misfits[i] = NAN;
    }
    return true;
}

/* A column for each reading, of zeros if it is left out. */
static void fill_basis(const way *w, unsigned order, es_matrix basis, double *moments) {
    double scales[ES_MAX_HARMONICS];
    for (size_t k = 0; k < basis.rows; k++) {
        scales[k] = 1 / es_harmonic_rms(es_harmonic_term(k));
    }
    for (size_t i = 0; i < basis.columns; i++) {
        double *terms = es_column(basis, i);
        if (isnan(w->values[i])) {
            continue;
        }
        es_harmonic_values(w->at[i], order, 1, terms);
        for (size_t k = 0; k < basis.rows; k++) {
            terms[k] *= scales[k];
        }
        es_add_scaled(moments, w->values[i], terms, basis.rows);
    }
}

static bool find_misfits(const way *w, size_t count, unsigned order, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t terms = es_harmonic_count(order);
    const es_matrix basis = es_matrix_new(&scratch, terms, count),
                    influence = es_matrix_new(&scratch, terms, count),
                    gram = es_matrix_new(&scratch, terms, terms),
                    inverse = es_matrix_new(&scratch, terms, terms);
    double coefficients[ES_MAX_HARMONICS] = {0};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    fill_basis(w, order, basis, coefficients);
    es_add_gram(gram, basis, ES_AS_IS);
    for (size_t k = 0; k < terms; k++) {
        es_column(gram, k)[k] += RIDGE * (double)count;
    }
    if (!es_solve_positive(gram, coefficients)) {
        return true;
    }
    for (size_t k = 0; k < terms; k++) {
        es_column(inverse, k)[k] = 1;
        es_solve_positive_again(gram, es_column(inverse, k));
    }
    es_multiply(influence, inverse, ES_AS_IS, basis, ES_AS_IS);
    for (size_t i = 0; i < count; i++) {
        const double residual = w->values[i] - es_dot(es_column(basis, i), coefficients, terms);
        const double leverage = es_dot(es_column(basis, i), es_column(influence, i), terms);
        w->misfits[i] = fabs(residual) / fmax(1 - leverage, 1 / MOST_INFLATION) + PERFECT;
    }
    return true;
}

static double mean_misfit(const way *w, size_t count) {
    double sum = 0, known = 0;
    for (size_t i = 0; i < count; i++) {
        sum += isnan(w->misfits[i]) ? 0 : w->misfits[i];
        known += isnan(w->misfits[i]) ? 0 : 1;
    }
    return known > 0 ? sum / known : INFINITY;
}

static size_t best_of(const way *ways, size_t way_count, size_t count) {
    size_t best = 0;
    for (size_t i = 1; i < way_count; i++) {
        best = mean_misfit(&ways[i], count) < mean_misfit(&ways[best], count) ? i : best;
    }
    return best;
}

/* A rich fit follows a fine field, and a lean one is less moved by noise. All the ways get the one
 * under which any does best. */
static bool fit_all(es_arena *arena, way *ways, size_t way_count, size_t count, es_error *error) {
    static const double positions_per_term[] = {3, 2};
    size_t positions = 0;
    unsigned order = 0;
    for (size_t i = 0; i < way_count; i++) {
        positions = es_max_size(positions, ways[i].positions);
    }
    for (size_t k = 0; positions >= FEWEST_POSITIONS && k < ES_COUNT(positions_per_term); k++) {
        const double most = sqrt((double)positions / positions_per_term[k]) - 1;
        const unsigned next = (unsigned)es_clamp(most, 1, HIGHEST_ORDER);
        way tried[ES_MAX_RIVALS] = {0};
        if (next == order) {
            continue;
        }
        order = next;
        for (size_t i = 0; i < way_count; i++) {
            tried[i] = ways[i];
            tried[i].misfits = ES_COPY(arena, double, ways[i].misfits, count);
            if (!es_arena_ok(arena, error) || !find_misfits(&tried[i], count, order, error)) {
                return false;
            }
        }
        if (mean_misfit(&tried[best_of(tried, way_count, count)], count) <
            mean_misfit(&ways[best_of(ways, way_count, count)], count)) {
            memcpy(ways, tried, way_count * sizeof *ways);
        }
    }
    return true;
}

/* A paired t test. Its roots keep a few large gains from hiding many small ones in their scatter,
 * and readings at one position count as one. */
static double lead_of(const way *a, const way *b, size_t count) {
    double pairs = 0, own = 0, other = 0, sum = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        const double gain = sqrt(b->misfits[i]) - sqrt(a->misfits[i]);
        if (!isnan(gain)) {
            pairs++;
            own += a->misfits[i];
            other += b->misfits[i];
            sum += gain;
            squares += gain * gain;
        }
    }
    if (pairs < FEWEST_POSITIONS || other < (LEAST_LEAD + FEW_READINGS / pairs) * own) {
        return 1;
    }
    const double independent = fmin(pairs, (double)es_max_size(a->positions, b->positions));
    const double mean = sum / pairs, scatter = sqrt(fmax(squares / pairs - mean * mean, 0));
    /* Student's t has longer tails when the readings are few. */
    const double needed = LEAST_SIGNIFICANCE * (1 + LEAST_SIGNIFICANCE / independent);
    return mean * sqrt(independent) > needed * scatter ? other / own : 1;
}

bool es_weigh_rivals(const es_rivals *rivals, es_contest *contest, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = es_min_size(rivals->readings, MOST_READINGS);
    way ways[ES_MAX_RIVALS] = {0};
    scale by = {0};
    for (size_t i = 0; i < rivals->ways; i++) {
        if (!gather(&scratch, rivals, i, count, &by, &ways[i], error)) {
            return false;
        }
    }
    if (!fit_all(&scratch, ways, rivals->ways, count, error)) {
        return false;
    }
    *contest = (es_contest){
        .ways = rivals->ways, .best = best_of(ways, rivals->ways, count), .spread = by.spread};
    for (size_t i = 0; i < rivals->ways; i++) {
        contest->misfit[i] = mean_misfit(&ways[i], count);
    }
    for (size_t i = 0; i < rivals->ways * rivals->ways; i++) {
        const size_t a = i / rivals->ways, b = i % rivals->ways;
        contest->lead[a][b] = lead_of(&ways[a], &ways[b], count);
    }
    return true;
}

bool es_leans_to(const es_contest *contest, size_t one, size_t other) {
    return LEANING * contest->misfit[one] < contest->misfit[other];
}

size_t es_close_rival(const es_contest *contest) {
    size_t close = contest->best;
    for (size_t i = 0; i < contest->ways; i++) {
        if (i != contest->best && !es_beats(contest, contest->best, i) &&
            (close == contest->best || contest->misfit[i] < contest->misfit[close])) {
            close = i;
        }
    }
    return close;
}
