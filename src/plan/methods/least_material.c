/* The exact methods: they meet the goal with the least material and no more, or come near its
 * floor. */
#include "plan/methods/methods.h"

#include "plan/explain.h"

/* Just inside the limits, so that rounding in the last digit does not break them. */
#define AIM 0.999
/* Nearer to the floor the material grows without bound, and the gain is lost in whole pieces. */
#define ABOVE_FLOOR 1.1

enum {
    /* SLSQP is dense and cubic in its unknowns. */
    MOST_SQP_UNKNOWNS = 300,
};

/* On a large magnet the simplex picks the unknowns. */
static bool narrow_for_sqp(es_arena *arena, const es_task *task, es_linear_program *program,
                           es_plan *plan, es_error *error) {
    const size_t count = program->segment_count;
    bool *kept = ES_NEW(arena, bool, count);
    es_solution screen;
    if (!es_solve_lp(arena, program, task->progress, &screen, error)) {
        return false;
    }
    es_note_solver(plan, "GLPK", screen.status);
    for (size_t j = 0; j < count; j++) {
        kept[j] = screen.change[program->segments[j].channel] * program->segments[j].moment > 0;
    }
    if (!es_linear_program_select(arena, program, kept, program, error)) {
        return false;
    }
    es_plan_note(plan, "SQP cannot take %zu unknowns, so it ran on the %zu that the LP picked.",
                 count, program->segment_count);
    return true;
}

static bool relax_exactly(es_arena *arena, const es_task *task, es_solver *solve, const char *name,
                          es_relaxation *relaxation, es_plan *plan, es_error *error) {
    const es_goal aimed = es_goal_scaled(arena, &task->goal, AIM);
    es_linear_program program;
    es_solution solution;
    es_reach reach;
    es_goal boxed;
    if (!es_arena_ok(arena, error) ||
        !es_linear_program_create(arena, &aimed, &task->limits, NULL, &program, error) ||
        !es_widen_to_reach(arena, &program, ABOVE_FLOOR, task->progress, &reach, error)) {
        return false;
    }
    es_note_floor(task, &reach.floor, AIM, plan);
    program.goal = &reach.goal;
    if (!es_box_norms(arena, &program, task->progress, &boxed, error)) {
        return false;
    }
    program.goal = &boxed;
    if ((solve == es_solve_sqp && program.segment_count > MOST_SQP_UNKNOWNS &&
         !narrow_for_sqp(arena, task, &program, plan, error)) ||
        !solve(arena, &program, task->progress, &solution, error)) {
        return false;
    }
    /* The floor's own layout shows that there is a solution. */
    es_note_solver(plan, name, solution.status == ES_INFEASIBLE ? ES_STALLED : solution.status);
    *relaxation = (es_relaxation){.goal = task->goal,
                                  .limits = &task->limits,
                                  .change = solution.change,
                                  .settings = solution.settings,
                                  .aim = AIM,
                                  .enough = AIM};
    return true;
}

bool es_relax_lp(es_arena *arena, const es_task *task, es_relaxation *relaxation, es_plan *plan,
                 es_error *error) {
    return relax_exactly(arena, task, es_solve_lp, "GLPK", relaxation, plan, error);
}

bool es_relax_sqp(es_arena *arena, const es_task *task, es_relaxation *relaxation, es_plan *plan,
                  es_error *error) {
    return relax_exactly(arena, task, es_solve_sqp, "NLopt's SQP", relaxation, plan, error);
}
