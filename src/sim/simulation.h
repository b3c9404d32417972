/* The training magnet. Its maps are a function of the seed and of the placements made, so a job
 * needs to store nothing else of it. */
#pragma once

#include "learn/mistake.h"
#include "magnet/load.h"

/* Jobs store the number and must go on with the magnet they had: other physics takes a new one. */
typedef enum {
    ES_SIMULATED_IDEAL,     /* as its file says, but for the batch's strength and each piece's */
    ES_SIMULATED_IMPERFECT, /* with the flaws of sim/flaws.h */
} es_realism;

typedef struct {
    es_load load;       /* what the trays were meant to hold afterwards */
    es_mistake mistake; /* how the hands went wrong, until it is corrected */
} es_placement;

typedef struct {
    const es_magnet *magnet;
    uint64_t seed;           /* seeds that differ by a multiple of 1000 share their design */
    const es_map *start_map; /* a recorded field to start from; NULL draws one from the seed */
    es_load start_load;      /* what the trays held then */
    const es_placement *placements;
    size_t placement_count;
    es_realism realism;
} es_simulation;

/* One map on the magnet's own points, with noise, drift and a seating of the probe that are its own
 * for each `map_number`. */
bool es_simulate_map(es_arena *arena, const es_simulation *simulation, size_t map_number,
                     es_map *map, es_error *error);
/* The same on any points. */
bool es_simulate_readings(const es_simulation *simulation, size_t map_number, es_points points,
                          double *field, es_error *error);

/* What no user can see: the field without noise, at points in the frame of the maps. */
bool es_true_field(const es_simulation *simulation, es_points points, double *field,
                   es_error *error);
/* Its peak to peak over the whole DSV. */
bool es_true_ppm(const es_simulation *simulation, double *ppm, es_error *error);
