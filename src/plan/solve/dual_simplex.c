#include "plan/solve/dual_simplex.h"

#include <string.h>

#include "base/numeric.h"

enum {
    /* More rows give each pivot a better choice, and make it dearer. */
    ROWS_PER_PASS = 96,
    PIVOTS_PER_PASS = 40,
    /* Only cycling takes this many for each constraint. */
    MOST_PIVOTS_PER_ROW = 50,
};

/* A smaller entry is rounding. */
#define LEAST_PIVOT 1e-7
/* Added to each cost, it breaks ties in favour of large pivots. */
#define TIE_BREAK 1e-9
/* Of a constraint's unit: where a draft stops. Whole pieces move the rows by far more. */
#define DRAFT_TOLERANCE 0.03
/* About a second. A program that takes longer lies near its floor, where the barrier is faster. */
#define DRAFT_OPERATIONS 2e9

typedef struct {
    double low, high, value;
    es_standing standing;
    bool present; /* in the tableau */
} variable;

/* basic = entries' nonbasic. The variables are the unknowns, then the constraints. */
typedef struct {
    const es_linear_program *program;
    double tolerance;
    size_t rows, columns;
    es_matrix entries; /* a column for each basic variable; `rows` of them are in use */
    variable *variables;
    size_t *basic, *nonbasic, *order;
    double *costs, *norms, *ratios, *shifts, *raw, *values, *excesses;
} tableau;

static double violation(const variable *v) {
    return v->value - es_clamp(v->value, v->low, v->high);
}

static void start(const tableau *t) {
    const es_linear_program *program = t->program;
    for (size_t j = 0; j < t->columns; j++) {
        const double low = program->low[j];
        t->variables[j] = (variable){low, program->high[j], isinf(low) ? 0 : low, ES_AT_LOW, true};
        t->costs[j] = program->costs[j];
        t->nonbasic[j] = j;
    }
}

/* Writes a constraint in terms of the nonbasic variables. */
static void add_row(tableau *t, size_t constraint) {
    double *entries = es_column(t->entries, t->rows);
    const es_range bounds = es_linear_program_bounds(t->program, constraint);
    es_linear_program_row(t->program, constraint, t->raw);
    for (size_t j = 0; j < t->columns; j++) {
        entries[j] = t->nonbasic[j] < t->columns ? t->raw[t->nonbasic[j]] : 0;
    }
    for (size_t row = 0; row < t->rows; row++) {
        if (t->basic[row] < t->columns) {
            es_add_scaled(entries, t->raw[t->basic[row]], es_column(t->entries, row), t->columns);
        }
    }
    t->variables[t->columns + constraint] =
        (variable){bounds.low, bounds.high, es_dot(t->raw, t->values, t->columns), ES_BASIC, true};
    t->norms[t->rows] = 1 + es_dot(entries, entries, t->columns);
    t->basic[t->rows++] = t->columns + constraint;
}

static void drop_slack_rows(tableau *t) {
    for (size_t row = t->rows; row-- > 0;) {
        variable *v = &t->variables[t->basic[row]];
        if (t->basic[row] >= t->columns && fabs(violation(v)) <= t->tolerance) {
            v->present = false;
            t->rows--;
            t->basic[row] = t->basic[t->rows];
            t->norms[row] = t->norms[t->rows];
            memmove(es_column(t->entries, row), es_column(t->entries, t->rows),
                    t->columns * sizeof(double));
        }
    }
}

/* Neighbours are violated alike, so the new rows are spread over all that are, the worse the
 * closer. */
static void renew_rows(tableau *t) {
    const size_t count = t->program->constraints;
    size_t violated = 0, waiting = 0;
    drop_slack_rows(t);
    for (size_t j = 0; j < t->columns; j++) {
        t->values[j] = t->variables[j].value;
    }
    es_linear_program_excesses(t->program, t->values, t->excesses);
    for (size_t row = 0; row < t->rows; row++) {
        waiting += t->basic[row] >= t->columns;
    }
    double total = 0;
    for (size_t k = 0; k < count; k++) {
        if (!t->variables[t->columns + k].present && t->excesses[k] > t->tolerance) {
            t->order[violated++] = k;
            total += t->excesses[k];
        }
    }
    const size_t room = ROWS_PER_PASS - es_min_size(waiting, ROWS_PER_PASS * 3 / 4);
    double credit = 0.5;
    for (size_t i = 0; i < violated && t->rows < t->entries.columns; i++) {
        credit += t->excesses[t->order[i]] / total * (double)room;
        if (credit >= 1 || violated <= room) {
            credit -= floor(credit);
            add_row(t, t->order[i]);
        }
    }
}

