#include "formats/map/options.h"

#include <stdint.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/decode.h"
#include "formats/table/number.h"

enum {
    LONGEST_LAG = 100,
};

typedef enum {
    FIELD_UNIT,
    LENGTH_UNIT,
    ANGLE_UNIT,
    COLUMNS,
    FIELD_COLUMN,
    SHEET,
    POSITIONS,
    LINES,
    ROWS,
    MOVES,
    LAG,
    CENTRE_FREQUENCY,
    ORIGIN,
    AXES,
    CROP,
    CROP_RADIUS,
    KEEP_OUTLIERS,
    AVERAGE_REPEATS,
    CORRECT_DRIFT,
    SMOOTH,
    SMOOTH_ORDER,
    GENERATE,
} option;

const es_reading_option es_reading_options[ES_READING_OPTIONS + 1] = {
    [FIELD_UNIT] = {"field-unit", "UNIT",
                    "unit of the readings: T, mT, uT, G, mG, MHz, kHz, Hz or ppm"},
    [LENGTH_UNIT] = {"length-unit", "UNIT", "unit of the positions: m, cm or mm"},
    [ANGLE_UNIT] = {"angle-unit", "UNIT", "unit of their angles: deg or rad"},
    [COLUMNS] = {"columns", "LIST", "what each column holds, as in -,x,y,z,b or r,theta,phi,b"},
    [FIELD_COLUMN] = {"field-column", "NAME",
                      "the one column to take the field from, by heading or number"},
    [SHEET] = {"sheet", "NAME", "the sheet of a workbook, or the array of a .mat or .npy file"},
    [POSITIONS] = {"positions", "FILE",
                   "a table or a G-code path with a position for each reading"},
    [LINES] = {"lines", "RANGE", "the lines to read, as in 1-260 or 261-; or all"},
    [ROWS] = {"rows", "KIND",
              "what the readings on [points] are grouped by: latitudes or longitudes"},
    [LAG] = {"lag", "N", "each reading belongs to the row N before; 0 for none, or auto"},
    [MOVES] = {"moves", NULL, "x, y and z are moves from the row before"},
    [CENTRE_FREQUENCY] = {"centre-frequency", "Q",
                          "the readings are offsets from this frequency or field"},
    [ORIGIN] = {"origin", "X,Y,Z", "the magnet's centre in the file, as in 30,30,30mm; or middle"},
    [AXES] = {"axes", "A,B,C", "the file's axes that are the magnet's x, y and z, as in y,-x,z"},
    [CROP] = {"crop", NULL, "keep only the points within the magnet's DSV"},
    [CROP_RADIUS] = {"crop-radius", "Q", "keep only the points within this distance of the centre"},
    [KEEP_OUTLIERS] = {"keep-outliers", NULL,
                       "keep zeros, spikes and readings that lost their sign"},
    [AVERAGE_REPEATS] = {"average-repeats", NULL,
                         "make one point of the readings at the same position"},
    [CORRECT_DRIFT] = {"correct-drift", NULL, "take out the drift that repeated points show"},
    [SMOOTH] = {"smooth", NULL, "replace the readings by their harmonic fit"},
    [SMOOTH_ORDER] = {"smooth-order", "N", "the same, with a fit of this order"},
    [GENERATE] = {"generate", NULL,
                  "a list of harmonics is what the shim is to make, not to cancel"},
};

static bool read_switch(const char *value, bool *on, es_error *error) {
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    const size_t index = es_word_index(value, words, ES_COUNT(words));
    *on = index % 2;
    return index < ES_COUNT(words) || es_fail(error, "must be yes or no");
}

static bool read_unit(const char *value, es_dimension dimension, es_units *units, es_error *error) {
    const bool ppm = dimension == ES_FIELD && es_same_word(value, "ppm");
    units->of[dimension] = es_unit_find(value, ppm ? ES_FRACTION : dimension);
    return units->of[dimension] || es_fail(error, "must be %s", es_unit_choices(dimension));
}

static bool read_positive(const char *value, es_dimension dimension, double *si, es_error *error) {
    return (es_parse_quantity(value, dimension, si, error) && *si > 0 && *si <= 100) ||
           es_fail(error, "must be a number above 0 with its unit: %s", es_unit_choices(dimension));
}

