#include "modes/factors.h"

#include "base/numeric.h"
#include "magnet/response.h"
#include "modes/cache.h"
#include "modes/classify.h"
#include "modes/decompose.h"

/* Current potentials by node become moments by pocket, with each node's area. */
static bool sum_by_pocket(const es_sources *sources, es_matrix potentials, es_matrix patterns,
                          es_error *error) {
    const es_magnet *magnet = sources->magnet;
    const size_t nodes = sources->mesh.free_count;
    size_t slot = 0;
    while (slot < magnet->axis_count && magnet->axes[slot] != ES_AXIS_Z) {
        slot++;
    }
    if (slot == magnet->axis_count) {
        return es_fail(error, "[mesh] needs a piece that can point along z; remove the section");
    }
    for (size_t tray = 0; tray < 2; tray++) {
        ES_SCRATCH(scratch);
        es_shares shares;
        if (!es_mesh_share(&scratch, &sources->mesh, magnet, tray ? -1 : 1, &shares, error)) {
            return false;
        }
        for (size_t mode = 0; mode < patterns.columns; mode++) {
            const double *potential = es_column(potentials, mode) + tray * nodes;
            double *moments = es_column(patterns, mode) + slot;
            for (size_t node = 0; node < nodes; node++) {
                for (size_t i = shares.first[node]; i; i = shares.entries[i].next) {
                    moments[shares.entries[i].site * magnet->axis_count] +=
                        shares.entries[i].area * potential[node];
                }
            }
        }
    }
    return true;
}

static bool compute(es_arena *arena, const es_magnet *magnet, es_points points,
                    const es_progress *progress, es_factors *factors, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t channels = es_channel_count(magnet);
    const bool meshed = magnet->mesh.rings > 0;
    es_sources sources;
    es_decomposition modes;
    if (!es_check_matrix_size(points.count, channels, error) ||
        !es_sources_create(&scratch, magnet, points, &sources, error) ||
        !es_decompose(arena, meshed ? &scratch : arena, &sources, progress, &modes, error)) {
        return false;
    }
    uint8_t *flags = ES_NEW(arena, uint8_t, modes.rank);
    *factors =
        (es_factors){.rank = modes.rank,
                     .singular = modes.values,
                     .flags = flags,
                     .fields = modes.left,
                     .patterns = meshed ? es_matrix_new(arena, channels, modes.rank) : modes.right};
    return es_arena_ok(arena, error) &&
           (!meshed || sum_by_pocket(&sources, modes.right, factors->patterns, error)) &&
           es_classify_modes(points, factors, flags, error);
}

bool es_factors_get(es_arena *arena, const es_magnet *magnet, es_points points,
                    const es_progress *progress, es_factors *factors, es_error *error) {
    ES_SCRATCH(scratch);
    const char *path = es_cache_path(&scratch, magnet, points);
    if (path && es_cache_load(arena, path, factors) && factors->fields.rows == points.count &&
        factors->patterns.rows == es_channel_count(magnet)) {
        return true;
    }
    if (!compute(arena, magnet, points, progress, factors, error)) {
        return false;
    }
    if (path) {
        es_cache_store(path, factors);
    }
    return true;
}

bool es_cuts_pair(const es_factors *factors, size_t md) {
    return md > 0 && md < factors->rank && (factors->flags[md - 1] & ES_MODE_PAIRED);
}

size_t es_whole_md(const es_factors *factors, size_t md) {
    return es_min_size(md + es_cuts_pair(factors, md), factors->rank);
}

size_t es_step_md(const es_factors *factors, size_t md, int steps) {
    md = es_whole_md(factors, md);
    for (; steps > 0; steps--) {
        md = es_whole_md(factors, md + 1);
    }
    for (; steps < 0 && md > 0; steps++) {
        md -= es_cuts_pair(factors, md - 1) ? 2 : 1;
    }
    return md;
}
