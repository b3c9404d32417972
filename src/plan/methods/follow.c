/* The goal of whole pieces that follow a method: the field of its continuous change. */
#include "plan/methods/methods.h"

#include "base/numeric.h"

/* The pieces may stray from that field by the largest of these shares: of the target, of the room
 * that the method leaves under it, and of what the method leaves. */
#define OF_TARGET 0.3
#define OF_ROOM 0.4
#define OF_RESULT 0.02
/* Twice that will do. B0 matters less, and may stray as far either way. */
#define ENOUGH 2.0

bool es_follow_change(es_arena *arena, const es_task *task, double *change, double ppm,
                      es_relaxation *relaxation, es_error *error) {
    const double target = task->request.target_ppm;
    es_goal_part band = task->goal.parts[0];
    es_goal *goal = &relaxation->goal;
    *relaxation =
        (es_relaxation){.limits = &task->limits, .change = change, .aim = 1, .enough = ENOUGH};
    if (!es_goal_create(arena, band.count + 1, task->goal.effect.columns, 0, 2, goal, error)) {
        return false;
    }
    band.limit = fmax(fmax(OF_TARGET * target, OF_ROOM * (target - ppm)), OF_RESULT * ppm);
    goal->level = task->points.level;
    es_goal_copy_part(goal, &task->goal, &band);
    const size_t row = es_goal_add_part(
        goal, (es_goal_part){ES_PART_BOX, .count = 1, .limit = ENOUGH * band.limit});
    for (size_t j = 0; j < goal->effect.columns; j++) {
        es_column(goal->effect, j)[row] = goal->level[j];
    }
    es_apply(goal->now, goal->effect, ES_AS_IS, change);
    es_scale(goal->now, -1, goal->effect.rows);
    return true;
}
