/* A goal as the search for whole pieces needs it: in single precision, with the channels that are
 * worth trying and, for each, those that act most like it. */
#pragma once

#include "base/random.h"
#include "plan/task.h"

enum {
    ES_ROW_BLOCK = 64,
    ES_NEIGHBOURS = 32,
};

/* Arrays are by lane: the searched channels, numbered from 0. A site's lanes are consecutive. */
typedef struct {
    size_t rows; /* a multiple of ES_ROW_BLOCK, with the first rows repeated to fill it */
    size_t lanes;
    size_t *source_rows; /* shuffled, so that any block samples the whole goal */
    size_t *channels;
    float *effect;        /* rows by lanes; floating rows have lost their mean */
    float *gram;          /* lanes by lanes */
    uint32_t *neighbours; /* ES_NEIGHBOURS for each lane, likest first */
    double *peak;         /* the largest effect on a point, in ppm for each A m^2 */
} es_search_space;

bool es_search_space_create(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                            es_random *random, es_search_space *space, es_error *error);
