#include "sim/contents.h"

#include "base/numeric.h"
#include "learn/problem.h"
#include "sim/streams.h"

/* Rms. Steel of one grade differs by this much from one delivery to the next. */
#define BATCH_SCATTER 0.05
/* No real piece is better than this, whatever the file says. */
#define LEAST_TOLERANCE 0.01
/* One piece in so many is chipped or badly cut, and has a much larger error. */
#define BAD_PIECE_CHANCE 0.02
#define BAD_PIECE_FACTOR 2.5
/* Rms, about each axis: a magnet is neither magnetised nor seated quite straight. */
#define ANGLE_ERROR (1.5 * M_PI / 180)
/* Iron of no stated shape is a plate that is this share of the pockets' pitch across. */
#define PLATE_OVER_PITCH 0.5
/* A piece is a plate while its thickness is under this share of its side. */
#define FLAT_BELOW 0.5

const es_load *es_load_after(const es_simulation *s, size_t placements) {
    return placements ? &s->placements[placements - 1].load : &s->start_load;
}

void es_contents_add(es_contents *sum, double factor, const es_contents *other) {
    sum->moment = es_vec3_add(sum->moment, es_vec3_scale(other->moment, factor));
    sum->radial_moment += factor * other->radial_moment;
}

static double batch_gain(uint64_t seed) {
    es_random random = es_random_start(seed, ES_STREAM_BATCH);
    return 1 + BATCH_SCATTER * es_clamp(es_random_normal(&random), -3, 3);
}

static void add_along(es_contents *sum, es_axis axis, double moment) {
    if (axis == ES_AXIS_R) {
        sum->radial_moment += moment;
    } else {
        sum->moment = es_vec3_add(sum->moment, es_vec3_scale(es_unit_along(axis), moment));
    }
}

static es_contents nominal_piece(const es_magnet *magnet, const es_load *load, size_t site,
                                 size_t kind) {
    if (magnet->turning.turns) {
        return (es_contents){.moment = es_vec3_scale(es_load_unit(magnet, load, site, kind),
                                                     es_kind_moment(magnet, site, kind))};
    }
    es_contents piece = {0};
    add_along(&piece, magnet->axes[magnet->kinds[kind].axis_slot],
              es_kind_moment(magnet, site, kind));
    return piece;
}

es_contents es_one_piece(const es_simulation *s, const es_load *load, size_t site, size_t kind) {
    const es_contents nominal = nominal_piece(s->magnet, load, site, kind);
    es_contents piece = {0};
    es_contents_add(&piece, batch_gain(s->seed), &nominal);
    return piece;
}

/* A stack is last in, first out, and a piece keeps its errors from the placement that put it in. */
static es_random dice_of_piece(const es_simulation *s, size_t placements, size_t site, size_t kind,
                               int32_t level) {
    const double angle = es_load_angle(es_load_after(s, placements), site);
    size_t since = placements;
    while (since > 0 && es_load_site(es_load_after(s, since - 1), site)[kind] > level &&
           es_load_angle(es_load_after(s, since - 1), site) == angle) {
        since--;
    }
    return es_random_start(s->seed,
                           es_stream_of_piece(since, site * s->magnet->kind_count + kind, level));
}

/* Adds how one piece of an imperfect magnet differs from `nominal`. */
static void add_flawed_error(const es_magnet *magnet, const es_flaws *flaws, size_t kind,
                             es_contents nominal, es_random *dice, es_contents *sum) {
    const es_piece *piece = es_kind_piece(magnet, kind);
    const double tolerance = fmax(piece->tolerance, LEAST_TOLERANCE) * flaws->design.unevenness;
    const double error = tolerance * es_random_normal(dice);
    const double badness = es_random_uniform(dice) < BAD_PIECE_CHANCE ? BAD_PIECE_FACTOR : 1;
    const double crookedness = fmax(ANGLE_ERROR, piece->angle_tolerance * flaws->design.unevenness);
    es_contents real = nominal;
    for (unsigned axis = 0; axis < 3 && !es_acts_as_iron(magnet, piece); axis++) {
        real.moment = es_turned(
            real.moment, es_vec3_scale(es_unit_along(axis), crookedness * es_random_normal(dice)));
    }
    es_contents_add(sum, flaws->size_gain[magnet->kinds[kind].piece] * (1 + badness * error),
                    &real);
    es_contents_add(sum, -1, &nominal);
}

