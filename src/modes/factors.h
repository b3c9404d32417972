/* The SVD of the response (Abe 2017, Eq. 9). It depends on geometry alone, and is cached. */
#pragma once

#include <stdint.h>

#include "base/linalg.h"
#include "base/progress.h"
#include "magnet/magnet.h"

enum {
    ES_MODE_BASIC = 1, /* symmetric about the axis and the mid-plane */
    ES_MODE_PAIRED = 2 /* has the same singular value as the next mode */
};

/* Arrays count modes from 0; users, and es_tuning, count them from 1. Read-only: it may be mapped
 * from the cache. */
typedef struct {
    size_t rank;
    const double *singular; /* T/A on a mesh, else T per A m^2 */
    const uint8_t *flags;
    es_matrix fields;   /* points by modes: u_i */
    es_matrix patterns; /* channels by modes: v_i as moments, summed by pocket */
} es_factors;

/* Maps the factors from $XDG_CACHE_HOME/eigenshim, or computes them and stores them there. A cache
 * that is damaged is rebuilt, and one that cannot be written costs only time. */
bool es_factors_get(es_arena *arena, const es_magnet *magnet, es_points points,
                    const es_progress *progress, es_factors *factors, es_error *error);

/* Whether modes `md` and `md` + 1, counted from 1, are a pair. */
bool es_cuts_pair(const es_factors *factors, size_t md);

/* The least M_D of at least `md` that cuts no pair, within the rank. */
size_t es_whole_md(const es_factors *factors, size_t md);

/* M_D after `steps` steps up or down, each over a single mode or a whole pair. */
size_t es_step_md(const es_factors *factors, size_t md, int steps);
