/* What every method works from, and what it hands on to be made of whole pieces. */
#pragma once

#include "learn/review.h"
#include "plan/limits.h"
#include "plan/plan.h"

/* Rows that are linear in the change of the channels' moments, and are to be made small. All in
 * ppm of the present mean field. */
typedef struct {
    es_matrix effect; /* rows by channels */
    const double *now;
    const double *margins; /* by row: how far inside the band it has to stay; NULL for none */
    bool floating;         /* only the rows' differences count, as for points in a field */
    const double *level;   /* by channel: the shift of B0 */
    double level_low, level_high; /* what that shift may be; infinite if free */
} es_goal;

/* Of floating rows their peak to peak, else twice the largest; each with its margin. */
double es_goal_spread(const es_goal *goal, const double *rows);
/* The rows after a change. */
void es_goal_rows(const es_goal *goal, const double *change, double *rows);

typedef struct {
    const es_problem *problem;
    const es_magnet *magnet;
    es_plan_request request; /* with the target filled in */
    const es_progress *progress;
    es_review review;
    es_limits limits;
    double *strength; /* by channel: true moment over nominal, with the learnt gain */
    double mean;      /* of the present map */
    es_map map;       /* the present map, plus what the linear model is known to miss */
    double *now;      /* that map, in ppm from the mean */
    es_goal points;   /* its points, with the strengths and the request's bounds on B0 */
    double floor_ppm; /* no layout does better on the points */
} es_task;

/* Leaves the floor at 0. */
bool es_task_create(es_arena *arena, const es_problem *problem, const es_plan_request *request,
                    const es_progress *progress, es_task *task, es_error *error);

/* Moves the task's map so that its linear model gives `field` for this change. Returns how far
 * off it was, peak to peak in ppm. */
double es_task_correct(es_task *task, const double *change, const double *field);

/* The ppm on the points after a change, by the linear model. */
bool es_task_ppm(const es_task *task, const double *change, double *ppm, es_error *error);

#define ES_MARGIN_SIGMAS 2.4

/* A method's answer. The whole pieces start from `change`, and then bring the spread of `goal`
 * within `aim`, handling as little as they can. */
typedef struct {
    double *change;
    es_goal goal;
    double aim;
    double enough;      /* a spread that will do; a search that falls short takes extra time */
    const bool *domain; /* by site: where pieces may be added; NULL for everywhere */
    /* If this is given, by row, each row keeps a margin of ES_MARGIN_SIGMAS for this variance and
     * for that of the pieces handled. The goal's own margins do not apply to whole pieces. */
    const double *variances;
} es_relaxation;

/* Adds a sentence to the plan, if there is room and it is not there already. */
void es_plan_note(es_plan *plan, const char *format, ...) __attribute__((format(printf, 2, 3)));
