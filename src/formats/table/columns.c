#include "formats/table/columns.h"

#include <stdint.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "formats/table/decode.h"
#include "formats/table/number.h"

enum {
    LONGEST_PREAMBLE = 400,
};

/* The most usual count of cells, and of numbers, among the rows that hold numbers. */
static void find_usual_shape(const es_input_table *table, size_t *width, size_t *numbers) {
    uint32_t widths[ES_MAX_COLUMNS + 1] = {0}, counts[ES_MAX_COLUMNS + 1] = {0};
    *width = *numbers = 0;
    for (const es_row *row = table->rows; row < table->rows + table->count; row++) {
        const size_t count = row->comment ? 0 : es_row_numbers(row);
        if (count > 0) {
            *width = ++widths[row->count] >= widths[*width] ? row->count : *width;
            *numbers = ++counts[count] >= counts[*numbers] ? count : *numbers;
        }
    }
}

/* "centre: x 200 mm, y 200 mm, z 200 mm" names no columns. */
static bool is_prose(const es_row *row) {
    size_t figures = 0;
    for (size_t i = 0; i < row->count; i++) {
        const char *text = row->cells[i].text, *second = strchrnul(text, ' ');
        double number = 0;
        figures += es_scan_number(text, &number) || es_scan_number(second, &number);
    }
    return figures >= 2 && es_row_is_title(row);
}

/* A comment can be prose, so it counts as a header only if it names every column of the data. */
static size_t header_score(const es_row *row, size_t width) {
    size_t named = 0, leading = 0;
    if (es_row_numbers(row) > 0 || is_prose(row)) {
        return 0;
    }
    for (size_t i = 0; i < row->count; i++) {
        const es_heading heading = es_heading_parse(row->cells[i].text);
        named += heading.role && (!heading.by_unit || row->count == width);
        leading += heading.role && i < width;
    }
    if (row->comment) {
        return row->count + 1 >= width && leading >= es_min_size(width, 3) && leading > 0
                   ? 2 * named
                   : 0;
    }
    return named > 1 || (named == 1 && row->count == width) ? 2 * named + 1 : 0;
}

static void find_header(es_columns_found *columns, size_t usual_numbers) {
    const es_input_table *table = columns->table;
    size_t best = 0, data_rows = 0, first_data = table->count;
    for (size_t i = 0; i < table->count && i < LONGEST_PREAMBLE; i++) {
        const es_row *row = &table->rows[i];
        const size_t numbers = row->comment ? 0 : es_row_numbers(row);
        const bool data =
            numbers > 0 && !(es_row_is_title(row) && row->count != columns->width) &&
            (numbers >= 3 || (numbers >= usual_numbers && row->count == columns->width));
        first_data = data ? es_min_size(first_data, i) : first_data;
        data_rows = data ? data_rows + 1 : 0;
        if (data_rows > 3 || (data && best > 4)) {
            break;
        }
        const size_t score = data ? 0 : header_score(row, columns->width);
        if (score > best) {
            best = score;
            columns->header = row;
            columns->first = i + 1;
        }
    }
    if (!columns->header) {
        const es_row *above =
            first_data > 0 && first_data < table->count ? &table->rows[first_data - 1] : NULL;
        const bool names = above && !above->comment && above->count == columns->width &&
                           columns->width > 1 && !es_row_numbers(above) && !es_row_is_title(above);
        columns->header = names ? above : NULL;
        columns->first = first_data;
    }
}

static void take_units_row(es_columns_found *columns) {
    const es_row *row = columns->header + 1;
    if (row == columns->table->rows + columns->table->count || es_row_numbers(row) > 0) {
        return;
    }
    const size_t count = es_min_size(row->count, columns->count);
    size_t units = 0;
    for (size_t i = 0; i < count; i++) {
        units += es_heading_unit(row->cells[i].text) || strcmp(row->cells[i].text, "-") == 0;
    }
    for (size_t i = 0; units > 0 && i < count; i++) {
        char joined[128];
        snprintf(joined, sizeof joined, "%.60s [%.30s]", columns->texts[i], row->cells[i].text);
        if (!columns->headings[i].unit && row->cells[i].text[0] && row->cells[i].text[0] != '-') {
            columns->headings[i] = es_heading_parse(joined);
        }
    }
    columns->first += units > 0;
}

