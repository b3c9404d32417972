/* The space that a large response's columns span, found without ever holding the response. Its
 * dimension is set by the gap between pockets and DSV, and not by the number of points. */
#pragma once

#include "base/progress.h"
#include "modes/half.h"

/* Orthonormal columns that leave of the half no more than `tolerance` of its largest singular
 * value, in Frobenius norm: a blocked randomised range finder (Halko, Martinsson and Tropp 2011).
 */
bool es_find_span(es_arena *arena, const es_half *half, double tolerance,
                  const es_progress *progress, es_matrix *span, es_error *error);
