/* What is asked of pieces that turn. */
#pragma once

#include "base/linalg.h"
#include "base/progress.h"
#include "magnet/load.h"
#include "plan/goal_part.h"

typedef struct {
    const es_magnet *magnet;
    es_load held;
    /* Rows by channels, for each A m^2. Any further column is an active term at its limit. */
    es_matrix effect;
    const double *now; /* the rows, with what is held */
    const es_goal_part *parts;
    size_t part_count;
    size_t firm_count; /* the last parts: they are to hold even where the others cannot */
    /* By row, or NULL. Each row keeps a margin of `sigmas` for this, and one for the pieces
     * handled. */
    const double *variances;
    double sigmas;
    double aim;                      /* the share of the parts' limits that is enough */
    size_t max_pieces, max_carriers; /* SIZE_MAX for no limit */
    bool coarse;                     /* use only the strongest piece */
    const es_progress *progress;
} es_angle_problem;
