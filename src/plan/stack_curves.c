#include "plan/stack_curves.h"

#include <string.h>

#include "base/numeric.h"
#include "magnet/coupling.h"

/* SIZE_MAX if none fits. */
static size_t strongest_kind(const es_magnet *magnet, size_t site, size_t slot) {
    size_t best = SIZE_MAX;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        if (magnet->kinds[kind].axis_slot == slot && es_kind_room(magnet, site, kind) <= ES_FULL &&
            (best == SIZE_MAX ||
             fabs(es_kind_moment(magnet, site, kind)) > fabs(es_kind_moment(magnet, site, best)))) {
            best = kind;
        }
    }
    return best;
}

/* Heights in even ratios from one piece to a full pocket; 0 once the pocket has been full. */
static int32_t height_at(const es_magnet *magnet, size_t site, size_t kind, size_t knot) {
    const double full =
        fmin(floor(ES_FULL / es_kind_room(magnet, site, kind)), ES_MAX_PIECES_AT_SITE);
    const double height =
        fmax((double)knot + 1, round(pow(full, (double)knot / (ES_STACK_KNOTS - 1))));
    return height <= full ? (int32_t)height : 0;
}

static bool add_knot(const es_magnet *magnet, size_t slot, size_t knot, es_stack_curve *curves,
                     es_error *error) {
    ES_SCRATCH(scratch);
    const es_load stacks = es_load_new(&scratch, magnet);
    double *nominal = ES_NEW(&scratch, double, es_channel_count(magnet));
    double *settled = ES_NEW(&scratch, double, es_channel_count(magnet));
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        const size_t kind = strongest_kind(magnet, site, slot);
        if (kind != SIZE_MAX) {
            es_load_site(&stacks, site)[kind] = height_at(magnet, site, kind, knot);
        }
    }
    es_load_moments(magnet, &stacks, nominal);
    if (!es_settled_moments(magnet, &stacks, ES_ISOLATED, settled, error)) {
        return false;
    }
    for (size_t i = 0; i < es_channel_count(magnet); i++) {
        if (settled[i] != 0) {
            curves[i].nominal[curves[i].knots] = fabs(nominal[i]);
            curves[i].effective[curves[i].knots++] = fabs(settled[i]);
        }
    }
    return true;
}

bool es_find_stack_curves(es_arena *arena, const es_magnet *magnet, es_stack_curve **curves,
                          es_error *error) {
    *curves = ES_NEW(arena, es_stack_curve, es_channel_count(magnet));
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < magnet->axis_count * ES_STACK_KNOTS; i++) {
        if (!add_knot(magnet, i / ES_STACK_KNOTS, i % ES_STACK_KNOTS, *curves, error)) {
            return false;
        }
    }
    for (es_stack_curve *curve = *curves; curve < *curves + es_channel_count(magnet); curve++) {
        const size_t last = curve->knots - 1;
        curve->strength = curve->knots ? curve->effective[last] / curve->nominal[last] : 1;
        for (size_t k = 0; k < curve->knots; k++) {
            curve->effective[k] /= curve->strength;
        }
    }
    return true;
}

double es_stack_effective(const es_stack_curve *curve, double nominal) {
    const double size = fabs(nominal);
    double from = 0, value = 0;
    for (size_t k = 0; k < curve->knots; k++) {
        if (size <= curve->nominal[k]) {
            const double slope = (curve->effective[k] - value) / (curve->nominal[k] - from);
            return copysign(value + slope * (size - from), nominal);
        }
        from = curve->nominal[k];
        value = curve->effective[k];
    }
    return nominal;
}
