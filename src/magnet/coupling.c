/* After Sanchez Lopez 2008, section II, with the demagnetising field that it leaves out. Each
 * channel in turn settles in the field of the rest. That lowers the energy at every step, so it
 * cannot swing as updating all at once does. */
#include "magnet/coupling.h"

#include "base/linalg.h"
#include "base/numeric.h"
#include "magnet/coupling_stack.h"

/* Of the largest magnetisation: far below any tolerance, and far above rounding. */
#define SETTLED 1e-9

enum {
    MOST_SWEEPS = 1000,
};

/* A channel that holds pieces. */
typedef struct {
    size_t site, channel;
    const es_stack *stack;
    es_vec3 along;
    double fixed;     /* the moment of its pieces that have a fixed polarization */
    double reach;     /* that of the others, saturated */
    double own_field; /* in its layers, for each A m^2 of its moment */
} source;

typedef struct {
    const es_magnet *magnet;
    const es_load *load;
    source *sources;
    size_t count;
} assembly;

typedef struct {
    double value, slope;
} tangent;

static bool is_soft(const es_piece *piece) {
    return piece->permeability > 0 || piece->curve_count > 0;
}

/* M on a B-H curve where H + shear M = field. The curve starts at 0, and M stays at its last. */
static tangent follow_curve(const es_piece *piece, double field, double shear) {
    double last_field = 0, last_m = 0;
    for (size_t i = 0; i < piece->curve_count; i++) {
        const double m = piece->curve[i].b / ES_MU0 - piece->curve[i].h;
        const double at = piece->curve[i].h + shear * m;
        if (at > field) {
            const double slope = (m - last_m) / (at - last_field);
            return (tangent){last_m + slope * (field - last_field), slope};
        }
        last_field = at;
        last_m = m;
    }
    return (tangent){last_m, 0};
}

static tangent magnetisation(const es_piece *piece, double field, double shear) {
    const double chi = piece->permeability - 1, slope = chi / (1 + shear * chi);
    const tangent m = piece->curve_count ? follow_curve(piece, fabs(field), shear)
                                         : (tangent){slope * fabs(field), slope};
    const double saturation = piece->polarization / ES_MU0, sign = copysign(1, field);
    return m.value < saturation ? (tangent){sign * m.value, m.slope}
                                : (tangent){sign * saturation, 0};
}

/* Across the layers of a stack it is B that they share, and along them H. So each layer feels the
 * mean field of the stack, less this share of its own excess over the mean magnetisation. */
static double layering(const source *at) {
    return at->stack->form == ES_STACK_SPHERE
               ? 0
               : es_square(es_vec3_dot(at->along, at->stack->normal));
}

/* The moment of a source when the pieces add `field` to the applied one. */
static tangent moment_in(const assembly *all, const source *at, double field) {
    const es_magnet *magnet = all->magnet;
    tangent moment = {at->fixed, 0};
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const int32_t count = es_load_site(all->load, at->site)[kind];
        const es_piece *piece = es_kind_piece(magnet, kind);
        if (count > 0 && is_soft(piece) && es_channel_of(magnet, at->site, kind) == at->channel) {
            const double volume = count * es_kind_volume(magnet, at->site, kind);
            const double applied = magnet->kinds[kind].sign * magnet->applied_field;
            const tangent m = magnetisation(piece, applied + field, layering(at));
            moment.value += volume * m.value;
            moment.slope += volume * m.slope;
        }
    }
    return moment;
}

/* Newton's method within a bracket. The curves are straight pieces, so it soon lands exactly. */
static double settle_one(const assembly *all, const source *at, double outside, double moment) {
    double low = at->fixed - 2 * at->reach, high = at->fixed + 2 * at->reach;
    for (int step = 0; step < 100 && at->reach > 0; step++) {
        const tangent answer = moment_in(all, at, outside + at->own_field * moment);
        const double excess = moment - answer.value;
        const double next = moment - excess / (1 - answer.slope * at->own_field);
        if (fabs(next - moment) <= 1e-13 * (at->reach + fabs(at->fixed))) {
            return next;
        }
        high = excess > 0 ? moment : high;
        low = excess > 0 ? low : moment;
        moment = next > low && next < high ? next : (low + high) / 2;
    }
    return moment;
}

