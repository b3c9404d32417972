#include "sim/simulation.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "field/harmonics.h"
#include "field/resample.h"
#include "sim/bare_field.h"
#include "sim/hands.h"
#include "sim/pocket_field.h"
#include "sim/streams.h"

/* Rms, as shares of the target: 0.03 uT and 1 uT on the 0.5 T magnet. */
#define PROBE_NOISE 0.006
#define DRIFT_BETWEEN_MAPS 0.2
/* From the first reading of a map to its last, on an imperfect magnet. */
#define DRIFT_WITHIN_MAP 0.02
/* A target this loose, in ppm, is measured with a Hall probe, which is noisier. */
#define HALL_PROBE_TARGET 200
#define HALL_PROBE_NOISE 0.02

enum {
    /* Enough to give a recorded field's slope, which is all that reseating the probe shows. */
    SLOPE_ORDER = 8
};

/* Its points are 4 degrees apart: closer than any detail that pockets or flaws can make. */
static const es_sphere_grid whole_dsv = {48, 80, true};

/* Honest placements are taken together, so that a long job costs no more than a short one. */
static bool add_pockets(const es_simulation *s, const es_flaws *flaws, es_points points,
                        double *field, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t sites = s->magnet->site_count;
    es_contents *held = ES_NEW(&scratch, es_contents, sites);
    es_contents *change = ES_NEW(&scratch, es_contents, sites);
    es_contents *elsewhere = ES_NEW(&scratch, es_contents, sites);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < s->placement_count; i++) {
        if (s->placements[i].mistake == ES_MISTAKE_NONE) {
            continue;
        }
        if (!es_contents_after(s, flaws, i, held, error) ||
            !es_contents_after(s, flaws, i + 1, change, error)) {
            return false;
        }
        for (size_t site = 0; site < sites; site++) {
            es_contents_add(&change[site], -1, &held[site]);
            es_contents_add(&elsewhere[site], 1, &change[site]);
        }
        es_misplace(s, i, change);
        if (!es_add_pockets_field(field, points, s->magnet, flaws, change, error)) {
            return false;
        }
    }
    if (!es_contents_after(s, flaws, s->placement_count, held, error)) {
        return false;
    }
    for (size_t site = 0; site < sites; site++) {
        es_contents_add(&held[site], -1, &elsewhere[site]);
    }
    return es_add_pockets_field(field, points, s->magnet, flaws, held, error);
}

/* A recorded map holds the field of the pieces that were in the trays then. */
static bool remove_start_load(const es_simulation *s, const es_flaws *flaws, es_points points,
                              double *field, es_error *error) {
    ES_SCRATCH(scratch);
    es_contents *held = ES_NEW(&scratch, es_contents, s->magnet->site_count);
    if (!es_arena_ok(&scratch, error) || !es_contents_after(s, flaws, 0, held, error)) {
        return false;
    }
    for (size_t site = 0; site < s->magnet->site_count; site++) {
        held[site].moment = es_vec3_scale(held[site].moment, -1);
        held[site].radial_moment *= -1;
    }
    return es_add_pockets_field(field, points, s->magnet, flaws, held, error);
}

/* The recorded field at `points`, and what it changes by on the way to `seated`. */
static bool recorded_field(const es_map *map, es_points points, es_points seated, double *field,
                           es_error *error) {
    if (!es_map_resample(map, points, field, error)) {
        return false;
    }
    if (es_points_equal(points, seated)) {
        return true;
    }
    es_expansion fit;
    unsigned order = 0;
    if (!es_resolved_order(map->points, SLOPE_ORDER, &order, error) ||
        !es_expansion_fit(map, order, fmax(es_points_radius(map->points), 1e-6), &fit, error)) {
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        field[i] += es_expansion_at(&fit, seated.at[i]) - es_expansion_at(&fit, points.at[i]);
    }
    return true;
}

