/* The singular values and left vectors of the response. */
#pragma once

#include "base/linalg.h"
#include "base/progress.h"
#include "modes/sources.h"

/* Keeps the modes above 2^-24 of the largest, as Abe's single precision did. Where points and
 * sources share the mirror plane z = 0, the even and odd halves are decomposed apart, at a quarter
 * of the cost. */
bool es_decompose(es_arena *arena, const es_sources *sources, const es_progress *progress,
                  es_svd *svd, es_error *error);
