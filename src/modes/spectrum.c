#include "modes/spectrum.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "modes/sources.h"

bool es_mode_is_off(const es_tuning *tuning, size_t mode) {
    return mode >= 1 && mode <= ES_MAX_MODES && (tuning->off[(mode - 1) / 8] >> (mode - 1) % 8 & 1);
}

void es_mode_switch(es_tuning *tuning, size_t mode, bool on) {
    if (mode >= 1 && mode <= ES_MAX_MODES && es_mode_is_off(tuning, mode) == on) {
        tuning->off[(mode - 1) / 8] ^= (uint8_t)(1U << (mode - 1) % 8);
    }
}

bool es_spectrum_create(es_arena *arena, const es_factors *factors, const es_map *map,
                        es_spectrum *spectrum, es_error *error) {
    const size_t rank = factors->rank, points = map->points.count;
    *spectrum = (es_spectrum){.factors = factors,
                              .strengths = ES_NEW(arena, double, rank),
                              .eligible = ES_NEW(arena, bool, rank),
                              .curve = ES_NEW(arena, double, rank + 1),
                              .residual = ES_NEW(arena, double, points),
                              .moments = ES_NEW(arena, double, factors->patterns.rows),
                              .weights = ES_NEW(arena, double, rank),
                              .mean = es_map_mean(map),
                              .deviation = ES_NEW(arena, double, points),
                              .mean_strengths = ES_NEW(arena, double, rank),
                              .strengths_per_tesla = ES_NEW(arena, double, rank),
                              .running = ES_NEW(arena, double, points),
                              .mean_moments = ES_NEW(arena, double, factors->patterns.rows),
                              .moments_per_tesla = ES_NEW(arena, double, factors->patterns.rows)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < points; i++) {
        spectrum->deviation[i] = spectrum->mean - map->field[i];
        spectrum->running[i] = 1;
    }
    /* D_i is linear in B0, so these two projections serve every B0. */
    const double norm = 1 / sqrt((double)points);
    es_add_product(spectrum->mean_strengths, norm, factors->fields, ES_TRANSPOSED,
                   spectrum->deviation);
    es_add_product(spectrum->strengths_per_tesla, norm, factors->fields, ES_TRANSPOSED,
                   spectrum->running);
    es_spectrum_tune(spectrum, &(es_tuning){.b0 = spectrum->mean});
    return true;
}

bool es_spectrum_make_live(es_arena *arena, es_spectrum *spectrum, es_error *error) {
    return es_envelope_create(arena, spectrum->factors->fields, spectrum->deviation,
                              spectrum->mean_strengths, spectrum->strengths_per_tesla,
                              &spectrum->envelope, error);
}

/* Takes one mode out of the residual and returns the peak to peak that is left, in a single pass.
 * Two points at a time halve the wait on the running minimum and maximum. */
ES_VECTORISED static double subtract_mode(double *restrict residual, const double *restrict mode,
                                          double amplitude, size_t count) {
    const size_t half = count / 2;
    double low = INFINITY, high = -INFINITY;
    if (count % 2) {
        low = high = residual[count - 1] -= amplitude * mode[count - 1];
    }
#pragma omp simd reduction(min : low) reduction(max : high)
    for (size_t i = 0; i < half; i++) {
        const double a = residual[i] -= amplitude * mode[i];
        const double b = residual[half + i] -= amplitude * mode[half + i];
        const double least = a < b ? a : b, most = a > b ? a : b;
        low = least < low ? least : low;
        high = most > high ? most : high;
    }
    return high - low;
}

/* A pair passes the threshold and enters the band as one, whichever way it is turned. */
static bool is_eligible(const es_spectrum *spectrum, size_t index) {
    const es_factors *factors = spectrum->factors;
    const size_t other = es_cuts_pair(factors, index + 1) ? index + 1
                         : es_cuts_pair(factors, index)   ? index - 1
                                                          : index;
    const double power = es_square(spectrum->strengths[index]) +
                         (other != index ? es_square(spectrum->strengths[other]) : 0);
    return es_max_size(index, other) + 1 >= spectrum->tuning.first &&
           power >= es_square(spectrum->tuning.threshold) &&
           !es_mode_is_off(&spectrum->tuning, index + 1);
}

/* The curve and the residual by a pass over the modes. */
static void sweep(es_spectrum *spectrum, double shift) {
    const es_matrix fields = spectrum->factors->fields;
    const double root = sqrt((double)fields.rows), per_ppm = spectrum->tuning.b0 * ES_PPM;
    for (size_t i = 0; i < fields.rows; i++) {
        spectrum->running[i] = spectrum->residual[i] = spectrum->deviation[i] + shift;
    }
    spectrum->curve[0] = es_peak_to_peak(spectrum->running, fields.rows) / per_ppm;
    for (size_t i = 0; i < fields.columns; i++) {
        spectrum->curve[i + 1] = spectrum->eligible[i]
                                     ? subtract_mode(spectrum->running, es_column(fields, i),
                                                     root * spectrum->strengths[i], fields.rows) /
                                           per_ppm
                                     : spectrum->curve[i];
        if (i + 1 == spectrum->tuning.md) {
            memcpy(spectrum->residual, spectrum->running, fields.rows * sizeof(double));
        }
    }
}

