#include "formats/table/array.h"

#include <math.h>
#include <string.h>

#include "base/bounds.h"
#include "base/text.h"
#include "formats/table/heading.h"

enum {
    WIDEST_ROW = 8, /* an index, a position, three components and their magnitude */
};

uint64_t es_read_bits(const unsigned char *bytes, size_t width, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < width; i++) {
        bits = bits << 8 | bytes[big_endian ? i : width - 1 - i];
    }
    return bits;
}

double es_array_at(const es_array *a, size_t row, size_t column) {
    const size_t index = a->by_column ? column * a->rows + row : row * a->columns + column;
    const union {
        uint64_t bits;
        double value;
    } wide = {es_read_bits(a->data + index * a->width, a->width, a->big_endian)};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    if (a->kind == 'f') {
        return a->width == sizeof(double) ? wide.value : narrow.value;
    }
    const uint64_t sign = a->width ? (uint64_t)1 << (8 * a->width - 1) : 0;
    return a->kind == 'i' && wide.bits & sign ? -(double)(~wide.bits & (sign - 1)) - 1
                                              : (double)wide.bits;
}

es_cell es_number_cell(double value) {
    return isfinite(value) ? (es_cell){"", value} : (es_cell){"nan", NAN};
}

/* A few long rows are a table on its side, as numpy.array([x, y, z, b]) makes. */
static void stand_upright(es_array *a) {
    if (a->rows == 1 || (a->rows < WIDEST_ROW && a->columns > WIDEST_ROW) ||
        (a->rows == WIDEST_ROW && a->columns > 8 * WIDEST_ROW)) {
        const size_t rows = a->columns;
        a->columns = a->rows;
        a->rows = rows;
        a->by_column = !a->by_column;
    }
}

/* Adds the rows of arrays that lie side by side. */
static bool add_rows(es_arena *arena, const es_array *arrays, size_t count, es_input_table *table,
                     es_error *error) {
    es_cell cells[ES_MAX_COLUMNS];
    size_t width = 0;
    for (size_t i = 0; i < count; i++) {
        width += arrays[i].columns;
    }
    if (width > ES_MAX_COLUMNS || arrays->rows > ES_MAX_POINTS) {
        return es_fail(error,
                       "%s: holds %zu x %zu numbers; the limits are %d points and %d columns",
                       table->name, arrays->rows, width, ES_MAX_POINTS, ES_MAX_COLUMNS);
    }
    const size_t before = table->count ? table->rows[table->count - 1].line : 0;
    for (size_t row = 0; row < arrays->rows; row++) {
        es_cell *cell = cells;
        for (const es_array *a = arrays; a < arrays + count; a++) {
            for (size_t column = 0; column < a->columns; column++) {
                *cell++ = es_number_cell(es_array_at(a, row, column));
            }
        }
        const es_row whole = {.cells = cells, .count = width, .line = before + row + 1};
        if (!es_input_table_add(arena, table, whole, error)) {
            return false;
        }
    }
    return true;
}

static es_column_role role_of(const es_array *a) {
    return es_heading_parse(a->name).role;
}

/* Moves to the front the arrays of as many numbers as one that is named as a coordinate, each made
 * one column, and the components of a field beside them. Returns how many, if they make a table. */
static size_t gather_columns(es_array *arrays, size_t count) {
    size_t length = 0, gathered = 0, coordinates = 0;
    es_array columns[ES_MAX_SHEETS];
    for (size_t i = 0; i < count && length == 0; i++) {
        const es_column_role role = role_of(&arrays[i]);
        length =
            role >= ES_COLUMN_X && role < ES_COLUMN_BX ? arrays[i].rows * arrays[i].columns : 0;
    }
    for (size_t i = 0; i < count; i++) {
        es_array a = arrays[i];
        const bool vector = role_of(&a) == ES_COLUMN_B && a.rows == length && a.columns == 3;
        if (!vector && a.rows * a.columns != length) {
            continue;
        }
        a.rows = length;
        a.columns = vector ? 3 : 1;
        coordinates += role_of(&a) >= ES_COLUMN_X && role_of(&a) < ES_COLUMN_BX;
        columns[gathered++] = a;
    }
    if (coordinates < 2) {
        return 0;
    }
    memcpy(arrays, columns, gathered * sizeof *arrays);
    return gathered;
}