static bool field_as_seated(const es_simulation *s, es_motion seating, es_points points,
                            double *field, es_error *error) {
    ES_SCRATCH(scratch);
    const bool imperfect = s->realism == ES_SIMULATED_IMPERFECT;
    const es_points seated = {points.count, ES_NEW(&scratch, es_vec3, points.count)};
    const es_points real = {points.count, ES_NEW(&scratch, es_vec3, points.count)};
    es_flaws flaws = {.probe_scale = 1};
    if (!es_arena_ok(&scratch, error) ||
        (imperfect && !es_flaws_draw(&scratch, s->magnet, s->seed, &flaws, error))) {
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        seated.at[i] = es_moved(points.at[i], seating);
        real.at[i] = es_moved(es_vec3_scale(seated.at[i], flaws.probe_scale), flaws.probe);
    }
    const es_flaws *any = imperfect ? &flaws : NULL;
    const bool bare = s->start_map ? recorded_field(s->start_map, points, seated, field, error) &&
                                         remove_start_load(s, any, real, field, error)
                                   : es_bare_field(s->magnet, s->seed, real, field, error);
    return bare && add_pockets(s, any, real, field, error);
}

bool es_true_field(const es_simulation *simulation, es_points points, double *field,
                   es_error *error) {
    return field_as_seated(simulation, (es_motion){0}, points, field, error);
}

bool es_true_ppm(const es_simulation *simulation, double *ppm, es_error *error) {
    ES_SCRATCH(scratch);
    es_points points;
    double *field = ES_NEW(&scratch, double, whole_dsv.latitudes *whole_dsv.longitudes);
    if (!es_sphere_points(&scratch, whole_dsv, simulation->magnet->dsv / 2, &points, error) ||
        !es_true_field(simulation, points, field, error)) {
        return false;
    }
    *ppm = es_ppm(field, points.count);
    return true;
}

static void add_noise(const es_simulation *s, size_t map_number, double *field, size_t count) {
    const es_magnet *magnet = s->magnet;
    const bool imperfect = s->realism == ES_SIMULATED_IMPERFECT;
    const double target = magnet->target_ppm * ES_PPM * magnet->field;
    const double noise =
        imperfect && magnet->target_ppm >= HALL_PROBE_TARGET ? HALL_PROBE_NOISE : PROBE_NOISE;
    es_random random = es_random_start(s->seed, ES_STREAM_FIRST_MAP + map_number);
    const double drift = DRIFT_BETWEEN_MAPS * target * es_random_normal(&random);
    const double creep = imperfect ? DRIFT_WITHIN_MAP * target * es_random_normal(&random) : 0;
    for (size_t i = 0; i < count; i++) {
        field[i] +=
            drift + creep * (double)i / (double)count + noise * target * es_random_normal(&random);
    }
}

bool es_simulate_readings(const es_simulation *simulation, size_t map_number, es_points points,
                          double *field, es_error *error) {
    ES_SCRATCH(scratch);
    const es_points probed = {points.count, ES_COPY(&scratch, es_vec3, points.at, points.count)};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_misdirect_probe(simulation, probed);
    /* A recorded map has its own seating in it already. */
    const bool reseated =
        simulation->realism == ES_SIMULATED_IMPERFECT && (map_number > 0 || !simulation->start_map);
    const es_motion seating =
        reseated ? es_probe_seating(simulation->magnet, simulation->seed, map_number)
                 : (es_motion){0};
    if (!field_as_seated(simulation, seating, probed, field, error)) {
        return false;
    }
    add_noise(simulation, map_number, field, points.count);
    return true;
}

bool es_simulate_map(es_arena *arena, const es_simulation *simulation, size_t map_number,
                     es_map *map, es_error *error) {
    const es_magnet *magnet = simulation->magnet;
    const es_mapping_grid grid = magnet->mapping.sphere.latitudes
                                     ? magnet->mapping
                                     : (es_mapping_grid){.sphere = {24, 32, false}};
    if (simulation->start_map) {
        *map = es_map_copy(arena, simulation->start_map);
    } else if (es_mapping_points(arena, &grid, magnet->dsv, &map->points, error)) {
        map->field = ES_NEW(arena, double, map->points.count);
    } else {
        return false;
    }
    return es_arena_ok(arena, error) &&
           es_simulate_readings(simulation, map_number, map->points, map->field, error);
}
