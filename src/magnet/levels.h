/* Coordinates sorted into planes, rings, rows and columns. */
#pragma once

#include "magnet/magnet.h"

/* Coordinates closer than this are one level: below any pitch, above the rounding in a file. */
#define ES_SAME_LEVEL 2e-4

/* Sorts, and keeps the least of each run of values that are the same. Returns how many. */
size_t es_distinct_levels(double *values, size_t count);
/* The index of the highest level that is not above the value. */
size_t es_level_of(const double *levels, size_t count, double value);

/* Appends the name of a column: A to Z, then AA, as in a spreadsheet. */
void es_append_letters(char *text, size_t size, size_t column);
