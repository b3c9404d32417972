#include "formats/magnet/points.h"

#include <string.h>

#include "base/bounds.h"
#include "formats/table/number.h"

#define LIST_GAPS " \t,;"

enum {
    MOST_LATITUDES = 1000,
};

/* "15, 30, 45 deg": the unit of the last serves all. A pole is not a plane. */
static bool read_angles(const es_entry *entry, es_mapping_grid *grid, es_error *error) {
    const es_unit *unit = es_number_unit(entry->value);
    size_t count = 0;
    if (!unit || unit->dimension != ES_ANGLE) {
        return es_entry_fail(entry, error, "must list angles from +z and end in deg or rad");
    }
    double angle = 0;
    const char *text = entry->value;
    for (const char *rest; (rest = es_scan_number(text, &angle));
         text = rest + strspn(rest, LIST_GAPS)) {
        angle *= unit->si;
        if (count == ES_MAX_LISTED_PLANES) {
            return es_entry_fail(entry, error, "lists more than %d planes", ES_MAX_LISTED_PLANES);
        }
        if (!(angle > 1e-4 && angle < M_PI - 1e-4)) {
            return es_entry_fail(entry, error,
                                 "must be between 0 and 180 deg from +z; for a point at each pole, "
                                 "add \"poles = yes\"");
        }
        const double *before = grid->angles + count;
        if (count > 1 && (angle - before[-1]) * (before[-1] - before[-2]) <= 0) {
            return es_entry_fail(entry, error,
                                 "must rise or fall throughout, and have decimal points");
        }
        grid->angles[count++] = angle;
    }
    grid->listed = true;
    grid->sphere.latitudes = count;
    return (count >= 2 && es_unit_find(text, ES_ANGLE)) ||
           es_entry_fail(entry, error, "must be two or more numbers, and one unit after the last");
}

static bool read_planes(const es_section *section, es_mapping_grid *grid, es_error *error) {
    static const char *const spacings[] = {"gauss", "uniform"};
    const es_entry *angles = es_section_entry(section, "angles");
    size_t spacing = 0;
    if (angles &&
        (es_section_entry(section, "latitudes") || es_section_entry(section, "spacing"))) {
        return es_entry_fail(angles, error, "stands for latitudes and spacing; remove those");
    }
    if (angles) {
        return read_angles(angles, grid, error);
    }
    const bool ok =
        es_section_need(section, "latitudes", "24", error) &&
        es_section_need(section, "spacing", "gauss", error) &&
        es_section_count(section, "latitudes", 2, MOST_LATITUDES, &grid->sphere.latitudes, error) &&
        es_section_choice(section, "spacing", spacings, ES_COUNT(spacings), &spacing, error);
    grid->sphere.uniform = spacing == 1;
    return ok;
}

static bool read_route(const es_section *section, es_mapping_grid *grid, es_error *error) {
    static const char *const answers[] = {"no", "yes"}, *const turns[] = {"+y", "-y"};
    static const char *const centres[] = {"no", "first", "last", "both"};
    static const char *const orders[] = {"planes", "longitudes"};
    size_t poles = 0, centre = 0, turn = 0, order = 0;
    const bool ok =
        es_section_choice(section, "poles", answers, ES_COUNT(answers), &poles, error) &&
        es_section_choice(section, "centre", centres, ES_COUNT(centres), &centre, error) &&
        es_section_choice(section, "toward", turns, ES_COUNT(turns), &turn, error) &&
        es_section_choice(section, "order", orders, ES_COUNT(orders), &order, error);
    grid->poles = poles == 1;
    grid->centre_first = centre == 1 || centre == 3;
    grid->centre_last = centre >= 2;
    grid->clockwise = turn == 1;
    grid->by_longitude = order == 1;
    return ok;
}

bool es_read_mapping(const es_section *section, es_mapping_grid *grid, es_error *error) {
    static const char *const keys[] = {"latitudes", "longitudes",     "spacing", "angles",
                                       "poles",     "centre",         "toward",  "order",
                                       "diameter",  "first-longitude"};
    *grid = (es_mapping_grid){0};
    return es_section_allow(section, keys, ES_COUNT(keys), error) &&
           read_planes(section, grid, error) &&
           es_section_need(section, "longitudes", "32", error) &&
           es_section_count(section, "longitudes", 1, ES_MAX_POINTS / grid->sphere.latitudes,
                            &grid->sphere.longitudes, error) &&
           es_section_quantity(section, "diameter", (es_measure){ES_LENGTH, 1, 5000, "mm"},
                               &grid->diameter, error) &&
           es_section_quantity(section, "first-longitude", (es_measure){ES_ANGLE, -360, 360, "deg"},
                               &grid->first_longitude, error) &&
           read_route(section, grid, error);
}
