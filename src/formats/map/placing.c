/* Positions for readings that come without any. */
#include "formats/map/scan.h"

#include "base/text.h"

/* An order of the readings counts as theirs if it makes the field this much smoother. */
#define SMOOTHER 2.0

bool es_scan_grid(es_scan *scan, es_points *points, es_error *error) {
    const es_magnet *magnet = scan->magnet;
    if (!magnet || !magnet->grid.latitudes) {
        return es_fail(error, "%s: has readings but no positions; give --positions FILE, or %s",
                       scan->name,
                       magnet ? "add [points] to the magnet file" : "a --magnet that has [points]");
    }
    scan->has_positions = scan->on_grid = true;
    return es_sphere_points(scan->arena, magnet->grid, magnet->dsv / 2, points, error);
}

static bool place_from_file(es_scan *scan, es_error *error) {
    es_scan positions;
    if (!es_scan_positions_file(scan, &positions, error)) {
        return false;
    }
    size_t wanted = scan->count;
    while (wanted > positions.count && scan->samples[wanted - 1].closing) {
        wanted--;
    }
    const bool closed = wanted < scan->count;
    if (positions.count != wanted || (closed && scan->samples[wanted - 1].closing)) {
        return es_fail(error, "%s: has %zu readings, but %s has %zu positions", scan->name,
                       scan->count, positions.name, positions.count);
    }
    for (size_t i = 0; i < scan->count; i++) {
        scan->samples[i].at = positions.samples[i < wanted ? i : i - wanted].at;
        scan->samples[i].closing = i >= wanted;
    }
    const double centre_field = scan->remarks.centre_field;
    scan->remarks = positions.remarks;
    scan->remarks.centre_field = centre_field;
    scan->length_unit = positions.length_unit;
    scan->length_source = positions.length_source;
    scan->on_grid = positions.on_grid;
    scan->has_positions = true;
    es_scan_say(scan, "The positions are those of %s, row for row.", positions.name);
    es_text_append(scan->account, sizeof scan->account, "%s", positions.account);
    return true;
}

/* The steps between neighbours, were the readings a table with rows of this length. */
static double roughness(const es_scan *scan, size_t row_length) {
    double sum = 0;
    for (size_t i = 0; i < scan->count; i++) {
        const size_t neighbours[] = {i % row_length ? i - 1 : i,
                                     i >= row_length ? i - row_length : i};
        for (size_t k = 0; k < 2; k++) {
            const double step = fabs(scan->samples[i].value - scan->samples[neighbours[k]].value);
            sum += isnan(step) ? 0 : sqrt(step);
        }
    }
    return sum * sum;
}

bool es_scan_place(es_scan *scan, es_error *error) {
    es_points points;
    if (scan->has_positions) {
        return true;
    }
    if (scan->options->positions) {
        return place_from_file(scan, error);
    }
    if (!es_scan_grid(scan, &points, error)) {
        return false;
    }
    const es_sphere_grid grid = scan->magnet->grid;
    if (points.count != scan->count) {
        return es_fail(error,
                       "%s: has %zu readings and no positions, but the magnet's [points] are %zu x "
                       "%zu = %zu; give --positions FILE",
                       scan->name, scan->count, grid.latitudes, grid.longitudes, points.count);
    }
    if (SMOOTHER * roughness(scan, grid.latitudes) < roughness(scan, grid.longitudes)) {
        return es_fail(error,
                       "%s: the readings seem to run down each longitude in turn, where [points] "
                       "run around each "
                       "latitude; give their positions with --positions FILE",
                       scan->name);
    }
    for (size_t i = 0; i < scan->count; i++) {
        scan->samples[i].at = points.at[i];
    }
    es_scan_say(scan,
                "The positions are the magnet's [points]: around each of %zu latitudes in turn, "
                "from +z down.",
                grid.latitudes);
    return true;
}
