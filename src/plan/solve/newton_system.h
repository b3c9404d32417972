/* The barrier method's Newton matrix, M' inverse(W)^2 M, factorised through its rows or through its
 * unknowns, whichever are fewer. */
#pragma once

#include "plan/solve/conic_form.h"

/* With T T' the inverse of the part that the bounds and the sites make, it is
 * inverse(T') (I + B' B) inverse(T). */
typedef struct {
    const es_conic_form *form;
    es_matrix scaled, normal; /* B, and the Cholesky factor of I + B' B or of I + B B' */
    double *give;             /* by unknown: T without the sites */
    double *mix;              /* by unknown: T is give (I - mix mix') within each site */
    double *work;             /* by row */
} es_newton_system;

/* Check the arena before use. */
es_newton_system es_newton_system_new(es_arena *arena, const es_conic_form *form);

/* `scales` and `directions` are by slack: W for a plain one, and for a cone what es_cone_scaling
 * gives, with the scale at its first. False once rounding has made the matrix singular. */
bool es_newton_factorise(es_newton_system *system, const double *scales, const double *directions);

void es_newton_solve(const es_newton_system *system, double *vector);
