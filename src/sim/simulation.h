/* The training magnet. Its maps are a function of the seed and of the placements made, so a job
 * needs to store nothing else of it. */
#pragma once

#include "learn/mistake.h"

typedef struct {
    es_load load;       /* what the trays were meant to hold afterwards */
    es_mistake mistake; /* how the hands went wrong, until it is mended */
} es_placement;

typedef struct {
    const es_magnet *magnet;
    uint64_t seed;
    const es_map *start_map; /* a recorded field to start from; NULL draws one from the seed */
    es_load start_load;      /* what the trays held then */
    const es_placement *placements;
    size_t placement_count;
} es_simulation;

/* One reading, with probe noise and drift of its own for each `map_number`. */
bool es_simulate_map(es_arena *arena, const es_simulation *simulation, size_t map_number,
                     es_map *map, es_error *error);
