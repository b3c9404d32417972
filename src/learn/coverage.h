/* Whether the maps are enough to tell a field that meets the target from one that does not. */
#pragma once

#include "learn/belief.h"

/* Sets `dsv_ppm`, `thin` and `advice` in `facts`, for an estimate that lacks them yet. */
bool es_judge_coverage(const es_estimate *estimate, es_belief_facts *facts, es_error *error);
