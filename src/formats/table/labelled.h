/* Tables with a row for each pocket: sites files and loads. */
#pragma once

#include "formats/table/columns.h"

/* Tells whether a label is one of a magnet's. */
typedef struct {
    bool (*has)(const void *context, const char *label);
    const void *context;
} es_known_labels;

/* The table of a file or, of a workbook, the one visible sheet with a column in that role. Several
 * are refused. A row whose label looks like a comment or a summary, such as #2 or Max, is data if
 * the label is known. With `known` NULL, it is data if it gives a whole position, and is neither
 * one of its neighbours commented out nor their summary. */
bool es_read_labelled(es_arena *arena, const char *name, es_bytes bytes, es_column_role role,
                      const es_known_labels *known, es_columns_found *columns, es_error *error);

/* The unit in the heading of a column of angles. Without one: degrees if they pass a whole turn of
 * radians, and radians if they do not and have fractions. Refuses what could be either. */
bool es_column_angle_unit(const es_columns_found *columns, size_t column, const es_unit **unit,
                          es_error *error);

/* True, yes, x or 1; and false, no, 0 or nothing. */
bool es_column_flag(const es_columns_found *columns, const es_row *row, size_t column, bool *flag,
                    es_error *error);
