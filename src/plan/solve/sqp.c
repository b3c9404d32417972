#include "plan/solve/linear_program.h"

#include <nlopt.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

enum {
    ROWS_PER_PASS = 200,
    MOST_PASSES = 60,
    MOST_EVALUATIONS = 300,
};

/* SLSQP starts from a unit Hessian, so its first step is as long as the gradient. The objective is
 * linear, and a steep one lets it cross the whole problem in a few steps. */
#define STEEPNESS 30.0
/* What it costs, in pieces, to miss the band by its own width. SLSQP fails on a cost far higher
 * than it need be, so it starts low and rises for as long as the band is missed. */
#define FIRST_EXCESS_COST 100.0
#define LAST_EXCESS_COST 1e5

/* The unknowns are the segments, the centre of the band and the excess over it, those two in
 * bands. Each constraint is gradient . x + constant <= 0. */
typedef struct {
    const es_linear_program *program;
    const es_progress *progress;
    es_error *error;
    nlopt_opt optimiser;
    bool cancelled;
    size_t unknowns, count;
    double done;
    double *x, *low, *high, *costs;
    es_matrix all;     /* unknowns by every constraint */
    double *constants; /* by constraint */
    size_t *working;
    bool *is_working;
} solver;

static double objective(unsigned unknowns, const double *x, double *gradient, void *context) {
    solver *s = context;
    if (!s->cancelled && !es_progress_step(s->progress, "SQP", s->done, s->error)) {
        s->cancelled = true;
        nlopt_force_stop(s->optimiser);
    }
    if (gradient) {
        memcpy(gradient, s->costs, unknowns * sizeof *gradient);
    }
    return es_dot(s->costs, x, unknowns);
}

static void constraints(unsigned count, double *values, unsigned unknowns, const double *x,
                        double *gradients, void *context) {
    const solver *s = context;
    for (size_t i = 0; i < count; i++) {
        const double *gradient = es_column(s->all, s->working[i]);
        values[i] = es_dot(gradient, x, unknowns) + s->constants[s->working[i]];
        if (gradients) {
            memcpy(gradients + i * unknowns, gradient, unknowns * sizeof *gradient);
        }
    }
}

/* Two for each of the program's: its upper side, then its lower. */
static void fill_constraints(const solver *s) {
    const es_linear_program *program = s->program;
    const size_t rows = program->goal->effect.rows, n = program->segment_count;
    for (size_t k = 0; k < s->all.columns; k++) {
        const double sign = k % 2 ? -1 : 1, scale = k / 2 <= rows ? sign / program->band : sign;
        const es_range bounds = es_linear_program_bounds(program, k / 2, 0);
        double *gradient = es_column(s->all, k);
        for (size_t j = 0; j < n; j++) {
            gradient[j] = scale * es_linear_program_entry(program, k / 2, j);
        }
        gradient[n] = k / 2 < rows && program->goal->floating ? -sign : 0;
        gradient[n + 1] = -fabs(scale) * es_linear_program_stretch(program, k / 2) * program->band;
        s->constants[k] = -scale * (k % 2 ? bounds.low : bounds.high);
    }
}

/* Keeps the constraints that are nearly tight, and adds the worst of those that are broken. */
static size_t choose_working_set(solver *s, double *values, size_t *order, bool may_drop) {
    memcpy(values, s->constants, s->all.columns * sizeof *values);
    es_add_product(values, 1, s->all, ES_TRANSPOSED, s->x);
    es_order_by_falling(values, s->all.columns, order);
    size_t broken = 0, added = 0;
    for (size_t k = 0; k < s->all.columns; k++) {
        broken += !s->is_working[k] && values[k] > 1e-4;
    }
    const size_t stride = 1 + broken / ROWS_PER_PASS;
    s->count = 0;
    for (size_t i = 0, seen = 0; i < s->all.columns; i++) {
        const size_t k = order[i];
        const bool joins = !s->is_working[k] && values[k] > 1e-4 && seen++ % stride == 0;
        added += joins;
        s->is_working[k] = joins || (s->is_working[k] && !(may_drop && values[k] < -0.1));
        if (s->is_working[k]) {
            s->working[s->count++] = k;
        }
    }
    /* NLopt returns its best feasible point, so the pass starts from one. */
    double excess = 0;
    for (size_t i = 0; i < s->count; i++) {
        excess = fmax(excess,
                      values[s->working[i]] / -es_column(s->all, s->working[i])[s->unknowns - 1]);
    }
    s->x[s->unknowns - 1] += excess;
    return added;
}

