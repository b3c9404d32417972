/* Regular arrangements of sites, so that most magnets need no list of them. */
#pragma once

#include "magnet/magnet.h"

typedef enum {
    ES_LAYOUT_GRID,   /* a square lattice within a circle, on the planes at +/- z */
    ES_LAYOUT_RING,   /* evenly spaced circles on those planes, the first and last at the radii */
    ES_LAYOUT_SECTOR, /* annular sectors that tile those planes between the radii */
    ES_LAYOUT_BORE,   /* circles along a cylinder, centred on the origin */
    ES_LAYOUT_ARCS,   /* the same, but each ring is made of arcs with gaps between them */
} es_layout_kind;

typedef struct {
    es_layout_kind kind;
    double z, radius, inner_radius;
    double pitch;  /* of a grid, or between the rings of a bore */
    bool cornered; /* a grid with four pockets around the axis in place of one on it */
    size_t rings;
    const double *positions; /* of each ring along a bore; NULL if they are a pitch apart */
    const size_t *per_ring;  /* a count for each ring */
    size_t arcs;             /* in each ring; they share its pockets equally */
    double arc_span;         /* from the first pocket of an arc to its last */
    bool arcs_are_carriers;  /* rather than their rings */
    /* Of the first site of each ring, the edge of the first sector or the middle of the first arc.
     */
    double start_angle;
    es_axis axis; /* of a bore. Angles run from x to y, y to z, or z to x. */
} es_layout;

/* Fills in the magnet's sites. The upper plane comes first. Refuses none, and too many. */
bool es_layout_sites(es_arena *arena, const es_layout *layout, es_magnet *magnet, es_error *error);

/* Refuses a site in the DSV, in a pole or on an earlier one. The caller names the place. */
bool es_check_site(const es_magnet *magnet, size_t site, es_error *error);