/* By steepest edge. Returns SIZE_MAX when every row of the tableau holds. */
static size_t choose_leaving(const tableau *t) {
    size_t best = SIZE_MAX;
    double steepest = 0;
    for (size_t row = 0; row < t->rows; row++) {
        const double excess = fabs(violation(&t->variables[t->basic[row]]));
        /* A piece can move the rows by hundreds of their units. */
        const double tolerance = t->basic[row] < t->columns ? t->tolerance / 100 : t->tolerance;
        if (excess > tolerance && excess * excess > steepest * t->norms[row]) {
            steepest = excess * excess / t->norms[row];
            best = row;
        }
    }
    return best;
}

static void shift_nonbasic(const tableau *t, size_t column, double shift) {
    t->variables[t->nonbasic[column]].value += shift;
    for (size_t row = 0; row < t->rows; row++) {
        t->variables[t->basic[row]].value += shift * es_column(t->entries, row)[column];
    }
}

/* The long-step ratio test: a variable whose whole range does not bring the row back goes to its
 * other bound, noted in `shifts`. Returns SIZE_MAX if nothing brings it back. */
static size_t choose_entering(const tableau *t, size_t row) {
    const double *entries = es_column(t->entries, row);
    const double excess = violation(&t->variables[t->basic[row]]);
    for (size_t j = 0; j < t->columns; j++) {
        const variable *v = &t->variables[t->nonbasic[j]];
        const bool free = isinf(v->low) && isinf(v->high);
        const bool helps = free || (entries[j] * excess < 0) == (v->standing == ES_AT_LOW);
        t->ratios[j] = helps && fabs(entries[j]) > LEAST_PIVOT
                           ? (fabs(t->costs[j]) + TIE_BREAK) / fabs(entries[j])
                           : INFINITY;
        t->shifts[j] = 0;
    }
    for (double left = fabs(excess);;) {
        size_t best = SIZE_MAX;
        double least = INFINITY;
        for (size_t j = 0; j < t->columns; j++) {
            if (t->ratios[j] < least) {
                least = t->ratios[j];
                best = j;
            }
        }
        if (best == SIZE_MAX) {
            return best;
        }
        const variable *v = &t->variables[t->nonbasic[best]];
        left -= fabs(entries[best]) * (v->high - v->low);
        if (left <= t->tolerance / 1000) {
            return best;
        }
        t->shifts[best] = v->standing == ES_AT_LOW ? v->high - v->low : v->low - v->high;
        t->ratios[best] = INFINITY;
    }
}

/* row += factor * pivot, returning the new squared norm from the same pass. Two halves at once hide
 * the latency of the sum. */
ES_VECTORISED static double eliminate(double *restrict row, const double *restrict pivot,
                                      double factor, size_t count) {
    const size_t half = count / 2;
    double norm = 0;
    if (count % 2) {
        row[count - 1] += factor * pivot[count - 1];
        norm = es_square(row[count - 1]);
    }
#pragma omp simd reduction(+ : norm)
    for (size_t j = 0; j < half; j++) {
        row[j] += factor * pivot[j];
        row[half + j] += factor * pivot[half + j];
        norm += row[j] * row[j] + row[half + j] * row[half + j];
    }
    return norm;
}

static double substitute(double *target, const double *pivot_row, size_t column, size_t count) {
    const double factor = target[column];
    target[column] = 0;
    return eliminate(target, pivot_row, factor, count);
}

