#include "sim/simulation.h"

#include "base/numeric.h"
#include "base/random.h"
#include "field/resample.h"
#include "learn/problem.h"
#include "magnet/response.h"
#include "sim/bare_field.h"

#define BATCH_SCATTER 0.05
/* Rms, as shares of the target: 0.03 uT and 1 uT on the 0.5 T magnet. */
#define PROBE_NOISE 0.006
#define DRIFT 0.2

/* The streams of the seed. Each piece has one of its own, above these. */
enum {
    BATCH_STREAM = 10,
    FIRST_SLIP_STREAM = 1 << 10,
    FIRST_MAP_STREAM = 1 << 20,
};

static const es_load *load_after(const es_simulation *s, size_t placements) {
    return placements ? &s->placements[placements - 1].load : &s->start_load;
}

/* A stack is last in, first out, and a piece keeps its error from the placement that put it in. */
static double stack_error(const es_simulation *s, size_t placements, size_t index) {
    double sum = 0;
    for (int32_t level = 0; level < load_after(s, placements)->counts[index]; level++) {
        size_t since = placements;
        while (since > 0 && load_after(s, since - 1)->counts[index] > level) {
            since--;
        }
        es_random random = es_random_start(s->seed, (uint64_t)(since + 1) << 48 |
                                                        (uint64_t)index << 16 | (uint64_t)level);
        sum += es_random_normal(&random);
    }
    return sum;
}

/* The moments after so many honest placements, with the batch's and each piece's error. */
static bool real_moments(const es_simulation *s, size_t placements, double gain, double *moments,
                         es_error *error) {
    const es_magnet *magnet = s->magnet;
    const es_load *load = load_after(s, placements);
    if (!es_true_moments(magnet, load, moments, error)) {
        return false;
    }
    for (size_t i = 0; i < magnet->site_count * magnet->kind_count; i++) {
        const size_t site = i / magnet->kind_count, kind = i % magnet->kind_count;
        if (load->counts[i]) {
            moments[es_channel_of(magnet, site, kind)] += es_kind_piece(magnet, kind)->tolerance *
                                                          es_kind_moment(magnet, site, kind) *
                                                          stack_error(s, placements, i);
        }
    }
    es_scale(moments, gain, es_channel_count(magnet));
    return true;
}

/* A tray slips where the placement did most, and the piece that slips is the one that tells most.
 */
static es_slip plant(const es_simulation *s, size_t placement) {
    const es_magnet *magnet = s->magnet;
    const es_load *before = load_after(s, placement), *after = load_after(s, placement + 1);
    es_random random = es_random_start(s->seed, FIRST_SLIP_STREAM + placement);
    es_slip slip = {.mistake = s->placements[placement].mistake};
    double strongest = 0;
    for (size_t i = 0; i < magnet->site_count * magnet->kind_count; i++) {
        const size_t site = i / magnet->kind_count, kind = i % magnet->kind_count;
        const double distance = es_vec3_norm(magnet->sites[site].position) - magnet->dsv / 2;
        const double effect = after->counts[i] > before->counts[i]
                                  ? fabs(es_kind_moment(magnet, site, kind)) / pow(distance, 3)
                                  : 0;
        if (effect > strongest) {
            strongest = effect;
            slip.site = site;
            slip.kind = kind;
        }
    }
    const es_site *site = &magnet->sites[slip.site];
    double nearest = INFINITY;
    for (size_t other = 0; other < magnet->site_count; other++) {
        const double distance = es_vec3_distance(magnet->sites[other].position, site->position) *
                                (1 + es_random_uniform(&random));
        if (other != slip.site && distance < nearest) {
            nearest = distance;
            slip.wrong_site = other;
        }
    }
    const bool one_piece =
        slip.mistake == ES_MISTAKE_MISSED_PIECE || slip.mistake == ES_MISTAKE_WRONG_POCKET;
    slip.mistake = one_piece && strongest == 0 ? ES_MISTAKE_NONE : slip.mistake;
    slip.trays = slip.mistake == ES_MISTAKE_SWAPPED_TRAYS ? ~0U : 1U << site->tray;
    slip.variant =
        slip.mistake == ES_MISTAKE_SWAPPED_AXES
            ? ES_AXIS_Z
            : (unsigned)es_random_below(&random, slip.mistake == ES_MISTAKE_TURNED_TRAY ? 3 : 2);
    return slip;
}