static void take_headings(es_columns_found *columns) {
    const es_row *header = columns->header;
    /* "# <tab> x y z b" has one cell too many; R leaves the column of row numbers without one. */
    const size_t lead = strlen(header->cells[0].text);
    const bool spare = header->comment && header->count == columns->width + 1 &&
                       (lead == 0 || header->cells[0].text[lead - 1] == ':');
    const bool unnamed = header->count + 1 == columns->width && es_column_counts(columns, 0) &&
                         es_heading_parse(header->cells[0].text).role &&
                         !es_column_counts(columns, 1);
    columns->count = header->count - spare + unnamed;
    for (size_t i = unnamed; i < columns->count; i++) {
        columns->texts[i] = header->cells[i + spare - unnamed].text;
        columns->headings[i] = es_heading_parse(columns->texts[i]);
    }
    if (!spare && !unnamed) {
        take_units_row(columns);
    }
    /* A header can name columns that no row has. */
    size_t widest = 0;
    for (size_t i = columns->first; i < columns->table->count; i++) {
        const es_row *row = &columns->table->rows[i];
        widest = es_max_size(widest, row->comment ? 0 : row->padded ? columns->count : row->count);
    }
    columns->count = widest ? es_min_size(columns->count, widest) : columns->count;
}

static const es_row *first_data_row(const es_columns_found *columns) {
    for (size_t i = columns->first; i < columns->table->count; i++) {
        if (!columns->table->rows[i].comment) {
            return &columns->table->rows[i];
        }
    }
    return NULL;
}

void es_find_columns(const es_input_table *table, es_columns_found *columns) {
    size_t usual_numbers = 0;
    *columns = (es_columns_found){.table = table};
    for (size_t i = 0; i < ES_MAX_COLUMNS; i++) {
        columns->texts[i] = "";
    }
    find_usual_shape(table, &columns->width, &usual_numbers);
    find_header(columns, usual_numbers);
    if (columns->header) {
        take_headings(columns);
    }
    const es_row *row = first_data_row(columns);
    for (size_t i = 0; row && i < row->count; i++) {
        if (!columns->headings[i].unit && !isnan(row->cells[i].number)) {
            columns->headings[i].unit = es_number_unit(row->cells[i].text);
        }
    }
}

bool es_read_columns(es_arena *arena, const char *name, es_bytes bytes, es_column_role role,
                     es_columns_found *columns, es_error *error) {
    es_input_tables *tables = ES_NEW(arena, es_input_tables, 1);
    if (!es_arena_ok(arena, error) || !es_input_tables_read(arena, name, bytes, tables, error)) {
        return false;
    }
    for (size_t i = 0; i < tables->count; i++) {
        es_find_columns(&tables->tables[i], columns);
        if (es_column_with(columns, role) != SIZE_MAX) {
            return true;
        }
    }
    es_find_columns(tables->tables, columns);
    return true;
}

size_t es_column_with(const es_columns_found *columns, es_column_role role) {
    for (size_t i = 0; i < columns->count; i++) {
        if (columns->headings[i].role == role) {
            return i;
        }
    }
    return SIZE_MAX;
}

bool es_has_triple(const es_columns_found *columns, es_column_role first) {
    return es_column_with(columns, first) != SIZE_MAX &&
           es_column_with(columns, first + 1) != SIZE_MAX &&
           es_column_with(columns, first + 2) != SIZE_MAX;
}

bool es_check_roles(const es_columns_found *columns, es_column_role first, es_column_role last,
                    es_error *error) {
    for (size_t i = 0; columns->header && i < columns->count; i++) {
        const es_column_role role = columns->headings[i].role;
        const size_t earlier = es_column_with(columns, role);
        if (role >= first && role <= last && earlier != i) {
            return es_fail(error, "%s:%zu: columns %zu and %zu both hold %s; keep one",
                           columns->table->name, columns->header->line, earlier + 1, i + 1,
                           es_role_name(role));
        }
    }
    return true;
}

es_range es_column_range(const es_columns_found *columns, size_t column) {
    es_range range = {INFINITY, -INFINITY};
    for (size_t i = columns->first; i < columns->table->count; i++) {
        const es_row *row = &columns->table->rows[i];
        const double number = row->comment ? NAN : es_row_cell(row, column).number;
        range = (es_range){fmin(range.low, number), fmax(range.high, number)};
    }
    return range;
}

bool es_column_counts(const es_columns_found *columns, size_t column) {
    double expected = NAN;
    size_t rows = 0;
    for (size_t i = columns->first; i < columns->table->count; i++) {
        const es_row *row = &columns->table->rows[i];
        const double number = es_row_cell(row, column).number;
        if (row->comment || es_row_numbers(row) == 0) {
            continue;
        }
        if (rows++ == 0 ? number != 0 && number != 1 : number != expected) {
            return false;
        }
        expected = number + 1;
    }
    return rows > 2;
}

