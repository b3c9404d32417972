#include "plan/program.h"

#include <glpk.h>
#include <setjmp.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

/* GLPK counts from 1. The first columns and rows are always there. */
enum {
    CENTRE = 1, /* of the band */
    EXCESS,     /* over half the band */
    LEVEL_UP,   /* by how much the bounds on B0 are missed */
    LEVEL_DOWN,
    OVER_BUDGET,
    FIRST_SEGMENT,
};
enum {
    LEVEL_ROW = 1,
    BUDGET_ROW,
    FIRST_CUT,
};
enum {
    BATCH = 32,
    STEPS_BETWEEN_REPORTS = 400,
    /* After this many passes nothing is dropped any more, so the passes must end. */
    PASSES_WITH_DROPS = 60,
};

/* A cut is the upper (2 row) or lower (2 row + 1) side of a goal's row, or, after those, the space
 * at a site. */
typedef struct {
    const es_program *program;
    glp_prob *lp;
    size_t side_count, cut_count;
    size_t *row_cuts, *column_segments; /* by GLPK's index */
    bool *cut_in, *segment_in;
    double *values, *rows, *multipliers, *site_multipliers, *prices;
    double *scores, *entries;
    size_t *order;
    int *indices;
    int batch;
} solver;

static size_t site_of(const solver *s, const es_segment *segment) {
    return segment->channel / s->program->room->magnet->axis_count;
}

static double side_sign(size_t cut) {
    return cut % 2 ? -1 : 1;
}

static double entry(const solver *s, size_t cut, const es_segment *segment) {
    if (cut >= s->side_count) {
        return cut - s->side_count == site_of(s, segment) ? segment->fill : 0;
    }
    return side_sign(cut) * segment->moment *
           es_column(s->program->goal->effect, segment->channel)[cut / 2];
}

static void put(solver *s, int *length, int index, double value) {
    if (fabs(value) > 1e-12) {
        s->indices[++*length] = index;
        s->entries[*length] = value;
    }
}

static void add_cut(solver *s, size_t cut) {
    const es_program *program = s->program;
    const int row = glp_add_rows(s->lp, 1);
    const bool side = cut < s->side_count;
    int length = 0;
    put(s, &length, CENTRE, side ? -side_sign(cut) : 0);
    put(s, &length, EXCESS, side ? -1 : 0);
    for (int column = FIRST_SEGMENT; column <= glp_get_num_cols(s->lp); column++) {
        put(s, &length, column, entry(s, cut, &program->segments[s->column_segments[column]]));
    }
    glp_set_mat_row(s->lp, row, length, s->indices, s->entries);
    glp_set_row_bnds(s->lp, row, GLP_UP, 0,
                     side ? program->band / 2 - side_sign(cut) * program->goal->now[cut / 2]
                          : fmax(program->space[cut - s->side_count], 0));
    s->row_cuts[row] = cut;
    s->cut_in[cut] = true;
}

static void add_segment(solver *s, size_t index) {
    const es_segment *segment = &s->program->segments[index];
    const int column = glp_add_cols(s->lp, 1);
    int length = 0;
    put(s, &length, LEVEL_ROW, segment->moment * s->program->goal->level[segment->channel]);
    put(s, &length, BUDGET_ROW, segment->load);
    for (int row = FIRST_CUT; row <= glp_get_num_rows(s->lp); row++) {
        put(s, &length, row, entry(s, s->row_cuts[row], segment));
    }
    glp_set_mat_col(s->lp, column, length, s->indices, s->entries);
    glp_set_col_bnds(s->lp, column, GLP_DB, 0, segment->length);
    glp_set_obj_coef(s->lp, column, segment->cost);
    s->column_segments[column] = index;
    s->segment_in[index] = true;
}

static void set_up(solver *s) {
    const es_program *program = s->program;
    const es_goal *goal = program->goal;
    glp_add_rows(s->lp, FIRST_CUT - 1);
    glp_add_cols(s->lp, FIRST_SEGMENT - 1);
    glp_set_row_bnds(s->lp, LEVEL_ROW, isfinite(goal->level_low) ? GLP_DB : GLP_FR, goal->level_low,
                     goal->level_high);
    glp_set_row_bnds(s->lp, BUDGET_ROW, isfinite(program->budget) ? GLP_UP : GLP_FR, 0,
                     program->budget);
    glp_set_mat_row(s->lp, LEVEL_ROW, 2, (int[]){0, LEVEL_UP, LEVEL_DOWN}, (double[]){0, -1, 1});
    glp_set_mat_row(s->lp, BUDGET_ROW, 1, (int[]){0, OVER_BUDGET}, (double[]){0, -1});
    glp_set_col_bnds(s->lp, CENTRE, goal->floating ? GLP_FR : GLP_FX, 0, 0);
    for (int column = EXCESS; column < FIRST_SEGMENT; column++) {
        glp_set_col_bnds(s->lp, column, GLP_LO, 0, 0);
        glp_set_obj_coef(s->lp, column,
                         program->excess_cost * (column == OVER_BUDGET ? 100 * program->band : 2));
    }
}

