/* SLSQP starts each run from a unit Hessian, so its first step is the projection of a step down the
 * gradient onto the constraints. On a linear problem its later steps drive the Hessian singular and
 * it fails. So the runs are short, and each starts where the last ended: the proximal point method,
 * which ends on a linear problem after finitely many steps. */
#include "plan/solve/linear_program.h"

#include <nlopt.h>
#include <string.h>

#include "base/numeric.h"

enum {
    ROWS_PER_PASS = 150,
    MOST_PASSES = 150,
    EVALUATIONS_PER_PASS = 3,
};

/* Of a constraint's unit: what counts as broken, and what as too slack to keep in a run. */
#define TOLERANCE 1e-4
#define SLACK 0.2
/* The length of a step, in pieces for each unit of cost: at first, and at most. It grows by this
 * factor after each run that broke no new row. */
#define FIRST_STEP 1.0
#define LONGEST_STEP 1e3
#define STEP_GROWTH 4.0
/* The runs have converged when the longest step saves less than this share of the cost. */
#define CONVERGED 1e-5
/* Unknowns that cost nothing count for this little in the length of a step. */
#define FREE_SCALE 10.0

/* Each side of a constraint is gradient . x + constant <= 0, with a gradient of length 1. */
typedef struct {
    const es_linear_program *program;
    size_t unknowns, count;
    double step;
    double *x, *latest, *low, *high, *costs, *scales;
    es_matrix sides; /* unknowns by the upper and the lower side of every constraint */
    double *constants, *lengths, *values, *tolerances;
    size_t *working, *order;
    bool *is_working;
    int evaluations;
} solver;

/* NLopt hands back its best feasible point, which rounding can make the start, so the point of the
 * first step is kept here. */
static double objective(unsigned unknowns, const double *x, double *gradient, void *context) {
    solver *s = context;
    if (s->evaluations++ == 1) {
        memcpy(s->latest, x, unknowns * sizeof *x);
    }
    for (size_t j = 0; gradient && j < unknowns; j++) {
        gradient[j] = s->step * s->costs[j];
    }
    return s->step * es_dot(s->costs, x, unknowns);
}

static void constraints(unsigned count, double *values, unsigned unknowns, const double *x,
                        double *gradients, void *context) {
    const solver *s = context;
    for (size_t i = 0; i < count; i++) {
        const double *gradient = es_column(s->sides, s->working[i]);
        values[i] = es_dot(gradient, x, unknowns) + s->constants[s->working[i]];
        if (gradients) {
            memcpy(gradients + i * unknowns, gradient, unknowns * sizeof *gradient);
        }
    }
}

/* A centre or a setting is scaled to move the rows about as far as a piece does. */
static void scale_unknowns(const solver *s) {
    const es_linear_program *program = s->program;
    double piece = 0;
    for (size_t k = 0; k < program->goal->effect.rows; k++) {
        for (size_t j = 0; j < s->unknowns; j++) {
            s->scales[j] += es_square(es_column(s->sides, 2 * k)[j]);
        }
    }
    for (size_t j = 0; j < program->segment_count; j++) {
        piece += s->scales[j] / (double)program->segment_count;
    }
    for (size_t j = 0; j < s->unknowns; j++) {
        const bool free = j >= program->segment_count && s->scales[j] > 0 && piece > 0;
        s->scales[j] = free ? FREE_SCALE * sqrt(piece / s->scales[j]) : 1;
        s->low[j] = program->low[j] / s->scales[j];
        s->high[j] = program->high[j] / s->scales[j];
        s->costs[j] = program->costs[j];
    }
}

static void fill_sides(const solver *s) {
    for (size_t k = 0; k < s->program->constraints; k++) {
        es_linear_program_row(s->program, k, es_column(s->sides, 2 * k));
    }
    scale_unknowns(s);
    for (size_t k = 0; k < s->program->constraints; k++) {
        const es_range bounds = es_linear_program_bounds(s->program, k);
        double *upper = es_column(s->sides, 2 * k);
        for (size_t j = 0; j < s->unknowns; j++) {
            upper[j] *= s->scales[j];
        }
        const double length = fmax(sqrt(es_dot(upper, upper, s->unknowns)), TOLERANCE);
        es_scale(upper, 1 / length, s->unknowns);
        es_add_scaled(es_column(s->sides, 2 * k + 1), -1, upper, s->unknowns);
        s->constants[2 * k] = -bounds.high / length;
        s->constants[2 * k + 1] = bounds.low / length;
        s->lengths[2 * k] = s->lengths[2 * k + 1] = length;
    }
}

/* Keeps the sides that are nearly tight, and adds a spread of those that are broken. Returns how
 * many are. */
