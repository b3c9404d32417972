/* The continuous problem that every solver reads: handle the least material that brings each part
 * of a goal within its limit, inside the list of limits. It is linear but for the goal's norms. */
#pragma once

#include "base/progress.h"
#include "base/statistics.h"
#include "plan/goal.h"
#include "plan/limits.h"
#include "plan/solve/status.h"

/* One way in which a channel can move, counted in its largest pieces from 0 up. */
typedef struct {
    size_t channel;
    double moment; /* the change for each unit */
    bool adds;     /* rather than taking material out */
} es_segment;

/* One group of a limit: a sparse sum of segments. */
typedef struct {
    es_limit_kind kind;
    size_t count;
    size_t *segments;
    double *entries;
    es_range bounds;
} es_limit_row;

/* The unknowns are the segments, the settings of the active terms, and the centre of each band.
 * The constraints are the goal's rows, in units that put their limits at -1 and 1, and then the
 * limit rows. */
typedef struct {
    const es_goal *goal;
    const es_limits *limits; /* NULL if only the active terms are to be set */
    es_segment *segments;    /* in order of channel */
    size_t segment_count, unknowns;
    double *low, *high, *costs; /* by unknown */
    es_limit_row *limit_rows;
    size_t limit_row_count, constraints;
    size_t *part_of;   /* by row of the goal */
    size_t *centre_of; /* by part: its unknown, or SIZE_MAX */
} es_linear_program;

typedef struct {
    es_solver_status status;
    double *change;      /* by channel */
    double *settings;    /* by active term, as shares of their limits */
    double share, cost;  /* as es_goal_share gives it; in largest pieces */
    double slope;        /* the cost that a widening of the goal saves, for each share of it */
    double *multipliers; /* by constraint, from the simplex: the cost of raising its sum */
} es_solution;

/* Pieces are added only at the sites of `domain`, which may be NULL. */
bool es_linear_program_create(es_arena *arena, const es_goal *goal, const es_limits *limits,
                              const bool *domain, es_linear_program *program, es_error *error);

/* The same constraints on only the segments that are `kept`. */
bool es_linear_program_select(es_arena *arena, const es_linear_program *program, const bool *kept,
                              es_linear_program *selected, es_error *error);

/* The ppm that a part's rows have for each unit of their constraints. */
static inline double es_part_unit(const es_goal_part *part) {
    return part->kind == ES_PART_BAND ? part->limit / 2 : part->limit;
}

/* A constraint's entry for every unknown, and the bounds on their sum. */
void es_linear_program_row(const es_linear_program *program, size_t constraint, double *entries);
es_range es_linear_program_bounds(const es_linear_program *program, size_t constraint);

/* How far each constraint's sum lies outside its bounds; negative inside. */
void es_linear_program_excesses(const es_linear_program *program, const double *values,
                                double *excesses);

/* Fills in all of a solution but its status and multipliers. */
bool es_linear_program_finish(es_arena *arena, const es_linear_program *program,
                              const double *values, es_solution *solution, es_error *error);

typedef bool es_solver(es_arena *arena, const es_linear_program *program,
                       const es_progress *progress, es_solution *solution, es_error *error);

/* The solvers below take no norms; see reach.h. */

/* By GLPK's simplex, from the basis of dual_simplex.h. Few rows bind, so each joins when violated.
 */
es_solver es_solve_lp;
/* That basis alone, to a per cent or two, and with little patience. */
es_solver es_draft_lp;
/* By NLopt's SLSQP, with analytic gradients (Jin 2009, Eq. 7). */
es_solver es_solve_sqp;
