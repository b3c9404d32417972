/* The mistakes that hands can make with whole trays, rings and rails, and with the probe. */
#pragma once

#include "learn/axes.h"
#include "learn/review.h"
#include "learn/sources.h"

/* Pieces that went to place * position + offset, with their moments times `turn`. */
typedef struct {
    const bool *sites; /* those that it touches; NULL for none */
    es_axes place, turn;
    es_vec3 offset;
} es_misplacement;

enum {
    ES_EARLIER_MAP = 1,
    ES_LATER_MAP = 2,
};

typedef struct {
    es_mistake mistake;
    unsigned maps; /* those in which the probe was at `probe` times its recorded position */
    es_axes probe;
    es_misplacement moves[2];
    es_sources extra; /* of single pieces: what is to be added to the record */
    double burden;    /* the log likelihood by which it must beat the record */
    char message[ES_REVIEW_MESSAGE_SIZE];
    bool throughout; /* the pieces that were in already went wrong too */
} es_suspect;

typedef struct {
    es_suspect *items;
    size_t count;
} es_suspects;

/* The log of the odds against a mistake, with a margin for errors that are not Gaussian. Each
 * suspect adds the log of the number of others like it. */
#define ES_BURDEN_OF_PROOF 10.0

/* `loaded` says that the trays held pieces before the placement. */
bool es_list_suspects(es_arena *arena, const es_magnet *magnet, bool loaded, es_suspects *suspects,
                      es_error *error);

/* The move that touches a source, or NULL. */
const es_misplacement *es_move_of(const es_suspect *suspect, const es_source *source);
/* Its site stays as it was. */
es_source es_moved_source(const es_misplacement *move, es_source source);

/* What really changed, if the suspect is right. Check the arena before use. */
es_sources es_suspect_sources(es_arena *arena, const es_magnet *magnet, const es_suspect *suspect,
                              es_sources change, es_sources held_before);
