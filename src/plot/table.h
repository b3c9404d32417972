/* A table of typed cells, for the terminal, the page, CSV and JSON. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "plot/chart.h"

typedef enum {
    ES_CELL_TEXT,
    ES_CELL_COUNT,
    ES_CELL_NUMBER,
} es_cell_type;

typedef struct {
    const char *key;     /* in JSON, where values are SI or ppm: "volume_m3" */
    const char *heading; /* "Volume" */
    const char *unit;    /* as shown, "cm3", or NULL */
    double scale;        /* of a number: shown value over stored value */
    es_cell_type type;
    int decimals; /* of a number as shown; negative for so many significant figures */
} es_table_column;

/* Empty if it has no text and its number is NAN. */
typedef struct {
    const char *text;
    double number;
} es_table_cell;

typedef struct {
    char title[ES_CAPTION_SIZE];
    char note[400]; /* a convention or a caution that belongs with it; may be "" */
    const es_table_column *columns;
    size_t column_count, row_count, capacity;
    es_table_cell *cells;
} es_table;

enum {
    ES_CELL_SIZE = 2048,
    ES_MAX_COLUMNS = 16,
};

/* With no rows yet, and room for `capacity`. */
bool es_table_create(es_arena *arena, const char *title, const es_table_column *columns,
                     size_t column_count, size_t capacity, es_table *table, es_error *error);
/* The next row, of empty cells. There must be room. */
es_table_cell *es_table_add_row(es_table *table);

static inline const es_table_cell *es_table_row(const es_table *table, size_t row) {
    return table->cells + row * table->column_count;
}

/* As shown, and safe for a terminal. Text is set to the left and the rest to the right. */
void es_table_heading(const es_table *table, size_t column, char text[ES_CELL_SIZE]);
void es_table_cell_text(const es_table *table, size_t row, size_t column, char text[ES_CELL_SIZE]);
/* Either: line 0 is the headings, and line 1 the first row. */
void es_table_line_text(const es_table *table, size_t line, size_t column, char text[ES_CELL_SIZE]);

/* A bit for each column whose key is among `keys`, which are set apart by spaces. */
unsigned es_table_columns(const es_table *table, const char *keys);

/* Empties those columns, so that text and pages leave them out. */
void es_table_blank(es_table *table, const char *keys);

/* Whether there are rows, and none has anything in that column. */
bool es_table_column_is_empty(const es_table *table, size_t column);

/* The title, the columns that are not empty, aligned, and the note. */
void es_table_write_text(FILE *out, const es_table *table);
/* Headings with their units, then the rows in those units, unrounded. */
void es_table_write_csv(FILE *out, const es_table *table);
/* {"title", "note", "rows": [{key: value}]}, or NULL for want of memory. */
json_t *es_table_json(const es_table *table);
