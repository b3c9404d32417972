/* Where points and sources share the mirror plane z = 0, the response falls into an even and an odd
 * half, which are decomposed apart at a quarter of the cost. Otherwise the even half is all of it.
 */
#pragma once

#include "base/linalg.h"
#include "modes/sources.h"

typedef struct {
    const es_sources *sources;
    double parity; /* +1 or -1 */
    const size_t *point_images, *source_images;
    /* A row stands for a point and its image, and a column for a source and its image. */
    size_t rows, columns;
    size_t *points, *leaders;
    double *field; /* by point */
} es_half;

/* The even one, then the odd. */
bool es_halves_create(es_arena *arena, const es_sources *sources, es_half halves[2],
                      es_error *error);

void es_half_column(const es_half *half, size_t column, double *values);

/* From a vector by row to one by point, and from one by column to one by source. They keep its
 * length, and leave alone the entries that the half has no part in. */
void es_half_unfold_rows(const es_half *half, const double *by_row, double *by_point);
void es_half_unfold_columns(const es_half *half, const double *by_column, double *by_source);
