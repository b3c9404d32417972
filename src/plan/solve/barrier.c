#include "plan/solve/barrier.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/solve/cone.h"
#include "plan/solve/newton_system.h"

enum {
    /* Twice what the hardest programs take. */
    MOST_STEPS = 80,
};

/* A step goes this share of the way to the edge. */
#define STEP_SHARE 0.985
/* The least material is found to this share, and the goal is met to this share of its limits. */
#define MATERIAL_GAP 0.01
#define WIDENING_MET 0.002
/* Doubling the goal's limits costs as much as this many times all that the pockets hold. */
#define WIDENING_COST 10.0
/* Of a constraint's unit: rows that the start broke count as restored below this. */
#define RESTORED 1e-4
/* A limit binds if dropping it would lower the floor by this share, to first order. */
#define BINDS 0.02

typedef struct {
    es_conic_form form;
    es_newton_system system;
    double *z, *costs, *z_step, *dual_miss;
    double *slack, *dual, *slack_step, *dual_step, *slack_miss;
    double *scales, *directions, *scaled, *wanted, *work;
    double broken; /* the largest of slack_miss */
} barrier;

/* Plain slacks are cones of size 1. */
static size_t cone_count(const barrier *b) {
    return b->form.plain + b->form.cone_count;
}

static size_t cone_size(const barrier *b, size_t cone) {
    return cone < b->form.plain ? 1 : b->form.cone_sizes[cone - b->form.plain];
}

static void find_misses(barrier *b) {
    es_conic_apply(&b->form, b->z, b->slack_miss);
    b->broken = 0;
    for (size_t k = 0; k < b->form.slacks; k++) {
        b->slack_miss[k] += b->form.offsets[k] - b->slack[k];
        b->broken = fmax(b->broken, fabs(b->slack_miss[k]));
    }
    es_conic_apply_transposed(&b->form, b->dual, b->dual_miss);
    for (size_t j = 0; j < b->form.unknowns; j++) {
        b->dual_miss[j] = b->costs[j] - b->dual_miss[j];
    }
}

/* On the central path of a problem in which the limits have the room that they lack. */
static void start(barrier *b) {
    const es_conic_form *form = &b->form;
    const size_t last = form->unknowns - 1, first_bound = 2 * form->linear;
    const double heat = b->costs[last] * b->z[last] / (double)(first_bound + form->cone_count);
    es_conic_apply(form, b->z, b->slack);
    es_add_scaled(b->slack, 1, form->offsets, form->slacks);
    for (size_t c = 0, k = 0; c < cone_count(b); k += cone_size(b, c++)) {
        if (c < first_bound || (c >= first_bound + 2 * form->unknowns && c < form->plain)) {
            b->slack[k] = fmax(fabs(b->slack[k]), 1);
        }
        b->dual[k] = heat;
        es_cone_divide(b->slack + k, cone_size(b, c), b->dual + k);
    }
    find_misses(b);
    /* The duals of the bounds make up what the others miss. */
    for (size_t j = 0; j < form->unknowns; j++) {
        b->dual[first_bound + j] += fmax(b->dual_miss[j], 0);
        b->dual[first_bound + form->unknowns + j] += fmax(-b->dual_miss[j], 0);
    }
    find_misses(b);
}

static bool set_up(es_arena *arena, const es_linear_program *program, const double *stretches,
                   double least_widening, barrier *b, es_error *error) {
    double *own = ES_NEW(arena, double, program->goal->part_count);
    for (size_t p = 0; own && p < program->goal->part_count; p++) {
        own[p] = program->goal->parts[p].firm ? 0 : stretches ? stretches[p] : 1;
    }
    if (!es_arena_ok(arena, error) ||
        !es_conic_form_create(arena, program, own, least_widening, &b->form, error)) {
        return false;
    }
    double **by_unknown[] = {&b->costs, &b->z_step, &b->dual_miss};
    double **by_slack[] = {&b->slack,      &b->dual,   &b->slack_step, &b->dual_step,
                           &b->slack_miss, &b->scales, &b->directions, &b->scaled,
                           &b->wanted,     &b->work};
    for (size_t i = 0; i < ES_COUNT(by_unknown); i++) {
        *by_unknown[i] = ES_NEW(arena, double, b->form.unknowns);
    }
    for (size_t i = 0; i < ES_COUNT(by_slack); i++) {
        *by_slack[i] = ES_NEW(arena, double, b->form.slacks);
    }
    b->z = b->form.start;
    b->system = es_newton_system_new(arena, &b->form);
    return es_arena_ok(arena, error);
}

static void unscale(const barrier *b, double *vector) {
    for (size_t c = 0, k = 0; c < cone_count(b); k += cone_size(b, c++)) {
        es_cone_unscale(b->directions + k, b->scales[k], cone_size(b, c), vector + k);
    }
}

