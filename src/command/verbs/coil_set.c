#include "command/verbs/coil_set.h"

#include "base/numeric.h"
#include "report/coil.h"

enum {
    USUAL_ORDER = 2,
    HIGHEST_ORDER = 7, /* its 63 coils are within ES_MAX_COILS */
};

static bool add_name(es_call *call, es_coil_set *set, const char *name, es_error *error) {
    if (set->count == ES_MAX_COILS) {
        return es_misuse(call, error, "at most %d coils can be fitted at once", ES_MAX_COILS);
    }
    set->names[set->count++] = es_arena_printf(call->arena, "%s", name);
    return es_arena_ok(call->arena, error);
}

static bool add_term(es_call *call, es_coil_set *set, es_harmonic *terms, es_harmonic term,
                     es_error *error) {
    char name[ES_HARMONIC_NAME_SIZE];
    es_harmonic_name(term, name);
    for (size_t i = 0; i < set->count; i++) {
        if (es_harmonic_index(terms[i]) == es_harmonic_index(term)) {
            return es_misuse(call, error, "--coil %s: that coil is in the set already", name);
        }
    }
    if (!add_name(call, set, name, error)) {
        return false;
    }
    terms[set->designed++] = term;
    return true;
}

static bool list_coils(es_call *call, es_coil_set *set, es_harmonic *terms, es_error *error) {
    const bool named = es_given(call, "coil") || es_given(call, "winding");
    const size_t order = es_given_count(call, "order", named ? 0 : USUAL_ORDER);
    if (order > HIGHEST_ORDER) {
        return es_misuse(call, error,
                         "--order %zu: the highest is %d; name higher coils with --coil", order,
                         HIGHEST_ORDER);
    }
    bool ok = true;
    for (size_t i = 1; ok && i < es_harmonic_count((unsigned)order); i++) {
        ok = add_term(call, set, terms, es_harmonic_term(i), error);
    }
    const es_argument *given = NULL;
    for (size_t i = 0; ok && (given = es_argument_at(call, "coil", i)); i++) {
        es_harmonic term;
        ok = es_harmonic_parse(given->text, &term)
                 ? add_term(call, set, terms, term, error)
                 : es_misuse(call, error,
                             "--coil %s: name one harmonic, by A for the cosine or B for the sine, "
                             "its order and its degree, as in A20 or B11",
                             given->text);
    }
    for (size_t i = 0; ok && (given = es_argument_at(call, "winding", i)); i++) {
        ok = add_name(call, set, given->text, error);
    }
    return ok;
}

static bool share_limits(es_call *call, es_coil_set *set, es_error *error) {
    size_t count = 0;
    while (es_argument_at(call, "limit", count)) {
        count++;
    }
    if (count != 1 && count != set->count) {
        return es_misuse(call, error,
                         "%zu limits do not match a set of %zu; give one --limit for all the "
                         "coils, or one for each",
                         count, set->count);
    }
    for (size_t i = 0; i < set->count; i++) {
        const es_argument *limit = es_argument_at(call, "limit", count > 1 ? i : 0);
        if (limit->number < 1e-6 || limit->number > 1e4) {
            return es_misuse(call, error, "--limit %s: a limit can be from 0.001 mA to 10000 A",
                             limit->text);
        }
        set->limits[i] = limit->number;
    }
    return true;
}

/* The planes of a pair of flat trays, out to their farthest pocket. Otherwise z is 0. */
static es_coil_shape shape_of_trays(const es_magnet *magnet) {
    es_coil_shape shape = {.z = INFINITY, .dsv = magnet->dsv, .pole_gap = magnet->pole_gap};
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_site *site = &magnet->sites[i];
        shape.z = fmin(shape.z, fabs(site->position.z));
        shape.radius = fmax(shape.radius, hypot(site->position.x, site->position.y) + site->dr / 2);
    }
    /* Round, so that the same coil can be asked of `coil`. */
    shape.radius = round(1e3 * shape.radius) / 1e3;
    shape.z = magnet->trays[0].unrolled || magnet->trays[0].normal != ES_AXIS_Z ? 0 : shape.z;
    return shape;
}

static bool design_coils(es_call *call, es_coil_set *set, const es_harmonic *terms,
                         es_error *error) {
    const es_coil_shape trays = shape_of_trays(&call->session->job->magnet);
    if (set->designed && trays.z == 0 && !(es_given(call, "z") && es_given(call, "radius"))) {
        return es_fail(
            error,
            "this magnet has no flat trays across z to put the coils on; give --z and --radius");
    }
    set->request = es_coil_request_for(call, trays);
    es_coil coil;
    double spacing = INFINITY;
    for (size_t i = 0; i < set->designed; i++) {
        const bool partner =
            i > 0 && terms[i].order == terms[i - 1].order && terms[i].degree == terms[i - 1].degree;
        set->request.shape.term = terms[i];
        if (partner ? !es_coil_turn(call->arena, &coil, error)
                    : !es_coil_design(call->arena, &set->request, call->progress, &coil, error)) {
            return false;
        }
        set->windings[i] = coil.winding;
        spacing = fmin(spacing, coil.spacing);
    }
    es_warn_if_crowded(call, spacing);
    return true;
}

static bool check_wires(const es_winding *winding, const char *name, es_points points, double gap,
                        es_error *error) {
    double reach = 0;
    for (size_t i = 0; i < points.count; i++) {
        reach = fmax(reach, fabs(points.at[i].z));
    }
    for (const es_loop *loop = winding->loops; loop < winding->loops + winding->count; loop++) {
        for (const es_vec3 *at = loop->at; at < loop->at + loop->count; at++) {
            if (fabs(at->z) <= reach || at->z * loop->at->z < 0) {
                return es_fail(
                    error,
                    "coil %s: a wire at z = %g mm passes among the map's points, which reach %g mm "
                    "from the mid-plane; the coil's planes must lie beyond them",
                    name, 1e3 * at->z, 1e3 * reach);
            }
            if (es_vec3_norm(*at) > 100 || (gap > 0 && fabs(at->z) > gap / 2 + 1e-7)) {
                return es_fail(error,
                               "coil %s: a wire at (%g, %g, %g) mm lies in a pole or far outside "
                               "the magnet; check its units",
                               name, 1e3 * at->x, 1e3 * at->y, 1e3 * at->z);
            }
        }
    }
    return true;
}

bool es_coil_set_for(es_call *call, es_points points, es_coil_set *set, es_error *error) {
    es_harmonic terms[ES_MAX_COILS] = {0};
    *set = (es_coil_set){0};
    bool ok = list_coils(call, set, terms, error) && share_limits(call, set, error);
    for (size_t i = set->designed; ok && i < set->count; i++) {
        ok = es_winding_read(call->arena, set->names[i], &set->windings[i], error);
    }
    ok = ok && design_coils(call, set, terms, error);
    for (size_t i = 0; ok && i < set->count; i++) {
        ok = check_wires(&set->windings[i], set->names[i], points,
                         call->session->job->magnet.pole_gap, error);
    }
    return ok;
}
