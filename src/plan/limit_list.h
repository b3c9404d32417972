/* What a load has to stay within, as one list that every solver and the search for whole pieces
 * read. Each limit sorts the pieces into groups, and bounds a weighted count in each. */
#pragma once

#include "magnet/load.h"

typedef enum {
    ES_LIMIT_CAPACITY, /* its groups are the sites */
    ES_LIMIT_STOCK,
    ES_LIMIT_PIECES,
    ES_LIMIT_CARRIER_VOLUME,
    ES_LIMIT_CARRIER_FORCE,
    ES_LIMIT_KINDS,
} es_limit_kind;

typedef struct {
    es_limit_kind kind;
    double *weights;  /* by site and kind: what one piece adds */
    uint32_t *groups; /* by site and kind */
    double *most;     /* by group; may be infinite */
    size_t group_count;
    bool two_sided; /* weights have both signs, and the sum stays above -most too */
} es_limit;

enum {
    /* The stock takes two. */
    ES_MAX_LIMITS = ES_LIMIT_KINDS + 1,
};

typedef struct {
    es_limit items[ES_MAX_LIMITS];
    size_t count;
} es_limit_list;

/* The magnet's own limits, and `max_pieces` unless that is SIZE_MAX. */
bool es_list_limits(es_arena *arena, const es_magnet *magnet, size_t max_pieces,
                    es_limit_list *list, es_error *error);

/* "the stock of pieces" */
const char *es_limit_name(es_limit_kind kind);

/* How far a group's sum lies outside the limit, or 0. */
static inline double es_limit_excess(const es_limit *limit, size_t group, double sum) {
    /* Half of what es_load_check allows for rounding. */
    const double most = limit->most[group] * (1 + (ES_FULL - 1) / 2) + 1e-9;
    const double excess = (limit->two_sided ? fabs(sum) : sum) - most;
    return excess > 0 ? excess : 0;
}
