/* Magnets, maps and problems for tests. All live in the test arena, and any failure is fatal. */
#pragma once

#include "plan/plan.h"

es_magnet *builtin_magnet(const char *name);
es_magnet *magnet_from_text(const char *description);
/* The map that ships with a paper's magnet. */
es_map builtin_map(const es_magnet *magnet, const char *name);
/* A field of `value` everywhere on a Gauss grid over the magnet's sphere. */
es_map uniform_map(const es_magnet *magnet, size_t latitudes, size_t longitudes, double value);
/* The first map of the simulated magnet. */
es_map simulated_map(const es_magnet *magnet, uint64_t seed);

/* One round, with empty trays. */
es_problem first_round(const es_magnet *magnet, es_map map);
es_plan *plan_for(const es_problem *problem, es_plan_request request);
/* All the plan's notes as one text. */
const char *notes_of(const es_plan *plan);
