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

static es_poles poles_of(const es_magnet *magnet) {
    return (es_poles){magnet->pole_gap, magnet->image_strength};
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
            es_add_dipole_between_poles(field, points,
                                        (es_vec3){r * cos(phi), r * sin(phi), centre.z},
                                        es_vec3_scale(moment, share), axis, poles_of(magnet));
        }
    }
}

es_tray_frame es_tray_frame_at(const es_tray *tray, es_vec3 position) {
    const es_vec3 p = es_about(tray->normal, position);
    const double radius = fmax(hypot(p.x, p.y), 1e-12);
    const es_tray_frame frame =
        tray->unrolled ? (es_tray_frame){{-p.y / radius, p.x / radius, 0},
                                         {0, 0, 1},
                                         {p.x / radius, p.y / radius, 0}}
                       : (es_tray_frame){{1, 0, 0}, {0, 1, 0}, {0, 0, p.z < 0 ? -1 : 1}};
    return (es_tray_frame){es_from_about(tray->normal, frame.round),
                           es_from_about(tray->normal, frame.along),
                           es_from_about(tray->normal, frame.back)};
}

const es_piece *es_typical_piece(const es_magnet *magnet) {
    const es_piece *largest = magnet->pieces;
    for (size_t i = 1; i < magnet->piece_count; i++) {
        largest = magnet->pieces[i].volume > largest->volume ? &magnet->pieces[i] : largest;
    }
    return largest;
}

/* Gauss points along one edge of a block. */
typedef struct {
    size_t count;
    double offsets[3], weights[3];
} edge_rule;

/* Two points keep the error under 1e-3 up to a third of the distance. */
static edge_rule rule_for(double length, double distance) {
    const double half = length / 2;
    if (length < 0.02 * distance) {
        return (edge_rule){1, {0}, {1}};
    }
    if (length < distance / 3) {
        return (edge_rule){2, {-half / sqrt(3), half / sqrt(3)}, {0.5, 0.5}};
    }
    return (edge_rule){3,
                       {half * gauss_nodes[0], 0, half * gauss_nodes[2]},
                       {gauss_weights[0], gauss_weights[1], gauss_weights[2]}};
}

/* A cube acts as a point to fourth order, so only what the edges have beyond the shortest counts.
 */
static void add_block_field(double *field, es_points points, const es_magnet *magnet,
                            const es_site *site, const es_piece *piece, es_vec3 moment,
                            es_vec3 axis) {
    const es_tray_frame frame = es_tray_frame_at(&magnet->trays[site->tray], site->position);
    const double distance = fmax(es_vec3_norm(site->position) - magnet->dsv / 2, 1e-3);
    const double edges[3] = {piece->width, piece->length,
                             piece->volume / (piece->width * piece->length)};
    const double shortest = fmin(edges[0], fmin(edges[1], edges[2]));
    edge_rule rules[3];
    for (size_t i = 0; i < 3; i++) {
        rules[i] = rule_for(sqrt((edges[i] - shortest) * (edges[i] + shortest)), distance);
    }
    for (size_t i = 0; i < rules[0].count; i++) {
        for (size_t j = 0; j < rules[1].count; j++) {
            for (size_t k = 0; k < rules[2].count; k++) {
                es_vec3 at = es_vec3_along(site->position, rules[0].offsets[i], frame.round);
                at = es_vec3_along(at, rules[1].offsets[j], frame.along);
                at = es_vec3_along(at, rules[2].offsets[k], frame.back);
                const double share =
                    rules[0].weights[i] * rules[1].weights[j] * rules[2].weights[k];
                es_add_dipole_between_poles(field, points, at, es_vec3_scale(moment, share), axis,
                                            poles_of(magnet));
            }
        }
    }
}

void es_add_site_field(double *field, es_points points, const es_magnet *magnet,
                       const es_site *site, const es_piece *piece, es_vec3 moment) {
    const es_vec3 axis = es_axis_vector(magnet->axis, site->position);
    if (site->dr > 0 && hypot(site->position.x, site->position.y) > 0) {
        add_sector_field(field, points, magnet, site, moment, axis);
    } else if (piece->width > 0) {
        add_block_field(field, points, magnet, site, piece, moment, axis);
    } else {
        es_add_dipole_between_poles(field, points, site->position, moment, axis, poles_of(magnet));
    }
}

void es_add_channel_field(double *field, es_points points, const es_magnet *magnet, size_t channel,
                          double moment) {
    const es_site *site = &magnet->sites[channel / magnet->axis_count];
    const es_axis along = magnet->axes[channel % magnet->axis_count];
    es_add_site_field(field, points, magnet, site, es_typical_piece(magnet),
                      es_vec3_scale(es_axis_vector(along, site->position), moment));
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