/* Returns whether any mode is skipped. */
static bool choose_modes(es_spectrum *spectrum) {
    static const uint8_t none_off[sizeof spectrum->tuning.off];
    const es_tuning *tuning = &spectrum->tuning;
    const size_t rank = spectrum->factors->rank;
    bool skips = false;
    memset(spectrum->eligible, true, rank * sizeof(bool));
    if (tuning->first > 1 || tuning->threshold > 0 ||
        memcmp(tuning->off, none_off, sizeof none_off) != 0) {
        for (size_t i = 0; i < rank; i++) {
            spectrum->eligible[i] = is_eligible(spectrum, i);
            skips = skips || !spectrum->eligible[i];
        }
    }
    return skips;
}

/* The moments are linear in B0 too, so a step of M_D costs only the modes that it passes. */
static void sum_moments(es_spectrum *spectrum, double shift) {
    const es_factors *factors = spectrum->factors;
    const size_t md = spectrum->tuning.md, channels = factors->patterns.rows;
    const double root = sqrt((double)factors->fields.rows);
    /* Weak modes ask for huge moments, and would leave their rounding errors behind. */
    if (2 * md < spectrum->summed) {
        memset(spectrum->mean_moments, 0, channels * sizeof(double));
        memset(spectrum->moments_per_tesla, 0, channels * sizeof(double));
        spectrum->summed = 0;
    }
    while (spectrum->summed != md) {
        const bool rising = spectrum->summed < md;
        const size_t mode = rising ? spectrum->summed : spectrum->summed - 1;
        const double scale = (rising ? root : -root) / factors->singular[mode];
        const double *pattern = es_column(factors->patterns, mode);
        es_add_scaled(spectrum->mean_moments, scale * spectrum->mean_strengths[mode], pattern,
                      channels);
        es_add_scaled(spectrum->moments_per_tesla, scale * spectrum->strengths_per_tesla[mode],
                      pattern, channels);
        spectrum->summed = mode + rising;
    }
    memcpy(spectrum->moments, spectrum->mean_moments, channels * sizeof(double));
    es_add_scaled(spectrum->moments, shift, spectrum->moments_per_tesla, channels);
}

void es_spectrum_tune(es_spectrum *spectrum, const es_tuning *tuning) {
    const es_factors *factors = spectrum->factors;
    const size_t md = es_whole_md(factors, tuning->md), rank = factors->rank;
    const double shift = tuning->b0 - spectrum->mean, root = sqrt((double)factors->fields.rows);
    spectrum->tuning = *tuning;
    spectrum->tuning.md = md;
    memcpy(spectrum->strengths, spectrum->mean_strengths, rank * sizeof(double));
    es_add_scaled(spectrum->strengths, shift, spectrum->strengths_per_tesla, rank);
    const bool skips = choose_modes(spectrum);
    memset(spectrum->weights, 0, rank * sizeof(double));
    for (size_t i = 0; i < md; i++) {
        spectrum->weights[i] =
            spectrum->eligible[i] ? root * spectrum->strengths[i] / factors->singular[i] : 0;
    }
    if (skips || !spectrum->envelope.starts) {
        es_apply(spectrum->moments, es_columns(factors->patterns, 0, md), ES_AS_IS,
                 spectrum->weights);
        sweep(spectrum, shift);
        return;
    }
    sum_moments(spectrum, shift);
    es_envelope_spreads(&spectrum->envelope, shift, spectrum->curve);
    es_scale(spectrum->curve, 1 / (tuning->b0 * ES_PPM), rank + 1);
    es_envelope_residual(&spectrum->envelope, md, shift, spectrum->residual);
}

bool es_current_potential(es_arena *arena, const es_magnet *magnet, es_points points,
                          const es_spectrum *spectrum, double **potential, size_t *count,
                          es_error *error) {
    ES_SCRATCH(scratch);
    const es_factors *factors = spectrum->factors;
    double *dual = ES_NEW(&scratch, double, points.count);
    double *field = ES_NEW(&scratch, double, points.count);
    es_sources sources;
    if (!es_arena_ok(&scratch, error) ||
        !es_sources_create(&scratch, magnet, points, &sources, error)) {
        return false;
    }
    *count = sources.count;
    *potential = ES_NEW(arena, double, sources.count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < spectrum->tuning.md; i++) {
        es_add_scaled(dual, spectrum->weights[i] / factors->singular[i],
                      es_column(factors->fields, i), points.count);
    }
    for (size_t source = 0; source < sources.count; source++) {
        es_source_field(&sources, source, field);
        (*potential)[source] = es_dot(field, dual, points.count);
    }
    return true;
}
