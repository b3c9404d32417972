#include "modes/span.h"

#include <string.h>

#include "base/numeric.h"
#include "base/random.h"

enum {
    /* Mixes that are made orthogonal together: enough for BLAS to run at full speed. */
    BLOCK = 64,
    /* One pass over the response makes this many blocks, which nearly always suffice. */
    BLOCKS_A_PASS = 12,
};

/* A Gram matrix cannot resolve directions weaker than this share of the strongest. Later blocks
 * find them. */
#define RESOLVED 1e-6

/* Each column of the half goes, with a random weight, into one mix of every block. So each block
 * sees all of the response, for a sixty-fourth of the work of dense mixes. */
static void mix_columns(const es_half *half, es_random *random, es_matrix mixes, double *column) {
    memset(mixes.data, 0, mixes.rows * mixes.columns * sizeof(double));
    for (size_t j = 0; j < half->columns; j++) {
        es_half_column(half, j, column);
        for (size_t first = 0; first < mixes.columns; first += BLOCK) {
            double *mix = es_column(mixes, first + es_random_below(random, BLOCK));
            es_add_scaled(mix, es_random_normal(random), column, half->rows);
        }
    }
}

/* Replaces the block by orthonormal columns outside `known`, dropping the directions in which it
 * has no more than `least` there. `strengths` gets the lengths of all, rising. */
static bool orthonormalise(es_matrix known, es_matrix *block, double least, double strengths[BLOCK],
                           es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = block->columns;
    const es_matrix overlap = es_matrix_new(&scratch, known.columns, count);
    const es_matrix directions = es_matrix_new(&scratch, count, count);
    const es_matrix rest = es_matrix_copy(&scratch, *block);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_multiply(overlap, known, ES_TRANSPOSED, rest, ES_AS_IS);
    es_scale(overlap.data, -1, overlap.rows * count);
    es_add_matrix_product(rest, known, ES_AS_IS, overlap, ES_AS_IS);
    es_add_gram(directions, rest, ES_TRANSPOSED);
    if (!es_eigen_symmetric(directions, strengths, error)) {
        return false;
    }
    least = fmax(least, RESOLVED * sqrt(strengths[count - 1]));
    block->columns = 0;
    for (size_t k = 0; k < count; k++) {
        strengths[k] = sqrt(fmax(strengths[k], 0));
        if (strengths[k] > least) {
            es_scale(es_column(directions, k), 1 / strengths[k], count);
            block->columns++;
        }
    }
    es_multiply(*block, rest, ES_AS_IS,
                es_columns(directions, count - block->columns, block->columns), ES_AS_IS);
    return true;
}

bool es_find_span(es_arena *arena, const es_half *half, double tolerance,
                  const es_progress *progress, es_matrix *span, es_error *error) {
    const size_t most = es_min_size(half->rows, half->columns), pass = BLOCK * BLOCKS_A_PASS;
    /* The mixes are made just past the span. Pages that it never reaches cost nothing. */
    const es_matrix room = es_matrix_new(arena, half->rows, most + pass);
    double *column = ES_NEW(arena, double, half->rows);
    double strengths[BLOCK], allowed = 0;
    es_random random = es_random_start(0, 0);
    es_matrix mixes = {0};
    *span = es_columns(room, 0, 0);
    for (size_t turn = 0; es_arena_ok(arena, error); turn++) {
        if (turn % BLOCKS_A_PASS == 0) {
            mixes = es_columns(room, span->columns, pass);
            mix_columns(half, &random, mixes, column);
        }
        es_matrix block = es_columns(mixes, turn % BLOCKS_A_PASS * BLOCK, BLOCK);
        if (!es_progress_step(progress, "Span of the eigenmodes",
                              (double)turn / (double)(turn + BLOCKS_A_PASS), error) ||
            !orthonormalise(*span, &block, allowed / BLOCK, strengths, error)) {
            return false;
        }
        allowed = turn == 0 ? tolerance * strengths[BLOCK - 1] : allowed;
        if (sqrt(es_dot(strengths, strengths, BLOCK)) <= allowed) {
            return true;
        }
        /* Once more, to take out what rounding left of the known directions. */
        if (!orthonormalise(*span, &block, M_SQRT1_2, strengths, error)) {
            return false;
        }
        memmove(es_column(room, span->columns), block.data,
                block.rows * block.columns * sizeof(double));
        span->columns += block.columns;
        if (span->columns >= most || block.columns == 0) {
            return true;
        }
    }
    return false;
}
