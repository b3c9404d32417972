/* Rounds made by hand, from a magnet whose file the estimate does not see. */
#pragma once

#include "support/check.h"

#include "base/random.h"
#include "field/dipole.h"
#include "magnet/response.h"
#include "support/magnets.h"

/* Sixty dipoles outside the DSV make about `ppm` of it. */
static inline void add_flaws(const es_magnet *magnet, uint64_t seed, double ppm, es_map map) {
    es_random random = es_random_start(seed, 0);
    const es_vec3 axis = es_axis_vector(magnet->axis, (es_vec3){0});
    for (int i = 0; i < 60; i++) {
        const es_vec3 at =
            es_vec3_scale(magnet->sites[es_random_below(&random, magnet->site_count)].position,
                          1.1 + 0.4 * es_random_uniform(&random));
        const double moment =
            0.2 * ppm * magnet->field * pow(es_vec3_norm(at), 3) * es_random_normal(&random);
        es_add_dipole_field(map.field, map.points, at, es_vec3_scale(axis, moment), axis);
    }
}

static inline void add_load(const es_magnet *real, const es_load *load, double gain, es_map map) {
    double *moments = ES_NEW(test_arena(), double, es_channel_count(real));
    es_load_moments(real, load, moments);
    es_scale(moments, gain, es_channel_count(real));
    es_add_moments_field(map.field, map.points, real, moments);
}

static inline void add_noise(uint64_t seed, double rms, es_map map) {
    es_random random = es_random_start(seed, 1);
    for (size_t i = 0; i < map.points.count; i++) {
        map.field[i] += rms * es_random_normal(&random);
    }
}

static inline es_map flawed_map(const es_magnet *magnet, size_t latitudes, size_t longitudes,
                                uint64_t seed, double ppm) {
    const es_map map = uniform_map(magnet, latitudes, longitudes, magnet->field);
    add_flaws(magnet, seed, ppm, map);
    return map;
}

/* One piece of any kind, at any angle, in about that share of the pockets. */
static inline es_load random_load(const es_magnet *magnet, uint64_t seed, double share) {
    const es_load load = es_load_new(test_arena(), magnet);
    es_random random = es_random_start(seed, 2);
    for (size_t site = 0; site < magnet->site_count; site++) {
        es_load_site(&load, site)[es_random_below(&random, magnet->kind_count)] =
            es_random_uniform(&random) < share;
        es_load_set_angle(&load, site, 2 * M_PI * es_random_uniform(&random));
    }
    return load;
}

static inline es_problem two_rounds(const es_magnet *magnet, es_map before, es_load load,
                                    es_map after) {
    const es_round rounds[] = {{before, es_load_new(test_arena(), magnet)}, {after, load}};
    return (es_problem){magnet, ES_COPY(test_arena(), es_round, rounds, 2), 2};
}

/* Four rings of 24 cubes that turn about the bore, mapped at 160 points. */
static inline es_magnet *small_halbach(void) {
    return magnet_from_text("[magnet]\nfield = 50 mT\naxis = z\ndsv = 100 mm\ntarget = 500 ppm\n"
                            "[points]\nlatitudes = 10\nlongitudes = 16\nspacing = gauss\n"
                            "[trays]\nlayout = bore\naxis = x\nradius = 120 mm\nrings = 4\npitch = "
                            "45 mm\nper-ring = 24\ncapacity = 1 piece\n"
                            "[piece cube]\nvolume = 216 mm3\npolarization = 1.3 T\ndirections = "
                            "about-x\ntolerance = 3 %\n");
}