/* Cuts a copy of a list at its commas. Returns more than `room` if it is too long. */
static size_t split_list(const char *list, char *copy, size_t size, const char **items,
                         size_t room) {
    size_t count = 0;
    if ((size_t)snprintf(copy, size, "%s", list) >= size) {
        return room + 1;
    }
    for (char *item; count <= room && (item = strsep(&copy, ",")); count++) {
        if (count < room) {
            items[count] = es_trim(item);
        }
    }
    return count;
}

static bool read_columns(const char *value, es_read_options *options, es_error *error) {
    char copy[512];
    const char *items[ES_MAX_NAMED_COLUMNS];
    const size_t count = split_list(value, copy, sizeof copy, items, ES_COUNT(items));
    if (count > ES_COUNT(items)) {
        return es_fail(error, "names more than %d columns", ES_MAX_NAMED_COLUMNS);
    }
    for (size_t i = 0; i < count; i++) {
        es_heading heading = es_heading_parse(items[i]);
        heading.role = heading.role == ES_COLUMN_ANGLE ? ES_COLUMN_PHI : heading.role;
        options->columns[i] = heading;
        if (strcmp(items[i], "-") != 0 &&
            (!heading.role || heading.role > ES_COLUMN_OFFSET || heading.odd_unit)) {
            return es_fail(error,
                           "has \"%.20s\"; a column is x, y, z, dx, dy, dz, r, theta, phi, "
                           "latitude, b, bx, by, bz, "
                           "offset, or - to pass over it",
                           items[i]);
        }
    }
    options->column_count = count;
    return true;
}

/* The unit of the last number serves those that have none. */
static bool read_origin(const char *value, es_read_options *options, es_error *error) {
    char copy[256];
    const char *items[3] = {"0", "0", "0"};
    options->origin_kind = es_same_word(value, "middle") ? ES_ORIGIN_MIDDLE : ES_ORIGIN_STATED;
    bool ok = options->origin_kind == ES_ORIGIN_MIDDLE || strcmp(value, "0") == 0 ||
              split_list(value, copy, sizeof copy, items, 3) == 3;
    double at[3] = {0};
    for (size_t i = 0; ok && i < 3; i++) {
        const es_unit *unit = es_number_unit(es_number_unit(items[i]) ? items[i] : items[2]);
        at[i] = es_number_of(items[i]) * (unit ? unit->si : 1);
        ok = fabs(at[i]) < 1e3 && (unit ? unit->dimension == ES_LENGTH : at[i] == 0);
    }
    options->origin = (es_vec3){at[0], at[1], at[2]};
    return ok ||
           es_fail(error,
                   "must be three lengths with a unit, as in 30,30,-12.5mm, or the word middle");
}

static bool read_axes(const char *value, es_read_options *options, es_error *error) {
    unsigned used = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < 3; i++) {
        value += strspn(value, ", +");
        const double sign = *value == '-' ? -1 : 1;
        value += sign < 0;
        const unsigned axis = (unsigned)((*value | 0x20) - 'x');
        ok = axis < 3 && !(used >> axis & 1);
        used |= ok ? 1U << axis : 0;
        options->axes[i] =
            es_vec3_scale(es_axis_vector(ok ? (es_axis)axis : ES_AXIS_X, (es_vec3){0}), sign);
        value += ok;
    }
    options->has_axes = true;
    return (ok && !*value) ||
           es_fail(error, "must name x, y and z once each, with any signs, as in y,-x,z");
}

void es_axes_text(const es_vec3 axes[3], char text[16]) {
    text[0] = '\0';
    for (size_t i = 0; i < 3; i++) {
        const es_vec3 a = axes[i];
        es_text_append(text, 16, "%s%s%c", i ? "," : "", a.x + a.y + a.z < 0 ? "-" : "",
                       fabs(a.x) > 0.5   ? 'x'
                       : fabs(a.y) > 0.5 ? 'y'
                                         : 'z');
    }
}

static bool read_order(const char *value, unsigned *order, es_error *error) {
    double number = 0;
    if (!es_parse_number(value, &number) || number < 1 || number > ES_MAX_ORDER ||
        number != floor(number)) {
        return es_fail(error, "must be a whole number from 1 to %d", ES_MAX_ORDER);
    }
    *order = (unsigned)number;
    return true;
}

static bool read_lag(const char *value, es_read_options *options, es_error *error) {
    static const char *const words[] = {"auto", "off", "no", "none"};
    const size_t word = es_word_index(value, words, ES_COUNT(words));
    double number = 0;
    if (word == ES_COUNT(words) && (!es_parse_number(value, &number) ||
                                    fabs(number) > LONGEST_LAG || number != floor(number))) {
        return es_fail(error, "must be a whole number of rows up to %d, or auto", LONGEST_LAG);
    }
    options->has_lag = word != 0;
    options->lag = (int)number;
    return true;
}

