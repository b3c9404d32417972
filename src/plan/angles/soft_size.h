/* How far rows are from their limits, exactly and as a smooth function. */
#pragma once

#include "plan/angles/problem.h"

/* The largest of the parts' sizes over their limits. A firm part past its limit puts it past the
 * aim, and the further the more. */
double es_worst_share(const es_angle_problem *problem, const double *rows, const double *margins);

typedef struct {
    double scale;    /* about the worst share */
    double softness; /* what lies within this part of the scale from the worst counts too */
} es_smoothing;

/* The same with each maximum made a log-sum-exp. `slopes` gets its derivative by row. */
double es_soft_share(const es_angle_problem *problem, const double *rows, const double *margins,
                     es_smoothing smoothing, double *slopes);