static bool add_named_columns(es_arena *arena, const es_array *arrays, size_t count,
                              es_input_table *table, es_error *error) {
    static const char *const components[] = {"Bx", "By", "Bz"};
    es_cell names[3 * ES_MAX_SHEETS];
    es_row header = {.cells = names};
    for (const es_array *a = arrays; a < arrays + count; a++) {
        for (size_t i = 0; i < a->columns && i < ES_COUNT(components); i++) {
            names[header.count++] = (es_cell){a->columns == 1 ? a->name : components[i], NAN};
        }
    }
    return es_input_table_add(arena, table, header, error) &&
           add_rows(arena, arrays, count, table, error);
}

/* Puts the positions first. */
static bool are_positions_and_readings(es_array *arrays, size_t count) {
    if (count != 2 || arrays[0].rows != arrays[1].rows) {
        return false;
    }
    const bool swapped = arrays[0].columns != 3 || role_of(&arrays[0]) == ES_COLUMN_B;
    const es_array positions = arrays[swapped], readings = arrays[!swapped];
    if (positions.columns != 3 || (readings.columns != 1 && readings.columns != 3)) {
        return false;
    }
    arrays[0] = positions;
    arrays[1] = readings;
    return true;
}

/* Those that start again at the same position are scans of their own. */
static bool are_parts(const es_array *arrays, size_t count) {
    bool parts = true;
    for (const es_array *a = arrays + 1; parts && a < arrays + count; a++) {
        bool again = true;
        parts = a->columns == arrays->columns && a->columns > 3;
        for (size_t i = 0; parts && i < 3; i++) {
            again = again && es_array_at(a, 0, i) == es_array_at(arrays, 0, i);
        }
        parts = parts && !again;
    }
    return parts;
}

static bool make_sheets(es_arena *arena, const char *name, const char *format,
                        const es_array *arrays, size_t count, es_input_tables *tables,
                        es_error *error) {
    size_t cell_count = 0;
    tables->count = 0;
    for (const es_array *a = arrays; a < arrays + count; a++) {
        if (a->volume) {
            return es_fail(error,
                           "%s: the array %.40s is a volume without positions; save X, Y and Z of "
                           "the same shape beside it, as ndgrid makes them",
                           name, a->name);
        }
        es_input_table *table = &tables->tables[tables->count++];
        *table = (es_input_table){
            .name = count > 1 ? es_arena_printf(arena, "%s[%s]", name, a->name) : name,
            .sheet = count > 1 ? a->name : NULL,
            .cell_count = cell_count};
        snprintf(table->form, sizeof table->form, "a %s array of %zu x %zu", format, a->rows,
                 a->columns);
        if (count > 1) {
            es_text_append(table->form, sizeof table->form, " (\"%.40s\", one of %zu)", a->name,
                           count);
        }
        if (!es_arena_ok(arena, error) || !add_rows(arena, a, 1, table, error)) {
            return false;
        }
        cell_count = table->cell_count;
    }
    return true;
}

bool es_tables_of_arrays(es_arena *arena, const char *name, const char *format, es_array *arrays,
                         size_t count, bool appended, es_input_tables *tables, es_error *error) {
    es_input_table *table = tables->tables;
    *table = (es_input_table){.name = name};
    tables->count = 1;
    const size_t named = gather_columns(arrays, count);
    if (named > 0) {
        snprintf(table->form, sizeof table->form, "%zu %s arrays side by side", named, format);
        return add_named_columns(arena, arrays, named, table, error);
    }
    for (size_t i = 0; i < count; i++) {
        stand_upright(&arrays[i]);
    }
    if (are_positions_and_readings(arrays, count)) {
        snprintf(table->form, sizeof table->form, "2 %s arrays side by side", format);
        return add_rows(arena, arrays, count, table, error);
    }
    if (count == 1 || !appended || !are_parts(arrays, count)) {
        return make_sheets(arena, name, format, arrays, count, tables, error);
    }
    snprintf(table->form, sizeof table->form, "%zu %s arrays, one after another", count, format);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = add_rows(arena, &arrays[i], 1, table, error);
    }
    return ok;
}
