#include "plot/table.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/numeric.h"
#include "base/text.h"

bool es_table_create(es_arena *arena, const char *title, const es_table_column *columns,
                     size_t column_count, size_t capacity, es_table *table, es_error *error) {
    assert(column_count <= ES_MAX_COLUMNS);
    *table = (es_table){.columns = ES_COPY(arena, es_table_column, columns, column_count),
                        .column_count = column_count,
                        .capacity = capacity,
                        .cells = ES_NEW(arena, es_table_cell, capacity * column_count)};
    es_text_clean(table->title, sizeof table->title, title);
    return es_arena_ok(arena, error);
}

es_table_cell *es_table_add_row(es_table *table) {
    assert(table->row_count < table->capacity);
    es_table_cell *row = table->cells + table->row_count++ * table->column_count;
    for (size_t column = 0; column < table->column_count; column++) {
        row[column] = (es_table_cell){NULL, NAN};
    }
    return row;
}

void es_table_heading(const es_table *table, size_t column, char text[ES_CELL_SIZE]) {
    const es_table_column *about = &table->columns[column];
    snprintf(text, ES_CELL_SIZE, about->unit ? "%s (%s)" : "%s", about->heading, about->unit);
}

void es_table_cell_text(const es_table *table, size_t row, size_t column, char text[ES_CELL_SIZE]) {
    const es_table_column *about = &table->columns[column];
    const es_table_cell *cell = &es_table_row(table, row)[column];
    const double shown = cell->number * about->scale;
    if (cell->text || !isfinite(cell->number)) {
        es_text_clean(text, ES_CELL_SIZE, cell->text ? cell->text : "");
    } else if (about->type == ES_CELL_COUNT) {
        snprintf(text, ES_CELL_SIZE, "%.0f", cell->number);
    } else if (about->decimals < 0) {
        es_format_significant(shown, -about->decimals, text, ES_CELL_SIZE);
    } else {
        const bool rounds_to_zero = fabs(shown) < 0.5 * pow(10, -about->decimals);
        snprintf(text, ES_CELL_SIZE, "%.*f", about->decimals, rounds_to_zero ? 0 : shown);
    }
}

/* On a terminal, where a Chinese character takes two. */
static size_t columns_in(const char *text) {
    wchar_t wide[ES_CELL_SIZE];
    const size_t count = mbstowcs(wide, text, ES_CELL_SIZE);
    const int width = count < ES_CELL_SIZE ? wcswidth(wide, count) : -1;
    return width >= 0 ? (size_t)width : es_text_length(text);
}

void es_table_line_text(const es_table *table, size_t line, size_t column,
                        char text[ES_CELL_SIZE]) {
    if (line == 0) {
        es_table_heading(table, column, text);
    } else {
        es_table_cell_text(table, line - 1, column, text);
    }
}

unsigned es_table_columns(const es_table *table, const char *keys) {
    unsigned found = 0;
    while (*keys) {
        const size_t length = strcspn(keys, " ");
        for (size_t column = 0; column < table->column_count; column++) {
            const char *key = table->columns[column].key;
            found |= (unsigned)(strncmp(key, keys, length) == 0 && !key[length]) << column;
        }
        keys += length + (keys[length] == ' ');
    }
    return found;
}

void es_table_blank(es_table *table, const char *keys) {
    const unsigned columns = es_table_columns(table, keys);
    for (size_t i = 0; i < table->row_count * table->column_count; i++) {
        if (columns >> i % table->column_count & 1) {
            table->cells[i] = (es_table_cell){NULL, NAN};
        }
    }
}

bool es_table_column_is_empty(const es_table *table, size_t column) {
    for (size_t row = 0; row < table->row_count; row++) {
        const es_table_cell *cell = &es_table_row(table, row)[column];
        if (cell->text || isfinite(cell->number)) {
            return false;
        }
    }
    return table->row_count > 0;
}

static void write_line(FILE *out, const es_table *table, size_t line, const size_t *widths) {
    size_t blanks = 0;
    for (size_t column = 0; column < table->column_count; column++) {
        if (widths[column] == 0) {
            continue;
        }
        char text[ES_CELL_SIZE];
        es_table_line_text(table, line, column, text);
        const size_t spare = widths[column] - columns_in(text);
        const bool left = table->columns[column].type == ES_CELL_TEXT;
        blanks += left ? 0 : spare;
        if (text[0]) {
            fprintf(out, "%*s%s", (int)blanks, "", text);
            blanks = 0;
        }
        blanks += 2 + (left ? spare : 0);
    }
    fputc('\n', out);
}

void es_table_write_text(FILE *out, const es_table *table) {
    size_t widths[ES_MAX_COLUMNS] = {0};
    for (size_t column = 0; column < table->column_count; column++) {
        const size_t lines = es_table_column_is_empty(table, column) ? 0 : table->row_count + 1;
        for (size_t line = 0; line < lines; line++) {
            char text[ES_CELL_SIZE];
            es_table_line_text(table, line, column, text);
            widths[column] = es_max_size(widths[column], columns_in(text));
        }
    }
    fprintf(out, "%s\n", table->title);
    for (size_t line = 0; line <= table->row_count; line++) {
        write_line(out, table, line, widths);
    }
    if (table->note[0]) {
        fprintf(out, "%s\n", table->note);
    }
}

static void write_csv_cell(FILE *out, const es_table_column *about, const es_table_cell *cell) {
    if (cell->text) {
        es_csv_write_text(out, cell->text);
    } else if (isfinite(cell->number)) {
        fprintf(out, "%.10g", cell->number * (about->type == ES_CELL_NUMBER ? about->scale : 1));
    }
}

void es_table_write_csv(FILE *out, const es_table *table) {
    for (size_t line = 0; line <= table->row_count; line++) {
        for (size_t column = 0; column < table->column_count; column++) {
            if (line == 0) {
                char heading[ES_CELL_SIZE];
                es_table_heading(table, column, heading);
                es_csv_write_text(out, heading);
            } else {
                write_csv_cell(out, &table->columns[column],
                               &es_table_row(table, line - 1)[column]);
            }
            fputc(column + 1 < table->column_count ? ',' : '\n', out);
        }
    }
}

static json_t *cell_json(const es_table_column *about, const es_table_cell *cell) {
    if (cell->text) {
        const size_t size = strlen(cell->text) + 1;
        ES_SCRATCH(scratch);
        char *clean = ES_NEW(&scratch, char, size);
        if (clean) {
            es_text_clean(clean, size, cell->text);
        }
        return json_string(clean);
    }
    if (!isfinite(cell->number)) {
        return json_null();
    }
    return about->type == ES_CELL_COUNT ? json_integer((json_int_t)cell->number)
                                        : json_real(cell->number);
}

json_t *es_table_json(const es_table *table) {
    json_t *rows = json_array();
    bool whole = rows != NULL;
    for (size_t row = 0; whole && row < table->row_count; row++) {
        json_t *object = json_object();
        whole = json_array_append_new(rows, object) == 0;
        for (size_t column = 0; whole && column < table->column_count; column++) {
            const es_table_column *about = &table->columns[column];
            whole = json_object_set_new(object, about->key,
                                        cell_json(about, &es_table_row(table, row)[column])) == 0;
        }
    }
    if (!whole) {
        json_decref(rows);
        return NULL;
    }
    return json_pack("{s:s, s:s, s:o}", "title", table->title, "note", table->note, "rows", rows);
}