/* And one of an ideal magnet, whose pieces are as even and as straight as its file says. */
static void add_stated_error(const es_magnet *magnet, size_t kind, es_contents nominal,
                             es_random *dice, es_contents *sum) {
    const es_piece *piece = es_kind_piece(magnet, kind);
    es_contents_add(sum, piece->tolerance * es_random_normal(dice), &nominal);
    if (magnet->turning.turns) {
        const es_vec3 turn = es_vec3_scale(es_unit_along(magnet->turning.axis),
                                           piece->angle_tolerance * es_random_normal(dice));
        sum->moment =
            es_vec3_add(sum->moment, es_vec3_sub(es_turned(nominal.moment, turn), nominal.moment));
    }
}

static double size_of(const es_contents *contents) {
    return hypot(es_vec3_norm(contents->moment), contents->radial_moment);
}

/* The widest piece gives the stack its outline. A cube acts as a point. */
static void shape_stack(const es_magnet *magnet, size_t site, size_t kind, int32_t count,
                        es_contents *stack) {
    const es_piece *piece = es_kind_piece(magnet, kind);
    const double volume = es_kind_volume(magnet, site, kind);
    const double pitch = magnet->trays[magnet->sites[site].tray].pitch;
    double width = piece->width, length = piece->length;
    if (width == 0 && piece->thickness > 0) {
        width = length = sqrt(volume / piece->thickness);
    } else if (width == 0 && es_acts_as_iron(magnet, piece)) {
        width = length = PLATE_OVER_PITCH * pitch;
    }
    /* A pocket for one piece holds it at its centre. */
    const bool stacks = es_kind_room(magnet, site, kind) < 1;
    if (width > 0 && stacks) {
        stack->height += count * volume / (width * length);
    }
    if (width > 0 && volume < FLAT_BELOW * pow(width * length, 1.5)) {
        stack->width = fmax(stack->width, width);
        stack->length = fmax(stack->length, length);
    }
}

static void add_errors(const es_simulation *s, const es_flaws *flaws, size_t placements,
                       size_t site, es_contents *contents) {
    const es_magnet *magnet = s->magnet;
    const es_load *load = es_load_after(s, placements);
    const int32_t *counts = es_load_site(load, site);
    es_contents errors = {0}, nominal = {0};
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        if (counts[kind] == 0) {
            continue;
        }
        const es_contents piece = nominal_piece(magnet, load, site, kind);
        for (int32_t level = 0; level < counts[kind]; level++) {
            es_random dice = dice_of_piece(s, placements, site, kind, level);
            if (flaws) {
                add_flawed_error(magnet, flaws, kind, piece, &dice, &errors);
            } else {
                add_stated_error(magnet, kind, piece, &dice, &errors);
            }
        }
        es_contents_add(&nominal, counts[kind], &piece);
        shape_stack(magnet, site, kind, counts[kind], contents);
    }
    /* Unsaturated iron takes up a share of its nominal moment, and so of its errors. */
    const bool in_part = flaws && es_magnet_is_unsaturated(magnet) && size_of(&nominal) > 0;
    es_contents_add(contents, in_part ? size_of(contents) / size_of(&nominal) : 1, &errors);
}

bool es_contents_after(const es_simulation *s, const es_flaws *flaws, size_t placements,
                       es_contents *contents, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = s->magnet;
    const es_load *load = es_load_after(s, placements);
    double *moments = ES_NEW(&scratch, double, es_channel_count(magnet));
    if (!es_arena_ok(&scratch, error) || !es_true_moments(magnet, load, moments, error)) {
        return false;
    }
    const double batch = batch_gain(s->seed), stack_loss = flaws ? flaws->design.stack_loss : 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        es_contents pocket = {.position = magnet->sites[site].position};
        for (size_t slot = 0; slot < magnet->axis_count; slot++) {
            add_along(&pocket, magnet->axes[slot], moments[site * magnet->axis_count + slot]);
        }
        add_errors(s, flaws, placements, site, &pocket);
        const double gain =
            batch * (1 - stack_loss * es_site_fill(magnet, site, es_load_site(load, site)));
        pocket.moment = es_vec3_scale(pocket.moment, gain);
        pocket.radial_moment *= gain;
        contents[site] = pocket;
    }
    return true;
}
