#include "plan/active.h"

#include <string.h>

#include "plan/solve/barrier.h"

/* The worst row is brought to within this share of the least that it can be. */
#define GAP 1e-4

/* A part that the coils cannot help would hide what they can do for the others, so each limit is
 * widened to what least squares leaves, if that is more. */
static bool widen_to_reach(es_arena *arena, es_goal *goal, es_error *error) {
    double *rows = ES_COPY(arena, double, goal->now, goal->effect.rows);
    double settings[ES_MAX_ACTIVE_TERMS];
    if (!es_arena_ok(arena, error) || !es_goal_fit_active(goal, settings, error)) {
        return false;
    }
    es_goal_add_active(goal, settings, rows);
    for (es_goal_part *part = goal->parts; part < goal->parts + goal->part_count; part++) {
        part->limit = fmax(part->limit, es_part_size(part, rows, NULL));
    }
    return true;
}

static bool solve(es_arena *arena, const es_goal *goal, es_floor *best, es_error *error) {
    es_linear_program program;
    return es_linear_program_create(arena, goal, NULL, NULL, &program, error) &&
           es_find_floor(arena, &program, (es_floor_search){.gap = GAP, .negligible = GAP}, NULL,
                         best, error);
}

/* With no channels, and no rows for now. */
static bool goal_of(es_arena *arena, const es_survey *survey, const es_magnet *magnet,
                    es_goal *goal, es_error *error) {
    *goal = (es_goal){.effect.rows = survey->rows,
                      .parts = ES_NEW(arena, es_goal_part, survey->gauge_count)};
    if (!es_survey_active(arena, survey, magnet, &goal->active, error)) {
        return false;
    }
    for (size_t g = 0; g < survey->gauge_count; g++) {
        es_goal_add_part(goal, survey->gauges[g].part);
    }
    return true;
}

bool es_trim_active(const es_survey *survey, const es_magnet *magnet, const double *shares,
                    es_matrix errors, es_error *error) {
    ES_SCRATCH(scratch);
    es_goal goal;
    return goal_of(&scratch, survey, magnet, &goal, error) &&
           es_goal_discount_active(&goal, shares, errors, error);
}

bool es_set_active(const es_survey *survey, const es_magnet *magnet, double *rows, double *shares,
                   es_error *error) {
    ES_SCRATCH(scratch);
    es_goal goal;
    es_floor best;
    if (magnet->specification.active_count == 0) {
        return true;
    }
    if (!goal_of(&scratch, survey, magnet, &goal, error)) {
        return false;
    }
    goal.now = rows;
    /* Whatever its status, the solution is within the limits, and the table shows what it gives. */
    if (!solve(&scratch, &goal, &best, error) ||
        (best.reached > 1 && goal.part_count > 1 &&
         !(widen_to_reach(&scratch, &goal, error) && solve(&scratch, &goal, &best, error)))) {
        return false;
    }
    memcpy(shares, best.solution.settings, goal.active.columns * sizeof *shares);
    es_goal_add_active(&goal, shares, rows);
    return true;
}
