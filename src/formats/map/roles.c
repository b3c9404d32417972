#include "formats/map/roles.h"

#include <stdint.h>
#include <string.h>

#include "base/text.h"
#include "formats/map/headerless.h"
#include "formats/table/number.h"

#define NONE SIZE_MAX

static size_t line_of(const es_columns_found *columns) {
    const es_input_table *table = columns->table;
    return (columns->header ? columns->header
                            : &table->rows[columns->first < table->count ? columns->first : 0])
        ->line;
}

#define fail_at(columns, error, format, ...)                                                       \
    es_fail((error), "%s:%zu: " format, (columns)->table->name, line_of(columns), __VA_ARGS__)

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
    if (options->column_count < columns->width && columns->headings[0].role &&
        es_column_counts(columns, 0)) {
        return fail_at(
            columns, error,
            "its first column only numbers the rows; start --columns with - and a comma, "
            "and name all %zu",
            columns->width);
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

/* It offers the columns of numbers that have no role, or that of an earlier column. */
static bool ask_for_field(const es_columns_found *columns, es_error *error) {
    char choices[200] = "";
    for (size_t i = 0; i < columns->count && strlen(choices) < sizeof choices / 2; i++) {
        const es_column_role role = columns->headings[i].role;
        const es_range range = es_column_range(columns, i);
        if ((!role || role > ES_COLUMN_OFFSET || es_column_with(columns, role) != i) &&
            range.low <= range.high && !es_column_counts(columns, i)) {
            es_text_append(choices, sizeof choices, "%s`--field-column %zu` for \"%.24s\"",
                           choices[0] ? " or " : "give ", i + 1, columns->texts[i]);
        }
    }
    return fail_at(columns, error,
                   "no column is headed as the field, such as b_T, Bz[mT] or f (MHz); %s",
                   choices[0] ? choices
                              : "if these are only positions, give the file of the readings as the "
                                "map, and this one with --positions");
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
        return fail_at(columns, error,
                       "both \"%.40s\" and \"%.40s\" could be the field; give `--field-column %zu` "
                       "or `--field-column %zu`",
                       columns->texts[roles->scalar], columns->texts[rival], roles->scalar + 1,
                       rival + 1);
    }
    /* One component is a signed reading like any other, and two cannot check a magnitude. */
    const bool vector = components == 3 || (components == 2 && roles->scalar == NONE);
    for (unsigned axis = 0; !vector && axis < 3; axis++) {
        roles->scalar = roles->scalar == NONE ? roles->component[axis] : roles->scalar;
        roles->component[axis] = NONE;
    }
    return components || roles->scalar != NONE || ask_for_field(columns, error);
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
            ES_COLUMNS_ADVICE);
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

bool es_assign_roles(es_scan *scan, es_columns_found *columns, bool with_field, es_roles *roles,
                     es_error *error) {
    const es_read_options *options = scan->options;
    *roles = (es_roles){ES_NO_POSITIONS, {NONE, NONE, NONE}, NONE, {NONE, NONE, NONE}};
    if (columns->width == 0) {
        return es_fail(error,
                       "%s: holds no rows of numbers; a map is a table such as x_mm,y_mm,z_mm,b_T",
                       columns->table->name);
    }
    take_angle_as_azimuth(columns);
    const bool named = with_field && options->column_count > 0;
    return (named ? roles_by_option(columns, options, error)
                  : columns->header || es_guess_roles(scan, columns, with_field, error)) &&
           (!with_field || !options->field_column ||
            keep_field_column(columns, options->field_column, error)) &&
           (!with_field || find_field(columns, roles, error)) &&
           es_check_roles(columns, ES_COLUMN_X, ES_COLUMN_BZ, error) &&
           find_positions(columns, options->moves, roles, error);
}