bool es_is_data(const es_columns_found *columns, const es_row *row) {
    static const char *const summaries[] = {"total",   "totals",  "sum", "mean",
                                            "average", "median",  "min", "max",
                                            "minimum", "maximum", "std", "stdev"};
    bool repeats = columns->header && columns->header->count == row->count;
    for (size_t i = 0; repeats && i < row->count; i++) {
        repeats = es_same_word(row->cells[i].text, columns->header->cells[i].text);
    }
    const bool summary =
        es_word_index(row->cells[0].text, summaries, ES_COUNT(summaries)) < ES_COUNT(summaries);
    return row->labelled || !(row->comment || repeats || summary);
}

bool es_check_calculated(const es_columns_found *columns, es_error *error) {
    const es_input_table *table = columns->table;
    for (size_t r = columns->header ? columns->first : 0; r < table->count; r++) {
        const es_row *row = &table->rows[r];
        for (size_t i = 0; table->sheet && i < row->count; i++) {
            if ((!columns->header || columns->headings[i].role) &&
                strcmp(row->cells[i].text, ES_UNCALCULATED) == 0 && es_is_data(columns, row)) {
                return es_fail(
                    error,
                    "%s:%zu: the formula in column %zu was never calculated, so the file "
                    "holds no value for it; open the workbook in a spreadsheet, "
                    "recalculate all of it (Ctrl+Shift+F9 or Ctrl+Alt+F9), and save it",
                    table->name, row->line, i + 1);
            }
        }
    }
    return true;
}

bool es_check_width(const es_columns_found *columns, const es_row *row, es_error *error) {
    if (columns->table->sheet && columns->width <= columns->count) {
        return true;
    }
    for (size_t i = columns->count; i < row->count; i++) {
        if (!row->cells[i].text[0] && isnan(row->cells[i].number)) {
            break;
        }
        if (!isnan(row->cells[i].number)) {
            return es_fail(error,
                           "%s:%zu: has %zu cells for %zu columns; clear the cells beyond them or "
                           "give them headings, "
                           "and with decimal commas put semicolons between the cells",
                           columns->table->name, row->line, row->count, columns->count);
        }
    }
    return true;
}

bool es_column_number(const es_columns_found *columns, const es_row *row, size_t column,
                      double *value, es_error *error) {
    const es_cell cell = es_row_cell(row, column);
    const es_heading heading = columns->headings[column];
    const char *name = columns->table->name, *role = es_role_name(heading.role);
    *value = cell.number;
    if (isnan(cell.number) && !cell.text[0]) {
        return es_fail(error, "%s:%zu: has no value for %s, in column %zu", name, row->line, role,
                       column + 1);
    }
    if (isnan(cell.number)) {
        return es_fail(
            error, "%s:%zu: \"%.40s\" in column %zu (%s) %s", name, row->line, cell.text,
            column + 1, role,
            isnan(es_number_of(cell.text))
                ? "is not a number"
                : "could have decimals or thousands; write all the numbers in one style");
    }
    if (fabs(cell.number) > 1e40) {
        return es_fail(error, "%s:%zu: %g in column %zu (%s) is too large for any unit", name,
                       row->line, cell.number, column + 1, role);
    }
    const es_unit *unit = es_number_unit(cell.text);
    return !unit || unit == heading.unit ||
           es_fail(error, "%s:%zu: \"%.40s\" is not in the unit of the rest of column %zu", name,
                   row->line, cell.text, column + 1);
}

bool es_column_quantity(const es_columns_found *columns, const es_row *row, es_column_role role,
                        es_dimension dimension, double *si, es_error *error) {
    const size_t column = es_column_with(columns, role);
    const es_unit *unit = columns->headings[column].unit;
    if (!unit || unit->dimension != dimension) {
        return es_fail(error, "%s:%zu: the heading \"%.40s\" needs a unit (%s), as in %s_%s",
                       columns->table->name, (columns->header ? columns->header : row)->line,
                       columns->texts[column], es_unit_choices(dimension), es_role_name(role),
                       dimension == ES_ANGLE           ? "deg"
                       : dimension == ES_FORCE_DENSITY ? "N_per_cm3"
                                                       : "mm");
    }
    const bool ok = es_column_number(columns, row, column, si, error);
    *si *= unit->si;
    return ok;
}

bool es_row_position(const es_columns_found *columns, const es_row *row, es_vec3 *position,
                     es_error *error) {
    return es_column_quantity(columns, row, ES_COLUMN_X, ES_LENGTH, &position->x, error) &&
           es_column_quantity(columns, row, ES_COLUMN_Y, ES_LENGTH, &position->y, error) &&
           es_column_quantity(columns, row, ES_COLUMN_Z, ES_LENGTH, &position->z, error);
}
