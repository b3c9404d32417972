/* Whole pieces at any angle: which carriers, which pockets, which sizes and which angles. */
#pragma once

#include "plan/angles/problem.h"

/* Comes within the aim by changing few carriers, and few pockets in them; failing that, as near as
 * it can. The load keeps the magnet's step, stock, blocked pockets and rules for carriers. */
bool es_find_angles(es_arena *arena, const es_angle_problem *problem, es_load *load,
                    es_error *error);