/* Adds the field of one placement's change, as the hands made it. */
static bool add_placement(const es_simulation *s, const es_slip *slip, double gain, double *change,
                          es_points points, double *field, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = s->magnet;
    const es_magnet moved = es_slip_sites(&scratch, magnet, slip);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < es_channel_count(magnet); i++) {
        change[i] *= es_slip_polarity(magnet, slip, i / magnet->axis_count);
    }
    const double moment = gain * es_kind_moment(magnet, slip->site, slip->kind);
    if (slip->mistake == ES_MISTAKE_MISSED_PIECE || slip->mistake == ES_MISTAKE_WRONG_POCKET) {
        change[es_channel_of(magnet, slip->site, slip->kind)] -= moment;
    }
    if (slip->mistake == ES_MISTAKE_WRONG_POCKET) {
        change[es_channel_of(magnet, slip->wrong_site, slip->kind)] += moment;
    }
    es_add_moments_field(field, points, &moved, change);
    return true;
}

static bool true_field(const es_simulation *s, es_points points, double *field, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t channels = es_channel_count(s->magnet);
    double *moments = ES_NEW(&scratch, double, channels),
           *change = ES_NEW(&scratch, double, channels);
    es_random random = es_random_start(s->seed, BATCH_STREAM);
    const double gain = 1 + BATCH_SCATTER * es_clamp(es_random_normal(&random), -3, 3);
    if (!es_arena_ok(&scratch, error) || !real_moments(s, 0, gain, moments, error) ||
        !(s->start_map ? es_map_resample(s->start_map, points, field, error)
                       : es_bare_field(s->magnet, s->seed, points, field, error))) {
        return false;
    }
    if (!s->start_map) {
        es_add_moments_field(field, points, s->magnet, moments);
    }
    for (size_t i = 0; i < s->placement_count; i++) {
        const es_slip slip = plant(s, i);
        for (size_t k = 0; k < channels; k++) {
            change[k] = -moments[k];
        }
        if (!real_moments(s, i + 1, gain, moments, error)) {
            return false;
        }
        es_add_scaled(change, 1, moments, channels);
        if (!add_placement(s, &slip, gain, change, points, field, error)) {
            return false;
        }
    }
    return true;
}

bool es_simulate_map(es_arena *arena, const es_simulation *simulation, size_t map_number,
                     es_map *map, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = simulation->magnet;
    const es_sphere_grid grid =
        magnet->grid.latitudes ? magnet->grid : (es_sphere_grid){24, 32, false};
    if (simulation->start_map) {
        *map = es_map_copy(arena, simulation->start_map);
    } else if (es_sphere_points(arena, grid, magnet->dsv / 2, &map->points, error)) {
        map->field = ES_NEW(arena, double, map->points.count);
    } else {
        return false;
    }
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    const size_t placed = simulation->placement_count;
    const es_slip slip = placed ? plant(simulation, placed - 1) : (es_slip){ES_MISTAKE_NONE};
    const es_points probed = es_slip_points(&scratch, map->points, &slip);
    if (!es_arena_ok(&scratch, error) || !true_field(simulation, probed, map->field, error)) {
        return false;
    }
    es_random random = es_random_start(simulation->seed, FIRST_MAP_STREAM + map_number);
    const double target = magnet->target_ppm * ES_PPM * magnet->field;
    const double drift = DRIFT * target * es_random_normal(&random);
    for (size_t i = 0; i < map->points.count; i++) {
        map->field[i] += drift + PROBE_NOISE * target * es_random_normal(&random);
    }
    return true;
}
