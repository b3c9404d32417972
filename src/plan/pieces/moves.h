/* The moves of the search for whole pieces. One piece is usually far too coarse a step, so a move
 * makes one edit at random and then a few more, at like sites, that cancel most of its field. */
#pragma once

#include "plan/pieces/search_space.h"
#include "plan/pieces/tally.h"

enum {
    ES_MOVE_LANES = 4,
    ES_MOVE_EDITS = 2 * ES_MOVE_LANES + 1,
};

typedef struct {
    struct {
        size_t site, kind;
        int32_t count;
    } edits[ES_MOVE_EDITS];
    size_t edit_count;
    size_t lanes[ES_MOVE_EDITS];
    float moments[ES_MOVE_EDITS];   /* the change of each of those lanes */
    float variances[ES_MOVE_EDITS]; /* and of its variance */
    size_t lane_count;
    double cost; /* the change in what has to be handled */
} es_move;

typedef struct {
    const es_search_space *space;
    es_tally *tally;
    const es_load *anchor;    /* handling is counted from this load */
    float *costs;             /* by searched site and kind: of handling one piece */
    size_t *busy, busy_count; /* lanes that hold pieces or differ from the anchor */
    double least_cost;        /* of a piece, on average over the sites */
    uint64_t bits;
} es_mover;

bool es_mover_create(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                     const es_search_space *space, es_tally *tally, const es_load *anchor,
                     es_random *random, es_mover *mover, es_error *error);

/* Updates the busy lanes, and returns the cost of the tally's load. */
double es_mover_survey(es_mover *mover);

/* Makes a move on the tally. False, with nothing changed, if the draw gave none. */
bool es_move_make(es_mover *mover, es_move *move);
void es_move_undo(es_mover *mover, const es_move *move);

/* In (0, 1], from the mover's own stream. */
double es_mover_uniform(es_mover *mover);