static void pivot(const tableau *t, size_t row, size_t column) {
    double *entries = es_column(t->entries, row);
    variable *leaving = &t->variables[t->basic[row]];
    const bool above = leaving->value > leaving->high;
    for (size_t j = 0; j < t->columns; j++) {
        if (t->shifts[j] != 0) {
            t->variables[t->nonbasic[j]].standing = t->shifts[j] > 0 ? ES_AT_HIGH : ES_AT_LOW;
            shift_nonbasic(t, j, t->shifts[j]);
        }
    }
    const double bound = above ? leaving->high : leaving->low;
    shift_nonbasic(t, column, (bound - leaving->value) / entries[column]);
    leaving->value = bound;
    leaving->standing = above ? ES_AT_HIGH : ES_AT_LOW;
    t->variables[t->nonbasic[column]].standing = ES_BASIC;
    const size_t entering = t->nonbasic[column];
    t->nonbasic[column] = t->basic[row];
    t->basic[row] = entering;

    const double inverse = 1 / entries[column];
    entries[column] = -1;
    es_scale(entries, -inverse, t->columns);
    t->norms[row] = 1 + es_dot(entries, entries, t->columns);
    substitute(t->costs, entries, column, t->columns);
    for (size_t other = 0; other < t->rows; other++) {
        if (other != row) {
            t->norms[other] =
                1 + substitute(es_column(t->entries, other), entries, column, t->columns);
        }
    }
}

static bool iterate(tableau *t, double operations, const es_progress *progress,
                    es_solver_status *status, es_error *error) {
    const size_t most = MOST_PIVOTS_PER_ROW * (t->program->constraints + ROWS_PER_PASS);
    *status = ES_OUT_OF_TIME;
    for (size_t step = 0, renewed = 0; step < most && operations > 0; step++) {
        if (step == 0 || step >= renewed + PIVOTS_PER_PASS || choose_leaving(t) == SIZE_MAX) {
            renew_rows(t);
            renewed = step;
            if (!es_progress_step(progress, "Linear program",
                                  (double)step / (double)(step + t->columns), error)) {
                return false;
            }
        }
        const size_t row = choose_leaving(t);
        const size_t column = row == SIZE_MAX ? SIZE_MAX : choose_entering(t, row);
        if (column == SIZE_MAX) {
            *status = row == SIZE_MAX ? ES_SOLVED : ES_INFEASIBLE;
            break;
        }
        pivot(t, row, column);
        operations -= (double)(t->rows * t->columns);
    }
    return true;
}

bool es_dual_simplex(es_arena *arena, const es_linear_program *program, double tolerance,
                     double operations, const es_progress *progress, es_basis_found *basis,
                     es_solution *solution, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = program->constraints, columns = program->unknowns;
    /* Each basic unknown has taken the place of a constraint that binds. */
    const size_t rows =
        es_min_size(count, es_min_size(columns, ES_MAX_MATRIX_ENTRIES / (columns + 1)) +
                               4 * (size_t)ROWS_PER_PASS);
    tableau t = {.program = program,
                 .tolerance = tolerance,
                 .columns = columns,
                 .entries = es_matrix_new(&scratch, columns, rows),
                 .variables = ES_NEW(&scratch, variable, columns + count),
                 .basic = ES_NEW(&scratch, size_t, rows),
                 .nonbasic = ES_NEW(&scratch, size_t, columns),
                 .order = ES_NEW(&scratch, size_t, count),
                 .costs = ES_NEW(&scratch, double, columns),
                 .norms = ES_NEW(&scratch, double, rows),
                 .ratios = ES_NEW(&scratch, double, columns),
                 .shifts = ES_NEW(&scratch, double, columns),
                 .raw = ES_NEW(&scratch, double, columns),
                 .values = ES_NEW(arena, double, columns),
                 .excesses = ES_NEW(&scratch, double, count)};
    *basis = (es_basis_found){t.values, ES_NEW(arena, es_standing, columns + count)};
    *solution = (es_solution){.multipliers = ES_NEW(arena, double, count)};
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    start(&t);
    if (!iterate(&t, operations, progress, &solution->status, error)) {
        return false;
    }
    for (size_t i = 0; i < columns + count; i++) {
        basis->standings[i] = t.variables[i].standing;
    }
    for (size_t j = 0; j < columns; j++) {
        basis->values[j] = t.variables[j].value;
        if (t.nonbasic[j] >= columns) {
            const size_t k = t.nonbasic[j] - columns;
            solution->multipliers[k] = t.costs[j];
            if (k < program->goal->effect.rows && !program->goal->parts[program->part_of[k]].firm) {
                solution->slope += fabs(t.costs[j]);
            }
        }
    }
    return true;
}

bool es_draft_lp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                 es_solution *solution, es_error *error) {
    es_basis_found basis;
    return es_dual_simplex(arena, program, DRAFT_TOLERANCE, DRAFT_OPERATIONS, progress, &basis,
                           solution, error) &&
           es_linear_program_finish(arena, program, basis.values, solution, error);
}
