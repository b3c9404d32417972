#include "formats/map/rows.h"

#include <stdint.h>
#include <string.h>

#include "base/numeric.h"

#define NONE SIZE_MAX
/* A magnitude and its components that differ by more than this were garbled on their way. */
#define MOST_DISAGREEMENT 0.01

enum {
    SOUND_ROWS = 20, /* enough to be a map by themselves */
};

typedef struct {
    es_scan *scan;
    const es_columns_found *columns;
    const es_roles *roles;
    double scales[ES_MAX_COLUMNS];
    size_t unit_columns[ES_FRACTION]; /* by dimension, one that gives each row's unit, or NONE */
    es_dimension dimensions[ES_MAX_COLUMNS]; /* of the columns that are read */
} reader;

static bool suits(const es_unit *unit, es_dimension dimension) {
    return unit->dimension == dimension ||
           (dimension == ES_FIELD && unit->dimension == ES_FRACTION);
}

static const es_unit *unit_in(const es_row *row, size_t column, es_dimension dimension) {
    const es_unit *unit = es_heading_unit(es_row_cell(row, column).text);
    return unit && suits(unit, dimension) ? unit : NULL;
}

/* A column that holds nothing but units, as a meter that changes its range writes; else NONE. */
static size_t find_unit_column(const es_columns_found *columns, es_dimension dimension,
                               const es_unit **first) {
    for (size_t column = 0; column < columns->width; column++) {
        size_t units = 0, others = 0;
        for (size_t i = columns->first; others <= units + 2 && i < columns->table->count; i++) {
            const es_row *row = &columns->table->rows[i];
            if (es_is_data(columns, row) && es_row_numbers(row) > 0) {
                const es_unit *unit = unit_in(row, column, dimension);
                *first = units == 0 ? unit : *first;
                units += unit != NULL;
                others += unit == NULL;
            }
        }
        if (units > others) {
            return column;
        }
    }
    *first = NULL;
    return NONE;
}

/* Scales a set of columns to SI, or leaves them be if their unit is not known yet. */
static bool choose_unit(reader *r, const size_t *set, size_t count, es_dimension dimension,
                        const es_unit **unit, const char **source, es_error *error) {
    const es_read_options *options = r->scan->options;
    const es_unit *forced = options->units.of[dimension], *headed = NULL;
    for (const size_t *column = set; column < set + count; column++) {
        const es_heading heading =
            *column == NONE ? (es_heading){0} : r->columns->headings[*column];
        if (!forced && (heading.odd_unit || (heading.unit && !suits(heading.unit, dimension)))) {
            return es_fail(error,
                           "%s: the unit of column %zu, \"%.40s\", is not %s; if it is, say which "
                           "with --%s-unit",
                           r->scan->name, *column + 1, r->columns->texts[*column],
                           es_unit_choices(dimension),
                           dimension == ES_FIELD    ? "field"
                           : dimension == ES_LENGTH ? "length"
                                                    : "angle");
        }
        headed = headed ? headed : heading.unit;
    }
    const es_unit *listed = NULL;
    r->unit_columns[dimension] =
        forced || headed ? NONE : find_unit_column(r->columns, dimension, &listed);
    const es_unit *remarked = r->scan->remarks.units.of[dimension];
    *unit = forced     ? forced
            : headed   ? headed
            : listed   ? listed
            : remarked ? remarked
                       : options->usual_units.of[dimension];
    *source = forced && headed && forced != headed ? "by option, AGAINST the header"
              : forced                             ? "by option"
              : headed                             ? "by the header"
              : listed                             ? "by their column"
              : remarked                           ? "by a comment"
                                                   : "by the magnet file";
    for (const size_t *column = set; column < set + count; column++) {
        if (*column != NONE) {
            const es_unit *own = forced ? NULL : r->columns->headings[*column].unit;
            r->dimensions[*column] = dimension;
            r->scales[*column] = own ? own->si : *unit ? (*unit)->si : 1;
        }
    }
    return true;
}

static bool choose_angle_unit(reader *r, const size_t *set, size_t count, es_error *error) {
    const es_unit *unit = NULL;
    const char *source = NULL;
    if (!choose_unit(r, set, count, ES_ANGLE, &unit, &source, error)) {
        return false;
    }
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        const es_range range = es_column_range(r->columns, set[i]);
        largest = fmax(largest, fmax(range.high, -range.low));
    }
    for (size_t i = 0; !unit && i < count; i++) {
        r->scales[set[i]] = largest > ES_MOST_RADIANS ? M_PI / 180 : 1;
    }
    if (!unit) {
        es_scan_say(r->scan, "The angles reach %g, so they are taken as %s.", largest,
                    largest > ES_MOST_RADIANS ? "degrees" : "radians");
    }
    if (count == 1) {
        return true;
    }
    const es_range polar = es_column_range(r->columns, set[0]),
                   around = es_column_range(r->columns, set[1]);
    const double top = r->roles->coordinates == ES_SPHERICAL ? 0 : -M_PI / 2,
                 scale = r->scales[set[0]];
    const bool within = polar.low * scale > top - 0.01 && polar.high * scale < top + M_PI + 0.01;
    /* A half-turn of azimuth under a whole turn of the other angle could be either convention. */
    return within || r->scan->options->column_count ||
           (around.high - around.low) * r->scales[set[1]] > M_PI + 0.01 ||
           es_fail(
               error,
               "%s: the angle in column %zu runs from %g to %g, so it may be the azimuth, or be "
               "counted from elsewhere; name each column in turn with --columns, where theta is "
               "from +z, "
               "latitude is from the equator and phi is around z",
               r->scan->name, set[0] + 1, polar.low, polar.high);
}

