/* The continuous problem that `lp` and `sqp` both solve: handle the least material that brings a
 * goal's spread within a band, inside the limits and the bounds on B0. */
#pragma once

#include "base/statistics.h"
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
    const es_limits *limits;
    double band;
    es_segment *segments; /* in order of channel */
    size_t segment_count;
    double budget; /* for the sum of the segments' loads */
    double *space; /* by site, for the sum of their fills; NULL if a site has one channel */
} es_linear_program;

typedef struct {
    double *change; /* by channel */
    double spread;
    bool met;
    /* If the simplex found the band out of reach: the limits and the rows' weights in its proof. */
    bool level_binds, budget_binds;
    double *multipliers;
} es_solution;

/* `domain` is by site, and may be NULL. */
bool es_linear_program_create(es_arena *arena, const es_goal *goal, const es_limits *limits,
                              const bool *domain, double band, es_linear_program *program,
                              es_error *error);

/* The constraints are the goal's rows, the bounds on B0, the budget, then the space at each site.
 * Each bounds the sum of its entries times the segments' values; a floating row may be shifted
 * together with all the others. */
size_t es_linear_program_constraints(const es_linear_program *program);
double es_linear_program_entry(const es_linear_program *program, size_t constraint, size_t segment);
void es_linear_program_activities(const es_linear_program *program, const double *values,
                                  double *activities);

/* A band that is out of reach is widened, and each constraint gives by its stretch times that. */
double es_linear_program_stretch(const es_linear_program *program, size_t constraint);
es_range es_linear_program_bounds(const es_linear_program *program, size_t constraint,
                                  double widening);

/* Fills in the change, the spread and `met`, to a `tolerance` of the band on each side. */
bool es_linear_program_finish(es_arena *arena, const es_linear_program *program,
                              const double *values, double tolerance, es_solution *solution,
                              es_error *error);

/* By GLPK's simplex, from the basis of dual_simplex.h. Few rows bind, so each joins when violated.
 */
bool es_solve_lp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                 es_solution *solution, es_error *error);

/* That basis alone, to a few per cent: enough for the search for whole pieces to start from. */
bool es_draft_lp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                 es_solution *solution, es_error *error);

/* By NLopt's SLSQP, with analytic gradients (Jin 2009, Eq. 7). */
bool es_solve_sqp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                  es_solution *solution, es_error *error);