/* dual_step = inverse(W) (wanted - inverse(W) slacks) */
static void dual_step_for(const barrier *b, const double *slacks) {
    memcpy(b->work, slacks, b->form.slacks * sizeof(double));
    unscale(b, b->work);
    for (size_t k = 0; k < b->form.slacks; k++) {
        b->dual_step[k] = b->wanted[k] - b->work[k];
    }
    unscale(b, b->dual_step);
}

/* The step that changes the products of the scaled slacks and duals to `wanted`. */
static void find_step(const barrier *b) {
    for (size_t c = 0, k = 0; c < cone_count(b); k += cone_size(b, c++)) {
        es_cone_divide(b->scaled + k, cone_size(b, c), b->wanted + k);
    }
    es_add_scaled(b->wanted, -1, b->scaled, b->form.slacks);
    dual_step_for(b, b->slack_miss);
    es_conic_apply_transposed(&b->form, b->dual_step, b->z_step);
    es_add_scaled(b->z_step, -1, b->dual_miss, b->form.unknowns);
    es_newton_solve(&b->system, b->z_step);
    es_conic_apply(&b->form, b->z_step, b->slack_step);
    es_add_scaled(b->slack_step, 1, b->slack_miss, b->form.slacks);
    dual_step_for(b, b->slack_step);
}

static double step_length(const barrier *b, const double *point, const double *step) {
    double length = 1;
    for (size_t c = 0, k = 0; c < cone_count(b); k += cone_size(b, c++)) {
        length = fmin(length, STEP_SHARE * es_cone_reach(point + k, step + k, cone_size(b, c)));
    }
    return length;
}

/* From the predictor's step: how far to stay from the edges, and its second-order error. */
static void aim_corrector(const barrier *b) {
    const size_t count = b->form.slacks;
    const double primal = step_length(b, b->slack, b->slack_step);
    const double dual = step_length(b, b->dual, b->dual_step);
    const double gap = es_dot(b->slack, b->dual, count);
    double left = 0;
    for (size_t k = 0; k < count; k++) {
        left += (b->slack[k] + primal * b->slack_step[k]) * (b->dual[k] + dual * b->dual_step[k]);
    }
    const double heat = pow(fmin(left / gap, 1), 3) * gap / (double)cone_count(b);
    memset(b->wanted, 0, count * sizeof(double));
    unscale(b, b->slack_step);
    for (size_t c = 0, k = 0; c < cone_count(b); k += cone_size(b, c++)) {
        es_cone_scale(b->directions + k, b->scales[k], cone_size(b, c), b->dual_step + k);
        b->wanted[k] = heat;
        es_cone_add_product(b->slack_step + k, b->dual_step + k, -1, cone_size(b, c),
                            b->wanted + k);
    }
}

/* False once rounding has taken over. */
static bool advance(barrier *b) {
    const size_t count = b->form.slacks;
    for (size_t c = 0, k = 0; c < cone_count(b); k += cone_size(b, c++)) {
        b->scales[k] =
            es_cone_scaling(b->slack + k, b->dual + k, cone_size(b, c), b->directions + k);
    }
    memcpy(b->scaled, b->slack, count * sizeof(double));
    unscale(b, b->scaled);
    if (!isfinite(es_dot(b->scaled, b->scaled, count)) ||
        !es_newton_factorise(&b->system, b->scales, b->directions)) {
        return false;
    }
    memset(b->wanted, 0, count * sizeof(double));
    find_step(b);
    aim_corrector(b);
    find_step(b);
    if (!isfinite(es_dot(b->slack_step, b->dual_step, count))) {
        return false;
    }
    const double length = step_length(b, b->slack, b->slack_step);
    es_add_scaled(b->z, length, b->z_step, b->form.unknowns);
    es_add_scaled(b->slack, length, b->slack_step, count);
    es_add_scaled(b->dual, step_length(b, b->dual, b->dual_step), b->dual_step, count);
    find_misses(b);
    return true;
}

static double widening_of(const barrier *b, double z) {
    const size_t last = b->form.unknowns - 1;
    return b->form.low[last] + b->form.span[last] * z;
}

/* Any duals in the cones weigh the slacks to a sum of at least 0, for every layout. That bounds the
 * widening from below, however far the method has come. Leaves the widening's weight in `scale`. */
static double proved_widening(const barrier *b, double *scale) {
    const es_conic_form *form = &b->form;
    memcpy(b->work, b->dual, form->slacks * sizeof(double));
    memset(b->work + 2 * form->linear, 0, 2 * form->unknowns * sizeof(double));
    es_conic_apply_transposed(form, b->work, b->z_step);
    double most = es_dot(b->work, form->offsets, form->slacks);
    for (size_t j = 0; j + 1 < form->unknowns; j++) {
        most += fmax(b->z_step[j], 0);
    }
    *scale = b->z_step[form->unknowns - 1] / form->span[form->unknowns - 1];
    return widening_of(b, -most / b->z_step[form->unknowns - 1]);
}

static bool finish(es_arena *arena, const barrier *b, es_solution *solution, es_error *error) {
    for (size_t j = 0; j < b->form.unknowns; j++) {
        b->z_step[j] = b->form.low[j] + b->form.span[j] * b->z[j];
    }
    return es_linear_program_finish(arena, b->form.program, b->z_step, solution, error);
}

