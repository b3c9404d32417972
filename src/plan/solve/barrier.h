/* A primal-dual interior-point method (Mehrotra 1992). It takes norms, and its cost is the same
 * near the floor, where a solution is dense and the simplex is many times slower. */
#pragma once

#include "plan/solve/linear_program.h"

/* The least material, to about a per cent. */
es_solver es_solve_barrier;

/* How far the goal's limits have to be widened, as 1 + the widening. */
typedef struct {
    double proved;  /* no layout does with less: a bound from duality */
    double reached; /* by the solution */
    es_solution solution;
    size_t binding;          /* the part that counts most in the proof */
    unsigned binding_limits; /* bit 1 << es_limit_kind for each that counts */
    bool firm_binds;
} es_floor;

typedef struct {
    const double
        *stretches;    /* by part, up to 1: how much of the widening it takes. NULL for all. */
    double gap;        /* stops once `reached` is within this share of `proved` */
    double negligible; /* or is below this */
} es_floor_search;

bool es_find_floor(es_arena *arena, const es_linear_program *program, es_floor_search search,
                   const es_progress *progress, es_floor *floor, es_error *error);
