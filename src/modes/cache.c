#include "modes/cache.h"

#include <xxhash.h>

#include "base/cache.h"
#include "magnet/response.h"

enum {
    /* Raise it whenever the same input would give other factors. */
    LAYOUT = 2,
    CACHE_BYTES = 1 << 30,
};

/* Followed by the singular values, the fields, the patterns and the flags. */
typedef struct {
    uint64_t rank, points, channels;
} header;

const char *es_cache_path(es_arena *arena, const es_magnet *magnet, es_points points) {
    const es_piece *piece = es_typical_piece(magnet);
    const double shape[] = {LAYOUT,
                            magnet->axis,
                            magnet->pole_gap,
                            magnet->image_strength,
                            magnet->dsv,
                            magnet->mesh.z,
                            magnet->mesh.radius,
                            (double)magnet->mesh.rings,
                            piece->width,
                            piece->length,
                            piece->width > 0 ? piece->volume : 0};
    uint64_t key = XXH3_64bits(shape, sizeof shape);
    key = XXH3_64bits_withSeed(magnet->axes, magnet->axis_count * sizeof(es_axis), key);
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_site *s = &magnet->sites[i];
        const double site[] = {s->position.x, s->position.y, s->position.z, s->dr, s->dphi};
        key = XXH3_64bits_withSeed(site, sizeof site, key);
    }
    key = XXH3_64bits_withSeed(points.at, points.count * sizeof(es_vec3), key);
    return es_cached_path(arena, key, "factors");
}

bool es_cache_load(es_arena *arena, const char *path, es_factors *factors) {
    es_bytes file;
    if (!es_cached_read(arena, path, &file) || file.size < sizeof(header)) {
        return false;
    }
    header *head = (header *)file.data;
    if (head->rank > ES_MAX_MODES || head->points > ES_MAX_MATRIX_ENTRIES ||
        head->channels > ES_MAX_MATRIX_ENTRIES ||
        file.size != sizeof *head +
                         head->rank * (1 + sizeof(double) * (1 + head->points + head->channels))) {
        return false;
    }
    double *singular = (double *)(head + 1);
    *factors = (es_factors){.rank = head->rank, .singular = singular};
    factors->fields = (es_matrix){head->points, head->rank, singular + head->rank};
    factors->patterns =
        (es_matrix){head->channels, head->rank, es_column(factors->fields, head->rank)};
    factors->flags = (const uint8_t *)es_column(factors->patterns, head->rank);
    return true;
}

void es_cache_store(const char *path, const es_factors *factors) {
    const header head = {factors->rank, factors->fields.rows, factors->patterns.rows};
    const size_t mode_bytes = factors->rank * sizeof(double);
    const es_bytes parts[] = {
        {(const char *)&head, sizeof head},
        {(const char *)factors->singular, mode_bytes},
        {(const char *)factors->fields.data, mode_bytes * factors->fields.rows},
        {(const char *)factors->patterns.data, mode_bytes * factors->patterns.rows},
        {(const char *)factors->flags, factors->rank},
    };
    es_cached_write(path, parts, ES_COUNT(parts), CACHE_BYTES);
}