static es_solver_status material_status(const barrier *b) {
    const size_t last = b->form.unknowns - 1;
    double scale = 0;
    if (proved_widening(b, &scale) > WIDENING_MET) {
        return ES_INFEASIBLE;
    }
    /* A hundredth of a piece is nothing. */
    const double material = es_dot(b->costs, b->z, last) + 1;
    if (b->broken > RESTORED ||
        es_dot(b->slack, b->dual, b->form.slacks) > MATERIAL_GAP * material) {
        return ES_OUT_OF_TIME;
    }
    return widening_of(b, b->z[last]) <= WIDENING_MET ? ES_SOLVED : ES_INFEASIBLE;
}

bool es_solve_barrier(es_arena *arena, const es_linear_program *program,
                      const es_progress *progress, es_solution *solution, es_error *error) {
    ES_SCRATCH(scratch);
    barrier b;
    if (!set_up(&scratch, program, NULL, 0, &b, error)) {
        return false;
    }
    double all = 1;
    for (size_t j = 0; j < program->segment_count; j++) {
        b.costs[j] = program->costs[j] * b.form.span[j];
        all += b.costs[j];
    }
    b.costs[program->unknowns] = WIDENING_COST * all * b.form.span[program->unknowns];
    start(&b);
    *solution = (es_solution){.status = ES_OUT_OF_TIME};
    for (int step = 0; step < MOST_STEPS && solution->status == ES_OUT_OF_TIME; step++) {
        if (!es_progress_step(progress, "Least material", step / (step + 8.0), error)) {
            return false;
        }
        solution->status = advance(&b) ? material_status(&b) : ES_STALLED;
    }
    proved_widening(&b, &solution->slope);
    return finish(arena, &b, solution, error);
}

/* The duals, over `scale`, are the slopes of the floor in each row's bound. */
static void find_binding(const barrier *b, double scale, double *weights, es_floor *floor) {
    const es_conic_form *form = &b->form;
    const es_linear_program *program = form->program;
    const size_t goal_rows = program->goal->effect.rows;
    for (size_t i = 0; i < form->linear; i++) {
        const size_t source = form->sources[i];
        const es_range bounds = es_linear_program_bounds(program, source);
        const double pull = fabs(b->dual[i] - b->dual[form->linear + i]) / scale;
        const double stake = pull * fmax(fabs(bounds.high), 1) / floor->reached;
        if (source >= goal_rows) {
            weights[program->goal->part_count + program->limit_rows[source - goal_rows].kind] +=
                stake;
        } else if (program->goal->parts[program->part_of[source]].firm) {
            floor->firm_binds = floor->firm_binds || stake > BINDS;
        } else {
            weights[program->part_of[source]] += pull * form->stretches[i];
        }
    }
    const double *widening = es_column(form->rows, form->unknowns - 1);
    for (size_t c = 0, first = form->linear; c < form->cone_count; first += form->cone_sizes[c++]) {
        weights[program->part_of[form->sources[first]]] =
            b->dual[form->plain + first - form->linear] / scale * widening[first];
    }
    for (size_t p = 0; p < program->goal->part_count; p++) {
        floor->binding = weights[p] > weights[floor->binding] ? p : floor->binding;
    }
    for (unsigned kind = 0; kind < ES_LIMIT_KINDS; kind++) {
        floor->binding_limits |= (unsigned)(weights[program->goal->part_count + kind] > BINDS)
                                 << kind;
    }
}

bool es_find_floor(es_arena *arena, const es_linear_program *program, es_floor_search search,
                   const es_progress *progress, es_floor *floor, es_error *error) {
    ES_SCRATCH(scratch);
    double *weights = ES_NEW(&scratch, double, program->goal->part_count + ES_LIMIT_KINDS);
    double scale = 1;
    barrier b;
    if (!set_up(&scratch, program, search.stretches, -1, &b, error)) {
        return false;
    }
    b.costs[program->unknowns] = b.form.span[program->unknowns];
    start(&b);
    *floor = (es_floor){.solution.status = ES_OUT_OF_TIME};
    for (int step = 0; step < MOST_STEPS && floor->solution.status == ES_OUT_OF_TIME; step++) {
        if (!es_progress_step(progress, "Floor", step / (step + 8.0), error)) {
            return false;
        }
        const bool advanced = advance(&b);
        floor->proved = fmax(floor->proved, 1 + proved_widening(&b, &scale));
        floor->reached = 1 + widening_of(&b, b.z[program->unknowns]);
        if (b.broken <= RESTORED &&
            floor->reached <= fmax(search.negligible, floor->proved * (1 + search.gap))) {
            floor->solution.status = ES_SOLVED;
        } else if (!advanced) {
            floor->solution.status = ES_STALLED;
        }
    }
    find_binding(&b, scale, weights, floor);
    return finish(arena, &b, &floor->solution, error);
}
