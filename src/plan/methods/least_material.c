/* The methods that meet the target on the points with the least material. */
#include "plan/methods/methods.h"

#include "base/numeric.h"
#include "field/resample.h"
#include "magnet/response.h"
#include "plan/pieces/tally.h"
#include "plan/solve/floor.h"
#include "plan/solve/linear_program.h"

/* Shares of the target, for `auto`: the band of the continuous layout, and the aim of its pieces.
 * Where the pieces' errors are sure to need another round, the aim is low enough to leave that
 * round only those errors to mend. In the last round each point has a margin of its own. */
#define EARLY_BAND 0.78
#define EARLY_AIM 0.83
#define LAST_BAND 0.92
#define LAST_AIM 0.97
#define MOST_MARGIN 0.25
/* Near the floor the program is slow and greedy for iron, and the last of it is lost in rounding.
 * The band stays this far above, and the search for whole pieces goes on from there. */
#define AUTO_ABOVE_FLOOR 1.5
#define ABOVE_FLOOR 1.1

enum {
    MOST_SQP_UNKNOWNS = 300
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
static bool narrow_for_sqp(const es_task *task, es_linear_program *program, es_plan *plan,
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
        es_plan_note(plan, task->limits.budget == (double)task->limits.max_pieces
                               ? "The limit on the number of pieces limits the result."
                               : "The stock of pieces limits the result.");
    }
    if (!es_floor_from_multipliers(&task->points, &task->limits, solution->multipliers, &proved,
                                   error)) {
        return false;
    }
    plan->figures[ES_FIGURE_FLOOR_PPM] = fmax(task->floor_ppm, proved);
    return true;
}

typedef bool solver(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                    es_solution *solution, es_error *error);

static bool solve(es_arena *arena, const es_task *task, solver *run, double band,
                  es_relaxation *relaxation, es_plan *plan, es_error *error) {
    es_linear_program program;
    es_solution solution;
    if (!es_linear_program_create(arena, &relaxation->goal, &task->limits, NULL, band, &program,
                                  error) ||
        (run == es_solve_sqp && program.segment_count > MOST_SQP_UNKNOWNS &&
         !narrow_for_sqp(task, &program, plan, error)) ||
        !run(arena, &program, task->progress, &solution, error)) {
        return false;
    }
    relaxation->change = solution.change;
    return explain(task, &solution, plan, error);
}

/* The exact methods meet the target and no more, or come near the floor. */
static double exact_band(const es_task *task, es_relaxation *relaxation) {
    *relaxation = (es_relaxation){.goal = task->points, .aim = 0.999 * task->request.target_ppm};
    relaxation->enough = relaxation->aim;
    return fmax(relaxation->aim, ABOVE_FLOOR * task->floor_ppm);
}

bool es_relax_lp(es_arena *arena, const es_task *task, es_relaxation *relaxation, es_plan *plan,
                 es_error *error) {
    return solve(arena, task, es_solve_lp, exact_band(task, relaxation), relaxation, plan, error);
}

bool es_relax_sqp(es_arena *arena, const es_task *task, es_relaxation *relaxation, es_plan *plan,
                  es_error *error) {
    const double band = exact_band(task, relaxation);
    return bound_centre(arena, task, &relaxation->goal, error) &&
           solve(arena, task, es_solve_sqp, band, relaxation, plan, error);
}

/* Points near the trays feel the errors of the pieces most, and are the cheapest to mend. A margin
 * for each point therefore costs much less iron than a narrower band for all. */
static bool find_margins(const es_task *task, const double *change, double *given, double *margins,
                         es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix effect = task->points.effect;
    const es_load *present = &es_present(task->problem)->load;
    const double noise = task->review.noise / task->mean / ES_PPM;
    double *variances = ES_NEW(&scratch, double, effect.columns);
    es_tally rounded;
    if (!es_tally_create(&scratch, &task->limits, present, NULL, es_load_copy(&scratch, present),
                         &rounded, error) ||
        !es_tally_round(&rounded, change, error)) {
        return false;
    }
    es_handling_variances(task->magnet, present, &rounded.load, 0, variances);
    es_apply(margins, effect, ES_AS_IS, change);
    es_remove_mean(margins, effect.rows);
    for (size_t i = 0; i < effect.rows; i++) {
        given[i] = margins[i] = es_square(task->review.gain_error * margins[i]) + noise * noise;
    }
    for (size_t j = 0; j < effect.columns; j++) {
        for (size_t i = 0; variances[j] > 0 && i < effect.rows; i++) {
            margins[i] += variances[j] * es_square(es_column(effect, j)[i]);
        }
    }
    for (size_t i = 0; i < effect.rows; i++) {
        margins[i] =
            fmin(ES_MARGIN_SIGMAS * sqrt(margins[i]), MOST_MARGIN * task->request.target_ppm);
    }
    return true;
}

bool es_relax_auto(es_arena *arena, const es_task *task, es_relaxation *relaxation, es_plan *plan,
                   es_error *error) {
    const double target = task->request.target_ppm, measured = es_map_ppm(&task->map);
    const double least_band = AUTO_ABOVE_FLOOR * task->floor_ppm;
    double *margins = ES_NEW(arena, double, task->map.points.count);
    double *variances = ES_NEW(arena, double, task->map.points.count);
    *relaxation = (es_relaxation){.goal = task->points,
                                  .aim = measured <= target ? target : EARLY_AIM * target,
                                  .enough = LAST_AIM * target};
    if (!es_arena_ok(arena, error) ||
        !solve(arena, task, es_draft_lp,
               fmax(measured <= target ? target : EARLY_BAND * target, least_band), relaxation,
               plan, error)) {
        return false;
    }
    if (measured <= target || task->review.gain_error * measured > target / 2 ||
        least_band > target / 2) {
        return true;
    }
    relaxation->goal.margins = margins;
    relaxation->variances = variances;
    relaxation->aim = LAST_AIM * target;
    relaxation->enough = 1.1 * target;
    return find_margins(task, relaxation->change, variances, margins, error) &&
           solve(arena, task, es_draft_lp, LAST_BAND * target, relaxation, plan, error);
}
