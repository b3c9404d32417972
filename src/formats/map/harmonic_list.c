/* A map given by its harmonics: lines of "A20 = -275 ppm", or of "A20,-275" under "term,ppm". */
#include "formats/map/scan.h"

#include <ctype.h>
#include <string.h>

#include "base/numeric.h"
#include "field/harmonics.h"
#include "formats/decode.h"
#include "formats/number.h"

#define GAPS " \t,;=:\""

static const es_sphere_grid default_grid = {.latitudes = 24, .longitudes = 32};

/* The length of what could be a term's name at the start of a line, or 0. */
static size_t name_length(const char *line) {
    const size_t digits = line[0] && strchr("ABab", line[0]) ? strspn(line + 1, "0123456789") : 0;
    if (digits < 2 || !line[1 + digits] || !strchr(GAPS, line[1 + digits])) {
        return 0;
    }
    /* "A10,4" is a name only if a value follows it. */
    const size_t degree = line[1 + digits] == ',' ? strspn(line + 2 + digits, "0123456789") : 0;
    const char *after = line + 2 + digits + degree;
    const char *value = degree ? after + strspn(after, GAPS) : after;
    return value > after && *value && strchr("+-.0123456789", *value) ? 2 + digits + degree
                                                                      : 1 + digits;
}

/* A term is followed by one value, where a point that is labelled A10 has a position too. */
bool es_is_harmonic_list(const char *text) {
    size_t terms = 0, others = 0;
    for (const char *line = text; *(line += strspn(line, " \t\n\"")) && others < 8;
         line += strcspn(line, "\n")) {
        size_t values = 0;
        const size_t length = name_length(line);
        for (const char *c = line + length; length && *c && *c != '\n' && *c != '#'; c++) {
            values += isdigit((unsigned char)*c) && !isdigit((unsigned char)c[-1]) &&
                      !strchr(".eE", c[-1]);
        }
        terms += length && values <= 3;
        others += (!length || values > 3) && !es_comment_marker(line) && *line != ';';
    }
    return terms > 0 && others <= terms + 1;
}

static char *value_of(char *rest) {
    rest += strspn(rest, GAPS);
    rest[strcspn(rest, "#;\"\t")] = '\0';
    size_t length = strlen(rest);
    while (length > 0 && strchr(GAPS, rest[length - 1])) {
        rest[--length] = '\0';
    }
    return rest;
}

typedef struct {
    es_scan *scan;
    size_t line, count;
    const es_unit *unit; /* for values that have none */
    size_t given_on[ES_MAX_HARMONICS];
    es_expansion expansion;
} list;

static bool add_term(list *l, char *line, size_t length, es_error *error) {
    char name[ES_NAME_SIZE];
    es_harmonic term;
    snprintf(name, sizeof name, "%.*s", (int)length, line);
    if (!es_harmonic_parse(name, &term)) {
        return es_fail(error,
                       "%s:%zu: %.20s is no harmonic: A or B, an order up to %d, and a degree no "
                       "higher, as in A20, B33 or A12,4",
                       l->scan->name, l->line, name, ES_MAX_ORDER);
    }
    const char *text = value_of(line + length);
    const double value = es_number_of(text);
    const es_unit *unit = es_number_unit(text) ? es_number_unit(text) : l->unit;
    if (isnan(value) || !unit || (unit->dimension != ES_FIELD && unit->dimension != ES_FRACTION)) {
        return es_fail(
            error,
            "%s:%zu: \"%.40s\" must be a number in ppm or a unit of field, as in %s = -275 ppm",
            l->scan->name, l->line, text, name);
    }
    const size_t index = es_harmonic_index(term);
    if (l->given_on[index]) {
        return es_fail(error, "%s:%zu: %s was already given on line %zu", l->scan->name, l->line,
                       name, l->given_on[index]);
    }
    l->given_on[index] = l->line;
    l->expansion.coefficients[index] =
        value * unit->si * (unit->dimension == ES_FRACTION ? l->scan->magnet->field : 1);
    l->expansion.order = term.order > l->expansion.order ? term.order : l->expansion.order;
    l->count++;
    return true;
}

static bool read_terms(list *l, char *text, es_error *error) {
    for (char *line; (line = es_next_line(&text));) {
        line += strspn(line, GAPS) * (line[strspn(line, " \t")] != ';');
        l->line++;
        const size_t length = name_length(line);
        if (length && !add_term(l, line, length, error)) {
            return false;
        }
        if (length || !es_trim(line)[0] || es_comment_marker(line) || es_trim(line)[0] == ';') {
            continue;
        }
        if (l->count > 0 || (strchr("ABab", line[0]) && isdigit((unsigned char)line[1]))) {
            return es_fail(
                error, "%s:%zu: \"%.40s\" is not a harmonic and its value, such as A20 = -275 ppm",
                l->scan->name, l->line, line);
        }
        const es_unit *headed = es_heading_parse(value_of(line + strcspn(line, ",;\t "))).unit;
        l->unit = l->scan->options->units.of[ES_FIELD] || !headed ? l->unit : headed;
    }
    return true;
}

bool es_scan_harmonics(es_scan *scan, char *text, es_error *error) {
    const es_magnet *magnet = scan->magnet;
    if (!magnet) {
        return es_fail(
            error, "%s: is a list of harmonics, which needs the field and the DSV of a --magnet",
            scan->name);
    }
    const es_sphere_grid grid = magnet->grid.latitudes ? magnet->grid : default_grid;
    list l = {.scan = scan,
              .unit = scan->options->units.of[ES_FIELD],
              .expansion.radius = magnet->dsv / 2};
    es_points points;
    if (!read_terms(&l, text, error) ||
        !es_sphere_points(scan->arena, grid, magnet->dsv / 2, &points, error) ||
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
                l.count, l.count == 1 ? "" : "s", magnet->dsv * 500, grid.latitudes,
                grid.longitudes);
    es_scan_say(scan, scan->options->generate
                          ? "The shim is to make them, so the map is the field less the list."
                          : "The shim is to cancel them.");
    return true;
}
