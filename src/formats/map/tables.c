/* Finds the map among the tables of a file, and says how it was read. */

#include <stdint.h>
#include <string.h>

#include "base/text.h"
#include "formats/map/edges.h"
#include "formats/map/rows.h"

static void describe(es_scan *scan, const es_columns_found *columns, const es_roles *roles) {
    static const char *const coordinates[] = {
        [ES_NO_POSITIONS] = "",
        [ES_CARTESIAN] = "x, y, z and ",
        [ES_MOVES] = "moves in x, y, z, which are summed, and ",
        [ES_SPHERICAL] = "spherical positions (theta from +z) and ",
        [ES_GEOGRAPHIC] = "latitudes, longitudes and ",
        [ES_CYLINDRICAL] = "cylindrical positions and ",
    };
    size_t components = 0, column = roles->scalar;
    for (size_t i = 0; i < 3; i++) {
        components += roles->component[i] != SIZE_MAX;
        column = column == SIZE_MAX ? roles->component[i] : column;
    }
    char field[96];
    if (components > 1 && scan->by_vector) {
        snprintf(field, sizeof field, "the magnitude of %zu components", components);
    } else if (columns->texts[column][0]) {
        snprintf(field, sizeof field, "the field from \"%.40s\"", columns->texts[column]);
    } else {
        snprintf(field, sizeof field, "the field from column %zu", column + 1);
    }
    es_scan_say(scan, "Read as %s%s: %s%s.", columns->table->form,
                columns->header || scan->options->column_count ? "" : ", without a header",
                coordinates[roles->coordinates], field);
}

static size_t count_data_rows(const es_columns_found *columns) {
    size_t rows = 0;
    for (size_t i = columns->first; i < columns->table->count; i++) {
        rows += es_is_data(columns, &columns->table->rows[i]);
    }
    return rows;
}

/* A row for each latitude and a column for each longitude, or the other way round. A last
 * longitude may repeat the first. */
static bool is_matrix(const es_scan *scan, const es_columns_found *columns) {
    const es_sphere_grid grid = scan->magnet ? scan->magnet->mapping.sphere : (es_sphere_grid){0};
    const size_t rows = count_data_rows(columns), width = columns->width;
    return !columns->header && !scan->options->column_count && !scan->options->positions &&
           width > 1 && rows > 0 &&
           ((rows == grid.latitudes && width - grid.longitudes <= 1) ||
            (width == grid.latitudes && rows - grid.longitudes <= 1));
}

static bool read_matrix(es_scan *scan, es_columns_found *columns, es_error *error) {
    const size_t rows = count_data_rows(columns), count = rows * columns->width;
    if (!es_scan_reserve(scan, count, error)) {
        return false;
    }
    scan->row_length = columns->count = columns->width;
    for (size_t i = columns->first; i < columns->table->count; i++) {
        const es_row *row = &columns->table->rows[i];
        for (size_t column = 0; es_is_data(columns, row) && column < columns->width; column++) {
            const bool missing = column < row->count && es_cell_is_missing(row->cells[column]);
            es_sample *sample = &scan->samples[scan->count];
            *sample = (es_sample){.line = row->line,
                                  .time = (double)scan->count / (double)(count - 1),
                                  .fault = missing ? ES_MISSING : ES_SOUND};
            scan->count++;
            columns->headings[column] = (es_heading){.role = ES_COLUMN_B};
            if (!es_check_width(columns, row, error) ||
                (!missing && !es_column_number(columns, row, column, &sample->value, error))) {
                return false;
            }
        }
    }
    es_scan_say(scan, "Read as %s: %zu rows of %zu readings.", columns->table->form, rows,
                columns->width);
    return true;
}

/* How surely a sheet is the map: 0 if it is not. */
static int rank_sheet(const es_scan *scan, const es_input_table *table, es_columns_found *columns) {
    es_roles roles;
    es_error ignored;
    es_scan trial = *scan;
    es_find_columns(table, columns);
    if (is_matrix(scan, columns)) {
        return 2;
    }
    const bool headed = columns->header && es_has_triple(columns, ES_COLUMN_X);
    if (!es_assign_roles(&trial, columns, true, &roles, &ignored)) {
        return headed;
    }
    return !roles.coordinates ? 1 : columns->header ? 3 : 2;
}

static bool choose_sheet(const es_scan *scan, const es_input_tables *tables,
                         es_columns_found *columns, const es_input_table **chosen,
                         es_error *error) {
    const char *wanted = tables->tables[0].sheet ? scan->options->sheet : NULL;
    char names[256] = "";
    int best = -1;
    size_t equals = 0;
    *chosen = tables->tables;
    for (const es_input_table *table = tables->tables;
         table->sheet && table < tables->tables + tables->count; table++) {
        const int rank = wanted          ? es_same_word(wanted, table->sheet)
                         : table->hidden ? -1
                                         : rank_sheet(scan, table, columns);
        equals = rank > best ? 1 : equals + (rank == best);
        *chosen = rank > best ? table : *chosen;
        best = rank > best ? rank : best;
        es_text_append(names, sizeof names, "%s\"%s\"%s", names[0] ? ", " : "", table->sheet,
                       table->hidden ? " (hidden)" : "");
    }
    if (wanted && best == 0) {
        return es_fail(error, "%s: has no sheet \"%.40s\" with anything in it; it has %s",
                       scan->name, wanted, names);
    }
    return !(*chosen)->sheet || (equals == 1 && best >= 0) ||
           es_fail(error, "%s: %s; choose among %s with --sheet", scan->name,
                   best > 0 ? "several sheets could be the map" : "no sheet is plainly a map",
                   names);
}

bool es_scan_tables(es_scan *scan, const es_input_tables *tables, es_error *error) {
    es_columns_found columns;
    es_roles roles;
    const es_input_table *table = NULL;
    if (!choose_sheet(scan, tables, &columns, &table, error)) {
        return false;
    }
    scan->name = table->name;
    es_find_columns(table, &columns);
    es_read_remarks(table, columns.header ? (size_t)(columns.header - table->rows) : columns.first,
                    &scan->remarks);
    es_settle_edges(scan, table);
    es_find_columns(table, &columns);
    if (!es_check_calculated(&columns, error)) {
        return false;
    }
    if (is_matrix(scan, &columns)) {
        return read_matrix(scan, &columns, error);
    }
    if (!es_assign_roles(scan, &columns, true, &roles, error) ||
        !es_check_calculated(&columns, error) || !es_scan_rows(scan, &columns, &roles, error)) {
        return false;
    }
    if (table->patient_axes && !scan->options->has_axes) {
        es_scan_say(scan, "NIfTI's x, y and z are the patient's right, anterior and superior, and "
                          "are taken as the magnet's; --axes turns them.");
    }
    /* How the file was read comes before what reading its rows had to say. */
    char notes[sizeof scan->account];
    memcpy(notes, scan->account, sizeof notes);
    scan->account[0] = '\0';
    describe(scan, &columns, &roles);
    es_text_append(scan->account, sizeof scan->account, "%s", notes);
    return true;
}
