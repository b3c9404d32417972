/* The inside of the public library's opaque types. Each lives in the arena that it starts with. */
#pragma once

#include <eigenshim/eigenshim.h>

#include "plan/acceptance.h"

struct eigenshim_magnet {
    es_arena arena;
    es_magnet magnet;
};

struct eigenshim_map {
    es_arena arena;
    es_map map;
    const char *account;
};

struct eigenshim_load {
    es_arena arena;
    const es_magnet *magnet;
    es_load load;
};

struct eigenshim_estimate {
    es_arena arena;
    es_problem problem; /* with the caller's magnet, where the estimate has a learnt copy */
    es_estimate estimate;
    es_acceptance acceptance;
};

/* Passes the reason on if `done` is false, and returns `done`. */
bool es_pass_on(bool done, const es_error *reason, eigenshim_error *error);

/* Gives a finished handle its arena and returns it. If `made` is false it frees the arena instead,
 * passes the reason on, and returns NULL. */
void *es_handle_finish(es_arena *arena, void *handle, bool made, const es_error *reason,
                       eigenshim_error *error);

void es_handle_free(void *handle);

es_progress es_progress_from(const eigenshim_progress *progress);

/* Refuses a map that cannot be of this magnet, as reading it from a file would. */
bool es_check_map_belongs(const eigenshim_map *map, const es_magnet *magnet, es_error *error);

/* "dsv_ppm" and its range, a row by its name, or an active term. NAN for any other key. */
double es_acceptance_figure(const es_acceptance *acceptance, const char *key);
