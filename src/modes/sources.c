#include "modes/sources.h"

#include <stdint.h>
#include <string.h>

#include "field/dipole.h"
#include "field/resample.h"
#include "magnet/response.h"

/* No more than the rounding of a position in a file. */
#define MIRROR_TOLERANCE 1e-8

bool es_sources_create(es_arena *arena, const es_magnet *magnet, es_points points,
                       es_sources *sources, es_error *error) {
    *sources = (es_sources){magnet, points, es_channel_count(magnet), {0}};
    if (magnet->mesh.rings) {
        if (!es_mesh_build(arena, magnet->mesh, &sources->mesh, error)) {
            return false;
        }
        sources->count = 2 * sources->mesh.free_count;
    }
    return es_check_matrix_size(points.count, sources->count, error);
}

void es_source_field(const es_sources *sources, size_t source, double *field) {
    const es_magnet *magnet = sources->magnet;
    const es_mesh *mesh = &sources->mesh;
    memset(field, 0, sources->points.count * sizeof *field);
    if (!mesh->nodes) {
        es_add_channel_field(field, sources->points, magnet, source, 1);
        return;
    }
    const size_t node = source % mesh->free_count;
    es_vec3 position = mesh->nodes[node];
    position.z = source < mesh->free_count ? magnet->mesh.z : -magnet->mesh.z;
    es_add_dipole_between_poles(field, sources->points, position,
                                (es_vec3){0, 0, mesh->areas[node]},
                                es_axis_vector(magnet->axis, position),
                                (es_poles){magnet->pole_gap, magnet->image_strength});
}

double es_mirror_sign(const es_sources *sources, size_t source) {
    const es_magnet *magnet = sources->magnet;
    const es_axis along =
        sources->mesh.nodes ? ES_AXIS_Z : magnet->axes[source % magnet->axis_count];
    return (along == ES_AXIS_Z) == (magnet->axis == ES_AXIS_Z) ? 1 : -1;
}

/* `symmetric` is cleared unless the images pair the points off. */
static bool find_images(es_points points, size_t *images, bool *symmetric, es_error *error) {
    ES_SCRATCH(scratch);
    const es_points mirrored = {points.count, ES_COPY(&scratch, es_vec3, points.at, points.count)};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        mirrored.at[i].z *= -1;
    }
    if (!es_match_points(points, mirrored, MIRROR_TOLERANCE, images, error)) {
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        *symmetric = *symmetric && images[i] != SIZE_MAX && images[images[i]] == i;
    }
    return true;
}

static bool find_channel_images(const es_magnet *magnet, size_t *channel_images, bool *symmetric,
                                es_error *error) {
    ES_SCRATCH(scratch);
    const es_points sites = {magnet->site_count, ES_NEW(&scratch, es_vec3, magnet->site_count)};
    size_t *images = ES_NEW(&scratch, size_t, sites.count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < sites.count; i++) {
        sites.at[i] = magnet->sites[i].position;
    }
    if (!find_images(sites, images, symmetric, error)) {
        return false;
    }
    for (size_t i = 0; *symmetric && i < sites.count; i++) {
        const es_site *site = &magnet->sites[i], *image = &magnet->sites[images[i]];
        *symmetric = site->dr == image->dr && site->dphi == image->dphi;
        for (size_t slot = 0; slot < magnet->axis_count; slot++) {
            channel_images[i * magnet->axis_count + slot] = images[i] * magnet->axis_count + slot;
        }
    }
    return true;
}

bool es_sources_mirror(const es_sources *sources, size_t *point_images, size_t *source_images,
                       es_error *error) {
    bool symmetric = true;
    if (!find_images(sources->points, point_images, &symmetric, error) ||
        (!sources->mesh.nodes &&
         !find_channel_images(sources->magnet, source_images, &symmetric, error))) {
        return false;
    }
    for (size_t i = 0; i < sources->count; i++) {
        if (!symmetric) {
            source_images[i] = i;
        } else if (sources->mesh.nodes) {
            source_images[i] = (i + sources->mesh.free_count) % sources->count;
        }
    }
    for (size_t i = 0; !symmetric && i < sources->points.count; i++) {
        point_images[i] = i;
    }
    return true;
}
