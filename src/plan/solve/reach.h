/* Any goal by any solver: one with norms, and one that is out of reach. */
#pragma once

#include "plan/solve/barrier.h"

/* By the simplex where that is quick, and otherwise by the barrier. */
es_solver es_draft;

/* The same goal for a solver that takes no norms: each becomes a box that lies inside it, around
 * the barrier's solution. */
bool es_box_norms(es_arena *arena, const es_linear_program *program, const es_progress *progress,
                  es_goal *boxed, es_error *error);

typedef struct {
    es_floor floor; /* of the goal as it was, all parts widened alike */
    es_goal goal;   /* within reach */
} es_reach;

/* Widens the parts that are out of reach until they are `above` times their floor, and keeps the
 * others as they are. The program's goal is left alone. */
bool es_widen_to_reach(es_arena *arena, const es_linear_program *program, double above,
                       const es_progress *progress, es_reach *reach, es_error *error);
