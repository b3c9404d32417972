/* Rows of cells, from text, an array, a volume or a sheet of a workbook. */
#pragma once

#include "base/file.h"

/* The text of a cell whose formula has no saved value. */
#define ES_UNCALCULATED "=?"

enum {
    ES_MAX_COLUMNS = 1024,
    ES_MAX_SHEETS = 64,
};

typedef struct {
    const char *text; /* trimmed; empty for a binary number */
    double number;    /* NAN if it is none */
} es_cell;

/* Empty rows, and empty cells at the end of a row, are not kept. */
typedef struct {
    es_cell *cells;
    size_t count, line;
    bool comment;    /* its marker is gone */
    bool padded;     /* it ended in empty cells, and so was not cut short */
    bool unfinished; /* the file ends within its line */
    bool labelled;   /* it is data, although its label reads like a comment or a summary */
    char marker[4];  /* of a comment, if no blank follows it */
} es_row;

typedef struct {
    const char *name;  /* for messages */
    const char *sheet; /* NULL outside a workbook */
    bool hidden;       /* a sheet that the workbook does not show */
    bool computed; /* by a program, so no probe took its rows one by one, and gaps are no faults */
    bool patient_axes; /* x, y and z are right, anterior and superior */
    char form[128];    /* "text with semicolons and decimal commas" */
    char separator;    /* of text */
    es_row *rows;
    size_t count;
    size_t room, cell_count;
} es_input_table;

typedef struct {
    es_input_table tables[ES_MAX_SHEETS];
    size_t count;
} es_input_tables;

/* Tells the format by the content. A format that we do not read is named, with what to do. */
bool es_input_tables_read(es_arena *arena, const char *name, es_bytes bytes,
                          es_input_tables *tables, es_error *error);

/* Whether es_input_tables_read would take the bytes, once unpacked, for text. */
bool es_is_text(const char *name, es_bytes bytes);

/* The same for text that has been decoded, which is cut up in place. */
bool es_input_table_from_text(es_arena *arena, char *text, es_input_table *table, es_error *error);

/* Copies the row's cells, but not their text. Refuses a table past the limits. */
bool es_input_table_add(es_arena *arena, es_input_table *table, es_row row, es_error *error);

/* Makes a comment of a row that starts with `text`, and keeps the marker. */
void es_row_mark(es_row *row, const char *text, size_t marker_length);

/* How many characters at the start of the text mark it as a comment. */
size_t es_comment_marker(const char *text);

/* Empty past the end of the row. */
es_cell es_row_cell(const es_row *row, size_t column);
size_t es_row_numbers(const es_row *row);
/* Whether it starts with words and a colon, as in "magnet centre: 1 2 3". */
bool es_row_is_title(const es_row *row);
/* The cells with spaces between them, cut short at `size`. */
void es_row_text(const es_row *row, char *text, size_t size);

/* Whether a cell says that there is no value: empty, NaN, n/a, a spreadsheet's error. */
bool es_cell_is_missing(es_cell cell);