static bool read_lines(const char *value, es_read_options *options, es_error *error) {
    double first = 1, last = INT32_MAX;
    const char *rest = es_same_word(value, "all") ? "-" : es_scan_number(value, &first);
    if (!rest || rest[0] != '-' || (rest[1] && !es_parse_number(rest + 1, &last)) || first < 1 ||
        last < first || last > INT32_MAX) {
        return es_fail(error, "must be a range of lines, as in 1-260 or 261-, or the word all");
    }
    options->first_line = (size_t)first;
    options->last_line = (size_t)last;
    return true;
}

static bool read_rows(const char *value, es_rows_kind *rows, es_error *error) {
    *rows = es_same_word(value, "latitudes")    ? ES_ROWS_LATITUDES
            : es_same_word(value, "longitudes") ? ES_ROWS_LONGITUDES
                                                : ES_ROWS_UNSTATED;
    return *rows || es_fail(error, "must be latitudes or longitudes");
}

static bool read_text(const char *value, const char **text, es_error *error) {
    *text = value;
    return value[0] || es_fail(error, "needs a value");
}

static bool apply(es_read_options *o, option which, const char *value, es_error *error) {
    switch (which) {
    case FIELD_UNIT:
        return read_unit(value, ES_FIELD, &o->units, error);
    case LENGTH_UNIT:
        return read_unit(value, ES_LENGTH, &o->units, error);
    case ANGLE_UNIT:
        return read_unit(value, ES_ANGLE, &o->units, error);
    case COLUMNS:
        return read_columns(value, o, error);
    case FIELD_COLUMN:
        return read_text(value, &o->field_column, error);
    case SHEET:
        return read_text(value, &o->sheet, error);
    case POSITIONS:
        return read_text(value, &o->positions, error);
    case LINES:
        return read_lines(value, o, error);
    case ROWS:
        return read_rows(value, &o->rows, error);
    case LAG:
        return read_lag(value, o, error);
    case MOVES:
        o->has_moves = true;
        return read_switch(value, &o->moves, error);
    case CENTRE_FREQUENCY:
        return read_positive(value, ES_FIELD, &o->centre_field, error);
    case ORIGIN:
        return read_origin(value, o, error);
    case AXES:
        return read_axes(value, o, error);
    case CROP:
        return read_switch(value, &o->crop, error);
    case CROP_RADIUS:
        return read_positive(value, ES_LENGTH, &o->crop_radius, error);
    case KEEP_OUTLIERS:
        return read_switch(value, &o->keep_outliers, error);
    case AVERAGE_REPEATS:
        return read_switch(value, &o->average_repeats, error);
    case CORRECT_DRIFT:
        return read_switch(value, &o->correct_drift, error);
    case SMOOTH:
        return read_switch(value, &o->smooth, error);
    case SMOOTH_ORDER:
        return read_order(value, &o->smooth_order, error);
    default:
        return read_switch(value, &o->generate, error);
    }
}

bool es_apply_setting(es_read_options *options, es_setting setting, es_error *error) {
    for (option which = 0; es_reading_options[which].name; which++) {
        if (strcmp(setting.key, es_reading_options[which].name) == 0) {
            return apply(options, which, setting.value, error);
        }
    }
    return es_fail(error, "is not a reading option");
}

static bool apply_named(es_read_options *options, es_setting setting, es_error *error) {
    return es_apply_setting(options, setting, error) ||
           es_fail(error, "\"--%s %.60s\" %s", setting.key, setting.value, error->message);
}

bool es_reading_check(es_setting setting, es_error *error) {
    es_read_options unused = {0};
    return es_apply_setting(&unused, setting, error) ||
           es_fail(error, "\"%.60s\" %s", setting.value, error->message);
}

bool es_gather_options(const es_magnet *magnet, const es_setting *settings, size_t count,
                       es_read_options *options, es_error *error) {
    bool ok = true;
    *options = (es_read_options){0};
    for (size_t i = 0; ok && magnet && i < magnet->reading_count; i++) {
        ok = apply_named(options, magnet->reading[i], error);
    }
    options->usual_units = options->units;
    options->units = (es_units){0};
    for (size_t i = 0; ok && i < count; i++) {
        ok = apply_named(options, settings[i], error);
    }
    return ok;
}
