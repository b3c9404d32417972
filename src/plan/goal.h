/* What a plan is to achieve: rows that are linear in the change of the channels' moments, in parts
 * that each have a limit. Every solver and the search for whole pieces read this one list. */
#pragma once

#include "base/linalg.h"
#include "plan/goal_part.h"

/* All in ppm of the present mean field. */
typedef struct {
    es_matrix effect; /* rows by channels */
    es_matrix active; /* rows by active terms, each at its limit */
    double *now;
    const double *margins; /* by row, as es_part_size takes them; NULL for none */
    const double *level;   /* by channel: the shift of the mean field */
    es_goal_part *parts;
    size_t part_count;
} es_goal;

/* The rows after a change, with the active terms off. */
void es_goal_rows(const es_goal *goal, const double *change, double *rows);
/* `settings` are shares of their limits, from -1 to 1. */
void es_goal_add_active(const es_goal *goal, const double *settings, double *rows);

/* The largest share of its limit that a part takes, with the margins. Firm parts do not count. */
double es_goal_share(const es_goal *goal, const double *rows);

bool es_goal_has(const es_goal *goal, es_part_kind kind);

/* With parts of its own, whose limits are `factor` times as wide unless they are firm. Check the
 * arena before use. */
es_goal es_goal_scaled(es_arena *arena, const es_goal *goal, double factor);

/* A goal that can be filled in, with `rows` of zeros and no parts yet but room for `parts`. */
bool es_goal_create(es_arena *arena, size_t rows, size_t channels, size_t active, size_t parts,
                    es_goal *goal, es_error *error);

/* Appends a part on the next rows, and returns its first. */
size_t es_goal_add_part(es_goal *goal, es_goal_part part);

/* Appends a part of another goal with its rows. */
void es_goal_copy_part(es_goal *goal, const es_goal *from, const es_goal_part *part);

/* The settings of least squares for the rows as they are now, cut to their limits. */
bool es_goal_fit_active(const es_goal *goal, double *settings, es_error *error);

/* Takes from each column of changes to the rows what the active terms would make up for. */
bool es_goal_discount_active(const es_goal *goal, const double *settings, es_matrix changes,
                             es_error *error);

/* The same goal for the pieces alone: as they change, the active terms follow from `settings` by
 * least squares. The first rows are those of the goal. */
bool es_goal_without_active(es_arena *arena, const es_goal *goal, const double *change,
                            const double *settings, es_goal *alone, es_error *error);