static bool choose_units(reader *r, es_error *error) {
    es_scan *scan = r->scan;
    const es_roles *roles = r->roles;
    const size_t *at = roles->position;
    const size_t fields[] = {roles->scalar, roles->component[0], roles->component[1],
                             roles->component[2]};
    const bool round = roles->coordinates == ES_SPHERICAL || roles->coordinates == ES_GEOGRAPHIC;
    const bool cylinder = roles->coordinates == ES_CYLINDRICAL;
    const size_t lengths[] = {at[0], round || cylinder ? NONE : at[1], round ? NONE : at[2]};
    if (!choose_unit(r, fields, ES_COUNT(fields), ES_FIELD, &scan->field_unit, &scan->field_source,
                     error) ||
        !choose_unit(r, lengths, ES_COUNT(lengths), ES_LENGTH, &scan->length_unit,
                     &scan->length_source, error) ||
        ((round || cylinder) && !choose_angle_unit(r, at + 1, round ? 2 : 1, error))) {
        return false;
    }
    scan->on_grid = round && at[0] == NONE;
    return !scan->on_grid || scan->magnet ||
           es_fail(error, "%s: has angles but no radius; give --magnet, whose DSV they then lie on",
                   scan->name);
}

static bool read_cell(const reader *r, const es_row *row, size_t column, double *value,
                      es_error *error) {
    *value = 0;
    if (column == NONE) {
        return true;
    }
    const es_dimension dimension = r->dimensions[column];
    const size_t listed = r->unit_columns[dimension];
    const es_unit *unit = listed == NONE ? NULL : unit_in(row, listed, dimension);
    if (!es_column_number(r->columns, row, column, value, error)) {
        return false;
    }
    *value *= unit ? unit->si : r->scales[column];
    return listed == NONE || unit ||
           es_fail(error, "%s:%zu: \"%.20s\" in column %zu is not %s", r->scan->name, row->line,
                   es_row_cell(row, listed).text, listed + 1, es_unit_choices(dimension));
}

static bool read_position(const reader *r, const es_row *row, es_sample *sample, es_error *error) {
    double c[3] = {0};
    for (size_t i = 0; i < 3; i++) {
        if (!read_cell(r, row, r->roles->position[i], &c[i], error)) {
            return false;
        }
    }
    const double radius = r->scan->on_grid ? r->scan->magnet->dsv / 2 : c[0];
    const double polar = r->roles->coordinates == ES_GEOGRAPHIC ? M_PI / 2 - c[1] : c[1];
    switch (r->roles->coordinates) {
    case ES_SPHERICAL:
    case ES_GEOGRAPHIC:
        sample->at = es_vec3_scale(
            (es_vec3){sin(polar) * cos(c[2]), sin(polar) * sin(c[2]), cos(polar)}, radius);
        break;
    case ES_CYLINDRICAL:
        sample->at = (es_vec3){radius * cos(c[1]), radius * sin(c[1]), c[2]};
        break;
    default:
        sample->at = (es_vec3){c[0], c[1], c[2]};
        if (r->roles->coordinates == ES_MOVES && sample > r->scan->samples) {
            sample->at = es_vec3_add(sample->at, sample[-1].at);
        }
    }
    return true;
}

/* NAN for a missing reading. A row that stops short is refused: its cells may have shifted. */
static bool read_reading(const reader *r, const es_row *row, size_t column, double *value,
                         es_error *error) {

    const bool ends_early = column >= row->count && !row->padded;
    *value = NAN;
    return (column != NONE && !ends_early && es_cell_is_missing(es_row_cell(row, column))) ||
           read_cell(r, row, column, value, error);
}

static bool read_row(const reader *r, const es_row *row, es_error *error) {
    es_sample *sample = &r->scan->samples[r->scan->count++];
    es_vec3 *vector = &sample->vector;
    const size_t *component = r->roles->component;
    sample->line = row->line;
    return es_check_width(r->columns, row, error) && read_position(r, row, sample, error) &&
           read_reading(r, row, r->roles->scalar, &sample->value, error) &&
           read_reading(r, row, component[0], &vector->x, error) &&
           read_reading(r, row, component[1], &vector->y, error) &&
           read_reading(r, row, component[2], &vector->z, error);
}

static bool agrees(double magnitude, es_vec3 vector) {
    return fabs(fabs(magnitude) - es_vec3_norm(vector)) <= MOST_DISAGREEMENT * fabs(magnitude);
}