static bool run_slsqp(solver *s, const double *tolerances) {
    double cost = 0;
    s->optimiser = nlopt_create(NLOPT_LD_SLSQP, (unsigned)s->unknowns);
    nlopt_result result = NLOPT_OUT_OF_MEMORY;
    if (s->optimiser && nlopt_add_inequality_mconstraint(s->optimiser, (unsigned)s->count,
                                                         constraints, s, tolerances) > 0) {
        nlopt_set_min_objective(s->optimiser, objective, s);
        nlopt_set_lower_bounds(s->optimiser, s->low);
        nlopt_set_upper_bounds(s->optimiser, s->high);
        nlopt_set_ftol_rel(s->optimiser, 1e-6);
        nlopt_set_maxeval(s->optimiser, MOST_EVALUATIONS);
        result = nlopt_optimize(s->optimiser, s->x, &cost);
    }
    nlopt_destroy(s->optimiser);
    /* Rounding ends most runs on a linear problem; the point reached is checked by the caller. */
    return !s->cancelled &&
           (result != NLOPT_OUT_OF_MEMORY || es_fail(s->error, "out of memory for SQP"));
}

static void fill_unknowns(const solver *s) {
    const size_t n = s->program->segment_count;
    for (size_t j = 0; j < n; j++) {
        s->high[j] = s->program->segments[j].length;
        s->costs[j] = STEEPNESS * s->program->segments[j].cost;
    }
    s->low[n] = -INFINITY;
    s->high[n] = s->high[n + 1] = INFINITY;
    s->costs[n + 1] = STEEPNESS * FIRST_EXCESS_COST;
}

bool es_solve_sqp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                  es_solution *solution, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t n = program->segment_count + 2;
    const size_t m = 2 * es_linear_program_constraints(program);
    double *values = ES_NEW(&scratch, double, m), *tolerances = ES_NEW(&scratch, double, m);
    size_t *order = ES_NEW(&scratch, size_t, m);
    solver s = {.program = program,
                .progress = progress,
                .error = error,
                .unknowns = n,
                .x = ES_NEW(&scratch, double, n),
                .low = ES_NEW(&scratch, double, n),
                .high = ES_NEW(&scratch, double, n),
                .costs = ES_NEW(&scratch, double, n),
                .all = es_matrix_new(&scratch, n, m),
                .constants = ES_NEW(&scratch, double, m),
                .working = ES_NEW(&scratch, size_t, m),
                .is_working = ES_NEW(&scratch, bool, m)};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t k = 0; k < m; k++) {
        tolerances[k] = 1e-4;
    }
    fill_constraints(&s);
    fill_unknowns(&s);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        const bool dearer = s.x[n - 1] > 1e-3 && s.costs[n - 1] < STEEPNESS * LAST_EXCESS_COST;
        if (!choose_working_set(&s, values, order, pass < MOST_PASSES / 2) && !dearer) {
            break;
        }
        s.costs[n - 1] *= dearer ? 10 : 1;
        s.done = pass / (pass + 4.0);
        if (!run_slsqp(&s, tolerances)) {
            return false;
        }
    }
    *solution = (es_solution){0};
    return es_linear_program_finish(arena, program, s.x, 1e-3, solution, error);
}
