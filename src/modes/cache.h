/* Factors on disk, named by a hash of all that they depend on. */
#pragma once

#include "modes/factors.h"

/* NULL if there is no folder to use. */
const char *es_cache_path(es_arena *arena, const es_magnet *magnet, es_points points);

/* Maps the file for as long as the arena lives. False if it is missing or damaged. */
bool es_cache_load(es_arena *arena, const char *path, es_factors *factors);

/* Also drops the oldest files once the cache passes 1 GiB. Failure costs only time. */
void es_cache_store(const char *path, const es_factors *factors);
