/* The continuous problem that `lp` and `sqp` both solve: handle the least material that brings a
 * goal's spread within a band, inside the room and the bounds on B0. */
#pragma once

#include "plan/task.h"

/* One way in which a channel can move, counted in its largest pieces from 0 up to `length`. */
typedef struct {
    size_t channel;
    double moment; /* the change for each unit */
    double length;
    double cost;
    double load; /* +1 if it adds material, -1 if it takes some out */
    double fill; /* the share of the site that a unit takes or frees */
} es_segment;

typedef struct {
    const es_goal *goal;
    const es_room *room;
    double band;
    es_segment *segments; /* in order of channel */
    size_t segment_count;
    double budget; /* for the sum of the segments' loads */
    double *space; /* by site, for the sum of their fills; NULL if a site has one channel */
    /* The cost of each ppm by which the band is missed. It is so high that a band is missed only
     * where it cannot be met. */
    double excess_cost;
} es_program;

typedef struct {
    double *change; /* by channel */
    double spread;
    bool met;
    /* Where the solver gives them: which limits bind, and the rows' multipliers. */
    bool level_binds, budget_binds;
    double *multipliers;
} es_solution;

/* `domain` is by site, and may be NULL. */
bool es_program_create(es_arena *arena, const es_goal *goal, const es_room *room,
                       const bool *domain, double band, es_program *program, es_error *error);

/* Fills in the change, the spread and `met` from the segments' values. */
bool es_program_finish(es_arena *arena, const es_program *program, const double *values,
                       es_solution *solution, es_error *error);

/* By GLPK's simplex. Few rows and segments matter, so each joins only when it is needed. */
bool es_solve_lp(es_arena *arena, const es_program *program, const es_progress *progress,
                 es_solution *solution, es_error *error);

/* By NLopt's SLSQP, with analytic gradients (Jin 2009, Eq. 7). */
bool es_solve_sqp(es_arena *arena, const es_program *program, const es_progress *progress,
                  es_solution *solution, es_error *error);
