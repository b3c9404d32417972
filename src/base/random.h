/* Seeded random numbers (GSL's taus2). The state is a plain value: no allocation, no globals. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    unsigned long state[3];
} es_random;

/* Each stream of a seed is a separate sequence. */
es_random es_random_start(uint64_t seed, uint64_t stream);

/* In (0, 1). */
double es_random_uniform(es_random *random);
/* In 0 .. count - 1. */
size_t es_random_below(es_random *random, size_t count);
double es_random_normal(es_random *random);