static void read_solution(solver *s) {
    const es_program *program = s->program;
    const es_matrix effect = program->goal->effect;
    memset(s->values, 0, program->segment_count * sizeof(double));
    memset(s->multipliers, 0, effect.rows * sizeof(double));
    memset(s->site_multipliers, 0, program->room->magnet->site_count * sizeof(double));
    memcpy(s->rows, program->goal->now, effect.rows * sizeof(double));
    for (int column = FIRST_SEGMENT; column <= glp_get_num_cols(s->lp); column++) {
        const es_segment *segment = &program->segments[s->column_segments[column]];
        const double value = s->values[s->column_segments[column]] =
            glp_get_col_prim(s->lp, column);
        es_add_scaled(s->rows, value * segment->moment, es_column(effect, segment->channel),
                      effect.rows);
    }
    for (int row = FIRST_CUT; row <= glp_get_num_rows(s->lp); row++) {
        const size_t cut = s->row_cuts[row];
        if (cut < s->side_count) {
            s->multipliers[cut / 2] -= side_sign(cut) * glp_get_row_dual(s->lp, row);
        } else {
            s->site_multipliers[cut - s->side_count] = -glp_get_row_dual(s->lp, row);
        }
    }
    es_apply(s->prices, effect, ES_TRANSPOSED, s->multipliers);
}

/* Adds a batch from among those with a positive score. Neighbours score alike and say the same
 * thing, so the batch is spread over several times as many. Returns how many it added. */
static int add_best(solver *s, size_t count, void (*add)(solver *s, size_t index)) {
    size_t positive = 0;
    for (size_t i = 0; i < count; i++) {
        positive += s->scores[i] > 0;
    }
    if (positive) {
        es_order_by_falling(s->scores, count, s->order);
    }
    const size_t stride = (size_t)es_clamp((double)positive / s->batch, 1, 6);
    int added = 0;
    for (size_t i = 0; i < positive && added < s->batch; i += stride, added++) {
        add(s, s->order[i]);
    }
    return added;
}

static int add_violated_cuts(solver *s) {
    const es_program *program = s->program;
    const double centre = glp_get_col_prim(s->lp, CENTRE);
    const double half = (program->band / 2 + glp_get_col_prim(s->lp, EXCESS)) * (1 + 1e-6);
    for (size_t cut = 0; cut < s->cut_count; cut++) {
        s->scores[cut] = cut < s->side_count
                             ? side_sign(cut) * (s->rows[cut / 2] - centre) / half - 1
                             : -fmax(program->space[cut - s->side_count], 0) - 1e-6;
    }
    for (size_t i = 0; program->space && i < program->segment_count; i++) {
        s->scores[s->side_count + site_of(s, &program->segments[i])] +=
            s->values[i] * program->segments[i].fill;
    }
    for (size_t cut = 0; cut < s->cut_count; cut++) {
        s->scores[cut] = s->cut_in[cut] ? 0 : s->scores[cut];
    }
    return add_best(s, s->cut_count, add_cut);
}

static int add_promising_segments(solver *s) {
    const es_program *program = s->program;
    const double level = glp_get_row_dual(s->lp, LEVEL_ROW),
                 budget = glp_get_row_dual(s->lp, BUDGET_ROW);
    for (size_t i = 0; i < program->segment_count; i++) {
        const es_segment *segment = &program->segments[i];
        const double price =
            s->prices[segment->channel] - level * program->goal->level[segment->channel];
        const double reduced = segment->cost + segment->moment * price - budget * segment->load +
                               s->site_multipliers[site_of(s, segment)] * segment->fill;
        s->scores[i] = s->segment_in[i] ? 0 : -reduced / segment->cost - 1e-6;
    }
    return add_best(s, program->segment_count, add_segment);
}

