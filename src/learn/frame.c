#include "learn/frame.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "field/harmonics.h"
#include "field/resample.h"
#include "learn/sources.h"

/* What changes between two scans besides the pieces: the level, its drift along each scan as a
 * parabola, and the probe's seating. */
enum {
    DRIFT_TERMS = 3,
    NUISANCES = DRIFT_TERMS + 3,
    LEAST_POINTS = 3 * NUISANCES,
    /* Of the fit that stands for the earlier map between its points. */
    SMOOTH_ORDER = 12,
};

/* The log likelihood that sets a mapping aside. */
#define DECISIVE 9.0
/* Single pieces and pockets are off by up to this share, so fits nearer than that are alike. */
#define MODEL_ERROR 0.12
#define SMALL_SHIFT 1e-5

/* The change at the later map's points, and the nuisances there. */
typedef struct {
    es_points points;
    double *change;
    es_matrix nuisances, fitter;
    bool interpolated;
} difference;

/* `smooth` is the earlier map's field. */
static void fill_nuisances(const es_expansion *smooth, const difference *d) {
    const size_t count = d->points.count;
    for (size_t i = 0; i < count; i++) {
        const es_vec3 at = d->points.at[i];
        const double here = es_expansion_at(smooth, at);
        for (size_t power = 0; power < DRIFT_TERMS; power++) {
            es_column(d->nuisances, power)[i] =
                pow(2 * (double)i / (double)count - 1, (double)power);
        }
        for (es_axis axis = ES_AXIS_X; axis <= ES_AXIS_Z; axis++) {
            const es_vec3 moved = es_vec3_along(at, SMALL_SHIFT, es_axis_vector(axis, at));
            es_column(d->nuisances, DRIFT_TERMS + axis)[i] =
                (es_expansion_at(smooth, moved) - here) / SMALL_SHIFT;
        }
    }
}

static bool find_difference(es_arena *arena, const es_map *before, const es_map *after,
                            difference *d, es_error *error) {
    const size_t count = after->points.count;
    size_t *matches = ES_NEW(arena, size_t, count), shared = 0;
    unsigned order = (unsigned)fmin(SMOOTH_ORDER, sqrt((double)before->points.count / 2));
    es_expansion smooth;
    *d = (difference){after->points, ES_COPY(arena, double, after->field, count),
                      .nuisances = es_matrix_new(arena, count, NUISANCES)};
    if (!es_arena_ok(arena, error) ||
        !es_match_points(before->points, after->points, ES_SAME_POINT, matches, error) ||
        !es_resolved_order(before->points, order, &order, error) ||
        !es_expansion_fit(before, order, fmax(es_points_radius(before->points), 1e-6), &smooth,
                          error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        shared += matches[i] != SIZE_MAX;
        d->change[i] -= matches[i] == SIZE_MAX ? es_expansion_at(&smooth, after->points.at[i])
                                               : before->field[matches[i]];
    }
    d->interpolated = 2 * shared < count;
    fill_nuisances(&smooth, d);
    return es_pseudo_inverse(arena, d->nuisances, 1e-10, &d->fitter, error);
}

static void remove_nuisances(const difference *d, double *values) {
    double sizes[NUISANCES];
    es_remove_mean(values, d->points.count);
    es_apply(sizes, d->fitter, ES_AS_IS, values);
    es_add_product(values, -1, d->nuisances, ES_AS_IS, sizes);
}

/* The relative error of the pieces' joint strength, by their tolerances. */
static double scatter_of(es_sources pieces) {
    double variance = 0, square = 0;
    for (size_t i = 0; i < pieces.count; i++) {
        variance += pieces.items[i].variance * es_square(pieces.items[i].moment);
        square += es_square(pieces.items[i].moment);
    }
    return sqrt(variance) / square;
}

/* By mapping: the fitted gain, the square of the field at a gain of 1, and what it explains. */
typedef struct {
    double gains[ES_AXIS_MAPPINGS], squares[ES_AXIS_MAPPINGS], explained[ES_AXIS_MAPPINGS];
} mapping_fits;

static bool fit_mappings(const es_magnet *magnet, es_sources pieces, const difference *d,
                         mapping_fits *fits, es_error *error) {
    for (size_t i = 0; i < ES_AXIS_MAPPINGS; i++) {
        ES_SCRATCH(scratch);
        const es_points points = es_axes_points(&scratch, es_axis_mapping(i), d->points);
        double *field = ES_NEW(&scratch, double, points.count);
        if (!es_arena_ok(&scratch, error)) {
            return false;
        }
        es_add_nominal_fields(field, points, magnet, pieces, 1);
        remove_nuisances(d, field);
        fits->squares[i] = fmax(es_dot(field, field, points.count), 1e-300);
        fits->gains[i] = es_dot(field, d->change, points.count) / fits->squares[i];
        fits->explained[i] = es_square(fits->gains[i]) * fits->squares[i];
    }
    return true;
}

bool es_check_frame(const es_magnet *magnet, const es_round *before, const es_round *after,
                    es_frame_check *check, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = after->map.points.count;
    es_magnet as_filed = *magnet;
    es_sources pieces;
    difference d;
    mapping_fits fits;
    size_t order[ES_AXIS_MAPPINGS];
    as_filed.strength = 1;
    if (count < LEAST_POINTS) {
        return es_fail(error, "%zu points are too few to find the frame; map at least %d", count,
                       LEAST_POINTS);
    }
    if (!es_sources_between(&scratch, &as_filed, &before->load, &after->load, &pieces, error) ||
        !(pieces.count || es_fail(error, "there are no test pieces")) ||
        !find_difference(&scratch, &before->map, &after->map, &d, error)) {
        return false;
    }
    remove_nuisances(&d, d.change);
    if (!fit_mappings(&as_filed, pieces, &d, &fits, error)) {
        return false;
    }
    es_order_by_falling(fits.explained, ES_AXIS_MAPPINGS, order);
    const double best = fits.explained[order[0]],
                 left = fmax(es_dot(d.change, d.change, count) - best, 0);
    /* Errors that neighbouring readings share count for more than white ones. */
    const double shared =
        es_clamp(es_dot(d.change, d.change + 1, count - 1) - best, 0, 0.95 * left) /
        fmax(left, 1e-300);
    const double variance = left / (double)(count - NUISANCES - 1) * (1 + shared) / (1 - shared) *
                            (d.interpolated ? 2 : 1);
    const double margin = 2 * DECISIVE * variance + es_square(MODEL_ERROR) * best;
    *check = (es_frame_check){.seen = best > margin + 2 * log(ES_AXIS_MAPPINGS) * variance,
                              .unexplained = sqrt(shared * left / fmax(best, 1e-300))};
    for (size_t k = 0; k < ES_AXIS_MAPPINGS && fits.explained[order[k]] >= best - margin; k++) {
        const size_t i = order[k];
        check->fits[check->count++] = (es_frame_fit){
            es_axis_mapping(i), fits.gains[i],
            hypot(sqrt(variance / fits.squares[i]), fits.gains[i] * scatter_of(pieces))};
    }
    return true;
}
