/* Results on disk, under $XDG_CACHE_HOME/eigenshim, named by a hash of all that they depend on.
 * The files are for this machine alone, and any failure costs only time. */
#pragma once

#include <stdint.h>

#include "base/file.h"

/* NULL if there is no folder to use. */
const char *es_cached_path(es_arena *arena, uint64_t key, const char *ending);

/* Maps the parts that were written, joined, for as long as the arena lives. They start at a
 * multiple of 8 bytes. False if the file is missing or damaged, or the path is NULL. */
bool es_cached_read(es_arena *arena, const char *path, es_bytes *contents);

/* Also drops the oldest files with the same ending once they pass `most_bytes`. */
void es_cached_write(const char *path, const es_bytes parts[], size_t count, size_t most_bytes);
