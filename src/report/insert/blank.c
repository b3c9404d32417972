#include "report/insert/blank.h"

#include "base/numeric.h"
#include "magnet/levels.h"

static bool is_segmented(const es_magnet *magnet, const es_carrier *carrier) {
    return carrier->kind == ES_CARRIER_RING && carrier->part_count == 1 &&
           magnet->insert.segments > 1;
}

size_t es_blank_count(const es_magnet *magnet, const es_carrier *carrier) {
    return is_segmented(magnet, carrier) ? magnet->insert.segments : carrier->part_count;
}

/* Segments share a ring's pockets evenly, from angle 0 on. */
static size_t part_of(const es_magnet *magnet, const es_carrier *carrier, size_t site) {
    if (!is_segmented(magnet, carrier)) {
        return magnet->sites[site].part;
    }
    const double angle = es_angle_about(carrier->axis, magnet->sites[site].position);
    size_t earlier = 0;
    for (size_t i = 0; i < carrier->site_count; i++) {
        earlier += es_angle_about(carrier->axis, magnet->sites[carrier->sites[i]].position) < angle;
    }
    return earlier * magnet->insert.segments / carrier->site_count;
}

/* Halfway between the ends of an arc. */
static double middle_angle(const es_blank *blank) {
    const es_axis axis = blank->carrier->axis;
    es_vec3 sum = {0};
    for (size_t i = 0; i < blank->count; i++) {
        sum = es_vec3_add(sum, blank->magnet->sites[blank->sites[i]].position);
    }
    const double mean = es_angle_about(axis, sum);
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < blank->count; i++) {
        const es_vec3 at = blank->magnet->sites[blank->sites[i]].position;
        const double turn = remainder(es_angle_about(axis, at) - mean, 2 * M_PI);
        low = fmin(low, turn);
        high = fmax(high, turn);
    }
    return mean + (low + high) / 2;
}

static void choose_frame(es_blank *blank) {
    const es_carrier *carrier = blank->carrier;
    blank->bearings = es_carrier_bearings(blank->magnet, blank->sites[0], ES_VIEW_BENCH);
    blank->origin =
        carrier->kind == ES_CARRIER_RAIL
            ? carrier->centre
            : es_from_about(carrier->axis, (es_vec3){0, 0, (carrier->low + carrier->high) / 2});
    if (es_is_seen_end_on(carrier) &&
        (carrier->kind == ES_CARRIER_CARTRIDGE || blank->part_count > 1)) {
        const double middle = middle_angle(blank);
        blank->bearings.up = es_unit_about(carrier->axis, middle);
        blank->bearings.right = es_unit_about(carrier->axis, middle - M_PI / 2);
    }
}

bool es_blank_make(es_arena *arena, const es_magnet *magnet, const es_carrier *carrier, size_t part,
                   es_blank *blank, es_error *error) {
    *blank = (es_blank){.magnet = magnet,
                        .carrier = carrier,
                        .part = part,
                        .part_count = es_blank_count(magnet, carrier),
                        .sites = ES_NEW(arena, size_t, carrier->site_count),
                        .places = ES_NEW(arena, es_xy, carrier->site_count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < carrier->site_count; i++) {
        if (part_of(magnet, carrier, carrier->sites[i]) == part) {
            blank->sites[blank->count++] = carrier->sites[i];
        }
    }
    if (blank->count > 0) {
        choose_frame(blank);
    }
    for (size_t i = 0; i < blank->count; i++) {
        const es_site *site = &magnet->sites[blank->sites[i]];
        const es_vec3 seen =
            es_as_seen(blank->bearings, es_vec3_sub(site->position, blank->origin));
        if (fabs(seen.z) > ES_SAME_LEVEL) {
            return es_fail(error,
                           "its pockets do not lie in one plane, as a flat insert needs; give each "
                           "row or layer a carrier of its own");
        }
        blank->places[i] = (es_xy){seen.x, seen.y};
    }
    return true;
}
