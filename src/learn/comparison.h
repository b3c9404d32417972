/* The maps before and after one placement, and the story that each slip would tell of them. */
#pragma once

#include "learn/evidence.h"
#include "learn/mistake.h"
#include "learn/problem.h"

typedef struct {
    const es_magnet *magnet;
    const es_round *before, *after;
    es_map later;            /* the points of the later map that are compared */
    double *earlier;         /* the earlier field at them */
    bool interpolated;       /* the maps share too few points, so `earlier` is from a fit */
    double gain, gain_error; /* as believed before this placement */
    /* By channel. */
    double *moments_before, *moments_after, *handled_variances, *held_variances;
} es_comparison;

bool es_comparison_create(es_arena *arena, const es_magnet *magnet, const es_round *before,
                          const es_round *after, es_comparison *comparison, es_error *error);

/* The story of a slip; that of ES_MISTAKE_NONE is the honest one. Without `errors` it has no error
 * columns, and is much cheaper. */
bool es_tell_story(es_arena *arena, const es_comparison *comparison, const es_slip *slip,
                   bool errors, es_story *story, es_error *error);

/* The change of moment that handling one piece of a kind made at a site; 0 if none was handled. */
double es_slip_moment(const es_comparison *comparison, size_t site, size_t kind);
