#include "plan/solve/linear_program.h"

#include <glpk.h>
#include <setjmp.h>
#include <string.h>

#include "base/numeric.h"
#include "plan/solve/dual_simplex.h"

/* GLPK counts from 1. The segments follow these columns. */
enum {
    CENTRE = 1,
    FIRST_SEGMENT,
};
enum {
    ROWS_PER_PASS = 64,
    STEPS_BETWEEN_REPORTS = 200,
    MOST_REPORTS = 100,
};

/* Of the band: where the crash stops for a draft, and where it stops for GLPK to finish. */
#define DRAFT_TOLERANCE 0.02
#define TOLERANCE 1e-6

typedef struct {
    const es_linear_program *program;
    const es_progress *progress;
    es_basis basis;
    glp_prob *lp;
    bool *present; /* by constraint */
    double *values, *activities, *scores, *entries;
    size_t *order;
    int *indices;
    int reports;
} solver;

static int glpk_status(es_status status) {
    return status == ES_BASIC ? GLP_BS : status == ES_AT_LOW ? GLP_NL : GLP_NU;
}

static void add_row(solver *s, size_t constraint, es_status status) {
    const es_linear_program *program = s->program;
    const es_range bounds = es_linear_program_bounds(program, constraint, s->basis.widening);
    const int row = glp_add_rows(s->lp, 1);
    int length = 0;
    for (int column = CENTRE; column <= glp_get_num_cols(s->lp); column++) {
        const double entry =
            column == CENTRE
                ? -(constraint < program->goal->effect.rows)
                : es_linear_program_entry(program, constraint, (size_t)(column - FIRST_SEGMENT));
        if (entry != 0) {
            s->indices[++length] = column;
            s->entries[length] = entry;
        }
    }
    glp_set_mat_row(s->lp, row, length, s->indices, s->entries);
    glp_set_row_bnds(s->lp, row,
                     isfinite(bounds.low)    ? GLP_DB
                     : isfinite(bounds.high) ? GLP_UP
                                             : GLP_FR,
                     bounds.low, bounds.high);
    glp_set_row_stat(s->lp, row, glpk_status(status));
    s->present[constraint] = true;
}

static void load_basis(solver *s) {
    const es_linear_program *program = s->program;
    const size_t rows = program->goal->effect.rows;
    glp_add_cols(s->lp, (int)program->segment_count + 1);
    glp_set_col_bnds(s->lp, CENTRE, program->goal->floating ? GLP_FR : GLP_FX, 0, 0);
    glp_set_col_stat(s->lp, CENTRE, glpk_status(s->basis.centre));
    for (size_t j = 0; j < program->segment_count; j++) {
        const int column = FIRST_SEGMENT + (int)j;
        glp_set_col_bnds(s->lp, column, GLP_DB, 0, program->segments[j].length);
        glp_set_obj_coef(s->lp, column, program->segments[j].cost);
        glp_set_col_stat(s->lp, column, glpk_status(s->basis.segments[j]));
    }
    for (size_t constraint = 0; constraint < rows + 2; constraint++) {
        if (constraint >= rows || s->basis.constraints[constraint] != ES_BASIC) {
            add_row(s, constraint, s->basis.constraints[constraint]);
        }
    }
}

/* Neighbours are violated alike, so a pass's rows are spread over all that are. */
static size_t add_violated_rows(solver *s) {
    const es_linear_program *program = s->program;
    const size_t count = es_linear_program_constraints(program);
    size_t violated = 0;
    es_linear_program_activities(program, s->values, s->activities);
    for (size_t k = 0; k < count; k++) {
        const es_range bounds = es_linear_program_bounds(program, k, s->basis.widening);
        const double activity =
            s->activities[k] -
            (k < program->goal->effect.rows ? glp_get_col_prim(s->lp, CENTRE) : 0);
        s->scores[k] = s->present[k] ? 0 : fmax(activity - bounds.high, bounds.low - activity);
        violated += s->scores[k] > 10 * TOLERANCE * fmin(program->band, 100);
    }
    es_order_by_falling(s->scores, count, s->order);
    for (size_t i = 0; i < violated; i += 1 + violated / ROWS_PER_PASS) {
        add_row(s, s->order[i], ES_BASIC);
    }
    return violated;
}

/* Leaves `optimal` false if GLPK gives up. */
static bool optimise(solver *s, bool *optimal, es_error *error) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = GLP_DUALP;
    settings.it_lim = STEPS_BETWEEN_REPORTS;
    int outcome = GLP_EITLIM;
    for (; outcome == GLP_EITLIM && s->reports < MOST_REPORTS; s->reports++) {
        if (!es_progress_step(s->progress, "Linear program, finishing",
                              s->reports / (s->reports + 4.0), error)) {
            return false;
        }
        outcome = glp_simplex(s->lp, &settings);
    }
    *optimal = outcome == 0 && glp_get_status(s->lp) == GLP_OPT;
    return true;
}

/* The rows that the crash left out may make the band impossible; the last optimum then stands. */
static bool run_passes(solver *s, es_error *error) {
    bool optimal = true;
    load_basis(s);
    do {
        if (!optimise(s, &optimal, error)) {
            return false;
        }
        for (size_t j = 0; optimal && j < s->program->segment_count; j++) {
            s->values[j] = glp_get_col_prim(s->lp, FIRST_SEGMENT + (int)j);
        }
    } while (optimal && add_violated_rows(s));
    return true;
}

static int swallow_output(void *context, const char *text) {
    (void)context, (void)text;
    return 1;
}

/* GLPK aborts when it runs out of memory, unless its hook jumps away. */
static void escape(void *context) {
    longjmp(*(jmp_buf *)context, 1);
}

static bool run_guarded(solver *s, es_error *error) {
    jmp_buf way_out;
    const int started = glp_init_env();
    if (started > 1) {
        return es_fail(error, "out of memory for the linear program");
    }
    if (setjmp(way_out)) {
        glp_free_env();
        return es_fail(error, "the linear program failed, most likely for want of memory");
    }
    glp_term_hook(swallow_output, NULL);
    glp_error_hook(escape, &way_out);
    s->lp = glp_create_prob();
    const bool solved = run_passes(s, error);
    glp_delete_prob(s->lp);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    if (started == 0) {
        glp_free_env();
    }
    return solved;
}

bool es_draft_lp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                 es_solution *solution, es_error *error) {
    es_basis basis;
    return es_crash_basis(arena, program, DRAFT_TOLERANCE, progress, &basis, solution, error) &&
           es_linear_program_finish(arena, program, basis.values, DRAFT_TOLERANCE, solution, error);
}

bool es_solve_lp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                 es_solution *solution, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = es_linear_program_constraints(program),
                 columns = program->segment_count + FIRST_SEGMENT;
    solver s = {.program = program,
                .progress = progress,
                .present = ES_NEW(&scratch, bool, count),
                .activities = ES_NEW(&scratch, double, count),
                .scores = ES_NEW(&scratch, double, count),
                .order = ES_NEW(&scratch, size_t, count),
                .entries = ES_NEW(&scratch, double, columns),
                .indices = ES_NEW(&scratch, int, columns)};
    if (!es_arena_ok(&scratch, error) ||
        !es_crash_basis(arena, program, TOLERANCE, progress, &s.basis, solution, error)) {
        return false;
    }
    s.values = s.basis.values;
    return run_guarded(&s, error) &&
           es_linear_program_finish(arena, program, s.values, 1e-3, solution, error);
}
