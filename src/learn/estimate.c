#include "learn/estimate.h"

#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "field/resample.h"
#include "magnet/response.h"

enum {
    DRAWS = 200
};

bool es_estimate_make(es_arena *arena, const es_problem *problem, const es_progress *progress,
                      es_estimate *estimate, es_error *error) {
    *estimate = (es_estimate){.problem = *problem};
    estimate->problem.rounds = ES_COPY(arena, es_round, problem->rounds, problem->round_count);
    const bool ok = es_arena_ok(arena, error) && es_progress_step(progress, "Learning", 0, error) &&
                    es_review_rounds(problem, &estimate->review, error) &&
                    es_estimate_ppm(estimate, &es_present(problem)->load, (es_points){0},
                                    ES_OF_FIELD, &estimate->dsv_ppm, error);
    estimate->noise = estimate->review.noise / M_SQRT2;
    return ok;
}

bool es_estimate_response(es_arena *arena, const es_estimate *estimate, es_points points,
                          const es_progress *progress, es_matrix *response, es_error *error) {
    if (!es_response_matrix(arena, estimate->problem.magnet, points, progress, response, error)) {
        return false;
    }
    es_scale(response->data, estimate->review.gain, response->rows * response->columns);
    return true;
}

static bool change_to(es_arena *arena, const es_estimate *estimate, const es_load *load,
                      double **change, es_error *error) {
    const es_magnet *magnet = estimate->problem.magnet;
    double *held = ES_NEW(arena, double, es_channel_count(magnet));
    *change = ES_NEW(arena, double, es_channel_count(magnet));
    if (!es_arena_ok(arena, error) || !es_true_moments(magnet, load, *change, error) ||
        !es_true_moments(magnet, &es_present(&estimate->problem)->load, held, error)) {
        return false;
    }
    es_add_scaled(*change, -1, held, es_channel_count(magnet));
    es_scale(*change, estimate->review.gain, es_channel_count(magnet));
    return true;
}

bool es_estimate_field(const es_estimate *estimate, const es_load *load, es_points points,
                       double *field, es_error *error) {
    ES_SCRATCH(scratch);
    double *change = NULL;
    if (!change_to(&scratch, estimate, load, &change, error) ||
        !es_map_resample(&es_present(&estimate->problem)->map, points, field, error)) {
        return false;
    }
    es_add_moments_field(field, points, estimate->problem.magnet, change);
    return true;
}

bool es_estimate_readings(const es_estimate *estimate, const es_load *load, double *field,
                          es_error *error) {
    return es_predict_field(&estimate->problem, load, estimate->review.gain, field, error);
}

bool es_estimate_errors(const es_estimate *estimate, const es_load *load, es_points points,
                        es_outcome outcome, es_matrix errors, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = estimate->problem.magnet;
    const size_t channels = es_channel_count(magnet);
    double *variances = ES_NEW(&scratch, double, channels), *change = NULL;
    const es_matrix moments = es_matrix_new(&scratch, channels, errors.columns);
    es_matrix response;
    if (!change_to(&scratch, estimate, load, &change, error) ||
        !es_response_matrix(&scratch, magnet, points, NULL, &response, error)) {
        return false;
    }
    es_handling_variances(magnet, &es_present(&estimate->problem)->load, load, 0, variances);
    es_random random = es_random_start(0, 1);
    for (size_t k = 0; k < errors.columns; k++) {
        const double common = estimate->review.gain_error * es_random_normal(&random);
        for (size_t i = 0; i < channels; i++) {
            es_column(moments, k)[i] =
                common * change[i] + sqrt(variances[i]) * es_random_normal(&random);
        }
    }
    es_multiply(errors, response, ES_AS_IS, moments, ES_AS_IS);
    for (size_t i = 0; outcome == ES_OF_NEXT_MAP && i < errors.rows * errors.columns; i++) {
        errors.data[i] += estimate->noise * es_random_normal(&random);
    }
    return true;
}

es_interval es_interval_of(double *draws, size_t count) {
    return (es_interval){es_quantile(draws, count, 0.5), es_quantile(draws, count, 0.05),
                         es_quantile(draws, count, 0.95)};
}

bool es_estimate_ppm(const es_estimate *estimate, const es_load *load, es_points points,
                     es_outcome outcome, es_interval *ppm, es_error *error) {
    ES_SCRATCH(scratch);
    if (points.count == 0 && !es_sphere_points(&scratch, (es_sphere_grid){32, 48, false},
                                               estimate->problem.magnet->dsv / 2, &points, error)) {
        return false;
    }
    double *field = ES_NEW(&scratch, double, points.count), draws[DRAWS];
    const es_matrix errors = es_matrix_new(&scratch, points.count, DRAWS);
    if (!es_arena_ok(&scratch, error) || !es_estimate_field(estimate, load, points, field, error) ||
        !es_estimate_errors(estimate, load, points, outcome, errors, error)) {
        return false;
    }
    for (size_t k = 0; k < DRAWS; k++) {
        es_add_scaled(es_column(errors, k), 1, field, points.count);
        draws[k] = es_ppm(es_column(errors, k), points.count);
    }
    *ppm = es_interval_of(draws, DRAWS);
    return true;
}
