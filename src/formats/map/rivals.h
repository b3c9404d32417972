/* Lets physics choose among ways of reading a file. A magnet's field is harmonic, so the right way
 * leaves far less beside a harmonic fit than a wrong one. */
#pragma once

#include "base/arena.h"
#include "base/vec3.h"

enum {
    ES_MAX_RIVALS = 6,
};

/* The ways are numbered from 0, and are all of the same readings. Any units will do. */
typedef struct {
    size_t ways, readings;
    /* Where a way puts a reading, and its value. False if it leaves that one out. */
    bool (*read)(const void *context, size_t way, size_t reading, es_vec3 *at, double *value);
    const void *context;
    bool own_values; /* the ways differ in their values, so each has a spread of its own */
} es_rivals;

typedef struct {
    size_t ways, best;
    double spread; /* the interquartile range of the readings, unless each way has its own */
    /* What the fit fails to predict, as a share of the spread of the readings. INFINITY if they
     * are too few to tell. */
    double misfit[ES_MAX_RIVALS];
    /* [a][b]: how many times as much b leaves as a, on the readings that both keep. It is 1 unless
     * a is better beyond chance. */
    double lead[ES_MAX_RIVALS][ES_MAX_RIVALS];
} es_contest;

bool es_weigh_rivals(const es_rivals *rivals, es_contest *contest, es_error *error);

static inline bool es_beats(const es_contest *contest, size_t way, size_t other) {
    return contest->lead[way][other] > 1;
}

/* Whether a way leaves much less than another, even if chance could explain it. */
bool es_leans_to(const es_contest *contest, size_t one, size_t other);

/* A way that the best does not clearly beat, or the best itself if it beats them all. */
size_t es_close_rival(const es_contest *contest);
