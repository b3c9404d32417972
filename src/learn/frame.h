/* The first-time check: from the field of a few test pieces, how the probe's axes lie in the
 * magnet, and how strongly and which way round the pieces act. */
#pragma once

#include "learn/axes.h"
#include "learn/problem.h"

/* Adds to `held` up to three pieces whose field no mapping of the axes leaves alike. The choice
 * depends on the magnet and `held` alone. */
bool es_choose_test_pieces(es_arena *arena, const es_magnet *magnet, const es_load *held,
                           es_load *load, es_error *error);

typedef struct {
    es_axes axes;            /* from the maps' frame to the magnet's */
    double gain, gain_error; /* over the magnet file's strength; negative for reversed polarity */
} es_frame_fit;

typedef struct {
    bool seen; /* the pieces show in the maps at all */
    /* The best first, then all that the maps cannot tell from it. */
    es_frame_fit fits[ES_AXIS_MAPPINGS];
    size_t count;
    double unexplained; /* what the best leaves, beside white noise, over the pieces' field */
} es_frame_check;

/* Both maps are in the probe's own frame, and the loads are what the trays held for each. */
bool es_check_frame(const es_magnet *magnet, const es_round *before, const es_round *after,
                    es_frame_check *check, es_error *error);