/* Cuts that are slack and segments that are idle only slow the next pass. */
static void drop_unused(solver *s) {
    int dropped = 0, kept = FIRST_CUT;
    for (int row = FIRST_CUT; row <= glp_get_num_rows(s->lp); row++) {
        const double slack = glp_get_row_ub(s->lp, row) - glp_get_row_prim(s->lp, row);
        if (glp_get_row_stat(s->lp, row) == GLP_BS && slack > 0.1 * s->program->band) {
            s->cut_in[s->row_cuts[row]] = false;
            s->indices[++dropped] = row;
        } else {
            s->row_cuts[kept++] = s->row_cuts[row];
        }
    }
    if (dropped) {
        glp_del_rows(s->lp, dropped, s->indices);
    }
    dropped = 0, kept = FIRST_SEGMENT;
    for (int column = FIRST_SEGMENT; column <= glp_get_num_cols(s->lp); column++) {
        if (glp_get_col_stat(s->lp, column) == GLP_NL &&
            glp_get_col_dual(s->lp, column) > 0.3 * glp_get_obj_coef(s->lp, column)) {
            s->segment_in[s->column_segments[column]] = false;
            s->indices[++dropped] = column;
        } else {
            s->column_segments[kept++] = s->column_segments[column];
        }
    }
    if (dropped) {
        glp_del_cols(s->lp, dropped, s->indices);
    }
}

static bool optimise(solver *s, int method, double done, const es_progress *progress,
                     es_error *error) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = method;
    settings.it_lim = STEPS_BETWEEN_REPORTS;
    for (int restarts = 0, calls = 0; restarts < 3 && calls < 200; calls++) {
        if (!es_progress_step(progress, "Linear program", done, error)) {
            return false;
        }
        const int outcome = glp_simplex(s->lp, &settings);
        if (outcome == 0 && glp_get_status(s->lp) == GLP_OPT) {
            read_solution(s);
            return true;
        }
        if (outcome != GLP_EITLIM) {
            glp_std_basis(s->lp);
            settings.meth = restarts++ ? GLP_PRIMAL : GLP_DUALP;
        }
    }
    return es_fail(error, "the linear program is numerically unstable; try a wider target");
}

static bool run_passes(solver *s, const es_progress *progress, es_error *error) {
    set_up(s);
    if (!optimise(s, GLP_PRIMAL, 0, progress, error)) {
        return false;
    }
    for (int pass = 0;; pass++) {
        const double done = pass / (pass + 10.0);
        const int cuts = add_violated_cuts(s);
        if (cuts && !optimise(s, GLP_DUALP, done, progress, error)) {
            return false;
        }
        const int segments = add_promising_segments(s);
        if (segments && !optimise(s, GLP_PRIMAL, done, progress, error)) {
            return false;
        }
        if (!cuts && !segments) {
            return true;
        }
        if (pass < PASSES_WITH_DROPS) {
            drop_unused(s);
        }
    }
}

static int swallow_output(void *context, const char *text) {
    (void)context, (void)text;
    return 1;
}

/* GLPK aborts when it runs out of memory, unless its hook jumps away. */
static void escape(void *context) {
    longjmp(*(jmp_buf *)context, 1);
}

static bool run_guarded(solver *s, const es_progress *progress, es_solution *solution,
                        es_error *error) {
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
    const bool solved = run_passes(s, progress, error);
    solution->level_binds = solved && fabs(glp_get_row_dual(s->lp, LEVEL_ROW)) > 1e-9;
    solution->budget_binds = solved && fabs(glp_get_row_dual(s->lp, BUDGET_ROW)) > 1e-9;
    glp_delete_prob(s->lp);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    if (started == 0) {
        glp_free_env();
    }
    return solved;
}

bool es_solve_lp(es_arena *arena, const es_program *program, const es_progress *progress,
                 es_solution *solution, es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix effect = program->goal->effect;
    const size_t sites = program->room->magnet->site_count, segments = program->segment_count;
    const size_t cuts = 2 * effect.rows + (program->space ? sites : 0);
    const size_t longest = es_max_size(cuts, segments) + FIRST_SEGMENT;
    *solution = (es_solution){.multipliers = ES_NEW(arena, double, effect.rows)};
    solver s = {.program = program,
                .side_count = 2 * effect.rows,
                .cut_count = cuts,
                .row_cuts = ES_NEW(&scratch, size_t, cuts + FIRST_CUT),
                .column_segments = ES_NEW(&scratch, size_t, segments + FIRST_SEGMENT),
                .cut_in = ES_NEW(&scratch, bool, cuts),
                .segment_in = ES_NEW(&scratch, bool, segments),
                .values = ES_NEW(&scratch, double, segments),
                .rows = ES_NEW(&scratch, double, effect.rows),
                .multipliers = solution->multipliers,
                .site_multipliers = ES_NEW(&scratch, double, sites),
                .prices = ES_NEW(&scratch, double, effect.columns),
                .scores = ES_NEW(&scratch, double, longest),
                .entries = ES_NEW(&scratch, double, longest),
                .order = ES_NEW(&scratch, size_t, longest),
                .indices = ES_NEW(&scratch, int, longest),
                .batch = BATCH};
    return es_arena_ok(&scratch, error) && es_arena_ok(arena, error) &&
           run_guarded(&s, progress, solution, error) &&
           es_program_finish(arena, program, s.values, solution, error);
}
