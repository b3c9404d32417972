/* A dense dual simplex that finds GLPK a starting basis. Every entry of these programs is nonzero,
 * and on such a matrix a sparse solver spends most of its time on indices. */
#pragma once

#include "plan/solve/linear_program.h"

typedef enum {
    ES_BASIC,
    ES_AT_LOW,
    ES_AT_HIGH,
} es_status;

/* The constraints are the goal's rows, then the bounds on B0, then the budget. */
typedef struct {
    double widening; /* what had to be added to each side of the band, and of B0's bounds */
    double *values;  /* by segment */
    es_status *segments, *constraints, centre;
} es_basis;

/* Stops once nothing is violated by more than `tolerance` of the band. Where the band cannot be
 * met it is widened, and `solution` gets the multipliers and the limits that prove it. The space
 * at each site is left out, and so are some rows of a very large goal. */
bool es_crash_basis(es_arena *arena, const es_linear_program *program, double tolerance,
                    const es_progress *progress, es_basis *basis, es_solution *solution,
                    es_error *error);
