/* The field that sources really make, for given weights of the corrections. */
#pragma once

#include "learn/corrections.h"

/* Where the probe really is when it means to be at the points. Check the arena before use. */
es_points es_probed_points(es_arena *arena, es_points points, const double *weights);

/* Adds a source's field at points that es_probed_points gave. */
void es_add_real_field(double *field, es_points probed, const es_corrections *corrections,
                       const double *weights, const es_source *source);

/* What a placement does, in the coefficients of a basis. */
typedef struct {
    es_matrix field;   /* one column: at the weights given */
    es_matrix slopes;  /* a column for each correction */
    es_matrix scatter; /* a column for each source: its pieces' error, at their tolerance */
} es_action;

/* `grid` is the basis's own, or where a probe with its axes mixed up would be in its place. */
bool es_action_of(es_arena *arena, const es_corrections *corrections, const double *weights,
                  es_sources sources, const es_basis *basis, es_points grid, es_action *action,
                  es_error *error);
