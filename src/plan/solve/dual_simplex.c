#include "plan/solve/dual_simplex.h"

#include <string.h>

#include "base/numeric.h"

enum {
    MOST_ROWS = 1536,
    PIVOTS_PER_ROW = 30,
};

#define LEAST_PIVOT 1e-7
/* A band that cannot be met is widened by this much more than is proved necessary. */
#define SPARE 0.015

typedef struct {
    double low, high, value;
    double stretch; /* how far each bound moves as the band is widened */
    es_status status;
} variable;

/* basic = entries' nonbasic. The variables are the segments, the centre, then the constraints. */
typedef struct {
    const es_linear_program *program;
    size_t rows, columns;
    es_matrix entries; /* a column for each basic variable */
    variable *variables;
    size_t *basic, *nonbasic, *constraints;
    double *costs, *norms, *ratios, *shifts;
    double widening;
} tableau;

static void fill_row(const tableau *t, size_t row, size_t constraint) {
    const es_linear_program *program = t->program;
    const es_goal *goal = program->goal;
    const size_t count = goal->effect.rows;
    double *entries = es_column(t->entries, row);
    variable *v = &t->variables[t->columns + row];
    for (size_t j = 0; j < program->segment_count; j++) {
        entries[j] = es_linear_program_entry(program, constraint, j);
    }
    entries[program->segment_count] = constraint < count && goal->floating ? -1 : 0;
    const es_range bounds = es_linear_program_bounds(program, constraint, 0);
    *v = (variable){bounds.low, bounds.high, 0, es_linear_program_stretch(program, constraint),
                    ES_BASIC};
    t->basic[row] = t->columns + row;
    t->constraints[row] = constraint;
    t->norms[row] = 1 + es_dot(entries, entries, t->columns);
}

static void start(const tableau *t) {
    const es_linear_program *program = t->program;
    const size_t count = program->goal->effect.rows, sampled = t->rows - 2;
    for (size_t j = 0; j < t->columns; j++) {
        const bool centre = j == program->segment_count;
        t->variables[j] =
            (variable){centre ? -INFINITY : 0, centre ? INFINITY : program->segments[j].length, 0,
                       0, ES_AT_LOW};
        t->costs[j] = centre ? 0 : program->segments[j].cost;
        t->nonbasic[j] = j;
    }
    for (size_t row = 0; row < t->rows; row++) {
        fill_row(t, row, row < sampled ? row * count / sampled : count + row - sampled);
    }
}

static double violation(const variable *v) {
    return v->value > v->high ? v->value - v->high : v->value < v->low ? v->value - v->low : 0;
}

