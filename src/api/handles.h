/* The inside of the public library's opaque types. Each lives in the arena that it starts with. */
#pragma once

#include <eigenshim/eigenshim.h>

#include "magnet/magnet.h"

struct eigenshim_magnet {
    es_arena arena;
    es_magnet magnet;
};

struct eigenshim_map {
    es_arena arena;
    es_map map;
};

/* Gives a finished handle its arena and returns it. If `made` is false it frees the arena instead,
 * passes the reason on, and returns NULL. */
void *es_handle_finish(es_arena *arena, void *handle, bool made, const es_error *reason,
                       eigenshim_error *error);

void es_handle_free(void *handle);
