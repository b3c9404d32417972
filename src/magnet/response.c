#include "magnet/response.h"

#include "base/numeric.h"
#include "field/dipole.h"

/* Three-point Gauss-Legendre, applied to each panel of a sector. */
static const double gauss_nodes[3] = {-0.7745966692414834, 0, 0.7745966692414834};
static const double gauss_weights[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

/* Panels under a third of their distance from the sphere keep the error near 1e-6. */
static size_t panels_for(double length, double distance) {
    return (size_t)es_clamp(ceil(3 * length / distance), 1, 8);
}

static double panel_node(size_t index, size_t panels) {
    const size_t panel = index / 3;
    return ((double)panel + (1 + gauss_nodes[index % 3]) / 2) / (double)panels - 0.5;
}

static void add_sector_field(double *field, es_points points, const es_magnet *magnet,
                             const es_site *site, es_vec3 moment, es_vec3 axis) {
    const es_vec3 centre = site->position;
    const double radius = hypot(centre.x, centre.y), angle = atan2(centre.y, centre.x);
    const double distance = fmax(es_vec3_norm(centre) - magnet->dsv / 2, 1e-3);
    const size_t rings = panels_for(site->dr, distance);
    const size_t spokes = panels_for(radius * site->dphi, distance);
    for (size_t i = 0; i < 3 * rings; i++) {
        const double r = radius + site->dr * panel_node(i, rings);
        for (size_t j = 0; j < 3 * spokes; j++) {
            const double phi = angle + site->dphi * panel_node(j, spokes);
            const double share =
                gauss_weights[i % 3] * gauss_weights[j % 3] * r / radius / (double)(rings * spokes);
            es_add_imaged_dipole_field(field, points,
                                       (es_vec3){r * cos(phi), r * sin(phi), centre.z},
                                       es_vec3_scale(moment, share), axis, magnet->pole_gap);
        }
    }
}

void es_add_channel_field(double *field, es_points points, const es_magnet *magnet, size_t channel,
                          double moment) {
    const es_site *site = &magnet->sites[channel / magnet->axis_count];
    const es_axis along = magnet->axes[channel % magnet->axis_count];
    const es_vec3 vector = es_vec3_scale(es_axis_vector(along, site->position), moment);
    const es_vec3 axis = es_axis_vector(magnet->axis, site->position);
    if (site->dr > 0 && hypot(site->position.x, site->position.y) > 0) {
        add_sector_field(field, points, magnet, site, vector, axis);
    } else {
        es_add_imaged_dipole_field(field, points, site->position, vector, axis, magnet->pole_gap);
    }
}

void es_add_moments_field(double *field, es_points points, const es_magnet *magnet,
                          const double *moments) {
    for (size_t channel = 0; channel < es_channel_count(magnet); channel++) {
        if (moments[channel] != 0) {
            es_add_channel_field(field, points, magnet, channel, moments[channel]);
        }
    }
}

bool es_check_matrix_size(size_t points, size_t sources, es_error *error) {
    return points * sources <= ES_MAX_MATRIX_ENTRIES ||
           es_fail(error,
                   "%zu points by %zu sources is past the limit of %d matrix entries; crop or "
                   "thin the map to %zu points",
                   points, sources, ES_MAX_MATRIX_ENTRIES, ES_MAX_MATRIX_ENTRIES / sources);
}

bool es_response_matrix(es_arena *arena, const es_magnet *magnet, es_points points,
                        const es_progress *progress, es_matrix *response, es_error *error) {
    const size_t channels = es_channel_count(magnet);
    if (!es_check_matrix_size(points.count, channels, error)) {
        return false;
    }
    *response = es_matrix_new(arena, points.count, channels);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t channel = 0; channel < channels; channel++) {
        if (channel % 32 == 0 && !es_progress_step(progress, "Response of the pockets",
                                                   (double)channel / (double)channels, error)) {
            return false;
        }
        es_add_channel_field(es_column(*response, channel), points, magnet, channel, 1);
    }
    return true;
}
