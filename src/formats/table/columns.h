/* Where the header of a table is, which column holds what, and which rows are its data. */
#pragma once

#include "base/statistics.h"
#include "base/vec3.h"
#include "formats/table/heading.h"
#include "formats/table/table.h"

typedef struct {
    const es_input_table *table;
    const es_row *header; /* NULL without one */
    size_t first;         /* the index of the first row of data */
    size_t width;         /* the usual number of cells in such a row */
    size_t count;         /* of the columns that have a heading or were given a role */
    es_heading headings[ES_MAX_COLUMNS];
    const char *texts[ES_MAX_COLUMNS]; /* the headings as they are written */
} es_columns_found;

/* The header is the row that names the most columns, and may be a comment. Titles above it are
 * passed over, and a row of units below it is joined to it. Without such a row, it is any row of
 * text as wide as the data, just above them. */
void es_find_columns(const es_input_table *table, es_columns_found *columns);

/* The table of a file, or of the sheets of a workbook the first with a column in that role. */
bool es_read_columns(es_arena *arena, const char *name, es_bytes bytes, es_column_role role,
                     es_columns_found *columns, es_error *error);

/* The first column in a role, or SIZE_MAX. */
size_t es_column_with(const es_columns_found *columns, es_column_role role);
/* Whether there are columns in three roles in a row, such as x, y and z. */
bool es_has_triple(const es_columns_found *columns, es_column_role first);
/* Refuses two columns in the same role, for the roles from `first` to `last`. */
bool es_check_roles(const es_columns_found *columns, es_column_role first, es_column_role last,
                    es_error *error);

/* The least and greatest number in a column of the data. */
es_range es_column_range(const es_columns_found *columns, size_t column);

/* Whether a column numbers the rows. */
bool es_column_counts(const es_columns_found *columns, size_t column);

/* False for a comment, a repeat of the header, and a row headed "Total", "Mean" or the like. */
bool es_is_data(const es_columns_found *columns, const es_row *row);
/* Refuses a formula without a value in a cell that may be read. */
bool es_check_calculated(const es_columns_found *columns, es_error *error);
/* Refuses numbers just beyond the last column, which commas used in two ways would leave. Those
 * after an empty cell, and the odd one in a workbook, are somebody's scratch work. */
bool es_check_width(const es_columns_found *columns, const es_row *row, es_error *error);

/* The number in a column, in that column's unit. A unit in the cell must be the same. */
bool es_column_number(const es_columns_found *columns, const es_row *row, size_t column,
                      double *value, es_error *error);
/* The same in SI, for the column in a role, whose heading must name a unit of the dimension. */
bool es_column_quantity(const es_columns_found *columns, const es_row *row, es_column_role role,
                        es_dimension dimension, double *si, es_error *error);
/* The x, y and z of a row, likewise. */
bool es_row_position(const es_columns_found *columns, const es_row *row, es_vec3 *position,
                     es_error *error);
