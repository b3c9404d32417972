#include "learn/evidence.h"

#include "base/numeric.h"
#include "base/statistics.h"

/* What it costs, in log likelihood, for the pieces to be e times looser than stated. */
#define LOOSENESS_COST 3.0

/* The story in the eigenvectors of its covariance, and in the rest, where there is only noise. */
typedef struct {
    const es_story *story;
    size_t count;
    double *variances, *miss, *predicted;
    double rest_count, rest_miss, rest_cross, rest_predicted;
} projection;

static es_evidence likelihood(const projection *p, double noise, double looseness) {
    const double floor = noise * noise, prior = es_square(p->story->gain_error);
    double misfit = p->rest_miss / floor, cross = p->rest_cross / floor,
           information = p->rest_predicted / floor;
    double log_volume = p->rest_count * log(floor);
    for (size_t k = 0; k < p->count; k++) {
        const double variance = floor + looseness * looseness * p->variances[k];
        misfit += p->miss[k] * p->miss[k] / variance;
        cross += p->miss[k] * p->predicted[k] / variance;
        information += p->predicted[k] * p->predicted[k] / variance;
        log_volume += log(variance);
    }
    const double posterior = 1 / (1 / prior + information);
    return (es_evidence){
        .log_likelihood =
            -(misfit - cross * cross * posterior + log_volume + log(prior / posterior)) / 2 -
            LOOSENESS_COST * log(looseness),
        .gain = p->story->gain + cross * posterior,
        .gain_error = sqrt(posterior),
        .noise = noise,
        .looseness = looseness};
}

/* A pattern search on the logarithms of the two sizes. */
static es_evidence fit_sizes(const projection *p) {
    const double least = p->story->least_noise;
    const double guess = p->rest_count > 8 ? sqrt(p->rest_miss / p->rest_count) : 0;
    es_evidence best = likelihood(p, fmax(guess, least), 1);
    for (double factor = 4; factor > 1.005;) {
        const es_evidence from = best;
        for (int way = 0; way < 4; way++) {
            const double change = way % 2 ? factor : 1 / factor;
            const es_evidence tried =
                likelihood(p, fmax(from.noise * (way < 2 ? change : 1), least),
                           fmax(from.looseness * (way < 2 ? 1 : change), 1));
            best = tried.log_likelihood > best.log_likelihood ? tried : best;
        }
        factor = best.log_likelihood > from.log_likelihood + 1e-6 ? factor : sqrt(factor);
    }
    return best;
}

/* The eigenvectors of errors errors', through whichever Gram matrix is the smaller. */
static bool find_directions(es_arena *arena, es_matrix errors, es_matrix *directions,
                            double **variances, es_error *error) {
    ES_SCRATCH(scratch);
    const bool tall = errors.rows > errors.columns;
    const size_t size = es_min_size(errors.rows, errors.columns);
    const es_matrix gram = es_matrix_new(tall ? &scratch : arena, size, size);
    double *values = ES_NEW(arena, double, size);
    *directions = tall ? es_matrix_new(arena, errors.rows, size) : gram;
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    es_add_gram(gram, errors, tall ? ES_TRANSPOSED : ES_AS_IS);
    if (size > 0 && !es_eigen_symmetric(gram, values, error)) {
        return false;
    }
    size_t first = 0;
    while (first < size && values[first] <= 1e-10 * values[size - 1]) {
        first++;
    }
    *variances = values + first;
    *directions = es_columns(*directions, first, size - first);
    if (tall) {
        es_multiply(*directions, errors, ES_AS_IS, es_columns(gram, first, size - first), ES_AS_IS);
        for (size_t k = 0; k < size - first; k++) {
            es_scale(es_column(*directions, k), 1 / sqrt(values[first + k]), errors.rows);
        }
    }
    return true;
}

bool es_weigh(es_arena *arena, const es_story *story, es_evidence *evidence, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t points = story->errors.rows, most = es_min_size(points, story->errors.columns);
    const es_matrix errors = es_matrix_copy(&scratch, story->errors);
    double *miss = ES_COPY(&scratch, double, story->measured, points);
    double *predicted = ES_COPY(&scratch, double, story->predicted, points);
    projection p = {story, .miss = ES_NEW(&scratch, double, most),
                    .predicted = ES_NEW(&scratch, double, most)};
    es_matrix directions;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    /* Drift is any constant, so the mean says nothing. */
    for (size_t k = 0; k < errors.columns; k++) {
        es_remove_mean(es_column(errors, k), points);
    }
    es_remove_mean(miss, points);
    es_remove_mean(predicted, points);
    es_add_scaled(miss, -story->gain, predicted, points);
    if (!find_directions(arena, errors, &directions, &p.variances, error)) {
        return false;
    }
    p.count = directions.columns;
    es_apply(p.miss, directions, ES_TRANSPOSED, miss);
    es_apply(p.predicted, directions, ES_TRANSPOSED, predicted);
    es_add_product(miss, -1, directions, ES_AS_IS, p.miss);
    es_add_product(predicted, -1, directions, ES_AS_IS, p.predicted);
    p.rest_count = fmax((double)points - (double)p.count - 1, 0);
    p.rest_miss = es_dot(miss, miss, points);
    p.rest_cross = es_dot(miss, predicted, points);
    p.rest_predicted = es_dot(predicted, predicted, points);
    *evidence = fit_sizes(&p);
    evidence->directions = directions;
    evidence->variances = p.variances;
    return true;
}

bool es_evidence_whiten(const es_evidence *evidence, es_matrix fields, es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix parts = es_matrix_new(&scratch, evidence->directions.columns, fields.columns);
    const es_matrix shrinkage = es_matrix_new(&scratch, fields.rows, fields.columns);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t j = 0; j < fields.columns; j++) {
        es_remove_mean(es_column(fields, j), fields.rows);
    }
    es_multiply(parts, evidence->directions, ES_TRANSPOSED, fields, ES_AS_IS);
    for (size_t i = 0; i < parts.rows * parts.columns; i++) {
        const double error_size = evidence->looseness * sqrt(evidence->variances[i % parts.rows]);
        parts.data[i] *= 1 - evidence->noise / hypot(evidence->noise, error_size);
    }
    es_multiply(shrinkage, evidence->directions, ES_AS_IS, parts, ES_AS_IS);
    es_add_scaled(fields.data, -1, shrinkage.data, fields.rows * fields.columns);
    es_scale(fields.data, 1 / evidence->noise, fields.rows * fields.columns);
    return true;
}
