#include "report/coil.h"

#include <strings.h>

#include "formats/table/columns.h"

bool es_winding_write_csv(FILE *out, const void *winding, es_error *error) {
    const es_winding *wires = winding;
    (void)error;
    fputs("loop,x_mm,y_mm,z_mm\n", out);
    for (size_t i = 0; i < wires->count; i++) {
        const es_loop loop = wires->loops[i];
        for (size_t j = 0; j <= loop.count; j++) {
            const es_vec3 at = es_vec3_scale(loop.at[j % loop.count], 1e3);
            fprintf(out, "%zu,%.4f,%.4f,%.4f\n", i + 1, at.x, at.y, at.z);
        }
    }
    return true;
}

static size_t loop_column(const es_columns_found *columns) {
    for (size_t i = 0; i < columns->count; i++) {
        if (columns->texts[i] && strcasecmp(columns->texts[i], "loop") == 0) {
            return i;
        }
    }
    return SIZE_MAX;
}

/* A file that was cut short or sorted leaves a loop open. */
static bool close_loop(es_loop *loop, const char *path, size_t line, es_error *error) {
    if (loop->count < 4 || es_vec3_distance(loop->at[0], loop->at[loop->count - 1]) > 1e-6) {
        return es_fail(error,
                       "%s:%zu: the loop that ends here is not closed; it needs three corners or "
                       "more, and then its first again",
                       path, line);
    }
    loop->count--;
    return true;
}

static bool read_loops(const es_columns_found *columns, es_vec3 *vertices, es_winding *winding,
                       es_error *error) {
    const es_input_table *table = columns->table;
    es_loop *loop = NULL;
    double number = NAN, previous = NAN;
    size_t line = 0;
    for (const es_row *row = table->rows + columns->first; row < table->rows + table->count;
         row++) {
        if (!es_is_data(columns, row)) {
            continue;
        }
        if (!es_check_width(columns, row, error) ||
            !es_column_number(columns, row, loop_column(columns), &number, error) ||
            !es_row_position(columns, row, vertices, error)) {
            return false;
        }
        if (!loop || number != previous) {
            if (loop && !close_loop(loop, table->name, line, error)) {
                return false;
            }
            loop = &winding->loops[winding->count++];
            loop->at = vertices;
        }
        loop->count++;
        vertices++;
        previous = number;
        line = row->line;
    }
    return loop ? close_loop(loop, table->name, line, error)
                : es_fail(error, "%s: holds no loops", table->name);
}

bool es_winding_read(es_arena *arena, const char *path, es_winding *winding, es_error *error) {
    ES_SCRATCH(scratch);
    es_bytes bytes;
    es_columns_found columns;
    if (!es_file_read(&scratch, path, &bytes, error) ||
        !es_read_columns(&scratch, path, bytes, ES_COLUMN_X, &columns, error)) {
        return false;
    }
    if (!es_has_triple(&columns, ES_COLUMN_X) || loop_column(&columns) == SIZE_MAX) {
        return es_fail(error,
                       "%s: the header of a winding must name loop, x_mm, y_mm and z_mm, as "
                       "`coil --out FILE.csv` writes it",
                       path);
    }
    es_vec3 *vertices = ES_NEW(arena, es_vec3, columns.table->count);
    *winding = (es_winding){.loops = ES_NEW(arena, es_loop, columns.table->count)};
    return es_arena_ok(arena, error) && read_loops(&columns, vertices, winding, error);
}
