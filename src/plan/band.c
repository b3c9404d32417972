#include "plan/band.h"

#include <string.h>
#include <stdlib.h>

#include "base/numeric.h"

/* At each tightening, a push grows by this share of the row's excess, and keeps this of itself. */
double PUSH_RATE = 0.3;
double PUSH_MEMORY = 0.98;

typedef float floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef int32_t masks __attribute__((vector_size(32)));

enum {
    WIDTH = sizeof(floats) / sizeof(float),
    VECTORS = ES_ROW_BLOCK / WIDTH,
};

es_band es_band_new(es_arena *arena, const es_landscape *landscape, bool floating) {
    const size_t rows = landscape->rows;
    return (es_band){.landscape = landscape,
                     .floating = floating,
                     .rows = ES_NEW(arena, float, rows),
                     .trial = ES_NEW(arena, float, rows),
                     .low = ES_NEW(arena, float, rows),
                     .high = ES_NEW(arena, float, rows),
                     .push_up = ES_NEW(arena, float, rows),
                     .push_down = ES_NEW(arena, float, rows)};
}

static double positive_part(double value) {
    return value > 0 ? value : 0;
}

void es_band_tighten(es_band *band, double half) {
    double imbalance = 0, outside = 0, energy = 0;
    for (size_t i = 0; i < band->landscape->rows; i++) {
        const double row = band->rows[i] - band->centre;
        band->push_down[i] = (float)positive_part(PUSH_MEMORY * band->push_down[i] + PUSH_RATE * (row - half));
        band->push_up[i] = (float)positive_part(PUSH_MEMORY * band->push_up[i] + PUSH_RATE * (-row - half));
        const double above = positive_part(row - half + band->push_down[i]);
        const double below = positive_part(-row - half + band->push_up[i]);
        imbalance += above - below;
        outside += (above > 0) + (below > 0);
    }
    band->centre += band->floating && outside > 0 ? imbalance / outside : 0;
    for (size_t i = 0; i < band->landscape->rows; i++) {
        band->high[i] = (float)(band->centre + half - band->push_down[i]);
        band->low[i] = (float)(band->centre - half + band->push_up[i]);
        energy += es_square(positive_part(band->rows[i] - band->high[i])) + es_square(positive_part(band->low[i] - band->rows[i]));
    }
    band->energy = (float)energy;
}

/* Most moves are bad, so it stops at the first block of rows that takes the energy past the limit. */
ES_VECTORISED bool es_band_try(es_band *band, const es_move *move, double allowance) {
    const size_t count = band->landscape->rows;
    const float limit = (float)(band->energy + allowance);
    float energy = 0;
    for (size_t start = 0; start < count && energy <= limit; start += ES_ROW_BLOCK) {
        floats block[VECTORS], sum = {0};
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++) {
            block[v] = ((const floats *)(band->rows + start))[v];
        }
        for (size_t k = 0; k < move->lane_count; k++) {
            const floats *effect = (const floats *)(band->landscape->effect + move->lanes[k] * count + start);
#pragma GCC unroll 8
            for (size_t v = 0; v < VECTORS; v++) {
                block[v] += move->moments[k] * effect[v];
            }
        }
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++) {
            const floats above = block[v] - ((const floats *)(band->high + start))[v];
            const floats below = ((const floats *)(band->low + start))[v] - block[v];
            sum += (floats)((masks)(above * above) & (above > 0)) + (floats)((masks)(below * below) & (below > 0));
            ((floats *)(band->trial + start))[v] = block[v];
        }
        energy += ((sum[0] + sum[1]) + (sum[2] + sum[3])) + ((sum[4] + sum[5]) + (sum[6] + sum[7]));
    }
    band->trial_energy = energy;
    return energy <= limit;
}

void es_band_accept(es_band *band) {
    float *former = band->rows;
    band->rows = band->trial;
    band->trial = former;
    band->energy = band->trial_energy;
}

ES_VECTORISED es_range es_band_range(const es_band *band) {
    const float *rows = band->rows;
    float low = rows[0], high = rows[0];
#pragma omp simd reduction(min : low) reduction(max : high)
    for (size_t i = 0; i < band->landscape->rows; i++) {
        low = rows[i] < low ? rows[i] : low;
        high = rows[i] > high ? rows[i] : high;
    }
    return (es_range){low, high};
}
