#include "formats/magnet/layout.h"

#include <string.h>

#include "magnet/layout.h"

enum {
    MOST_RINGS = 1000,
    MOST_ARCS = 360,
    MOST_KEYS = 10,
};

/* The keys of each layout: first those that it needs, which have examples. */
static const struct {
    const char *keys[MOST_KEYS], *examples[MOST_KEYS];
} forms[] = {
    [ES_LAYOUT_GRID] = {{"z", "radius", "pitch", "centre"}, {"339 mm", "540 mm", "50 mm"}},
    [ES_LAYOUT_RING] = {{"z", "radius", "rings", "per-ring", "inner-radius", "start-angle"},
                        {"260 mm", "550 mm", "6", "12"}},
    [ES_LAYOUT_SECTOR] = {{"z", "radius", "rings", "per-ring", "inner-radius", "start-angle"},
                          {"230 mm", "500 mm", "21", "22"}},
    [ES_LAYOUT_BORE] = {{"axis", "radius", "per-ring", "rings", "pitch", "positions", "start-angle",
                         "carriers"},
                        {"z", "360 mm", "24"}},
    [ES_LAYOUT_ARCS] = {{"axis", "radius", "arcs", "per-arc", "arc-span", "rings", "pitch",
                         "positions", "start-angle", "carriers"},
                        {"x", "276 mm", "12", "7", "19.25 deg"}},
};

static bool check_keys(const es_section *section, es_layout_kind kind, es_error *error) {
    static const char *const shared[] = {ES_TRAY_KEYS};
    const char *keys[MOST_KEYS + ES_COUNT(shared)];
    size_t count = 0;
    for (; count < MOST_KEYS && forms[kind].keys[count]; count++) {
        keys[count] = forms[kind].keys[count];
    }
    memcpy(keys + count, shared, sizeof shared);
    bool ok = es_section_allow(section, keys, count + ES_COUNT(shared), error);
    for (size_t i = 0; ok && forms[kind].examples[i]; i++) {
        ok = es_section_need(section, keys[i], forms[kind].examples[i], error);
    }
    return ok;
}

/* The rings of a bore are either listed or evenly spaced. */
static bool place_rings(const es_section *section, es_layout *layout, double *positions,
                        es_error *error) {
    const es_entry *listed = es_section_entry(section, "positions");
    if (!listed) {
        return es_section_need(section, "rings", "21", error) &&
               es_section_need(section, "pitch", "55 mm", error);
    }
    if (es_section_entry(section, "rings") || es_section_entry(section, "pitch")) {
        return es_entry_fail(listed, error, "takes the place of rings and pitch; keep one way");
    }
    layout->positions = positions;
    return es_read_lengths(listed, MOST_RINGS, positions, &layout->rings, error);
}

static bool read_arcs(const es_section *section, es_layout *layout, size_t *counts,
                      es_error *error) {
    static const char *const carriers[] = {"rings", "arcs"};
    size_t per_arc = 0, choice = 0;
    if (!es_section_count(section, "arcs", 1, MOST_ARCS, &layout->arcs, error) ||
        !es_section_count(section, "per-arc", 1, ES_MAX_SITES, &per_arc, error) ||
        !es_section_quantity(section, "arc-span", (es_measure){ES_ANGLE, 0, 360, "deg"},
                             &layout->arc_span, error) ||
        !es_section_choice(section, "carriers", carriers, ES_COUNT(carriers), &choice, error)) {
        return false;
    }
    layout->arcs_are_carriers = choice == 1;
    for (size_t ring = 0; ring < layout->rings; ring++) {
        counts[ring] = layout->arcs * per_arc;
    }
    return layout->arc_span < 2 * M_PI / (double)layout->arcs ||
           es_entry_fail(es_section_entry(section, "arc-span"), error,
                         "makes %zu arcs overlap; it must be less than %g deg", layout->arcs,
                         360 / (double)layout->arcs);
}

/* One count for all the rings, or one for each. */
static bool read_per_ring(const es_entry *entry, size_t rings, size_t *counts, es_error *error) {
    size_t given = 0;
    for (const char *rest = entry->value; *rest; rest += strspn(rest, " \t,")) {
        double count = 0;
        rest = es_scan_number(rest, &count);
        if (!rest || count < 1 || count > ES_MAX_SITES || count != floor(count)) {
            return es_entry_fail(entry, error, "must hold whole numbers from 1 to %d",
                                 ES_MAX_SITES);
        }
        if (given < rings) {
            counts[given] = (size_t)count;
        }
        given++;
    }
    for (size_t ring = 1; given == 1 && ring < rings; ring++) {
        counts[ring] = counts[0];
    }
    return given == 1 || given == rings ||
           es_entry_fail(entry, error,
                         "has %zu counts for %zu rings; give one for all, or one for each", given,
                         rings);
}

static bool read_shape(const es_section *section, es_layout *layout, es_error *error) {
    static const char *const centres[] = {"pocket", "corner"};
    size_t centre = 0;
    const bool ok =
        es_section_quantity(section, "z", ES_MAGNET_SIZE, &layout->z, error) &&
        es_section_quantity(section, "radius", ES_MAGNET_SIZE, &layout->radius, error) &&
        es_section_quantity(section, "pitch", ES_MAGNET_SIZE, &layout->pitch, error) &&
        es_section_quantity(section, "start-angle", (es_measure){ES_ANGLE, -360, 360, "deg"},
                            &layout->start_angle, error) &&
        es_section_count(section, "rings", 1, MOST_RINGS, &layout->rings, error) &&
        es_section_choice(section, "centre", centres, ES_COUNT(centres), &centre, error) &&
        es_read_axis(section, &layout->axis, error);
    layout->cornered = centre == 1;
    if (ok && layout->kind == ES_LAYOUT_RING) {
        layout->inner_radius = layout->radius / (double)layout->rings;
    }
    return ok &&
           es_section_quantity(section, "inner-radius", (es_measure){ES_LENGTH, 0, 10000, "mm"},
                               &layout->inner_radius, error);
}

bool es_read_layout(es_arena *arena, const es_section *section, es_magnet *magnet,
                    es_error *error) {
    static const char *const names[] = {"grid", "ring", "sector", "bore", "arcs"};
    size_t kind = 0, counts[MOST_RINGS] = {0};
    double positions[MOST_RINGS];
    if (!es_section_choice(section, "layout", names, ES_COUNT(names), &kind, error)) {
        return false;
    }
    es_layout layout = {.kind = (es_layout_kind)kind, .per_ring = counts};
    const es_entry *entry = es_section_entry(section, "layout");
    const es_entry *per_ring = es_section_entry(section, "per-ring");
    const es_entry *inner = es_section_entry(section, "inner-radius");
    if (!check_keys(section, layout.kind, error) ||
        (layout.kind >= ES_LAYOUT_BORE && !place_rings(section, &layout, positions, error)) ||
        !read_shape(section, &layout, error) ||
        (per_ring && !read_per_ring(per_ring, layout.rings, counts, error)) ||
        (layout.kind == ES_LAYOUT_ARCS && !read_arcs(section, &layout, counts, error))) {
        return false;
    }
    if (inner && layout.inner_radius >= layout.radius) {
        return es_entry_fail(inner, error, "must be less than the radius");
    }
    if (!es_layout_sites(arena, &layout, magnet, error)) {
        return es_entry_fail(entry, error, "%s", error->message);
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        if (!es_check_site(magnet, site, error)) {
            return es_entry_fail(entry, error, "cannot be built: %s", error->message);
        }
    }
    return true;
}
