/* The random streams of a simulated magnet's seed. Stored jobs rely on every number. */
#pragma once

#include "base/random.h"

enum {
    ES_STREAM_BARE_FIELD = 0,
    ES_STREAM_BATCH = 10,
    ES_STREAM_DESIGN,
    ES_STREAM_ASSEMBLY,
    ES_STREAM_SIZES,
    ES_STREAM_FIRST_MISTAKE = 1 << 10,
    ES_STREAM_FIRST_MAP = 1 << 20,
    ES_STREAM_FIRST_SEATING = 1 << 21,
    ES_STREAM_FIRST_CARRIER = 1 << 22,
};

/* Of one piece: the placement that put it in, its stack, and its level there. */
static inline uint64_t es_stream_of_piece(size_t since, size_t stack, int32_t level) {
    return (uint64_t)(since + 1) << 48 | (uint64_t)stack << 16 | (uint64_t)level;
}
