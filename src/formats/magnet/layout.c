#include "formats/magnet/parts.h"

#include <string.h>

#include "magnet/layout.h"

enum {
    MOST_RINGS = 1000,
    SHARED_KEYS = 3,
};

/* The keys that a layout takes: those of every [trays], then those it needs, then the rest. */
static const struct {
    size_t needed, count;
    const char *keys[9], *examples[5];
} forms[] = {
    [ES_LAYOUT_GRID] = {3,
                        7,
                        {"layout", "capacity", "blocked", "z", "radius", "pitch", "centre"},
                        {"339 mm", "540 mm", "50 mm"}},
    [ES_LAYOUT_RING] = {4,
                        9,
                        {"layout", "capacity", "blocked", "z", "radius", "rings", "per-ring",
                         "inner-radius", "start-angle"},
                        {"260 mm", "550 mm", "6", "12"}},
    [ES_LAYOUT_SECTOR] = {4,
                          9,
                          {"layout", "capacity", "blocked", "z", "radius", "rings", "per-ring",
                           "inner-radius", "start-angle"},
                          {"230 mm", "500 mm", "21", "22"}},
    [ES_LAYOUT_BORE] = {5,
                        9,
                        {"layout", "capacity", "blocked", "axis", "radius", "rings", "per-ring",
                         "pitch", "start-angle"},
                        {"z", "360 mm", "21", "24", "55 mm"}},
};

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
    static const char *const names[] = {"grid", "ring", "sector", "bore"};
    size_t kind = 0, counts[MOST_RINGS] = {0};
    bool ok = es_section_choice(section, "layout", names, ES_COUNT(names), &kind, error) &&
              es_section_allow(section, forms[kind].keys, forms[kind].count, error);
    for (size_t i = 0; ok && i < forms[kind].needed; i++) {
        ok = es_section_need(section, forms[kind].keys[SHARED_KEYS + i], forms[kind].examples[i],
                             error);
    }
    es_layout layout = {.kind = (es_layout_kind)kind, .per_ring = counts};
    const es_entry *per_ring = es_section_entry(section, "per-ring");
    const es_entry *inner = es_section_entry(section, "inner-radius");
    if (!ok || !read_shape(section, &layout, error) ||
        (per_ring && !read_per_ring(per_ring, layout.rings, counts, error))) {
        return false;
    }
    if (inner && layout.inner_radius >= layout.radius) {
        return es_entry_fail(inner, error, "must be less than the radius");
    }
    return es_layout_sites(arena, &layout, magnet, error) ||
           es_entry_fail(es_section_entry(section, "layout"), error, "%s", error->message);
}
