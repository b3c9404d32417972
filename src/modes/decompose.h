/* The SVD of the response. */
#pragma once

#include "base/linalg.h"
#include "base/progress.h"
#include "modes/sources.h"

typedef struct {
    size_t rank;
    double *values;
    es_matrix left, right; /* points by modes, and sources by modes */
} es_decomposition;

/* Keeps the modes above 2^-24 of the largest, as Abe's single precision did. The right vectors
 * have an arena of their own, for a caller that needs them only briefly. */
bool es_decompose(es_arena *arena, es_arena *right_arena, const es_sources *sources,
                  const es_progress *progress, es_decomposition *modes, es_error *error);
