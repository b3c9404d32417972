/* A map given by its harmonics: lines of "A20 = -275 ppm", or of "A20,-275" under "term,ppm". */
#include "formats/map/scan.h"

#include <stdint.h>
#include <string.h>

#include "field/harmonics.h"
#include "formats/table/number.h"

static const es_mapping_grid default_grid = {.sphere = {.latitudes = 24, .longitudes = 32}};

/* The first cell that looks like the name of a term, or SIZE_MAX. */
static size_t term_column(const es_row *row) {
    for (size_t i = 0; !row->comment && i < row->count; i++) {
        const char *text = row->cells[i].text;
        if (text[0] && strchr("ABab", text[0]) && strspn(text + 1, "0123456789") >= 2 &&
            !text[1 + strspn(text + 1, "0123456789,")]) {
            return i;
        }
    }
    return SIZE_MAX;
}

/* A term has a value, where a point that is labelled A10 has a position too. */
bool es_is_harmonic_list(const es_input_table *table) {
    size_t terms = 0, others = 0;
    for (const es_row *row = table->rows; row < table->rows + table->count; row++) {
        const size_t numbers = row->comment ? 0 : es_row_numbers(row);
        const bool term = term_column(row) != SIZE_MAX && numbers < 3;
        terms += term;
        others += !term && numbers > 0;
    }
    return terms > others;
}

typedef struct {
    es_scan *scan;
    const es_input_table *table;
    const es_row *header; /* NULL without one */
    size_t count;
    size_t given_on[ES_MAX_HARMONICS];
    es_expansion expansion;
} list;

/* Beside the value, in the next cell, from the option or over the column. */
static const es_unit *unit_of(const list *l, const es_row *row, size_t column, size_t shift) {
    const es_unit *unit = es_number_unit(row->cells[column].text);
    unit = unit ? unit : es_heading_unit(es_row_cell(row, column + 1).text);
    unit = unit ? unit : l->scan->options->units.of[ES_FIELD];
    if (!unit && l->header) {
        unit = es_heading_parse(es_row_cell(l->header, column - shift).text).unit;
    }
    return unit && (unit->dimension == ES_FIELD || unit->dimension == ES_FRACTION) ? unit : NULL;
}

static bool add_term(list *l, const es_row *row, size_t named, es_error *error) {
    const char *file = l->scan->name;
    /* Without quotes, the comma of "A10,4" parts the name from its degree. */
    const size_t shift = es_row_numbers(row) == 2 && !isnan(es_row_cell(row, named + 1).number) &&
                         l->table->separator == ',';
    char name[ES_NAME_SIZE];
    es_harmonic term;
    snprintf(name, sizeof name, shift ? "%.20s,%.20s" : "%.20s", row->cells[named].text,
             es_row_cell(row, named + 1).text);
    if (!es_harmonic_parse(name, &term)) {
        return es_fail(error,
                       "%s:%zu: %s is no harmonic: A or B, an order up to %d, and a degree no "
                       "higher, as in A20, B33 or A12,4",
                       file, row->line, name, ES_MAX_ORDER);
    }
    size_t column = shift ? named + 2 : 0;
    while (column < row->count && isnan(row->cells[column].number)) {
        column++;
    }
    const es_unit *unit = column < row->count && es_row_numbers(row) == 1 + shift
                              ? unit_of(l, row, column, shift)
                              : NULL;
    if (!unit) {
        return es_fail(
            error, "%s:%zu: %s needs one number, in ppm or a unit of field, as in %s = -275 ppm",
            file, row->line, name, name);
    }
    const size_t index = es_harmonic_index(term);
    if (l->given_on[index]) {
        return es_fail(error, "%s:%zu: %s was already given on line %zu", file, row->line, name,
                       l->given_on[index]);
    }
    l->given_on[index] = row->line;
    l->expansion.coefficients[index] =
        row->cells[column].number * unit->si *
        (unit->dimension == ES_FRACTION ? l->scan->magnet->field : 1);
    l->expansion.order = term.order > l->expansion.order ? term.order : l->expansion.order;
    l->count++;
    return true;
}

static bool read_terms(list *l, es_error *error) {
    const es_input_table *table = l->table;
    for (const es_row *row = table->rows; row < table->rows + table->count; row++) {
        char text[64];
        es_row_text(row, text, sizeof text);
        const size_t named = term_column(row);
        const bool like_term =
            text[0] && strchr("ABab", text[0]) && strspn(text + 1, "0123456789") > 0;
        if (named != SIZE_MAX && !add_term(l, row, named, error)) {
            return false;
        }
        if (named == SIZE_MAX && !row->comment && (l->count > 0 || like_term)) {
            return es_fail(
                error, "%s:%zu: \"%s\" is not a harmonic and its value, written as the others are",
                table->name, row->line, text);
        }
        for (size_t i = 0; l->count == 0 && i < row->count; i++) {
            l->header = es_heading_parse(row->cells[i].text).unit ? row : l->header;
        }
    }
    return true;
}

bool es_scan_harmonics(es_scan *scan, const es_input_table *table, es_error *error) {
    const es_magnet *magnet = scan->magnet;
    if (!magnet) {
        return es_fail(
            error, "%s: is a list of harmonics, which needs the field and the DSV of a --magnet",
            scan->name);
    }
    const es_mapping_grid *grid =
        magnet->mapping.sphere.latitudes ? &magnet->mapping : &default_grid;
    list l = {.scan = scan, .table = table, .expansion.radius = magnet->dsv / 2};
    es_points points;
    if (!read_terms(&l, error) ||
        !es_mapping_points(scan->arena, grid, magnet->dsv, &points, error) ||
        !es_scan_reserve(scan, points.count, error)) {
        return false;
    }
    for (scan->count = 0; scan->count < points.count; scan->count++) {
        const double deviation = es_expansion_at(&l.expansion, points.at[scan->count]);
        if (!(fabs(deviation) < magnet->field / 2)) {
            return es_fail(error,
                           "%s: the harmonics add up to over half the field; check their unit, and "
                           "that they are unnormalised",
                           scan->name);
        }
        scan->samples[scan->count] = (es_sample){
            .at = points.at[scan->count],
            .value = magnet->field + (scan->options->generate ? -deviation : deviation)};
    }
    es_scan_say(scan,
                "Read as a list of %zu harmonic%s, unnormalised, with r0 = %g mm, at %zu x %zu "
                "points on the DSV.",
                l.count, l.count == 1 ? "" : "s", magnet->dsv * 500, grid->sphere.latitudes,
                grid->sphere.longitudes);
    es_scan_say(scan, scan->options->generate
                          ? "The shim is to make them, so the map is the field less the list."
                          : "The shim is to cancel them.");
    return true;
}
