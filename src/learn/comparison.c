#include "learn/comparison.h"

#include "base/numeric.h"
#include "field/resample.h"
#include "magnet/response.h"

enum {
    MOST_POINTS = 1200
};

/* No real piece or pocket is better than this, whatever the magnet file says. */
#define LEAST_TOLERANCE 0.01

/* The shared points, or all if too few are shared; thinned to a number that is quick to weigh. */
static bool pair_points(es_comparison *c, es_error *error) {
    ES_SCRATCH(scratch);
    const es_map *before = &c->before->map, *after = &c->after->map;
    size_t *matches = ES_NEW(&scratch, size_t, after->points.count), shared = 0;
    if (!es_arena_ok(&scratch, error) ||
        !es_match_points(before->points, after->points, ES_SAME_POINT, matches, error)) {
        return false;
    }
    for (size_t i = 0; i < after->points.count; i++) {
        shared += matches[i] != SIZE_MAX;
    }
    c->interpolated = 2 * shared < es_min_size(after->points.count, before->points.count);
    const size_t usable = c->interpolated ? after->points.count : shared;
    const size_t wanted = es_min_size(usable, MOST_POINTS);
    size_t *count = &c->later.points.count;
    for (size_t i = 0, seen = 0; i < after->points.count; i++) {
        if ((c->interpolated || matches[i] != SIZE_MAX) && ++seen * wanted > *count * usable) {
            c->later.points.at[*count] = after->points.at[i];
            c->later.field[(*count)++] = after->field[i];
        }
    }
    return es_map_resample(before, c->later.points, c->earlier, error);
}

bool es_comparison_create(es_arena *arena, const es_magnet *magnet, const es_round *before,
                          const es_round *after, es_comparison *c, es_error *error) {
    const size_t channels = es_channel_count(magnet);
    const es_load empty = es_load_new(arena, magnet);
    *c = (es_comparison){
        .magnet = magnet,
        .before = before,
        .after = after,
        .later = {{0, ES_NEW(arena, es_vec3, MOST_POINTS)}, ES_NEW(arena, double, MOST_POINTS)},
        .earlier = ES_NEW(arena, double, MOST_POINTS),
        .moments_before = ES_NEW(arena, double, channels),
        .moments_after = ES_NEW(arena, double, channels),
        .handled_variances = ES_NEW(arena, double, channels),
        .held_variances = ES_NEW(arena, double, channels)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    es_handling_variances(magnet, &before->load, &after->load, LEAST_TOLERANCE,
                          c->handled_variances);
    es_handling_variances(magnet, &empty, &before->load, LEAST_TOLERANCE, c->held_variances);
    return es_true_moments(magnet, &before->load, c->moments_before, error) &&
           es_true_moments(magnet, &after->load, c->moments_after, error) && pair_points(c, error);
}

/* A story as it is being told. */
typedef struct {
    es_points points;
    double *predicted;
    es_matrix errors; /* no data if they are not wanted */
} telling;

/* `moment` arrives on a channel of `magnet`, give or take `variance`. */
static void add_source(telling *t, const es_magnet *magnet, size_t channel, double moment,
                       double variance) {
    if (moment != 0) {
        es_add_channel_field(t->predicted, t->points, magnet, channel, moment);
    }
    if (t->errors.data && variance > 0) {
        es_add_channel_field(es_column(t->errors, t->errors.columns++), t->points, magnet, channel,
                             sqrt(variance));
    }
}

static void add_sources(telling *t, const es_comparison *c, const es_magnet *moved,
                        const es_slip *slip) {
    const es_magnet *magnet = c->magnet;
    for (size_t i = 0; i < es_channel_count(magnet); i++) {
        const size_t site = i / magnet->axis_count;
        const bool whole = slip->throughout && (slip->trays >> magnet->sites[site].tray & 1);
        const double change = c->moments_after[i] - (whole ? 0 : c->moments_before[i]);
        add_source(t, moved, i, es_slip_polarity(magnet, slip, site) * change,
                   c->handled_variances[i] + (whole ? c->held_variances[i] : 0));
        if (whole) {
            add_source(t, magnet, i, -c->moments_before[i], c->held_variances[i]);
        }
    }
    if (slip->mistake == ES_MISTAKE_MISSED_PIECE || slip->mistake == ES_MISTAKE_WRONG_POCKET) {
        const double moment = es_slip_moment(c, slip->site, slip->kind);
        add_source(t, magnet, es_channel_of(magnet, slip->site, slip->kind), -moment, 0);
        if (slip->mistake == ES_MISTAKE_WRONG_POCKET) {
            const double tolerance =
                fmax(es_kind_piece(magnet, slip->kind)->tolerance, LEAST_TOLERANCE);
            add_source(t, magnet, es_channel_of(magnet, slip->wrong_site, slip->kind), moment,
                       es_square(tolerance * moment));
        }
    }
}

double es_slip_moment(const es_comparison *c, size_t site, size_t kind) {
    const int32_t added =
        es_load_site(&c->after->load, site)[kind] - es_load_site(&c->before->load, site)[kind];
    return added ? es_kind_moment(c->magnet, site, kind) * (added > 0 ? 1 : -1) : 0;
}

bool es_tell_story(es_arena *arena, const es_comparison *c, const es_slip *slip, bool errors,
                   es_story *story, es_error *error) {
    const size_t points = c->later.points.count;
    size_t columns = 1;
    for (size_t i = 0; i < es_channel_count(c->magnet); i++) {
        columns += (size_t)(c->handled_variances[i] > 0) +
                   (slip->throughout && c->held_variances[i] > 0 ? 2 : 0);
    }
    const es_magnet moved = es_slip_sites(arena, c->magnet, slip);
    double *measured = ES_COPY(arena, double, c->earlier, points);
    telling t = {es_slip_points(arena, c->later.points, slip),
                 ES_NEW(arena, double, points),
                 {points, 0, errors ? ES_NEW(arena, double, points *columns) : NULL}};
    if (!es_arena_ok(arena, error) ||
        (slip->mistake == ES_MISTAKE_SWAPPED_AXES && !slip->throughout &&
         !es_map_resample(&c->before->map, t.points, measured, error))) {
        return false;
    }
    for (size_t i = 0; i < points; i++) {
        measured[i] = c->later.field[i] - measured[i];
    }
    add_sources(&t, c, &moved, slip);
    /* With few points the noise cannot be fitted; it is then taken to be small beside the target.
     */
    const double least_noise = (points < 4 * columns / 3 + 50 ? 0.03 : 0.002) *
                               c->magnet->target_ppm * ES_PPM * c->magnet->field;
    *story = (es_story){measured, t.predicted, t.errors, c->gain, c->gain_error, least_noise};
    return true;
}
