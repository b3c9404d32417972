#include "formats/map/roles.h"

#include <stdint.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/number.h"

#define NONE SIZE_MAX
#define NAME_THEM "say what each column holds with --columns, as in --columns x,y,z,b"

static size_t line_of(const es_columns_found *columns) {
    const es_input_table *table = columns->table;
    return (columns->header ? columns->header
                            : &table->rows[columns->first < table->count ? columns->first : 0])
        ->line;
}

#define fail_at(columns, error, format, ...)                                                       \
    es_fail((error), "%s:%zu: " format, (columns)->table->name, line_of(columns), __VA_ARGS__)

es_range es_column_range(const es_columns_found *columns, size_t column) {
    es_range range = {INFINITY, -INFINITY};
    for (size_t i = columns->first; i < columns->table->count; i++) {
        const es_row *row = &columns->table->rows[i];
        const double number = row->comment ? NAN : es_row_cell(row, column).number;
        range = (es_range){fmin(range.low, number), fmax(range.high, number)};
    }
    return range;
}

/* A sphere's angles run over half a turn and a whole one, in degrees or in radians. */
static bool looks_spherical(const es_columns_found *columns, size_t first) {
    const es_range r = es_column_range(columns, first);
    const es_range a = es_column_range(columns, first + 1), b = es_column_range(columns, first + 2);
    const double turn = fmax(a.high - a.low, b.high - b.low) > 7 ? 360 : 2 * M_PI;
    const double wide = fmax(a.high - a.low, b.high - b.low) / turn,
                 narrow = fmin(a.high - a.low, b.high - b.low) / turn;
    const bool from_zero = fabs(a.low) < turn / 8 || fabs(b.low) < turn / 8;
    return r.low >= 0 && r.high > 0 &&
           ((r.low == r.high && wide > 0.7 && wide <= 1.001) ||
            (from_zero && wide > 0.7 && wide <= 1.001 && narrow > 0.3 && narrow <= 0.501));
}

static bool is_magnitude_of(const es_columns_found *columns, size_t magnitude, size_t components) {
    size_t agree = 0, rows = 0;
    for (const es_row *row = columns->table->rows + columns->first;
         row < columns->table->rows + columns->table->count; row++) {
        const es_vec3 b = {es_row_cell(row, components).number,
                           es_row_cell(row, components + 1).number,
                           es_row_cell(row, components + 2).number};
        agree += fabs(es_vec3_norm(b) / es_row_cell(row, magnitude).number - 1) < 0.005;
        rows += !row->comment;
    }
    return 2 * agree > rows;
}

/* x, y and z, then a reading, three components, or those and their magnitude. */
static bool roles_by_shape(es_columns_found *columns, bool with_field, es_error *error) {
    const size_t width = columns->width;
    const bool numbered =
        (with_field ? width == 2 || width == 5 || width == 8 || width == 7 : width == 4) &&
        es_column_counts(columns, 0);
    const size_t first = numbered, used = width - first;
    const bool leading = used == 7 && is_magnitude_of(columns, first + 3, first + 4);
    const bool known = with_field
                           ? used == 1 || used == 4 || used == 6 || leading ||
                                 (used == 7 && is_magnitude_of(columns, first + 6, first + 3))
                           : used == 3 || used == 4;
    if (!known) {
        return fail_at(columns, error, "has %zu columns and no header; %s", width, NAME_THEM);
    }
    if (used > 1 && looks_spherical(columns, first)) {
        return fail_at(
            columns, error,
            "has no header, and its positions could be a radius and angles; %s or r,theta,phi,b",
            NAME_THEM);
    }
    es_heading *headings = columns->headings + first;
    for (unsigned i = 0; used > 1 && i < 3; i++) {
        headings[i].role = ES_COLUMN_X + i;
        headings[3 + leading + i].role = used >= 6 ? ES_COLUMN_BX + i : ES_COLUMN_OTHER;
    }
    if (with_field && used != 6) {
        headings[leading ? 3 : used - 1].role = ES_COLUMN_B;
    }
    columns->count = width;
    return true;
}

static bool roles_by_option(es_columns_found *columns, const es_read_options *options,
                            es_error *error) {
    if (options->column_count > columns->width) {
        return fail_at(columns, error, "has %zu columns, and --columns names %zu", columns->width,
                       options->column_count);
    }
    columns->count = columns->count > columns->width ? columns->count : columns->width;
    for (size_t i = 0; i < columns->count; i++) {
        const es_heading named = i < options->column_count ? options->columns[i] : (es_heading){0};
        es_heading *heading = &columns->headings[i];
        *heading =
            named.unit ? named : (es_heading){named.role, heading->unit, heading->odd_unit, false};
    }
    return true;
}

static bool is_field(es_column_role role) {
    return role >= ES_COLUMN_BX && role <= ES_COLUMN_OFFSET;
}

static bool keep_field_column(es_columns_found *columns, const char *name, es_error *error) {
    const double number = es_number_of(name);
    size_t chosen = 0;
    while (chosen < columns->count && !es_same_word(columns->texts[chosen], name) &&
           number != (double)chosen + 1) {
        chosen++;
    }
    const es_column_role role = es_heading_parse(name).role;
    chosen = chosen < columns->count ? chosen
             : is_field(role)        ? es_column_with(columns, role)
                                     : NONE;
    if (chosen == NONE) {
        return fail_at(columns, error,
                       "has no column \"%.40s\" for --field-column; give its heading, or its "
                       "number from 1 to %zu",
                       name, columns->count);
    }
    for (size_t i = 0; i < columns->count; i++) {
        es_heading *heading = &columns->headings[i];
        if (is_field(heading->role) != (i == chosen)) {
            heading->role = i == chosen ? ES_COLUMN_B : ES_COLUMN_OTHER;
        }
    }
    return true;
}

