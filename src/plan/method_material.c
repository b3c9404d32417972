/* The methods that meet the target on the points with the least material. */
#include "plan/methods.h"

#include "base/numeric.h"
#include "field/resample.h"
#include "magnet/response.h"
#include "plan/floor.h"
#include "plan/program.h"

/* `auto` aims this far under the target, which leaves room for the pieces' errors. */
#define AUTO_AIM 0.8
/* Near the floor the program is slow and greedy for iron, and the last of it is lost in rounding.
 * The band stays this far above, and the search for whole pieces goes on from there. */
#define AUTO_ABOVE_FLOOR 1.5
#define ABOVE_FLOOR 1.1

enum {
    MOST_SQP_UNKNOWNS = 400
};

/* Jin bounds the field at the centre, where the other methods bound the mean. */
static bool bound_centre(es_arena *arena, const es_task *task, es_goal *goal, es_error *error) {
    es_vec3 origin = {0};
    const es_points centre = {1, &origin};
    es_matrix level;
    double field = task->mean;
    if (!es_response_matrix(arena, task->magnet, centre, NULL, &level, error) ||
        (task->request.tuning.b0 != 0 && !es_map_resample(&task->map, centre, &field, error))) {
        return false;
    }
    for (size_t i = 0; i < level.columns; i++) {
        level.data[i] *= task->strength[i] / task->mean / ES_PPM;
    }
    goal->level = level.data;
    goal->level_low -= (field / task->mean - 1) / ES_PPM;
    goal->level_high -= (field / task->mean - 1) / ES_PPM;
    return true;
}

/* SLSQP is dense and cubic in its unknowns, so on a large magnet the simplex picks them. */
static bool narrow_for_sqp(const es_task *task, es_program *program, es_plan *plan,
                           es_error *error) {
    ES_SCRATCH(scratch);
    es_solution screen;
    if (!es_solve_lp(&scratch, program, task->progress, &screen, error)) {
        return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < program->segment_count; i++) {
        if (screen.change[program->segments[i].channel] * program->segments[i].moment > 0) {
            program->segments[kept++] = program->segments[i];
        }
    }
    es_plan_note(plan, "SQP cannot take %zu unknowns, so it ran on the %zu that the LP picked.",
                 program->segment_count, kept);
    program->segment_count = kept;
    return true;
}

static bool explain(const es_task *task, const es_solution *solution, es_plan *plan,
                    es_error *error) {
    double proved = 0;
    if (solution->met || !solution->multipliers) {
        return true;
    }
    if (solution->level_binds) {
        es_plan_note(plan, "The bounds on B0 limit the result; widen them, or leave B0 free.");
    }
    if (solution->budget_binds) {
        es_plan_note(plan, task->room.budget == (double)task->room.max_pieces
                               ? "The limit on the number of pieces limits the result."
                               : "The stock of pieces limits the result.");
    }
    if (!es_floor_from_multipliers(&task->points, &task->room, solution->multipliers, &proved,
                                   error)) {
        return false;
    }
    plan->figures[ES_FIGURE_FLOOR_PPM] = fmax(task->floor_ppm, proved);
    return true;
}

bool es_wish_least_material(es_arena *arena, const es_task *task, es_wish *wish, es_plan *plan,
                            es_error *error) {
    const es_method method = task->request.method;
    const double aim = task->request.target_ppm * (method == ES_METHOD_AUTO ? AUTO_AIM : 0.999);
    const double band =
        fmax(aim, task->floor_ppm * (method == ES_METHOD_AUTO ? AUTO_ABOVE_FLOOR : ABOVE_FLOOR));
    es_program program;
    es_solution solution;
    *wish = (es_wish){.goal = task->points, .aim = aim};
    if ((method == ES_METHOD_SQP && !bound_centre(arena, task, &wish->goal, error)) ||
        !es_program_create(arena, &wish->goal, &task->room, NULL, band, &program, error)) {
        return false;
    }
    if (method == ES_METHOD_SQP && program.segment_count > MOST_SQP_UNKNOWNS &&
        !narrow_for_sqp(task, &program, plan, error)) {
        return false;
    }
    if (!(method == ES_METHOD_SQP ? es_solve_sqp : method == ES_METHOD_LP ? es_solve_lp : es_draft_lp)(arena, &program, task->progress,
                                                                &solution, error)) {
        return false;
    }
    wish->change = solution.change;
    return explain(task, &solution, plan, error);
}
