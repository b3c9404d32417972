#include "plan/solve/sifting.h"

#include <string.h>

#include "base/numeric.h"

enum {
    /* Up to here the whole program is no slower than its rounds. */
    NARROW = 2000,
    SAMPLE = 800,
    ROUNDS = 3,
};

/* Its multiples spread evenly over any grid, whatever the grid's period. */
#define GOLDEN_RATIO 0.6180339887498949

/* Keeps the segments in use, and those that would save most for their cost. */
static bool keep_favoured(const es_linear_program *program, const es_solution *solution, bool *kept,
                          es_error *error) {
    ES_SCRATCH(scratch);
    double *gains = ES_NEW(&scratch, double, program->unknowns);
    double *row = ES_NEW(&scratch, double, program->unknowns);
    size_t *order = ES_NEW(&scratch, size_t, program->unknowns);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t k = 0; k < program->constraints; k++) {
        if (solution->multipliers[k] != 0) {
            es_linear_program_row(program, k, row);
            es_add_scaled(gains, solution->multipliers[k], row, program->unknowns);
        }
    }
    for (size_t j = 0; j < program->segment_count; j++) {
        const es_segment *segment = &program->segments[j];
        kept[j] = solution->change[segment->channel] * segment->moment > 0;
        gains[j] = kept[j] ? -INFINITY : gains[j] / program->costs[j];
    }
    es_order_by_falling(gains, program->segment_count, order);
    for (size_t n = 0; n < SAMPLE * 3 / 4; n++) {
        kept[order[n]] = true;
    }
    return true;
}

bool es_draft_by_sifting(es_arena *arena, const es_linear_program *program,
                         const es_progress *progress, es_solution *solution, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = program->segment_count;
    bool *kept = ES_NEW(&scratch, bool, count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t j = 0; j < count; j++) {
        kept[j] = !program->segments[j].adds ||
                  fmod((double)j * GOLDEN_RATIO, 1) * (double)count < SAMPLE;
    }
    for (int round = 0; round < ROUNDS && count > NARROW; round++) {
        es_linear_program few;
        if (!es_linear_program_select(&scratch, program, kept, &few, error) ||
            !es_draft_lp(arena, &few, progress, solution, error)) {
            return false;
        }
        if (solution->status != ES_SOLVED) {
            break;
        }
        if (round == ROUNDS - 1) {
            return true;
        }
        if (!keep_favoured(program, solution, kept, error)) {
            return false;
        }
    }
    return es_draft_lp(arena, program, progress, solution, error);
}
