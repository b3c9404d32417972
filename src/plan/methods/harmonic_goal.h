/* The map's harmonics as a goal (Sanchez Lopez 2008, Eq. 8). */
#pragma once

#include "plan/task.h"

/* The fit of the map and of every channel, to the highest order that the points resolve, so that
 * high terms do not leak into low ones. Coefficients are ppm at the radius of the DSV. */
typedef struct {
    unsigned order;
    es_goal terms; /* a row for each, and no parts */
} es_harmonic_model;

bool es_harmonic_model_create(es_arena *arena, const es_task *task, es_harmonic_model *model,
                              es_error *error);

/* A relaxation, without its change yet, for the terms of orders 1 to `order` and those that the
 * request holds down. The first es_harmonic_count(order) - 1 rows are the cancelled terms. */
bool es_harmonic_relaxation(es_arena *arena, const es_task *task, const es_harmonic_model *model,
                            unsigned order, es_relaxation *relaxation, es_error *error);

/* Gives the relaxation the change of least material in its domain, or where that is infeasible the
 * nearest that it can. */
bool es_harmonic_solve(es_arena *arena, const es_task *task, es_relaxation *relaxation,
                       es_solver_status *status, es_error *error);

/* The largest coefficient left up to the plan's order, and the figure of merit (Eq. 11). */
bool es_harmonic_figures(const es_task *task, es_plan *plan, es_error *error);
