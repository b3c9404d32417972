/* From a method's relaxation to whole pieces, by simulated annealing. Seeded and repeatable. */
#pragma once

#include "plan/task.h"

/* With `draft`, the search starts from that load and changes it as little as it can. Otherwise it
 * starts from the rounded relaxation, and changes the present load as little as it can. */
bool es_find_pieces(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                    const es_load *draft, es_load *load, es_error *error);

/* The change of each channel's nominal moment from the present load to `load`. */
void es_change_to(const es_task *task, const es_load *load, double *change);
