#include "plan/goal.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

/* An active term past this share of its limit has no room to follow the pieces, and stays put. */
#define FOLLOWS_BELOW 0.75
/* Of the singular values: below this, one active term only repeats others. */
#define SAME_TERM 1e-9

void es_goal_rows(const es_goal *goal, const double *change, double *rows) {
    memcpy(rows, goal->now, goal->effect.rows * sizeof *rows);
    for (size_t j = 0; j < goal->effect.columns; j++) {
        if (change[j] != 0) {
            es_add_scaled(rows, change[j], es_column(goal->effect, j), goal->effect.rows);
        }
    }
}

void es_goal_add_active(const es_goal *goal, const double *settings, double *rows) {
    for (size_t k = 0; k < goal->active.columns; k++) {
        es_add_scaled(rows, settings[k], es_column(goal->active, k), goal->active.rows);
    }
}

double es_goal_share(const es_goal *goal, const double *rows) {
    double share = 0;
    for (const es_goal_part *part = goal->parts; part < goal->parts + goal->part_count; part++) {
        if (!part->firm) {
            share = fmax(share, es_part_size(part, rows, goal->margins) / part->limit);
        }
    }
    return share;
}

bool es_goal_has(const es_goal *goal, es_part_kind kind) {
    for (size_t p = 0; p < goal->part_count; p++) {
        if (goal->parts[p].kind == kind) {
            return true;
        }
    }
    return false;
}

es_goal es_goal_scaled(es_arena *arena, const es_goal *goal, double factor) {
    es_goal scaled = *goal;
    scaled.parts = ES_COPY(arena, es_goal_part, goal->parts, goal->part_count);
    for (size_t p = 0; scaled.parts && p < goal->part_count; p++) {
        scaled.parts[p].limit *= scaled.parts[p].firm ? 1 : factor;
    }
    return scaled;
}

bool es_goal_create(es_arena *arena, size_t rows, size_t channels, size_t active, size_t parts,
                    es_goal *goal, es_error *error) {
    *goal = (es_goal){.effect = es_matrix_new(arena, rows, channels),
                      .active = es_matrix_new(arena, rows, active),
                      .now = ES_NEW(arena, double, rows),
                      .parts = ES_NEW(arena, es_goal_part, parts)};
    return es_arena_ok(arena, error);
}

size_t es_goal_add_part(es_goal *goal, es_goal_part part) {
    part.first = 0;
    if (goal->part_count > 0) {
        const es_goal_part *last = &goal->parts[goal->part_count - 1];
        part.first = last->first + last->count;
    }
    goal->parts[goal->part_count++] = part;
    return part.first;
}

static void copy_rows(es_matrix to, size_t first, es_matrix from, const es_goal_part *part) {
    for (size_t j = 0; j < to.columns; j++) {
        memcpy(es_column(to, j) + first, es_column(from, j) + part->first,
               part->count * sizeof(double));
    }
}

void es_goal_copy_part(es_goal *goal, const es_goal *from, const es_goal_part *part) {
    const size_t first = es_goal_add_part(goal, *part);
    memcpy(goal->now + first, from->now + part->first, part->count * sizeof(double));
    copy_rows(goal->effect, first, from->effect, part);
    copy_rows(goal->active, first, from->active, part);
}

/* Weighs a column so that each part counts alike, and its transpose too: it is its own. */
static void weigh(const es_goal *goal, double *column) {
    for (const es_goal_part *part = goal->parts; part < goal->parts + goal->part_count; part++) {
        const bool band = part->kind == ES_PART_BAND;
        if (band) {
            es_remove_mean(column + part->first, part->count);
        }
        /* A band at its limit has an rms of about a quarter of that. */
        es_scale(column + part->first, (band ? 4 / sqrt((double)part->count) : 1) / part->limit,
                 part->count);
    }
}

/* Active terms by columns: the least-squares fit of each. Terms stay out of it whose `settings`,
 * which may be NULL, are near their limits. */
static bool find_fit(es_arena *arena, const es_goal *goal, const double *settings,
                     es_matrix columns, es_matrix *amounts, es_error *error) {
    const es_matrix free = es_matrix_copy(arena, goal->active);
    es_matrix inverse;
    *amounts = es_matrix_new(arena, free.columns, columns.columns);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t k = 0; k < free.columns; k++) {
        es_scale(es_column(free, k), !settings || fabs(settings[k]) < FOLLOWS_BELOW, free.rows);
        weigh(goal, es_column(free, k));
    }
    if (!es_pseudo_inverse(arena, free, SAME_TERM, &inverse, error)) {
        return false;
    }
    const es_matrix fit = es_matrix_transposed(arena, inverse);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t k = 0; k < fit.columns; k++) {
        weigh(goal, es_column(fit, k));
    }
    es_multiply(*amounts, fit, ES_TRANSPOSED, columns, ES_AS_IS);
    return true;
}

bool es_goal_fit_active(const es_goal *goal, double *settings, es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix amounts;
    if (!find_fit(&scratch, goal, NULL, (es_matrix){goal->active.rows, 1, goal->now}, &amounts,
                  error)) {
        return false;
    }
    for (size_t k = 0; k < amounts.rows; k++) {
        settings[k] = es_clamp(-amounts.data[k], -1, 1);
    }
    return true;
}

bool es_goal_discount_active(const es_goal *goal, const double *settings, es_matrix changes,
                             es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix amounts;
    if (goal->active.columns == 0) {
        return true;
    }
    if (!find_fit(&scratch, goal, settings, changes, &amounts, error)) {
        return false;
    }
    es_scale(amounts.data, -1, amounts.rows * amounts.columns);
    es_add_matrix_product(changes, goal->active, ES_AS_IS, amounts, ES_AS_IS);
    return true;
}

bool es_goal_without_active(es_arena *arena, const es_goal *goal, const double *change,
                            const double *settings, es_goal *alone, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t rows = goal->effect.rows, terms = goal->active.columns;
    double *at_rest = ES_COPY(&scratch, double, settings, terms);
    es_matrix following;
    *alone = *goal;
    if (terms == 0) {
        return true;
    }
    if (!find_fit(&scratch, goal, settings, goal->effect, &following, error) ||
        !es_goal_create(arena, rows + terms, goal->effect.columns, 0, goal->part_count + 1, alone,
                        error)) {
        return false;
    }
    alone->level = goal->level;
    for (size_t p = 0; p < goal->part_count; p++) {
        es_goal_copy_part(alone, goal, &goal->parts[p]);
    }
    es_goal_add_part(alone, (es_goal_part){ES_PART_BOX, .count = terms, .limit = 1, .firm = true});
    es_add_product(at_rest, 1, following, ES_AS_IS, change);
    es_goal_add_active(goal, at_rest, alone->now);
    for (size_t k = 0; k < terms; k++) {
        alone->now[rows + k] = fabs(settings[k]) < FOLLOWS_BELOW ? at_rest[k] : 0;
    }
    for (size_t j = 0; j < goal->effect.columns; j++) {
        double *column = es_column(alone->effect, j);
        es_add_product(column, -1, goal->active, ES_AS_IS, es_column(following, j));
        es_add_scaled(column + rows, -1, es_column(following, j), terms);
    }
    return true;
}
