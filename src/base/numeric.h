/* Constants and small numerical helpers. */
#pragma once

#include <math.h>
#include <stddef.h>

#define ES_MU0 (4e-7 * M_PI)
#define ES_PROTON_HZ_PER_T 42.576255e6
#define ES_PPM 1e-6

/* Compiles a hot loop once more for AVX2; the loader picks the copy that the processor can run. */
#if defined(__x86_64__) && !defined(__clang__)
#define ES_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define ES_VECTORISED
#endif

static inline size_t es_min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t es_max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline double es_clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

static inline double es_square(double value) {
    return value * value;
}
