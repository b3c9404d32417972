#include "plan/solve/reach.h"

#include "base/numeric.h"
#include "plan/solve/sifting.h"

/* A floor is found to this share, or until it is known to lie under a share of the limits. */
#define FLOOR_GAP 0.01
#define NEGLIGIBLE_FLOOR 0.05
/* While a part that binds gives way, the others give this much as fast. That is next to nothing,
 * but leaves the barrier an interior to start from. */
#define KEPT_STRETCH 1e-3
/* The barrier's solution takes this share of each norm, and the rest is room for the box. */
#define BOX_SHARE 0.97

enum {
    /* Parts that are let go one by one, before all of them are. */
    MOST_LET_GO = 4,
};

bool es_draft(es_arena *arena, const es_linear_program *program, const es_progress *progress,
              es_solution *solution, es_error *error) {
    if (!es_goal_has(program->goal, ES_PART_NORM)) {
        if (!es_draft_by_sifting(arena, program, progress, solution, error)) {
            return false;
        }
        if (solution->status != ES_OUT_OF_TIME) {
            return true;
        }
    }
    return es_solve_barrier(arena, program, progress, solution, error);
}

static void box_in(es_goal_part *part, const double *rows, double *margins) {
    const double room =
        fmax(es_square(part->limit) - es_square(es_part_size(part, rows, margins)), 0);
    for (size_t i = part->first; i < part->first + part->count; i++) {
        margins[i] = part->limit - sqrt(es_square(rows[i]) + room / (double)part->count);
    }
    part->kind = ES_PART_BOX;
}

bool es_box_norms(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                  es_goal *boxed, es_error *error) {
    ES_SCRATCH(scratch);
    const es_goal *goal = program->goal;
    *boxed = *goal;
    if (!es_goal_has(goal, ES_PART_NORM)) {
        return true;
    }
    es_linear_program inner = *program;
    es_solution solution;
    double *rows = ES_NEW(&scratch, double, goal->effect.rows);
    double *margins = goal->margins ? ES_COPY(arena, double, goal->margins, goal->effect.rows)
                                    : ES_NEW(arena, double, goal->effect.rows);
    *boxed = es_goal_scaled(arena, goal, 1);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t p = 0; p < goal->part_count; p++) {
        boxed->parts[p].limit *= goal->parts[p].kind == ES_PART_NORM ? BOX_SHARE : 1;
    }
    inner.goal = boxed;
    if (!es_solve_barrier(&scratch, &inner, progress, &solution, error)) {
        return false;
    }
    /* Whatever the barrier's status, the solver that follows has the last word. */
    es_goal_rows(goal, solution.change, rows);
    es_goal_add_active(goal, solution.settings, rows);
    for (size_t p = 0; p < goal->part_count; p++) {
        boxed->parts[p] = goal->parts[p];
        if (goal->parts[p].kind == ES_PART_NORM) {
            box_in(&boxed->parts[p], rows, margins);
        }
    }
    boxed->margins = margins;
    return true;
}

bool es_widen_to_reach(es_arena *arena, const es_linear_program *program, double above,
                       const es_progress *progress, es_reach *reach, es_error *error) {
    const es_goal *goal = program->goal;
    double *stretches = ES_NEW(arena, double, goal->part_count);
    es_floor_search search = {.gap = FLOOR_GAP, .negligible = NEGLIGIBLE_FLOOR};
    reach->goal = es_goal_scaled(arena, goal, 1);
    if (!es_arena_ok(arena, error) ||
        !es_find_floor(arena, program, search, progress, &reach->floor, error)) {
        return false;
    }
    size_t loose = 0;
    for (size_t p = 0; p < goal->part_count; p++) {
        stretches[p] = KEPT_STRETCH;
        loose += !goal->parts[p].firm;
    }
    es_floor last = reach->floor;
    search.stretches = stretches;
    for (size_t count = 1; last.reached > 1 && stretches[last.binding] < 1; count++) {
        stretches[last.binding] = 1;
        if (count == loose || count > MOST_LET_GO) {
            search.stretches = NULL;
            last = reach->floor;
            break;
        }
        if (!es_find_floor(arena, program, search, progress, &last, error)) {
            return false;
        }
    }
    for (size_t p = 0; p < goal->part_count; p++) {
        const bool kept = search.stretches && last.reached > 1 && stretches[p] < 1;
        const double share = kept ? 1 + KEPT_STRETCH * (last.reached - 1) : above * last.reached;
        reach->goal.parts[p].limit *= goal->parts[p].firm ? 1 : fmax(share, 1);
    }
    return true;
}
