/* What a map says of a field's coefficients, in no more rows than there are of those. */
#pragma once

#include "field/basis.h"

/* values = rows * coefficients + noise, which is white and as large as that of one reading. A sum
 * of squares over the rows is that over the points. */
typedef struct {
    es_matrix rows;
    double *values;
    double level; /* was taken off the readings, and belongs to the first coefficient */
    size_t points;
    double rest; /* the sum of squares that no field explains, over the points beyond the rows */
} es_observation;

bool es_observe(es_arena *arena, const es_basis *basis, const es_map *map,
                es_observation *observation, es_error *error);

/* Takes from values by row whatever a uniform field would explain, and returns that field. */
double es_remove_level(const es_observation *observation, double *values);

/* The rms over the points, about the mean, of values by row. */
double es_observed_rms(const es_observation *observation, const double *values);
