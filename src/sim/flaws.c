#include "sim/flaws.h"

#include "base/numeric.h"
#include "sim/streams.h"

#define DEGREE (M_PI / 180)

enum {
    SERIES_COUNT = 1000
};

/* Rms errors of position, as shares of the DSV. On 400 mm they are those of careful work: 1 mm for
 * a tray or a carrier, 1.5 mm for the probe's fixture, and a fifth of that when it is put back. */
#define MOUNTING_ERROR 2.5e-3
#define POCKET_PLAY 3e-4
#define PROBE_OFFSET 3.75e-3
#define PROBE_RESEATING 7.5e-4
/* Rms errors of angle. A probe's fixture lies flat, but is turned about its axis by eye. */
#define TRAY_TILT (0.08 * DEGREE)
#define RING_TURN (0.25 * DEGREE)
#define PROBE_TILT (0.3 * DEGREE)
#define PROBE_TURN (1.0 * DEGREE)
#define RESEATING_TURN (0.03 * DEGREE)
#define PROBE_ARM_ERROR 1e-3
/* Each size is cut from a sheet of its own. */
#define SIZE_SCATTER 0.025
/* A permanent magnet feels its surroundings this much less than iron does. */
#define PERMANENT_SHARE 0.25

static double between(es_random *random, double low, double high) {
    return low + (high - low) * es_random_uniform(random);
}

static es_vec3 scattered(es_random *random, double rms) {
    const double x = es_random_normal(random), y = es_random_normal(random);
    return es_vec3_scale((es_vec3){x, y, es_random_normal(random)}, rms);
}

bool es_acts_as_iron(const es_magnet *magnet, const es_piece *piece) {
    return !magnet->turning.turns && piece->directions == 1U << (2 * magnet->axis);
}

double es_reach_of(const es_tray *tray, es_vec3 position) {
    const double along = es_vec3_dot(position, es_unit_along(tray->normal));
    return tray->unrolled ? fabs(along)
                          : sqrt(fmax(es_vec3_dot(position, position) - along * along, 0));
}

/* Poles that the file states are nearly what it says. Otherwise flat trays across B0 lie close
 * before half-saturated poles, as on Abe's magnet. */
static void draw_poles(const es_magnet *magnet, es_random *random, es_design_flaws *design) {
    const es_tray *tray = &magnet->trays[0];
    double outermost = 0;
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_vec3 at = magnet->sites[i].position;
        outermost = fmax(outermost, fabs(es_vec3_dot(at, es_unit_along(magnet->axis))));
    }
    const double place = es_random_uniform(random), strength = es_random_uniform(random);
    design->image_falloff = between(random, 0, 0.3);
    if (magnet->pole_gap > 0) {
        design->pole_gap = magnet->pole_gap * (1 + 0.02 * place);
        design->image = magnet->image_strength * (0.85 + 0.15 * strength);
    } else if (tray->unrolled) {
        design->shell_image = 0.04 * strength;
    } else if (tray->normal == magnet->axis) {
        design->pole_gap = 2 * outermost * (1.06 + 0.09 * place);
        design->image = 0.3 + 0.4 * strength;
    }
}

static es_design_flaws draw_design(const es_magnet *magnet, uint64_t series) {
    es_random random = es_random_start(series, ES_STREAM_DESIGN);
    const es_tray *tray = &magnet->trays[0];
    const bool iron = es_acts_as_iron(magnet, &magnet->pieces[0]);
    const double share = iron ? 1 : PERMANENT_SHARE;
    es_design_flaws design = {0};
    draw_poles(magnet, &random, &design);
    design.edge_loss = share * (between(&random, 0.05, 0.15) + (tray->unrolled ? 0 : 0.05));
    design.edge_power = between(&random, 1.6, 3);
    design.yoke_share = share * between(&random, 0, 0.02);
    design.yoke_side =
        es_turned(es_unit_along(tray->normal + 1),
                  es_vec3_scale(es_unit_along(tray->normal), between(&random, 0, M_PI)));
    design.edge_tilt = between(&random, 0, iron ? 3 * DEGREE : 0);
    design.stack_loss = between(&random, 0, iron ? 0.04 : 0);
    design.unevenness = between(&random, 1, tray->unrolled ? 1.5 : 2);
    for (size_t i = 0; i < magnet->tray_count; i++) {
        design.tray_gain[i] = 1 + share * 0.02 * es_random_normal(&random);
    }
    return design;
}

/* A carrier that slides into a bore stops short or long, and all but a rail can turn. */
static es_motion carrier_error(const es_magnet *magnet, const es_site *site, uint64_t seed) {
    const es_carrier *carrier = &magnet->carriers[site->carrier];
    if (carrier->kind == ES_CARRIER_BOARD) {
        return (es_motion){0};
    }
    es_random random = es_random_start(seed, ES_STREAM_FIRST_CARRIER + site->carrier);
    const es_vec3 bore = es_unit_along(carrier->axis);
    const double shift = MOUNTING_ERROR * magnet->dsv * es_random_normal(&random);
    const double turn =
        carrier->kind == ES_CARRIER_RAIL ? 0 : RING_TURN * es_random_normal(&random);
    return (es_motion){es_vec3_scale(bore, turn), es_vec3_scale(bore, shift)};
}

static void draw_assembly(const es_magnet *magnet, uint64_t seed, es_flaws *flaws) {
    es_random random = es_random_start(seed, ES_STREAM_ASSEMBLY);
    flaws->probe.shift = scattered(&random, PROBE_OFFSET * magnet->dsv);
    flaws->probe.turn = scattered(&random, PROBE_TILT);
    flaws->probe.turn.z *= PROBE_TURN / PROBE_TILT;
    flaws->probe_scale = 1 + PROBE_ARM_ERROR * es_random_normal(&random);
    es_motion trays[ES_MAX_TRAYS] = {0};
    for (size_t i = 0; i < magnet->tray_count; i++) {
        trays[i].turn = scattered(&random, TRAY_TILT);
        trays[i].shift = scattered(&random, MOUNTING_ERROR * magnet->dsv);
    }
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_site *site = &magnet->sites[i];
        const es_motion tray = trays[site->tray], carrier = carrier_error(magnet, site, seed);
        const es_vec3 play = scattered(&random, POCKET_PLAY * magnet->dsv);
        flaws->pockets[i] = (es_motion){es_vec3_add(tray.turn, carrier.turn),
                                        es_vec3_add(es_vec3_add(tray.shift, carrier.shift), play)};
        flaws->edge = fmax(flaws->edge, es_reach_of(&magnet->trays[site->tray], site->position));
    }
}

bool es_flaws_draw(es_arena *arena, const es_magnet *magnet, uint64_t seed, es_flaws *flaws,
                   es_error *error) {
    *flaws = (es_flaws){.design = draw_design(magnet, seed % SERIES_COUNT),
                        .edge = magnet->dsv / 2,
                        .pockets = ES_NEW(arena, es_motion, magnet->site_count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    draw_assembly(magnet, seed, flaws);
    es_random random = es_random_start(seed, ES_STREAM_SIZES);
    for (size_t i = 0; i < magnet->piece_count; i++) {
        flaws->size_gain[i] = 1 + SIZE_SCATTER * es_random_normal(&random);
    }
    return true;
}

es_motion es_probe_seating(const es_magnet *magnet, uint64_t seed, size_t map_number) {
    es_random random = es_random_start(seed, ES_STREAM_FIRST_SEATING + map_number);
    const es_vec3 shift = scattered(&random, PROBE_RESEATING * magnet->dsv);
    return (es_motion){scattered(&random, RESEATING_TURN), shift};
}
