/* A dense dual simplex. Every entry of these programs is nonzero, and on such a matrix a sparse
 * solver spends most of its time on indices. Its tableau holds only the rows that bind or are
 * violated, so its cost hardly depends on the number of points. */
#pragma once

#include "plan/solve/linear_program.h"

typedef enum {
    ES_BASIC,
    ES_AT_LOW,
    ES_AT_HIGH,
} es_standing;

typedef struct {
    double *values;         /* by unknown */
    es_standing *standings; /* the unknowns, then the constraints */
} es_basis_found;

/* Stops once no constraint is violated by more than `tolerance`, or after about `operations`. It
 * fills in the solution's status and multipliers. */
bool es_dual_simplex(es_arena *arena, const es_linear_program *program, double tolerance,
                     double operations, const es_progress *progress, es_basis_found *basis,
                     es_solution *solution, es_error *error);
