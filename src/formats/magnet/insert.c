#include "formats/magnet/insert.h"

enum {
    MOST_COORDINATES = 512,
    MOST_SEGMENTS = 360,
};

static bool check_radii(const es_section *section, const es_insert *insert,
                        const es_carrier *carrier, es_error *error) {
    if (carrier->kind == ES_CARRIER_RAIL) {
        return true;
    }
    if (insert->inner_radius > 0 && insert->inner_radius >= carrier->inner_radius) {
        return es_entry_fail(es_section_entry(section, "inner-radius"), error,
                             "leaves out pockets of %s, which start at %g mm", carrier->name,
                             carrier->inner_radius * 1e3);
    }
    if (insert->outer_radius > 0 && insert->outer_radius <= carrier->outer_radius) {
        return es_entry_fail(es_section_entry(section, "outer-radius"), error,
                             "leaves out pockets of %s, which reach %g mm", carrier->name,
                             carrier->outer_radius * 1e3);
    }
    return true;
}

static bool read_corners(es_arena *arena, const es_entry *entry, es_insert *insert,
                         es_error *error) {
    double *corners = ES_NEW(arena, double, MOST_COORDINATES);
    size_t count = 0;
    if (!es_arena_ok(arena, error) ||
        !es_read_lengths(entry, MOST_COORDINATES, corners, &count, error)) {
        return false;
    }
    insert->outline = corners;
    insert->outline_count = count / 2;
    return (count >= 6 && count % 2 == 0) ||
           es_entry_fail(entry, error,
                         "needs three or more corners, as in \"-40 -8, 40 -8, 0 8 mm\"");
}

bool es_read_insert(es_arena *arena, const es_section *section, es_magnet *magnet,
                    es_error *error) {
    static const char *const keys[] = {"inner-radius", "outer-radius", "span",
                                       "margin",       "thickness",    "floor",
                                       "clearance",    "segments",     "outline"};
    const es_entry *outline = es_section_entry(section, "outline");
    const es_measure size = {ES_LENGTH, 0.1, 10000, "mm"};
    es_insert *insert = &magnet->insert;
    bool ok = es_section_allow(section, keys, ES_COUNT(keys), error) &&
              es_section_quantity(section, "inner-radius", size, &insert->inner_radius, error) &&
              es_section_quantity(section, "outer-radius", size, &insert->outer_radius, error) &&
              es_section_quantity(section, "span", (es_measure){ES_ANGLE, 0.1, 360, "deg"},
                                  &insert->span, error) &&
              es_section_quantity(section, "margin", size, &insert->margin, error) &&
              es_section_quantity(section, "thickness", size, &insert->thickness, error) &&
              es_section_quantity(section, "floor", (es_measure){ES_LENGTH, 0, 100, "mm"},
                                  &insert->floor, error) &&
              es_section_quantity(section, "clearance", (es_measure){ES_LENGTH, 0, 2, "mm"},
                                  &insert->clearance, error) &&
              es_section_count(section, "segments", 1, MOST_SEGMENTS, &insert->segments, error) &&
              (!outline || read_corners(arena, outline, insert, error));
    for (size_t i = 0; ok && i < magnet->carrier_count; i++) {
        ok = check_radii(section, insert, &magnet->carriers[i], error);
    }
    return ok;
}
