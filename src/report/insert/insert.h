/* Inserts to print: a plate for each carrier, or for each arc of a ring, that holds its pieces in
 * place and at their angles. */
#pragma once

#include "base/progress.h"
#include "plot/view.h"
#include "report/insert/solid.h"

typedef struct {
    const es_carrier *carrier;
    char name[ES_CARRIER_LABEL_SIZE + 24]; /* "7", or "7-C" for the third arc of ring 7 */
    size_t pockets;
    bool labelled; /* false if it has no room for its name */
    /* Where the solid's axes point in the magnet, and where its point (0, 0, 0) lies. */
    es_bearings bearings;
    es_vec3 origin;
    es_solid solid;
} es_printed_insert;

typedef struct {
    const es_magnet *magnet;
    const es_load *load;
    const es_load *before;  /* only inserts that change from this are made; NULL makes all */
    const es_carrier *only; /* or NULL */
    size_t round;           /* engraved after the name, unless it is 0 */
} es_insert_request;

typedef struct {
    es_printed_insert *inserts;
    size_t count;
    size_t emptied; /* inserts that come out, with nothing to take their place */
    double thickness;
} es_insert_set;

/* Pockets open toward the gap, or toward the + end of a bore, and only those in use are cut. Each
 * stack's centre is at its site, in the plate's middle plane. */
bool es_inserts_make(es_arena *arena, const es_insert_request *request, const es_progress *progress,
                     es_insert_set *set, es_error *error);

/* Side by side in rows, from the origin. Check the arena before use. */
es_placed_solid *es_inserts_arrange(es_arena *arena, const es_printed_insert *inserts,
                                    size_t count);