static source source_at(const assembly *all, size_t site, size_t slot) {
    const es_magnet *magnet = all->magnet;
    source at = {.site = site,
                 .channel = site * magnet->axis_count + slot,
                 .along = es_axis_vector(magnet->axes[slot], magnet->sites[site].position)};
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const int32_t count = es_load_site(all->load, site)[kind];
        if (count > 0 && magnet->kinds[kind].axis_slot == slot) {
            const double moment = count * es_kind_moment(magnet, site, kind);
            const bool soft = is_soft(es_kind_piece(magnet, kind));
            at.fixed += soft ? 0 : moment;
            at.reach += soft ? fabs(moment) : 0;
        }
    }
    return at;
}

static bool gather(es_arena *arena, assembly *all, es_error *error) {
    const es_magnet *magnet = all->magnet;
    es_stack *stacks = ES_NEW(arena, es_stack, magnet->site_count);
    all->sources = ES_NEW(arena, source, es_channel_count(magnet));
    for (size_t channel = 0; channel < es_channel_count(magnet); channel++) {
        if (!es_arena_ok(arena, error)) {
            return false;
        }
        source at = source_at(all, channel / magnet->axis_count, channel % magnet->axis_count);
        if (at.reach == 0 && at.fixed == 0) {
            continue;
        }
        if (!stacks[at.site].cells) {
            stacks[at.site] = es_stack_at(arena, magnet, all->load, at.site);
        }
        at.stack = &stacks[at.site];
        all->sources[all->count++] = at;
    }
    return es_arena_ok(arena, error);
}

static double field_between(const assembly *all, const source *a, const source *b) {
    const es_poles poles = {all->magnet->pole_gap, all->magnet->image_strength};
    return es_stack_field(a->stack, a->along, b->stack, b->along, poles);
}

/* Symmetric, with nothing on the diagonal. Two fixed moments have no effect on each other. */
static bool coupling_matrix(es_arena *arena, const assembly *all, es_matrix *matrix,
                            es_error *error) {
    if (all->count * all->count > ES_MAX_MATRIX_ENTRIES) {
        return es_fail(error,
                       "the coupling of %zu loaded pockets is past the limit of %.0f; give the "
                       "pieces a fixed polarization in place of a permeability or a B-H curve",
                       all->count, sqrt(ES_MAX_MATRIX_ENTRIES));
    }
    *matrix = es_matrix_new(arena, all->count, all->count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t j = 0; j < all->count; j++) {
        for (size_t i = 0; i < j; i++) {
            const source *a = &all->sources[i], *b = &all->sources[j];
            if (a->reach > 0 || b->reach > 0) {
                es_column(*matrix, j)[i] = es_column(*matrix, i)[j] = field_between(all, a, b);
            }
        }
    }
    return true;
}

static bool settle_together(es_arena *arena, const assembly *all, double *moments,
                            es_error *error) {
    double *present = ES_NEW(arena, double, all->count);
    es_matrix coupling;
    if (!coupling_matrix(arena, all, &coupling, error)) {
        return false;
    }
    for (size_t i = 0; i < all->count; i++) {
        present[i] = moments[all->sources[i].channel];
    }
    size_t restless = 0;
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        double largest_change = 0, largest = 0;
        for (size_t i = 0; i < all->count; i++) {
            const source *at = &all->sources[i];
            const double outside = es_dot(es_column(coupling, i), present, all->count);
            const double moment = settle_one(all, at, outside, present[i]);
            const double change = fabs(moment - present[i]) / at->stack->volume;
            if (!(change <= largest_change)) {
                largest_change = change;
                restless = at->site;
            }
            largest = fmax(largest, fabs(moment) / at->stack->volume);
            moments[at->channel] = present[i] = moment;
        }
        if (largest_change <= SETTLED * largest) {
            return true;
        }
    }
    return es_fail(error,
                   "pocket %s: the magnetisation of the iron did not converge in %d passes; check "
                   "that neighbouring pieces do not overlap, and their permeability or B-H curve",
                   all->magnet->sites[restless].label, MOST_SWEEPS);
}

bool es_settled_moments(const es_magnet *magnet, const es_load *load, es_interaction interaction,
                        double *moments, es_error *error) {
    es_load_moments(magnet, load, moments);
    if (!es_magnet_is_unsaturated(magnet)) {
        return true;
    }
    ES_SCRATCH(scratch);
    assembly all = {.magnet = magnet, .load = load};
    if (!gather(&scratch, &all, error)) {
        return false;
    }
    for (size_t i = 0; i < all.count; i++) {
        source *at = &all.sources[i];
        at->own_field = field_between(&all, at, at) + layering(at) / at->stack->volume;
        moments[at->channel] = settle_one(&all, at, 0, at->fixed);
    }
    return interaction == ES_ISOLATED || settle_together(&scratch, &all, moments, error);
}
