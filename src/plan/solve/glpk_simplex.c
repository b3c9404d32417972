/* GLPK keeps its hooks and its memory in an environment for each thread, and the only way out of
 * its errors frees that environment. So it runs on a thread of its own, and a host that uses GLPK
 * too never notices. */
#include "plan/solve/linear_program.h"

#include <glpk.h>
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>

#include "base/numeric.h"
#include "plan/solve/dual_simplex.h"

enum {
    ROWS_PER_PASS = 64,
    STEPS_BETWEEN_REPORTS = 200,
    MOST_REPORTS = 100,
};

/* Of a constraint's unit. GLPK's own is a tenth of it. */
#define TOLERANCE 1e-6
/* About a minute. */
#define MOST_OPERATIONS 1e11

typedef struct {
    const es_linear_program *program;
    es_basis_found basis;
    glp_prob *lp;
    bool *present; /* by constraint */
    double *excesses, *row, *entries;
    size_t *order;
    int *indices;
    int reports;
    es_solver_status status;
    /* The two threads take turns, so the rest needs no lock. */
    sem_t to_caller, to_solver;
    bool finished, cancelled, failed;
} solver;

static int glpk_standing(es_standing standing) {
    return standing == ES_BASIC ? GLP_BS : standing == ES_AT_LOW ? GLP_NL : GLP_NU;
}

static int glpk_bounds(double low, double high) {
    if (isinf(low)) {
        return isinf(high) ? GLP_FR : GLP_UP;
    }
    return low < high ? GLP_DB : GLP_FX;
}

/* GLPK counts from 1. */
static void add_row(solver *s, size_t constraint, es_standing standing) {
    const es_range bounds = es_linear_program_bounds(s->program, constraint);
    const int row = glp_add_rows(s->lp, 1);
    int length = 0;
    es_linear_program_row(s->program, constraint, s->row);
    for (size_t j = 0; j < s->program->unknowns; j++) {
        if (s->row[j] != 0) {
            length++;
            s->indices[length] = (int)j + 1;
            s->entries[length] = s->row[j];
        }
    }
    glp_set_mat_row(s->lp, row, length, s->indices, s->entries);
    glp_set_row_bnds(s->lp, row, glpk_bounds(bounds.low, bounds.high), bounds.low, bounds.high);
    glp_set_row_stat(s->lp, row, glpk_standing(standing));
    s->present[constraint] = true;
}

static void load_basis(solver *s) {
    const es_linear_program *program = s->program;
    glp_add_cols(s->lp, (int)program->unknowns);
    for (size_t j = 0; j < program->unknowns; j++) {
        const double low = program->low[j], high = program->high[j];
        glp_set_col_bnds(s->lp, (int)j + 1, glpk_bounds(low, high), low, high);
        glp_set_obj_coef(s->lp, (int)j + 1, program->costs[j]);
        glp_set_col_stat(s->lp, (int)j + 1, glpk_standing(s->basis.standings[j]));
    }
    for (size_t k = 0; k < program->constraints; k++) {
        const es_standing standing = s->basis.standings[program->unknowns + k];
        if (standing != ES_BASIC || k == 0) {
            add_row(s, k, standing);
        }
    }
}

/* Neighbours are violated alike, so a pass's rows are spread over all that are. */
static size_t add_violated_rows(solver *s) {
    const size_t count = s->program->constraints;
    size_t violated = 0;
    es_linear_program_excesses(s->program, s->basis.values, s->excesses);
    for (size_t k = 0; k < count; k++) {
        s->excesses[k] = s->present[k] ? 0 : s->excesses[k];
        violated += s->excesses[k] > 10 * TOLERANCE;
    }
    es_order_by_falling(s->excesses, count, s->order);
    for (size_t i = 0; i < violated; i += 1 + violated / ROWS_PER_PASS) {
        add_row(s, s->order[i], ES_BASIC);
    }
    return violated;
}

static void wait_for(sem_t *turn) {
    while (sem_wait(turn) != 0) {
    }
}

