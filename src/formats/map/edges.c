#include "formats/map/edges.h"

#include <string.h>

#include "base/text.h"
#include "formats/table/columns.h"
#include "formats/table/number.h"

/* Without a magnet to go by, a centre frequency from this number on is in Hz, and below in MHz. */
#define LEAST_HERTZ 1e4

static void drop(es_row *row) {
    *row = (es_row){.cells = row->cells, .count = 1, .line = row->line, .comment = true};
    row->cells[0] = (es_cell){"", NAN};
}

/* Titles and headings above the data stay, whichever lines are wanted. */
static void keep_lines(es_scan *scan, const es_columns_found *columns) {
    const es_read_options *options = scan->options;
    size_t dropped = 0;
    for (size_t i = columns->first; options->first_line && i < columns->table->count; i++) {
        es_row *row = &columns->table->rows[i];
        if (row->line < options->first_line || row->line > options->last_line) {
            dropped += !row->comment;
            drop(row);
        }
    }
    if (dropped > 0) {
        es_scan_say(scan, "Rows passed over by --lines: %zu.", dropped);
    }
}

static double centre_field(const es_scan *scan, es_cell cell) {
    static const char *const names[] = {"Hz", "kHz", "MHz", "T", "mT", "G"};
    const es_unit *unit = es_number_unit(cell.text);
    for (size_t i = 0; !unit && scan->magnet && i < ES_COUNT(names); i++) {
        const es_unit *tried = es_unit_find(names[i], ES_FIELD);
        if (fabs(cell.number * tried->si / scan->magnet->field - 1) < ES_OTHER_MAGNET) {
            unit = tried;
        }
    }
    unit = unit ? unit : es_unit_find(cell.number >= LEAST_HERTZ ? "Hz" : "MHz", ES_FIELD);
    return unit->dimension == ES_FIELD ? cell.number * unit->si : 0;
}

/* "134,8500000" above one column looks like a reading with a decimal comma, but for the rest. */
static void take_count_line(es_scan *scan, const es_input_table *table, size_t width) {
    es_row *first = table->rows, *end = table->rows + table->count;
    while (first < end && (first->comment || isnan(first->cells[0].number))) {
        first++;
    }
    size_t rows = 0, commas = 0;
    for (const es_row *row = first + (first < end); row < end; row++) {
        rows += !row->comment && es_row_numbers(row) > 0;
        commas += !row->comment && strchr(row->cells[0].text, ',');
    }
    if (rows < 2 || first->count > 2 || width == 2) {
        return;
    }
    const char *comma = first->count == 1 && commas == 0 ? strchr(first->cells[0].text, ',') : NULL;
    const es_cell second =
        comma ? (es_cell){comma + 1, es_number_of(comma + 1)} : es_row_cell(first, 1);
    double count = first->cells[0].number;
    if (comma) {
        es_scan_number(first->cells[0].text, &count);
    }
    const bool near = count >= (double)rows && count <= 2 * (double)rows;
    if (!near || count != floor(count) || !(second.number > 0 && second.number < 1e12)) {
        return;
    }
    scan->remarks.centre_field = centre_field(scan, second);
    es_scan_say(scan, "Line %zu is taken as a count, %.0f, and the centre frequency.", first->line,
                count);
    drop(first);
}

/* "path: ./scan.path47.5 0.1 0.2 47.5": a writer forgot to end its last title. */
static void free_first_row(es_scan *scan, const es_columns_found *columns) {
    const size_t width = columns->width;
    if (columns->header || columns->first == 0 || width < 2) {
        return;
    }
    es_row *row = &columns->table->rows[columns->first - 1];
    if (row->count <= width || es_row_numbers(row) + 1 != width) {
        return;
    }
    es_cell *cells = row->cells + row->count - width;
    const char *text = cells[0].text, *numeral = text + strlen(text);
    while (numeral > text && strchr("0123456789.-", numeral[-1])) {
        numeral--;
    }
    const es_row freed = {.cells = cells, .count = width, .line = row->line};
    if (es_row_numbers(&freed) + 1 == width && isnan(cells[0].number) &&
        !isnan(es_number_of(numeral))) {
        cells[0] = (es_cell){numeral, es_number_of(numeral)};
        *row = freed;
        es_scan_say(scan, "Line %zu is a title with the first row joined to its end.", row->line);
    }
}

static void drop_unfinished_row(es_scan *scan, const es_columns_found *columns) {
    const es_input_table *table = columns->table;
    es_row *last = &table->rows[table->count - 1];
    if (table->count > columns->first + 2 && last->unfinished && !last->comment &&
        last->count < last[-1].count && last->count < columns->width && !last->padded &&
        !isnan(last->cells[0].number)) {
        es_scan_say(scan, "The file ends within line %zu, which is passed over.", last->line);
        drop(last);
    }
}

void es_settle_edges(es_scan *scan, const es_input_table *table) {
    es_columns_found columns;
    es_find_columns(table, &columns);
    if (columns.width == 0) {
        return;
    }
    drop_unfinished_row(scan, &columns);
    free_first_row(scan, &columns);
    take_count_line(scan, table, columns.width);
    keep_lines(scan, &columns);
}
