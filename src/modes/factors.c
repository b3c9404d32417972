#include "modes/factors.h"

#include "base/numeric.h"
#include "magnet/response.h"
#include "modes/cache.h"
#include "modes/classify.h"
#include "modes/decompose.h"

/* The mesh's response, summed by pocket with each node's area. Since v = A' u / s, this turns a
 * mode's field into its moments by pocket, and v itself is never formed. */
static bool sum_by_pocket(const es_sources *sources, es_matrix sums, es_error *error) {
    const es_magnet *magnet = sources->magnet;
    size_t slot = 0;
    while (slot < magnet->axis_count && magnet->axes[slot] != ES_AXIS_Z) {
        slot++;
    }
    if (slot == magnet->axis_count) {
        return es_fail(error, "[mesh] needs a piece that can point along z; remove the section");
    }
    for (size_t tray = 0; tray < 2; tray++) {
        ES_SCRATCH(scratch);
        double *field = ES_NEW(&scratch, double, sums.rows);
        es_shares shares;
        if (!es_mesh_share(&scratch, &sources->mesh, magnet, tray ? -1 : 1, &shares, error)) {
            return false;
        }
        for (size_t node = 0; node < sources->mesh.free_count; node++) {
            es_source_field(sources, tray * sources->mesh.free_count + node, field);
            for (size_t i = shares.first[node]; i; i = shares.entries[i].next) {
                es_add_scaled(es_column(sums, shares.entries[i].site * magnet->axis_count + slot),
                              shares.entries[i].area, field, sums.rows);
            }
        }
    }
    return true;
}

static bool fill_patterns(const es_sources *sources, const es_factors *factors, es_error *error) {
    if (sources->mesh.nodes) {
        ES_SCRATCH(scratch);
        const es_matrix sums = es_matrix_new(&scratch, factors->fields.rows, factors->reach.rows);
        if (!es_arena_ok(&scratch, error) || !sum_by_pocket(sources, sums, error)) {
            return false;
        }
        es_multiply(factors->patterns, sums, ES_TRANSPOSED, factors->fields, ES_AS_IS);
    } else {
        es_add_scaled(factors->patterns.data, 1, factors->reach.data,
                      factors->reach.rows * factors->rank);
    }
    for (size_t mode = 0; mode < factors->rank; mode++) {
        es_scale(es_column(factors->patterns, mode), 1 / factors->singular[mode],
                 factors->patterns.rows);
    }
    return true;
}

static bool fill_reach(const es_sources *sources, const es_progress *progress,
                       const es_factors *factors, es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix response;
    if (!es_response_matrix(&scratch, sources->magnet, sources->points, progress, &response,
                            error)) {
        return false;
    }
    es_multiply(factors->reach, response, ES_TRANSPOSED, factors->fields, ES_AS_IS);
    return true;
}

static bool compute(es_arena *arena, const es_magnet *magnet, es_points points,
                    const es_progress *progress, es_factors *factors, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t channels = es_channel_count(magnet);
    es_sources sources;
    es_svd svd;
    if (!es_check_matrix_size(points.count, channels, error) ||
        !es_sources_create(&scratch, magnet, points, &sources, error) ||
        !es_decompose(arena, &sources, progress, &svd, error)) {
        return false;
    }
    uint8_t *flags = ES_NEW(arena, uint8_t, svd.count);
    *factors = (es_factors){.rank = svd.count,
                            .singular = svd.values,
                            .flags = flags,
                            .fields = svd.u,
                            .patterns = es_matrix_new(arena, channels, svd.count),
                            .reach = es_matrix_new(arena, channels, svd.count)};
    return es_arena_ok(arena, error) && fill_reach(&sources, progress, factors, error) &&
           fill_patterns(&sources, factors, error) &&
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
