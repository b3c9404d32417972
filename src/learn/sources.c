#include "learn/sources.h"

#include <string.h>

#include "learn/problem.h"
#include "magnet/response.h"

bool es_shims_with_iron(const es_magnet *magnet) {
    return strcmp(es_material_word(magnet), "iron") == 0;
}

static es_source unit_source_at(const es_magnet *magnet, size_t site, size_t slot) {
    const es_vec3 position = magnet->sites[site].position;
    const es_vec3 direction = es_axis_vector(magnet->axes[slot], position);
    return (es_source){site, slot, position, es_vec3_scale(direction, magnet->strength),
                       .moment = 1};
}

es_source es_unit_source(const es_magnet *magnet, size_t channel) {
    return unit_source_at(magnet, channel / magnet->axis_count, channel % magnet->axis_count);
}

/* By channel, then by piece. */
static void add_parts(const es_magnet *magnet, const es_load *load, double sign, double *moments,
                      double *parts) {
    for (size_t site = 0; site < magnet->site_count; site++) {
        const size_t first = site * magnet->axis_count;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count = es_load_site(load, site)[kind];
            if (count == 0) {
                continue;
            }
            memset(moments + first, 0, magnet->axis_count * sizeof *moments);
            es_add_piece_moments(magnet, load, site, kind, sign * count, moments);
            for (size_t channel = first; channel < first + magnet->axis_count; channel++) {
                parts[channel * magnet->piece_count + magnet->kinds[kind].piece] +=
                    moments[channel];
            }
        }
    }
}

bool es_sources_between(es_arena *arena, const es_magnet *magnet, const es_load *from,
                        const es_load *to, es_sources *sources, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t channels = es_channel_count(magnet);
    const es_load empty = es_load_new(&scratch, magnet);
    double *before = ES_NEW(&scratch, double, channels),
           *after = ES_NEW(&scratch, double, channels);
    double *variances = ES_NEW(&scratch, double, channels);
    double *parts = ES_NEW(arena, double, channels * magnet->piece_count);
    *sources = (es_sources){ES_NEW(arena, es_source, channels), 0};
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    from = from ? from : &empty;
    if (es_load_equal(from, to)) {
        return true;
    }
    add_parts(magnet, from, -1, before, parts);
    add_parts(magnet, to, 1, after, parts);
    es_handling_variances(magnet, from, to, ES_LEAST_TOLERANCE, variances);
    if (!es_true_moments(magnet, from, before, error) ||
        !es_true_moments(magnet, to, after, error)) {
        return false;
    }
    const bool additive = !es_magnet_is_unsaturated(magnet);
    for (size_t site = 0, channel = 0; site < magnet->site_count; site++) {
        for (size_t slot = 0; slot < magnet->axis_count; slot++, channel++) {
            if (after[channel] == before[channel] && variances[channel] == 0) {
                continue;
            }
            es_source *source = &sources->items[sources->count++];
            *source = unit_source_at(magnet, site, slot);
            source->moment = after[channel] - before[channel];
            source->variance = variances[channel];
            source->by_piece = additive ? parts + channel * magnet->piece_count : NULL;
        }
    }
    return true;
}

static bool same_shape(const es_piece *a, const es_piece *b) {
    return a->width == b->width && a->length == b->length;
}

void es_add_nominal_field(double *field, es_points points, const es_magnet *magnet,
                          const es_source *source, double factor) {
    const es_piece *typical = es_typical_piece(magnet);
    es_site site = magnet->sites[source->site];
    site.position = source->position;
    double rest = source->moment;
    for (size_t i = 0; source->by_piece && i < magnet->piece_count; i++) {
        if (source->by_piece[i] != 0 && !same_shape(&magnet->pieces[i], typical)) {
            rest -= source->by_piece[i];
            es_add_site_field(field, points, magnet, &site, &magnet->pieces[i],
                              es_vec3_scale(source->direction, factor * source->by_piece[i]));
        }
    }
    es_add_site_field(field, points, magnet, &site, typical,
                      es_vec3_scale(source->direction, factor * rest));
}

void es_add_nominal_fields(double *field, es_points points, const es_magnet *magnet,
                           es_sources sources, double factor) {
    for (size_t i = 0; i < sources.count; i++) {
        es_add_nominal_field(field, points, magnet, &sources.items[i], factor);
    }
}
