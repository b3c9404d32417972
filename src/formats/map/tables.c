/* Finds the map among the tables of a file, and says how it was read. */
#include "formats/map/rows.h"

#include <stdint.h>
#include <string.h>

#include "base/text.h"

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

/* A row for each latitude and a column for each longitude, or the other way round. */
static bool is_matrix(const es_scan *scan, const es_columns_found *columns) {
    const es_sphere_grid grid = scan->magnet ? scan->magnet->grid : (es_sphere_grid){0};
    const size_t rows = columns->table->count - columns->first, width = columns->width;
    return !columns->header && !scan->options->column_count && width > 1 && rows > 0 &&
           ((rows == grid.latitudes && width == grid.longitudes) ||
            (rows == grid.longitudes && width == grid.latitudes));
}

static bool read_matrix(es_scan *scan, es_columns_found *columns, es_error *error) {
    const es_sphere_grid grid = scan->magnet->grid;
    const bool by_latitude = columns->width == grid.longitudes;
    es_points points;
    if (!es_scan_grid(scan, &points, error) || !es_scan_reserve(scan, points.count, error)) {
        return false;
    }
    columns->count = columns->width;
    for (scan->count = 0; scan->count < points.count; scan->count++) {
        const size_t latitude = scan->count / grid.longitudes,
                     longitude = scan->count % grid.longitudes;
        const es_row *row =
            &columns->table->rows[columns->first + (by_latitude ? latitude : longitude)];
        const size_t column = by_latitude ? longitude : latitude;
        es_sample *sample = &scan->samples[scan->count];
        *sample = (es_sample){.at = points.at[scan->count], .line = row->line};
        columns->headings[column] = (es_heading){.role = ES_COLUMN_B};
        sample->fault =
            column < row->count && es_cell_is_missing(row->cells[column]) ? ES_MISSING : ES_SOUND;
        if (!es_check_width(columns, row, error) ||
            (!sample->fault && !es_column_number(columns, row, column, &sample->value, error))) {
            return false;
        }
    }
    es_scan_say(scan, "Read as %s: a row of readings for each %s.", columns->table->form,
                by_latitude ? "latitude" : "longitude");
    return true;
}

/* How surely a sheet is the map: 0 if it is not. */
static int rank_sheet(const es_scan *scan, const es_input_table *table, es_columns_found *columns) {
    es_roles roles;
    es_error ignored;
    es_find_columns(table, columns);
    if (is_matrix(scan, columns)) {
        return 2;
    }
    const bool headed = columns->header && es_has_triple(columns, ES_COLUMN_X);
    if (!es_assign_roles(columns, scan->options, true, &roles, &ignored)) {
        return headed;
    }
    return !roles.coordinates ? 1 : columns->header ? 3 : 2;
}

static bool choose_sheet(const es_scan *scan, const es_input_tables *tables,
                         es_columns_found *columns, const es_input_table **chosen,
                         es_error *error) {
    const char *wanted = tables->tables[0].sheet ? scan->options->sheet : NULL;
    char names[256] = "";
    int best = 0;
    size_t equals = 0;
    *chosen = tables->tables;
    for (const es_input_table *table = tables->tables;
         table->sheet && table < tables->tables + tables->count; table++) {
        const int rank =
            wanted ? es_same_word(wanted, table->sheet) : rank_sheet(scan, table, columns);
        equals = rank > best ? 1 : equals + (rank == best);
        *chosen = rank > best ? table : *chosen;
        best = rank > best ? rank : best;
        es_text_append(names, sizeof names, "%s\"%s\"", names[0] ? ", " : "", table->sheet);
    }
    if (wanted && best == 0) {
        return es_fail(error, "%s: has no sheet \"%.40s\" with anything in it; it has %s",
                       scan->name, wanted, names);
    }
    return equals <= 1 ||
           es_fail(error, "%s: %s; choose among %s with --sheet", scan->name,
                   best ? "several sheets could be the map" : "no sheet is plainly a map", names);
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
    if (is_matrix(scan, &columns)) {
        return read_matrix(scan, &columns, error);
    }
    if (!es_assign_roles(&columns, scan->options, true, &roles, error)) {
        return false;
    }
    if (!es_scan_rows(scan, &columns, &roles, error)) {
        return false;
    }
    /* How the file was read comes before what reading its rows had to say. */
    char notes[sizeof scan->account];
    memcpy(notes, scan->account, sizeof notes);
    scan->account[0] = '\0';
    describe(scan, &columns, &roles);
    es_text_append(scan->account, sizeof scan->account, "%s", notes);
    return true;
}

bool es_scan_positions_file(const es_scan *scan, es_scan *positions, es_error *error) {
    const char *path = scan->options->positions;
    es_bytes bytes;
    es_columns_found columns;
    es_roles roles;
    *positions = (es_scan){
        .arena = scan->arena, .name = path, .magnet = scan->magnet, .options = scan->options};
    if (!es_file_read(scan->arena, path, &bytes, error) ||
        !es_read_columns(scan->arena, path, bytes, ES_COLUMN_X, &columns, error) ||
        !es_assign_roles(&columns, scan->options, false, &roles, error)) {
        return false;
    }
    es_read_remarks(columns.table,
                    columns.header ? (size_t)(columns.header - columns.table->rows) : columns.first,
                    &positions->remarks);
    return (roles.coordinates ||
            es_fail(error, "%s: has no columns of positions, such as x_mm, y_mm and z_mm", path)) &&
           es_scan_rows(positions, &columns, &roles, error);
}
