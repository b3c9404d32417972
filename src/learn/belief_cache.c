#include "learn/belief_cache.h"

#include <string.h>
#include <xxhash.h>

#include "base/cache.h"

/* Raise it whenever the same rounds would give another belief. */
#define LAYOUT 6
#define CACHE_BYTES ((size_t)256 << 20)

static void mix(uint64_t *key, const void *data, size_t size) {
    *key = XXH3_64bits_withSeed(data, size, *key);
}

static void mix_text(uint64_t *key, const char *text) {
    mix(key, text, strlen(text));
}

static void mix_pieces(uint64_t *key, const es_magnet *magnet) {
    for (const es_piece *p = magnet->pieces; p < magnet->pieces + magnet->piece_count; p++) {
        const double numbers[] = {p->volume,     p->diameter,     p->thickness, p->width,
                                  p->length,     p->polarization, p->tolerance, p->angle_tolerance,
                                  p->directions, p->permeability};
        mix(key, numbers, sizeof numbers);
        mix(key, p->curve, p->curve_count * sizeof *p->curve);
        mix_text(key, p->name);
    }
}

static uint64_t key_of_magnet(const es_magnet *m) {
    const double numbers[] = {LAYOUT,
                              sizeof(es_belief_facts),
                              m->field,
                              m->dsv,
                              m->target_ppm,
                              m->pole_gap,
                              m->image_strength,
                              m->applied_field,
                              m->axis,
                              m->turning.turns,
                              m->turning.axis,
                              m->strength};
    uint64_t key = 0;
    mix_text(&key, ES_VERSION);
    mix(&key, numbers, sizeof numbers);
    mix(&key, m->calibration, m->calibration ? sizeof *m->calibration : 0);
    mix_pieces(&key, m);
    for (const es_site *s = m->sites; s < m->sites + m->site_count; s++) {
        const double site[] = {s->position.x, s->position.y, s->position.z, s->dr, s->dphi};
        mix(&key, site, sizeof site);
        mix_text(&key, s->label);
        mix_text(&key, m->carriers[s->carrier].name);
    }
    return key;
}

const char *es_belief_path(es_arena *arena, const es_problem *problem) {
    uint64_t key = key_of_magnet(problem->magnet);
    for (const es_round *round = problem->rounds; round <= es_present(problem); round++) {
        const es_load *load = &round->load;
        mix(&key, round->map.points.at, round->map.points.count * sizeof(es_vec3));
        mix(&key, round->map.field, round->map.points.count * sizeof(double));
        mix(&key, load->counts, load->site_count * load->kind_count * sizeof *load->counts);
        mix(&key, load->angles, load->angles ? load->site_count * sizeof *load->angles : 0);
    }
    return es_cached_path(arena, key, "belief");
}

bool es_belief_load(es_arena *arena, const es_learner *learner, const char *path,
                    es_belief *belief) {
    const size_t unknowns = es_unknown_count(learner), rows = unknowns + ES_RIGID_MOTIONS;
    es_bytes file;
    if (!es_cached_read(arena, path, &file) ||
        file.size != sizeof belief->facts + (1 + rows) * unknowns * sizeof(double)) {
        return false;
    }
    memcpy(&belief->facts, file.data, sizeof belief->facts);
    belief->mean = (double *)(file.data + sizeof belief->facts);
    belief->root = (es_matrix){rows, unknowns, belief->mean + unknowns};
    return true;
}

void es_belief_store(const char *path, const es_belief *belief) {
    const size_t column_bytes = belief->root.columns * sizeof(double);
    const es_bytes parts[] = {{(const char *)&belief->facts, sizeof belief->facts},
                              {(const char *)belief->mean, column_bytes},
                              {(const char *)belief->root.data, belief->root.rows * column_bytes}};
    es_cached_write(path, parts, ES_COUNT(parts), CACHE_BYTES);
}