static size_t choose_working_set(solver *s, bool may_drop) {
    const size_t sides = s->sides.columns;
    size_t broken = 0;
    es_apply(s->values, s->sides, ES_TRANSPOSED, s->x);
    for (size_t k = 0; k < sides; k++) {
        s->values[k] = (s->values[k] + s->constants[k]) * s->lengths[k];
        broken += s->values[k] > TOLERANCE;
    }
    es_order_by_falling(s->values, sides, s->order);
    s->count = 0;
    for (size_t i = 0; i < sides; i++) {
        const size_t k = s->order[i];
        const bool joins = i < broken && i % (1 + broken / ROWS_PER_PASS) == 0;
        s->is_working[k] = joins || (s->is_working[k] && !(may_drop && s->values[k] < -SLACK));
        if (s->is_working[k]) {
            s->working[s->count++] = k;
        }
    }
    return broken;
}

/* Leaves `moved` false if SLSQP could not take its first step. */
static bool run_slsqp(solver *s, bool *moved, es_error *error) {
    nlopt_opt optimiser = nlopt_create(NLOPT_LD_SLSQP, (unsigned)s->unknowns);
    nlopt_result result = NLOPT_OUT_OF_MEMORY;
    double cost = 0;
    s->evaluations = 0;
    memcpy(s->latest, s->x, s->unknowns * sizeof(double));
    if (optimiser && nlopt_add_inequality_mconstraint(optimiser, (unsigned)s->count, constraints, s,
                                                      s->tolerances) > 0) {
        nlopt_set_min_objective(optimiser, objective, s);
        nlopt_set_lower_bounds(optimiser, s->low);
        nlopt_set_upper_bounds(optimiser, s->high);
        nlopt_set_maxeval(optimiser, EVALUATIONS_PER_PASS - 1);
        result = nlopt_optimize(optimiser, s->x, &cost);
    }
    nlopt_destroy(optimiser);
    *moved =
        (s->evaluations > 1 || result > 0) && isfinite(es_dot(s->latest, s->latest, s->unknowns));
    for (size_t j = 0; *moved && j < s->unknowns; j++) {
        s->x[j] = es_clamp(s->latest[j], s->low[j], s->high[j]);
    }
    return result != NLOPT_OUT_OF_MEMORY || es_fail(error, "out of memory for SQP");
}

static bool run_passes(solver *s, const es_progress *progress, es_solver_status *status,
                       es_error *error) {
    double last_cost = INFINITY;
    *status = ES_OUT_OF_TIME;
    for (int pass = 0; pass < MOST_PASSES && *status == ES_OUT_OF_TIME; pass++) {
        const double cost = es_dot(s->costs, s->x, s->unknowns);
        const bool feasible = choose_working_set(s, pass < MOST_PASSES / 2) == 0;
        bool moved = false;
        if (feasible && (cost == 0 || fabs(last_cost - cost) <= CONVERGED * cost * s->step)) {
            *status = ES_SOLVED;
            break;
        }
        last_cost = cost;
        s->step = fmin(s->step * (feasible ? STEP_GROWTH : 1.3), LONGEST_STEP);
        if (!es_progress_step(progress, "SQP", pass / (pass + 12.0), error) ||
            !run_slsqp(s, &moved, error)) {
            return false;
        }
        if (!moved) {
            /* A shorter step is better conditioned. */
            s->step /= es_square(STEP_GROWTH);
            last_cost = INFINITY;
            *status = s->step < FIRST_STEP / LONGEST_STEP ? ES_STALLED : *status;
        }
    }
    return true;
}

bool es_solve_sqp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                  es_solution *solution, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t n = program->unknowns, m = 2 * program->constraints;
    solver s = {.program = program,
                .unknowns = n,
                .step = FIRST_STEP,
                .x = ES_NEW(&scratch, double, n),
                .latest = ES_NEW(&scratch, double, n),
                .low = ES_NEW(&scratch, double, n),
                .high = ES_NEW(&scratch, double, n),
                .costs = ES_NEW(&scratch, double, n),
                .scales = ES_NEW(&scratch, double, n),
                .sides = es_matrix_new(&scratch, n, m),
                .constants = ES_NEW(&scratch, double, m),
                .lengths = ES_NEW(&scratch, double, m),
                .values = ES_NEW(&scratch, double, m),
                .tolerances = ES_NEW(&scratch, double, m),
                .working = ES_NEW(&scratch, size_t, m),
                .order = ES_NEW(&scratch, size_t, m),
                .is_working = ES_NEW(&scratch, bool, m)};
    *solution = (es_solution){0};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    fill_sides(&s);
    if (!run_passes(&s, progress, &solution->status, error)) {
        return false;
    }
    for (size_t j = 0; j < n; j++) {
        s.x[j] *= s.scales[j];
    }
    return es_linear_program_finish(arena, program, s.x, solution, error);
}