/* A column that is named beats one that only has a field's unit, and a field beats an offset. */
static int rank_of(es_heading heading) {
    const bool scalar = heading.role == ES_COLUMN_B || heading.role == ES_COLUMN_OFFSET;
    return !scalar ? 0 : 1 + (heading.role == ES_COLUMN_B) + 2 * !heading.by_unit;
}

static bool find_field(const es_columns_found *columns, es_roles *roles, es_error *error) {
    size_t components = 0, rival = NONE;
    for (unsigned axis = 0; axis < 3; axis++) {
        roles->component[axis] = es_column_with(columns, ES_COLUMN_BX + axis);
        components += roles->component[axis] != NONE;
    }
    /* Beside components, only a magnitude that is named as one counts. */
    int best = components ? 3 : 0;
    for (size_t i = 0; i < columns->count; i++) {
        const int rank = rank_of(columns->headings[i]);
        if (rank > best) {
            best = rank;
            roles->scalar = i;
            rival = NONE;
        } else if (rank == best && roles->scalar != NONE &&
                   columns->headings[i].unit == columns->headings[roles->scalar].unit) {
            rival = i;
        }
    }
    if (rival != NONE) {
        return fail_at(
            columns, error,
            "both \"%.40s\" and \"%.40s\" could be the field; choose one with --field-column",
            columns->texts[roles->scalar], columns->texts[rival]);
    }
    /* One component is a signed reading like any other, and two cannot check a magnitude. */
    const bool vector = components == 3 || (components == 2 && roles->scalar == NONE);
    for (unsigned axis = 0; !vector && axis < 3; axis++) {
        roles->scalar = roles->scalar == NONE ? roles->component[axis] : roles->scalar;
        roles->component[axis] = NONE;
    }
    return components || roles->scalar != NONE ||
           fail_at(columns, error,
                   "no column is headed as the field, such as b_T, Bz[mT] or f (MHz); %s",
                   NAME_THEM);
}

static bool find_positions(const es_columns_found *columns, bool moves, es_roles *roles,
                           es_error *error) {
    size_t at[ES_COLUMN_BX];
    char named[64] = "";
    for (es_column_role role = ES_COLUMN_X; role < ES_COLUMN_BX; role++) {
        at[role] = es_column_with(columns, role);
        if (at[role] != NONE) {
            es_text_append(named, sizeof named, "%s%s", named[0] ? ", " : "", es_role_name(role));
        }
    }
    const size_t r = at[ES_COLUMN_R], theta = at[ES_COLUMN_THETA], phi = at[ES_COLUMN_PHI],
                 z = at[ES_COLUMN_Z];
    es_roles found = *roles;
    if (es_has_triple(columns, ES_COLUMN_X) || es_has_triple(columns, ES_COLUMN_DX)) {
        const bool absolute = es_has_triple(columns, ES_COLUMN_X);
        found.coordinates = absolute && !moves ? ES_CARTESIAN : ES_MOVES;
        memcpy(found.position, &at[absolute ? ES_COLUMN_X : ES_COLUMN_DX], sizeof found.position);
    } else if (phi != NONE && (theta != NONE || at[ES_COLUMN_LATITUDE] != NONE)) {
        found.coordinates = theta != NONE ? ES_SPHERICAL : ES_GEOGRAPHIC;
        memcpy(found.position, (size_t[]){r, theta != NONE ? theta : at[ES_COLUMN_LATITUDE], phi},
               sizeof found.position);
    } else if (r != NONE && z != NONE && (phi != NONE || theta != NONE)) {
        found.coordinates = ES_CYLINDRICAL;
        memcpy(found.position, (size_t[]){r, phi != NONE ? phi : theta, z}, sizeof found.position);
    } else if (named[0]) {
        return fail_at(
            columns, error,
            "the position has only %s, and needs x, y, z or r, theta, phi or r, phi, z; %s", named,
            NAME_THEM);
    }
    *roles = found;
    return true;
}

/* In a map, a bare "angle" is the one around the axis. */
static void take_angle_as_azimuth(es_columns_found *columns) {
    const size_t angle = es_column_with(columns, ES_COLUMN_ANGLE);
    if (angle != NONE && es_column_with(columns, ES_COLUMN_PHI) == NONE) {
        columns->headings[angle].role = ES_COLUMN_PHI;
    }
}

bool es_assign_roles(es_columns_found *columns, const es_read_options *options, bool with_field,
                     es_roles *roles, es_error *error) {
    *roles = (es_roles){ES_NO_POSITIONS, {NONE, NONE, NONE}, NONE, {NONE, NONE, NONE}};
    if (columns->width == 0) {
        return es_fail(error,
                       "%s: holds no rows of numbers; a map is a table such as x_mm,y_mm,z_mm,b_T",
                       columns->table->name);
    }
    take_angle_as_azimuth(columns);
    const bool named = with_field && options->column_count > 0;
    return (named ? roles_by_option(columns, options, error)
                  : columns->header || roles_by_shape(columns, with_field, error)) &&
           (!with_field || !options->field_column ||
            keep_field_column(columns, options->field_column, error)) &&
           es_check_roles(columns, ES_COLUMN_X, ES_COLUMN_BZ, error) &&
           find_positions(columns, options->moves, roles, error) &&
           (!with_field || find_field(columns, roles, error));
}
