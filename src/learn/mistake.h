/* The mistakes of a placement that a map can reveal. */
#pragma once

#include <stdbool.h>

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
    ES_MISTAKE_UNEXPLAINED,   /* the map disagrees with the plan, and no single mistake fits */
    ES_MISTAKE_COUNT,
} es_mistake;

/* "none", "swapped-trays", "mirrored-tray", ... */
const char *es_mistake_name(es_mistake mistake);
bool es_mistake_parse(const char *name, es_mistake *mistake);