/* By steepest edge. Returns SIZE_MAX when the basis is feasible. */
static size_t choose_leaving(const tableau *t, double tolerance) {
    size_t best = SIZE_MAX;
    double steepest = 0;
    for (size_t row = 0; row < t->rows; row++) {
        const variable *v = &t->variables[t->basic[row]];
        const double excess = fabs(violation(v));
        if (excess > tolerance * (v->stretch > 0 ? v->stretch * t->program->band : 0.1) &&
            excess * excess > steepest * t->norms[row]) {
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

/* The long-step ratio test: a variable whose whole range does not mend the row goes to its other
 * bound, noted in `shifts`. Returns SIZE_MAX if nothing mends it, with what is `left`. */
static size_t choose_entering(const tableau *t, size_t row, double *left) {
    const double *entries = es_column(t->entries, row);
    const double excess = violation(&t->variables[t->basic[row]]);
    for (size_t j = 0; j < t->columns; j++) {
        const variable *v = &t->variables[t->nonbasic[j]];
        const bool free = isinf(v->low) && isinf(v->high);
        const bool helps = free || (entries[j] * excess < 0) == (v->status == ES_AT_LOW);
        /* The small constant breaks ties in favour of large pivots. */
        t->ratios[j] = helps && fabs(entries[j]) > LEAST_PIVOT
                           ? (fabs(t->costs[j]) + 1e-9) / fabs(entries[j])
                           : INFINITY;
        t->shifts[j] = 0;
    }
    for (*left = fabs(excess);;) {
        size_t best = 0;
        for (size_t j = 1; j < t->columns; j++) {
            best = t->ratios[j] < t->ratios[best] ? j : best;
        }
        const variable *v = &t->variables[t->nonbasic[best]];
        if (isinf(t->ratios[best]) || fabs(entries[best]) * (v->high - v->low) >= *left) {
            return isinf(t->ratios[best]) ? SIZE_MAX : best;
        }
        *left -= fabs(entries[best]) * (v->high - v->low);
        t->shifts[best] = v->status == ES_AT_LOW ? v->high - v->low : v->low - v->high;
        t->ratios[best] = INFINITY;
    }
}

/* row += factor * pivot, returning the new squared norm from the same pass. */
ES_VECTORISED static double eliminate(double *restrict row, const double *restrict pivot,
                                      double factor, size_t count) {
    const size_t half = count / 2;
    double norm = count % 2 ? es_square(row[count - 1] += factor * pivot[count - 1]) : 0;
#pragma omp simd reduction(+ : norm)
    for (size_t j = 0; j < half; j++) {
        const double a = row[j] += factor * pivot[j], b = row[half + j] += factor * pivot[half + j];
        norm += a * a + b * b;
    }
    return norm;
}

static void pivot(const tableau *t, size_t row, size_t column) {
    double *entries = es_column(t->entries, row);
    variable *leaving = &t->variables[t->basic[row]];
    const bool above = leaving->value > leaving->high;
    for (size_t j = 0; j < t->columns; j++) {
        if (t->shifts[j] != 0) {
            t->variables[t->nonbasic[j]].status = t->shifts[j] > 0 ? ES_AT_HIGH : ES_AT_LOW;
            shift_nonbasic(t, j, t->shifts[j]);
        }
    }
    shift_nonbasic(t, column,
                   ((above ? leaving->high : leaving->low) - leaving->value) / entries[column]);
    leaving->status = above ? ES_AT_HIGH : ES_AT_LOW;
    t->variables[t->nonbasic[column]].status = ES_BASIC;
    const size_t entering = t->nonbasic[column];
    t->nonbasic[column] = t->basic[row];
    t->basic[row] = entering;

    const double inverse = 1 / entries[column];
    entries[column] = -1;
    es_scale(entries, -inverse, t->columns);
    t->norms[row] = 1 + es_dot(entries, entries, t->columns);
    for (size_t other = 0; other <= t->rows; other++) {
        double *target = other < t->rows ? es_column(t->entries, other) : t->costs;
        if (other != row) {
            const double factor = target[column];
            target[column] = 0;
            t->norms[other] = 1 + eliminate(target, entries, factor, t->columns);
        }
    }
}

static void note_proof(const tableau *t, size_t index, double weight, es_solution *solution) {
    const size_t count = t->program->goal->effect.rows;
    if (index >= t->columns && fabs(weight) > LEAST_PIVOT) {
        const size_t constraint = t->constraints[index - t->columns];
        solution->level_binds |= constraint == count;
        solution->budget_binds |= constraint == count + 1;
        if (constraint < count) {
            solution->multipliers[constraint] = weight;
        }
    }
}

/* The row proves that the band cannot be met, and says by how much. The basis stays dual feasible
 * while the bounds move. */
static void widen(tableau *t, size_t row, double left, es_solution *solution) {
    const double *entries = es_column(t->entries, row);
    const double sign = violation(&t->variables[t->basic[row]]) > 0 ? 1 : -1;
    double give = t->variables[t->basic[row]].stretch + 1e-12;
    memset(solution->multipliers, 0, t->program->goal->effect.rows * sizeof(double));
    solution->level_binds = solution->budget_binds = false;
    note_proof(t, t->basic[row], sign, solution);
    for (size_t j = 0; j < t->columns; j++) {
        give += fabs(entries[j]) * t->variables[t->nonbasic[j]].stretch;
        note_proof(t, t->nonbasic[j], -sign * entries[j], solution);
    }
    const double step = left / give * (1 + SPARE) + SPARE * (t->program->band / 2 + t->widening);
    t->widening += step;
    for (size_t i = 0; i < t->columns + t->rows; i++) {
        t->variables[i].low -= step * t->variables[i].stretch;
        t->variables[i].high += step * t->variables[i].stretch;
    }
    for (size_t j = 0; j < t->columns; j++) {
        const variable *v = &t->variables[t->nonbasic[j]];
        if (v->stretch > 0) {
            shift_nonbasic(t, j, (v->status == ES_AT_HIGH ? step : -step) * v->stretch);
        }
    }
}

static void write_basis(const tableau *t, es_basis *basis) {
    const size_t segments = t->program->segment_count;
    for (size_t j = 0; j < segments; j++) {
        basis->values[j] = es_clamp(t->variables[j].value, 0, t->variables[j].high);
        basis->segments[j] = t->variables[j].status;
    }
    for (size_t row = 0; row < t->rows; row++) {
        basis->constraints[t->constraints[row]] = t->variables[t->columns + row].status;
    }
    basis->centre = t->variables[segments].status;
    basis->widening = t->widening;
}

bool es_crash_basis(es_arena *arena, const es_linear_program *program, double tolerance,
                    const es_progress *progress, es_basis *basis, es_solution *solution,
                    es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = program->goal->effect.rows;
    const size_t rows = es_min_size(count, MOST_ROWS) + 2, columns = program->segment_count + 1;
    tableau t = {.program = program,
                 .rows = rows,
                 .columns = columns,
                 .entries = es_matrix_new(&scratch, columns, rows),
                 .variables = ES_NEW(&scratch, variable, rows + columns),
                 .basic = ES_NEW(&scratch, size_t, rows),
                 .nonbasic = ES_NEW(&scratch, size_t, columns),
                 .constraints = ES_NEW(&scratch, size_t, rows),
                 .costs = ES_NEW(&scratch, double, columns),
                 .norms = ES_NEW(&scratch, double, rows + 1),
                 .ratios = ES_NEW(&scratch, double, columns),
                 .shifts = ES_NEW(&scratch, double, columns)};
    *basis = (es_basis){.values = ES_NEW(arena, double, columns),
                        .segments = ES_NEW(arena, es_status, columns),
                        .constraints = ES_NEW(arena, es_status, count + 2)};
    *solution = (es_solution){.multipliers = ES_NEW(arena, double, count)};
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    start(&t);
    for (size_t step = 0; step < PIVOTS_PER_ROW * (rows + 100); step++) {
        const size_t row = choose_leaving(&t, tolerance);
        if (row == SIZE_MAX) {
            break;
        }
        if (step % 16 == 0 && !es_progress_step(progress, "Linear program",
                                                (double)step / (double)(step + rows), error)) {
            return false;
        }
        double left = 0;
        const size_t column = choose_entering(&t, row, &left);
        if (column == SIZE_MAX) {
            widen(&t, row, left, solution);
        } else {
            pivot(&t, row, column);
        }
    }
    write_basis(&t, basis);
    return true;
}
