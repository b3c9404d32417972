/* A program as the barrier method takes it: unknowns z from 0 to 1, and slacks h + M z that lie in
 * cones. The last unknown widens the goal's limits, so that there is always a solution. */
#pragma once

#include "plan/solve/linear_program.h"

/* The slacks are, in order: the upper sides of the linear rows, their lower sides, z, 1 - z, the
 * space left at each site, and a cone for each norm. */
typedef struct {
    const es_linear_program *program;
    es_matrix rows; /* the linear rows, then each cone's: its radius first */
    size_t linear, unknowns;
    size_t *sources;     /* by row: its constraint of the program; a cone's radius has its first */
    double *stretches;   /* by linear row: how far the last unknown moves each side */
    double *low, *span;  /* by unknown: the program's value is low + span z */
    es_limit_row *sites; /* with entries for z */
    size_t site_count;
    size_t *cone_sizes, cone_count;
    size_t plain, slacks; /* how many slacks come before the cones, and in all */
    double *offsets;      /* h */
    double *start;        /* a z at which the goal's rows hold */
    double *work;         /* by row */
} es_conic_form;

/* A part's limit grows by its stretch times the widening, which is at least `least_widening`. */
bool es_conic_form_create(es_arena *arena, const es_linear_program *program,
                          const double *stretches, double least_widening, es_conic_form *form,
                          es_error *error);

/* slacks = M z, and z = M' slacks. */
void es_conic_apply(const es_conic_form *form, const double *z, double *slacks);
void es_conic_apply_transposed(const es_conic_form *form, const double *slacks, double *z);
