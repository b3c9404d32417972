/* From the data sheet and the estimate to a task's goal, and back from a load to the data sheet. */
#pragma once

#include "plan/task.h"

/* What a load really does, by the estimate, with the active terms at their best. */
typedef struct {
    double *field;    /* at the survey's points, with them off */
    double *rows;     /* the survey's */
    double *settings; /* of the active terms */
    double *shares;   /* by gauge, of its limit */
    double share;     /* the largest */
} es_outlook;

/* Gives the task its survey and its goal. */
bool es_task_aim(es_arena *arena, es_task *task, es_error *error);

bool es_task_outlook(es_arena *arena, const es_task *task, const es_load *load, es_outlook *outlook,
                     es_error *error);

/* Makes the goal anew, so that it is exact for this load and has rows where its bands peak. */
bool es_task_aim_again(es_arena *arena, es_task *task, const es_load *load,
                       const es_outlook *outlook, es_error *error);

/* Each gauge's share of its limit by the goal's own rows. `shares` is by gauge. */
bool es_task_shares(const es_task *task, const double *change, const double *settings,
                    double *shares, es_error *error);

/* The DSV's peak to peak by the goal's own rows. `settings` may be NULL. */
bool es_task_ppm(const es_task *task, const double *change, const double *settings, double *ppm,
                 es_error *error);
