#include "learn/action.h"

#include <string.h>

#include "base/numeric.h"
#include "field/dipole.h"
#include "magnet/response.h"

/* For differences, as a share of a source's distance. */
#define SMALL_SHIFT 1e-5

/* A source as the weights have it. The file's own model gives its field, and each correction adds
 * point dipoles to that. */
typedef struct {
    const es_magnet *magnet;
    const es_source *source;
    es_points points;
    es_vec3 axis; /* of B0 */
    es_tray_frame frame;
    double pitch, distance;
    double gain;
    es_vec3 shift;
    es_influence influences[ES_MOST_INFLUENCES];
    size_t influence_count;
} actor;

static actor actor_for(const es_corrections *c, const double *weights, const es_source *source,
                       es_points points) {
    const es_tray *tray = &c->magnet->trays[c->magnet->sites[source->site].tray];
    actor a = {c->magnet,
               source,
               points,
               es_axis_vector(c->magnet->axis, source->position),
               es_tray_frame_at(tray, source->position),
               .gain = 1};
    a.distance = es_vec3_dot(source->position, a.frame.back);
    a.pitch = fmin(tray->pitch, a.distance);
    a.influence_count = es_influences_on(c, source, a.influences);
    for (size_t i = 0; i < a.influence_count; i++) {
        const es_influence *influence = &a.influences[i];
        a.gain += weights[influence->correction] * influence->gain;
        a.shift = es_vec3_along(a.shift, weights[influence->correction], influence->shift);
    }
    return a;
}

static void add_dipole(double *field, const actor *a, es_vec3 offset, es_vec3 direction,
                       double moment) {
    if (moment != 0) {
        es_add_dipole_field(field, a->points, es_vec3_add(a->source->position, offset),
                            es_vec3_scale(direction, moment), a->axis);
    }
}

/* The corrections that are dipoles of their own. */
static bool is_companion(size_t correction) {
    return correction < ES_IMAGE_DEPTHS || correction == ES_DESIGN_SPREAD_ROUND ||
           correction == ES_DESIGN_SPREAD_ALONG ||
           (correction >= ES_CORRECTION_TILT && correction < ES_CORRECTION_PROBE);
}

static void add_companion(double *field, const actor *a, size_t correction, double moment) {
    const es_vec3 direction = a->source->direction, back = a->frame.back, here = {0};
    if (correction < ES_IMAGE_DEPTHS) {
        /* Iron mirrors a moment across its face as it is, and one along its face reversed. */
        const es_vec3 mirrored =
            es_vec3_sub(es_vec3_scale(back, 2 * es_vec3_dot(direction, back)), direction);
        add_dipole(field, a, es_vec3_scale(back, es_image_depth(correction) * a->distance),
                   mirrored, moment);
    } else if (correction < ES_DESIGN_CORRECTIONS) {
        const es_vec3 side = correction == ES_DESIGN_SPREAD_ROUND ? a->frame.round : a->frame.along;
        add_dipole(field, a, es_vec3_scale(side, a->pitch / 4), direction, moment / 2);
        add_dipole(field, a, es_vec3_scale(side, -a->pitch / 4), direction, moment / 2);
        add_dipole(field, a, here, direction, -moment);
    } else {
        const es_vec3 about = es_axis_vector((es_axis)(correction - ES_CORRECTION_TILT), here);
        add_dipole(field, a, here, es_vec3_cross(about, direction), moment);
    }
}

static void add_shift(double *field, const actor *a, es_vec3 shift, double moment) {
    if (es_vec3_norm(shift) > 0) {
        add_dipole(field, a, shift, a->source->direction, moment);
        add_dipole(field, a, (es_vec3){0}, a->source->direction, -moment);
    }
}

static double sized_moment(const es_magnet *magnet, const double *weights,
                           const es_source *source) {
    return source->moment +
           (source->by_piece
                ? es_dot(source->by_piece, weights + ES_CORRECTION_SIZE, magnet->piece_count)
                : 0);
}

es_points es_probed_points(es_arena *arena, es_points points, const double *weights) {
    const es_points probed = {points.count, ES_NEW(arena, es_vec3, points.count)};
    for (size_t i = 0; probed.at && i < points.count; i++) {
        probed.at[i] = es_moved_point(points.at[i], weights + ES_CORRECTION_PROBE);
    }
    return probed;
}

