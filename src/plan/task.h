/* What every method works from, and what it hands on to be made of whole pieces. */
#pragma once

#include "plan/goal.h"
#include "plan/limits.h"
#include "plan/plan.h"
#include "plan/survey.h"

typedef struct {
    const es_estimate *estimate;
    const es_magnet *magnet; /* the estimate's, with the learnt strength of each size */
    es_plan_request request; /* with the target filled in */
    const es_progress *progress;
    es_limits limits;
    double mean;                  /* of the present map */
    double level_low, level_high; /* what the shift of B0 may be, in ppm; infinite if it is free */

    /* For the methods that work on the map's own points, from es_task_create. */
    es_map map;       /* the present map, plus what the linear model is known to miss */
    es_goal points;   /* the same as one band */
    double *strength; /* by channel: true moment over effective */

    /* For every method, from es_task_aim. */
    bool on_readings;  /* the DSV is the map's points, and its field their readings */
    es_survey survey;  /* the data sheet, on every point that is judged */
    bool *kept;        /* by point of it: has a row in the goal */
    es_survey working; /* those points */
    es_goal goal;      /* a part for each gauge, and then any bounds on B0 */
    double share_now;  /* of the limits, with the present load */
    unsigned attempt;  /* how many choices of few carriers have fallen short */
} es_task;

/* With the limits, and no rows yet. */
bool es_task_start(es_arena *arena, const es_estimate *estimate, const es_plan_request *request,
                   const es_progress *progress, es_task *task, es_error *error);

/* The same with the map's own points. */
bool es_task_create(es_arena *arena, const es_estimate *estimate, const es_plan_request *request,
                    const es_progress *progress, es_task *task, es_error *error);

/* Points by channels, in T for each effective A m^2. */
bool es_task_response(es_arena *arena, const es_task *task, es_points points, es_matrix *response,
                      es_error *error);

/* Moves the task's map, if it has one, so that the linear model is right for this load. */
bool es_task_correct_map(es_task *task, const es_load *load, es_error *error);

/* NULL if B0 is free. */
static inline const es_goal_part *es_task_b0_part(const es_task *task) {
    return isfinite(task->level_low) ? &task->goal.parts[task->goal.part_count - 1] : NULL;
}

/* Each row of a last round keeps a margin of this many standard deviations. A few dozen peaks
 * compete for each extreme, and all then stay inside about three times in four. */
#define ES_MARGIN_SIGMAS 2.4
/* A norm keeps this many times its variance: it stays inside about four times in five. */
#define ES_NORM_MARGIN 1.5

/* A method's answer. The whole pieces start from `change`, and then bring each part of `goal`
 * within `aim` times its limit, handling as little as they can. */
typedef struct {
    es_goal goal; /* its margins do not apply to whole pieces */
    const es_limits *limits;
    double *change, *settings;
    double aim;
    double enough;      /* a share that will do; a search that falls short takes extra time */
    bool rough;         /* errors will swamp what a long search could gain */
    const bool *domain; /* by site: where pieces may be added; NULL for everywhere */
    /* If this is given, by row, each row keeps a margin of ES_MARGIN_SIGMAS for this variance and
     * for that of the pieces handled. */
    const double *variances;
} es_relaxation;

/* Adds a sentence to the plan, if there is room and it is not there already. */
void es_plan_note(es_plan *plan, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Records, and says, that a solver gave up; any other status changes nothing. */
void es_note_solver(es_plan *plan, const char *solver, es_solver_status status);
