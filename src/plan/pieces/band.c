#include "plan/pieces/band.h"

#include "base/numeric.h"

/* At each tightening, a push grows by this share of the row's excess, and keeps this of itself. */
#define PUSH_RATE 0.4
#define PUSH_MEMORY 0.997

typedef float floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef int32_t masks __attribute__((vector_size(32)));

enum {
    WIDTH = sizeof(floats) / sizeof(float),
    VECTORS = ES_ROW_BLOCK / WIDTH,
};

es_band es_band_new(es_arena *arena, const es_search_space *space,
                    const es_relaxation *relaxation) {
    const size_t rows = space->rows;
    return (es_band){.space = space,
                     .relaxation = relaxation,
                     .variances = ES_NEW(arena, float, rows),
                     .margins = ES_NEW(arena, float, rows),
                     .pressures = ES_NEW(arena, float, rows),
                     .risks = ES_NEW(arena, float, space->lanes),
                     .rows = ES_NEW(arena, float, rows),
                     .trial = ES_NEW(arena, float, rows),
                     .low = ES_NEW(arena, float, rows),
                     .high = ES_NEW(arena, float, rows),
                     .push_up = ES_NEW(arena, float, rows),
                     .push_down = ES_NEW(arena, float, rows)};
}

ES_VECTORISED static void add_variance(es_band *band, size_t lane, float variance) {
    const size_t count = band->space->rows;
    const float *effect = band->space->effect + lane * count;
    float *variances = band->variances;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        variances[i] += variance * effect[i] * effect[i];
    }
}

ES_VECTORISED static void update_margins(es_band *band) {
    const float *variances = band->variances;
    float *margins = band->margins;
    const float sigmas = (float)ES_MARGIN_SIGMAS;
#pragma omp simd
    for (size_t i = 0; i < band->space->rows; i++) {
        margins[i] = sigmas * sqrtf(fabsf(variances[i]));
    }
}

void es_band_set(es_band *band, const double *rows, const double *variances) {
    const es_search_space *space = band->space;
    const double *given = band->relaxation->variances;
    for (size_t i = 0; i < space->rows; i++) {
        band->rows[i] = (float)rows[space->source_rows[i]];
        band->variances[i] = given ? (float)given[space->source_rows[i]] : 0;
    }
    for (size_t lane = 0; given && lane < space->lanes; lane++) {
        add_variance(band, lane, (float)variances[space->channels[lane]]);
    }
    update_margins(band);
}

ES_VECTORISED void es_band_price_risk(es_band *band) {
    const size_t count = band->space->rows;
    const float *pressures = band->pressures;
    for (size_t lane = 0; band->relaxation->variances && lane < band->space->lanes; lane++) {
        const float *effect = band->space->effect + lane * count;
        float risk = 0;
#pragma omp simd reduction(+ : risk)
        for (size_t i = 0; i < count; i++) {
            risk += pressures[i] * effect[i] * effect[i];
        }
        band->risks[lane] = risk;
    }
}

static double positive_part(double value) {
    return value > 0 ? value : 0;
}

void es_band_tighten(es_band *band, double half_width) {
    double imbalance = 0, outside = 0, energy = 0;
    for (size_t i = 0; i < band->space->rows; i++) {
        const double row = band->rows[i] - band->centre, half = half_width - band->margins[i];
        band->push_down[i] =
            (float)positive_part(PUSH_MEMORY * band->push_down[i] + PUSH_RATE * (row - half));
        band->push_up[i] =
            (float)positive_part(PUSH_MEMORY * band->push_up[i] + PUSH_RATE * (-row - half));
        const double above = positive_part(row - half + band->push_down[i]);
        const double below = positive_part(-row - half + band->push_up[i]);
        /* The slope of the energy in the row's variance, averaged over the last tightenings. */
        const double slope =
            (above + below) * es_square(ES_MARGIN_SIGMAS) / (band->margins[i] + 0.02 * half_width);
        band->pressures[i] += (float)(0.05 * (slope - band->pressures[i]));
        imbalance += above - below;
        outside += (above > 0) + (below > 0);
    }
    band->centre += band->relaxation->goal.floating && outside > 0 ? imbalance / outside : 0;
    for (size_t i = 0; i < band->space->rows; i++) {
        const double half = half_width - band->margins[i];
        band->high[i] = (float)(band->centre + half - band->push_down[i]);
        band->low[i] = (float)(band->centre - half + band->push_up[i]);
        energy += es_square(positive_part(band->rows[i] - band->high[i])) +
                  es_square(positive_part(band->low[i] - band->rows[i]));
    }
    band->energy = (float)energy;
}

/* Most moves are bad, so it stops at the first block of rows that takes the energy past the limit.
 */
ES_VECTORISED bool es_band_try(es_band *band, const es_move *move, double allowance) {
    const size_t count = band->space->rows;
    for (size_t k = 0; k < move->lane_count; k++) {
        allowance -= band->risks[move->lanes[k]] * move->variances[k];
    }
    const float limit = (float)(band->energy + allowance);
    float energy = 0;
    for (size_t start = 0; start < count && energy <= limit; start += ES_ROW_BLOCK) {
        floats block[VECTORS], sum = {0};
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++) {
            block[v] = ((const floats *)(band->rows + start))[v];
        }
        for (size_t k = 0; k < move->lane_count; k++) {
            const floats *effect =
                (const floats *)(band->space->effect + move->lanes[k] * count + start);
#pragma GCC unroll 8
            for (size_t v = 0; v < VECTORS; v++) {
                block[v] += move->moments[k] * effect[v];
            }
        }
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++) {
            const floats above = block[v] - ((const floats *)(band->high + start))[v];
            const floats below = ((const floats *)(band->low + start))[v] - block[v];
            sum += (floats)((masks)(above * above) & (above > 0)) +
                   (floats)((masks)(below * below) & (below > 0));
            ((floats *)(band->trial + start))[v] = block[v];
        }
        energy += ((sum[0] + sum[1]) + (sum[2] + sum[3])) + ((sum[4] + sum[5]) + (sum[6] + sum[7]));
    }
    band->trial_energy = energy;
    return energy <= limit;
}

void es_band_accept(es_band *band, const es_move *move) {
    float *former = band->rows;
    band->rows = band->trial;
    band->trial = former;
    band->energy = band->trial_energy;
    if (band->relaxation->variances) {
        for (size_t k = 0; k < move->lane_count; k++) {
            add_variance(band, move->lanes[k], move->variances[k]);
        }
        update_margins(band);
    }
}

ES_VECTORISED es_range es_band_range(const es_band *band) {
    const float *rows = band->rows, *margins = band->margins;
    float low = rows[0], high = rows[0];
#pragma omp simd reduction(min : low) reduction(max : high)
    for (size_t i = 0; i < band->space->rows; i++) {
        const float least = rows[i] - margins[i], most = rows[i] + margins[i];
        low = least < low ? least : low;
        high = most > high ? most : high;
    }
    return (es_range){low, high};
}
