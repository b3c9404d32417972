/* An insert before its pockets are cut: which sites it holds, and its outline. Neither depends on
 * the load, so the inserts of every round fit the same holder. */
#pragma once

#include "plot/view.h"
#include "report/insert/region.h"

/* The thinnest wall that a 0.4 mm nozzle prints. */
#define ES_LEAST_WALL 0.4e-3

/* Its x and y are those of `bearings`. An arc is turned so that its middle is at the top. */
typedef struct {
    const es_magnet *magnet;
    const es_carrier *carrier;
    size_t part, part_count;
    size_t *sites;
    es_xy *places; /* of each site */
    size_t count;
    es_bearings bearings;
    es_vec3 origin; /* in the magnet: on the axis, or in the middle of a rail */
} es_blank;

size_t es_blank_count(const es_magnet *magnet, const es_carrier *carrier);

/* Refuses pockets that lie in no one plane. It may hold no site at all. */
bool es_blank_make(es_arena *arena, const es_magnet *magnet, const es_carrier *carrier, size_t part,
                   es_blank *blank, es_error *error);

/* From the magnet file or else around the pockets, none of which reaches past `reach` from its
 * site. It has its key: a notch like a saw's tooth in the top edge, which has no mirror line. */
bool es_blank_outline(es_geometry *geometry, const es_blank *blank, double reach,
                      es_region *outline, es_error *error);
