#include "base/random.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>
#include <xxhash.h>

static gsl_rng generator(es_random *random) {
    return (gsl_rng){gsl_rng_taus2, random->state};
}

es_random es_random_start(uint64_t seed, uint64_t stream) {
    es_random random = {{0}};
    const gsl_rng rng = generator(&random);
    gsl_rng_set(&rng, (uint32_t)XXH3_64bits_withSeed(&stream, sizeof stream, seed));
    return random;
}

double es_random_uniform(es_random *random) {
    const gsl_rng rng = generator(random);
    return gsl_rng_uniform_pos(&rng);
}

size_t es_random_below(es_random *random, size_t count) {
    return (size_t)(es_random_uniform(random) * (double)count);
}

double es_random_normal(es_random *random) {
    const gsl_rng rng = generator(random);
    return gsl_ran_gaussian_ziggurat(&rng, 1);
}
