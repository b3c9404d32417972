/* The slips of a placement that a map can reveal, and what each does to the field. */
#pragma once

#include "magnet/load.h"

typedef enum {
    ES_MISTAKE_NONE,
    ES_MISTAKE_SWAPPED_TRAYS,
    ES_MISTAKE_MIRRORED_TRAY,
    ES_MISTAKE_TURNED_TRAY,
    ES_MISTAKE_SWAPPED_AXES, /* of the probe */
    ES_MISTAKE_REVERSED_POLARITY,
    ES_MISTAKE_MISSED_PIECE,
    ES_MISTAKE_WRONG_POCKET,
    ES_MISTAKE_MIRRORED_ANGLES,
    ES_MISTAKE_EXCHANGED_CARRIERS, /* two rings, or two rails */
    ES_MISTAKE_TURNED_RING,
    ES_MISTAKE_BACK_TO_FRONT, /* a ring or a rail */
    ES_MISTAKE_UNEXPLAINED,   /* the map disagrees with the plan, and no single slip fits */
    ES_MISTAKE_COUNT,
} es_mistake;

/* "none", "swapped-trays", "mirrored-tray", ... */
const char *es_mistake_name(es_mistake mistake);
bool es_mistake_parse(const char *name, es_mistake *mistake);

/* One mistake, with its place. */
typedef struct {
    es_mistake mistake;
    unsigned trays; /* a bit for each tray that it touches */
    /* Mirrored: 0 left to right, 1 top to bottom. Turned: quarter turns less 1. Swapped axes: the
     * one that stays. */
    unsigned variant;
    /* Of a tray: all its pieces went wrong, not only this placement's. Of the probe: the earlier
     * map had the same axes swapped. */
    bool throughout;
    bool upside_down;              /* a mirrored tray also has its polarities reversed */
    size_t site, kind, wrong_site; /* of one piece */
} es_slip;

/* A magnet's sites where a slip with a whole tray puts them. Check the arena before use. */
es_magnet es_slip_sites(es_arena *arena, const es_magnet *magnet, const es_slip *slip);

/* -1 where the slip reverses the moments of a site, else 1. */
double es_slip_polarity(const es_magnet *magnet, const es_slip *slip, size_t site);

/* Where the probe really was. Check the arena before use. */
es_points es_slip_points(es_arena *arena, es_points points, const es_slip *slip);

/* What happened, where, and what to do about it. */
void es_slip_describe(const es_magnet *magnet, const es_slip *slip, char *text, size_t size);