/* The size of the vector, with the sign of its main component. A column of magnitudes serves to
 * check it, unless the two seldom agree: that column is then the field. */
static void take_magnitudes(const reader *r) {
    es_scan *scan = r->scan;
    size_t votes[3] = {0}, agreeing = 0, stating = 0;
    for (size_t i = 0; i < scan->count; i++) {
        const double x = fabs(scan->samples[i].vector.x), y = fabs(scan->samples[i].vector.y),
                     z = fabs(scan->samples[i].vector.z);
        votes[x > y && x > z ? 0 : y > z ? 1 : 2] += x + y + z > 0;
        stating += fabs(scan->samples[i].value) > 0;
        agreeing +=
            scan->samples[i].value != 0 && agrees(scan->samples[i].value, scan->samples[i].vector);
    }
    const es_axis axis = votes[0] > votes[1] && votes[0] > votes[2] ? ES_AXIS_X
                         : votes[1] > votes[2]                      ? ES_AXIS_Y
                                                                    : ES_AXIS_Z;
    const bool checked = 2 * agreeing > stating, by_vector = checked || 2 * stating < scan->count;
    scan->by_vector = by_vector && votes[axis];
    scan->main_axis = (char)(votes[axis] ? "xyz"[axis] : '\0');
    for (size_t i = 0; votes[axis] && i < scan->count; i++) {
        es_sample *sample = &scan->samples[i];
        const bool stated = sample->value != 0 && !isnan(sample->value);
        sample->main = es_vec3_dot(scan->samples[i].vector, es_axis_vector(axis, sample->at));
        const double size = es_vec3_norm(scan->samples[i].vector);
        sample->fault = stated && checked && !agrees(sample->value, scan->samples[i].vector)
                            ? ES_GARBLED
                            : ES_SOUND;
        sample->value = copysign(by_vector ? size : sample->value, sample->main);
    }
}

/* A total or a note below the data has a word where a position or a reading would start. */
static bool is_footer(const es_columns_found *columns, const es_roles *roles, const es_row *row) {
    size_t numbers = 0;
    for (size_t i = 0; i < 3; i++) {
        numbers += isnan(es_row_cell(row, roles->position[i]).number) ? 0 : 1;
    }
    const es_cell first = row->cells[0];
    const bool worded = isnan(first.number) && !es_cell_is_missing(first);
    return !es_is_data(columns, row) ||
           (roles->coordinates ? numbers == 0 : worded && es_row_numbers(row) == 0);
}

static bool has_no_value(const es_sample *sample, double unused) {
    (void)unused;
    return sample->fault == ES_MISSING;
}

/* A row that is broken after many sound ones may be where another scan was written over. */
static bool advise_lines(const es_scan *scan, const es_roles *roles, es_error *error) {
    return scan->count > SOUND_ROWS && roles->coordinates &&
           (roles->scalar != NONE || roles->component[0] != NONE) &&
           es_fail(error, "%s; correct that line, or stop before it with `--lines %zu-%zu`",
                   error->message, es_max_size(scan->options->first_line, 1),
                   scan->samples[scan->count - 2].line);
}

bool es_scan_rows(es_scan *scan, const es_columns_found *columns, const es_roles *roles,
                  es_error *error) {
    const es_row *rows = columns->table->rows;
    size_t end = columns->table->count, count = 0, footer = 0;
    for (; end > columns->first && is_footer(columns, roles, &rows[end - 1]); end--) {
        footer = es_is_data(columns, &rows[end - 1]) ? rows[end - 1].line : footer;
    }
    for (size_t i = columns->first; i < end; i++) {
        count += es_is_data(columns, &rows[i]);
    }
    reader r = {.scan = scan, .columns = columns, .roles = roles};
    bool ok = es_scan_reserve(scan, count, error) && choose_units(&r, error);
    for (size_t i = columns->first; ok && i < end; i++) {
        ok = !es_is_data(columns, &rows[i]) || read_row(&r, &rows[i], error);
    }
    if (!ok) {
        return advise_lines(scan, roles, error);
    }
    take_magnitudes(&r);
    for (size_t i = 0; i < count; i++) {
        es_sample *sample = &scan->samples[i];
        sample->time = (double)i / (double)es_max_size(count - 1, 1);
        sample->fault = isnan(sample->value) ? ES_MISSING : sample->fault;
    }
    if (footer) {
        es_scan_say(scan,
                    "The rows from line %zu on have no positions, and are passed over as notes.",
                    footer);
    }
    const size_t empty = columns->table->computed ? es_scan_remove(scan, has_no_value, 0) : 0;
    if (empty > 0) {
        es_scan_say(scan, "Points where the solver has no value, which are passed over: %zu.",
                    empty);
    }
    scan->row_by_row = !columns->table->computed;
    scan->has_positions = roles->coordinates != ES_NO_POSITIONS;
    scan->offsets =
        roles->scalar != NONE && columns->headings[roles->scalar].role == ES_COLUMN_OFFSET;
    return scan->count > 0 || es_fail(error, "%s: holds no readings", scan->name);
}
