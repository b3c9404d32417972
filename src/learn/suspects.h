/* The slips worth weighing in full, found by cheap screens. */
#pragma once

#include "learn/comparison.h"

enum {
    ES_MOST_SUSPECTS = 5
};

typedef struct {
    es_slip slips[ES_MOST_SUSPECTS];
    size_t count;
} es_suspects;

/* Given the honest story and its evidence. */
bool es_find_suspects(const es_comparison *comparison, const es_story *honest,
                      const es_evidence *evidence, es_suspects *suspects, es_error *error);
