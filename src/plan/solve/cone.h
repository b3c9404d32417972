/* The algebra of the second-order cone {(t, v) : |v| <= t}, as an interior-point method needs it
 * (Vandenberghe 2010, "The CVXOPT linear and quadratic cone program solvers"). A cone of size 1 is
 * the half line, so plain inequalities need no code of their own. */
#pragma once

#include <stddef.h>

/* Nesterov and Todd's W, for which W dual = inverse(W) slack. Writes its direction, and returns its
 * size. */
double es_cone_scaling(const double *slack, const double *dual, size_t size, double *direction);
/* vector = inverse(W) vector, or W vector. */
void es_cone_unscale(const double *direction, double scale, size_t size, double *vector);
void es_cone_scale(const double *direction, double scale, size_t size, double *vector);

/* sum += factor * (a o b) */
void es_cone_add_product(const double *a, const double *b, double factor, size_t size, double *sum);
/* Replaces b by the x of a o x = b. */
void es_cone_divide(const double *a, size_t size, double *b);

/* How far a point inside can go along a step; may be infinite. */
double es_cone_reach(const double *point, const double *step, size_t size);
