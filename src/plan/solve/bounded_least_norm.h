/* TSVD with every channel between empty and full: the change that cancels the chosen modes and has
 * the least norm, with a price on the material handled. It is found by Newton's method on the dual,
 * which has one unknown a mode. */
#pragma once

#include "modes/spectrum.h"
#include "plan/task.h"

typedef struct es_bounded es_bounded;

/* NULL if the arena is exhausted. */
es_bounded *es_bounded_create(es_arena *arena, const es_task *task, const es_factors *factors);

/* Starts from the last solution, stops after about `operations` of arithmetic, and allocates
 * nothing. Where the modes cannot be cancelled it comes as near as the bounds allow. Returns the
 * rms of what is left of them, in ppm. */
double es_bounded_solve(es_bounded *solver, const es_spectrum *spectrum, double operations,
                        double *change);