static es_solver_status optimise(solver *s) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = GLP_DUALP;
    settings.it_lim = STEPS_BETWEEN_REPORTS;
    int outcome = GLP_EITLIM;
    for (; outcome == GLP_EITLIM && s->reports < MOST_REPORTS && !s->cancelled; s->reports++) {
        outcome = glp_simplex(s->lp, &settings);
        sem_post(&s->to_caller);
        wait_for(&s->to_solver);
    }
    if (outcome != 0) {
        return outcome == GLP_EITLIM ? ES_OUT_OF_TIME : ES_STALLED;
    }
    const int status = glp_get_status(s->lp);
    return status == GLP_OPT ? ES_SOLVED : status == GLP_NOFEAS ? ES_INFEASIBLE : ES_STALLED;
}

/* If GLPK gives up, the last optimum stands. */
static void run_passes(solver *s) {
    s->lp = glp_create_prob();
    load_basis(s);
    do {
        s->status = optimise(s);
        for (size_t j = 0; s->status == ES_SOLVED && j < s->program->unknowns; j++) {
            s->basis.values[j] = glp_get_col_prim(s->lp, (int)j + 1);
        }
    } while (s->status == ES_SOLVED && add_violated_rows(s));
}

static int swallow_output(void *context, const char *text) {
    (void)context, (void)text;
    return 1;
}

/* GLPK aborts when it runs out of memory, unless its hook jumps away. */
static void escape(void *context) {
    longjmp(*(jmp_buf *)context, 1);
}

static void *run_thread(void *context) {
    solver *s = context;
    jmp_buf way_out;
    s->failed = true;
    if (glp_init_env() == 0) {
        if (setjmp(way_out) == 0) {
            glp_term_hook(swallow_output, NULL);
            glp_error_hook(escape, &way_out);
            run_passes(s);
            s->failed = false;
        }
        glp_free_env();
    }
    s->finished = true;
    sem_post(&s->to_caller);
    return NULL;
}

/* Progress is reported on the caller's thread. */
static bool run_glpk(solver *s, const es_progress *progress, es_error *error) {
    pthread_t thread;
    sem_init(&s->to_caller, 0, 0);
    sem_init(&s->to_solver, 0, 0);
    if (pthread_create(&thread, NULL, run_thread, s) == 0) {
        for (wait_for(&s->to_caller); !s->finished; wait_for(&s->to_caller)) {
            s->cancelled =
                s->cancelled || !es_progress_step(progress, "Linear program, finishing",
                                                  s->reports / (s->reports + 4.0), error);
            sem_post(&s->to_solver);
        }
        pthread_join(thread, NULL);
    }
    sem_destroy(&s->to_caller);
    sem_destroy(&s->to_solver);
    return !s->cancelled &&
           ((s->finished && !s->failed) ||
            es_fail(error, "the linear program failed, most likely for want of memory"));
}

bool es_solve_lp(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                 es_solution *solution, es_error *error) {
    ES_SCRATCH(scratch);
    solver s = {.program = program,
                .present = ES_NEW(&scratch, bool, program->constraints),
                .excesses = ES_NEW(&scratch, double, program->constraints),
                .order = ES_NEW(&scratch, size_t, program->constraints),
                .row = ES_NEW(&scratch, double, program->unknowns),
                .entries = ES_NEW(&scratch, double, program->unknowns + 1),
                .indices = ES_NEW(&scratch, int, program->unknowns + 1)};
    if (!es_arena_ok(&scratch, error) ||
        !es_dual_simplex(arena, program, TOLERANCE, MOST_OPERATIONS, progress, &s.basis, solution,
                         error)) {
        return false;
    }
    if (solution->status != ES_INFEASIBLE && program->unknowns > 0) {
        if (!run_glpk(&s, progress, error)) {
            return false;
        }
        solution->status = s.status;
    }
    return es_linear_program_finish(arena, program, s.basis.values, solution, error);
}
