#include "formats/table/table.h"

#include <ctype.h>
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

#define MARK(text) text, sizeof(text) - 1
#define AS_CSV "export the table as CSV"

static const struct {
    const char *mark;
    size_t length;
    const char *advice;
} foreign[] = {
    {MARK("MATLAB "), "a MATLAB .mat file; " ES_MAT_ADVICE},
    {MARK("\xD0\xCF\x11\xE0"),
     "an old .xls workbook, or one with a password; save it as .xlsx without one, or as CSV"},
    {MARK("\x89HDF"), "an HDF5 file; " AS_CSV " or .npy"},
    {MARK("\x1F\x8B"), "compressed with gzip; unpack it with gunzip"},
    {MARK("%PDF"), "a PDF document; " AS_CSV " from the program that made it"},
    {MARK("\x89PNG"), "a picture; " AS_CSV " from the program that made it"},
    {MARK("\xFF\xD8\xFF"), "a picture; " AS_CSV " from the program that made it"},
    {MARK("{\\rtf"), "rich text; save it as plain text"},
    {MARK("TDSm"), "a LabVIEW .tdms file; " AS_CSV},
    {MARK("SQLite format 3"),
     "a database, perhaps a job, and not a table; check the order of the arguments"},
    {MARK("{\""), "JSON; " AS_CSV},
    {MARK("{\n"), "JSON; " AS_CSV},
    {MARK("[{"), "JSON; " AS_CSV},
    {MARK("<?xml"), "XML; " AS_CSV},
    {MARK("version https://git-lfs"), "a Git LFS pointer; fetch the file itself with git lfs pull"},
};

static const char *foreign_advice(es_bytes bytes) {
    for (size_t i = 0; i < ES_COUNT(foreign); i++) {
        if (es_starts_with(bytes, foreign[i].mark, foreign[i].length)) {
            return foreign[i].advice;
        }
    }
    return NULL;
}

static bool is_npy(es_bytes bytes) {
    return es_starts_with(bytes, MARK("\x93NUMPY"));
}

static bool is_zip(es_bytes bytes) {
    return es_starts_with(bytes, MARK("PK\x03\x04"));
}

bool es_is_text(es_bytes bytes) {
    return !is_npy(bytes) && !is_zip(bytes) && !foreign_advice(bytes);
}

bool es_input_tables_read(es_arena *arena, const char *name, es_bytes bytes,
                          es_input_tables *tables, es_error *error) {
    char *text = NULL;
    tables->tables[0] = (es_input_table){.name = name};
    tables->count = 1;
    if (foreign_advice(bytes)) {
        return es_fail(error, "%s: is %s", name, foreign_advice(bytes));
    }
    return is_zip(bytes)   ? es_input_tables_from_xlsx(arena, name, bytes, tables, error)
           : is_npy(bytes) ? es_input_table_from_npy(arena, bytes, tables->tables, error)
                           : es_decode_text(arena, name, bytes, &text, error) &&
                                 es_input_table_from_text(arena, text, tables->tables, error);
}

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

bool es_input_table_check(const es_input_table *table, es_error *error) {
    return !table->uncalculated[0] ||
           es_fail(error,
                   "%s: the formula in %s was never calculated, so the file holds no value for it; "
                   "open the workbook in a spreadsheet, recalculate all of it, and save it",
                   table->name, table->uncalculated);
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
