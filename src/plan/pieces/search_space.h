/* A goal as the search for whole pieces needs it: in single precision and in shares of its limits,
 * with the channels that are worth trying and, for each, those that act most like it. */
#pragma once

#include "base/random.h"
#include "plan/task.h"

enum {
    ES_ROW_BLOCK = 64,
    ES_NEIGHBOURS = 32,
};

/* A band or a norm of the goal, or all its boxes that are firm, or all that are not. */
typedef struct {
    es_part_kind kind;
    bool firm;
    bool leading;        /* it holds the goal's first part */
    size_t first, count; /* whole blocks, filled up with a band's first rows or with zeros */
    double limit;        /* of each row either way, or of the norm: 1, or less if it is firm */
    float *squares;      /* of a norm, by lane: the square of its effect */
} es_search_section;

/* Arrays are by lane: the searched channels, numbered from 0. A site's lanes are consecutive. */
typedef struct {
    es_search_section *sections;
    size_t section_count, rows, lanes;
    size_t *source_rows; /* shuffled, so that any block samples its whole section */
    double *scales;      /* by row: its share for each ppm; 0 for one that only fills a block */
    size_t *channels;
    float *effect;        /* rows by lanes; a band's rows have lost their mean */
    float *gram;          /* lanes by lanes */
    uint32_t *neighbours; /* ES_NEIGHBOURS for each lane, likest first */
} es_search_space;

/* `goal` is the relaxation's, without its active terms. */
bool es_search_space_create(es_arena *arena, const es_goal *goal, const es_relaxation *relaxation,
                            es_random *random, es_search_space *space, es_error *error);

/* Writes one value for each of the goal's rows as the search has them. */
void es_search_space_arrange(const es_search_space *space, const double *rows, float *arranged);
