#include "formats/table/table.h"

#include <math.h>
#include <string.h>

#include "base/bounds.h"
#include "base/text.h"
#include "formats/table/decode.h"

enum {
    /* Room for the most points, with comments between them and columns that we do not use. */
    MOST_ROWS = 2 * ES_MAX_POINTS,
    MOST_CELLS = 32 * ES_MAX_POINTS,
};

bool es_input_table_add(es_arena *arena, es_input_table *table, es_row row, es_error *error) {
    while (row.count > 0 && !row.cells[row.count - 1].text[0] &&
           isnan(row.cells[row.count - 1].number)) {
        row.count--;
        row.padded = true;
    }
    if (row.count == 0) {
        return true;
    }
    table->cell_count += row.count;
    if (table->count == MOST_ROWS || table->cell_count > MOST_CELLS) {
        return es_fail(error,
                       "%s:%zu: the table is too large; the limits are %d points and %d cells",
                       table->name, row.line, ES_MAX_POINTS, MOST_CELLS);
    }
    if (table->count == table->room) {
        table->room = 2 * table->room + 64;
        es_row *rows = ES_NEW(arena, es_row, table->room);
        if (rows && table->count > 0) {
            memcpy(rows, table->rows, table->count * sizeof *rows);
        }
        table->rows = rows;
    }
    row.cells = ES_COPY(arena, es_cell, row.cells, row.count);
    if (!es_arena_ok(arena, error) || !table->rows) {
        return false;
    }
    table->rows[table->count++] = row;
    return true;
}

void es_row_mark(es_row *row, const char *text, size_t marker_length) {
    row->comment = marker_length > 0;
    if (marker_length < sizeof row->marker && !strchr(" \t", text[marker_length])) {
        memcpy(row->marker, text, marker_length);
    }
}

static bool is_spreadsheet_error(const char *text) {
    const size_t letters = text[0] == '#' ? strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return letters > 0 &&
           (text[1 + letters] == '!' || text[1 + letters] == '?' || strncmp(text, "#N/A", 4) == 0);
}

size_t es_comment_marker(const char *text) {
    if (strncmp(text, "//", 2) == 0 || strncmp(text, "```", 3) == 0) {
        return strspn(text, "/`");
    }
    return is_spreadsheet_error(text) ? 0 : strspn(text, "#%!");
}

es_cell es_row_cell(const es_row *row, size_t column) {
    return column < row->count ? row->cells[column] : (es_cell){"", NAN};
}

size_t es_row_numbers(const es_row *row) {
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++) {
        numbers += isnan(row->cells[i].number) ? 0 : 1;
    }
    return numbers;
}

bool es_row_is_title(const es_row *row) {
    for (size_t i = 0; i < row->count; i++) {
        const char *text = row->cells[i].text, *colon = strchrnul(text, ':');
        if (strcspn(text, "0123456789") < (size_t)(colon - text) || !isnan(row->cells[i].number)) {
            return false;
        }
        if (*colon) {
            return colon[1] == ' ' || colon[1] == '\0';
        }
    }
    return false;
}

void es_row_text(const es_row *row, char *text, size_t size) {
    text[0] = '\0';
    for (size_t i = 0; i < row->count; i++) {
        es_text_append(text, size, "%s%s", text[0] ? " " : "", row->cells[i].text);
    }
}

bool es_cell_is_missing(es_cell cell) {
    static const char *const words[] = {"",    "nan",  "inf",  "infinity", "na",
                                        "n/a", "null", "none", "?",        "∞"};
    const char *text = cell.text + strspn(cell.text, "+-");
    return isnan(cell.number) && (es_word_index(text, words, ES_COUNT(words)) < ES_COUNT(words) ||
                                  is_spreadsheet_error(text));
}