void es_add_real_field(double *field, es_points probed, const es_corrections *corrections,
                       const double *weights, const es_source *source) {
    const actor a = actor_for(corrections, weights, source, probed);
    const double sized = sized_moment(a.magnet, weights, source), moment = a.gain * sized;
    es_source whole = *source;
    double parts[ES_MAX_PIECES];
    for (size_t i = 0; source->by_piece && i < a.magnet->piece_count; i++) {
        parts[i] = source->by_piece[i] * (1 + weights[ES_CORRECTION_SIZE + i]);
        whole.by_piece = parts;
    }
    whole.moment = sized;
    es_add_nominal_field(field, probed, a.magnet, &whole, a.gain);
    add_shift(field, &a, a.shift, moment);
    for (size_t i = 0; i < ES_CORRECTION_PROBE; i++) {
        if (is_companion(i) && weights[i] != 0) {
            add_companion(field, &a, i, weights[i] * moment);
        }
    }
}

/* `unit` gets the field of 1 A m^2 at a gain of 1. `work` has 3 columns. */
static void add_slopes(const actor *a, const double *weights, double *unit, es_matrix work,
                       es_matrix slopes) {
    const size_t count = work.rows;
    const es_source *source = a->source;
    const double sized = sized_moment(a->magnet, weights, source), moment = a->gain * sized;
    es_source plain = *source;
    plain.moment = 1;
    plain.by_piece = NULL;
    es_add_nominal_field(unit, a->points, a->magnet, &plain, 1);
    add_shift(unit, a, a->shift, 1);
    for (size_t i = 0; i < ES_CORRECTION_PROBE; i++) {
        if (is_companion(i)) {
            memset(work.data, 0, count * sizeof(double));
            add_companion(work.data, a, i, 1);
            es_add_scaled(es_column(slopes, i), moment, work.data, count);
            es_add_scaled(unit, weights[i], work.data, count);
        }
    }
    const double step = SMALL_SHIFT * es_vec3_norm(source->position);
    memset(work.data, 0, count * sizeof(double));
    add_dipole(work.data, a, a->shift, source->direction, -moment / step);
    for (size_t axis = 3; axis-- > 0;) {
        memmove(es_column(work, axis), work.data, count * sizeof(double));
        add_dipole(es_column(work, axis), a,
                   es_vec3_along(a->shift, step, es_axis_vector((es_axis)axis, a->shift)),
                   source->direction, moment / step);
    }
    for (const es_influence *i = a->influences; i < a->influences + a->influence_count; i++) {
        double *slope = es_column(slopes, i->correction);
        es_add_scaled(slope, i->gain * sized, unit, count);
        es_add_scaled(slope, i->shift.x, es_column(work, 0), count);
        es_add_scaled(slope, i->shift.y, es_column(work, 1), count);
        es_add_scaled(slope, i->shift.z, es_column(work, 2), count);
    }
    for (size_t i = 0; source->by_piece && i < a->magnet->piece_count; i++) {
        es_add_scaled(es_column(slopes, ES_CORRECTION_SIZE + i), a->gain * source->by_piece[i],
                      unit, count);
    }
}

bool es_action_of(es_arena *arena, const es_corrections *corrections, const double *weights,
                  es_sources sources, const es_basis *basis, es_points grid, es_action *action,
                  es_error *error) {
    ES_SCRATCH(scratch);
    const es_points probed = es_probed_points(&scratch, grid, weights);
    const es_matrix field = es_matrix_new(&scratch, grid.count, 1),
                    work = es_matrix_new(&scratch, grid.count, 3);
    const es_matrix slopes = es_matrix_new(&scratch, grid.count, corrections->count);
    const es_matrix scatter = es_matrix_new(&scratch, grid.count, sources.count);
    es_matrix motions;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < sources.count; i++) {
        const actor a = actor_for(corrections, weights, &sources.items[i], probed);
        es_add_real_field(field.data, probed, corrections, weights, a.source);
        add_slopes(&a, weights, es_column(scatter, i), work, slopes);
        es_scale(es_column(scatter, i), a.gain * sqrt(a.source->variance), grid.count);
    }
    *action =
        (es_action){es_basis_project(arena, basis, field), es_basis_project(arena, basis, slopes),
                    es_basis_project(arena, basis, scatter)};
    if (!es_arena_ok(arena, error) ||
        !es_basis_motions(&scratch, basis, action->field.data, &motions, error)) {
        return false;
    }
    memcpy(es_column(action->slopes, ES_CORRECTION_PROBE), motions.data,
           basis->terms * ES_MOTIONS * sizeof(double));
    return true;
}
