/* Arrays of binary numbers, and the tables that they make. */
#pragma once

#include <stdint.h>

#include "formats/table/table.h"

typedef struct {
    const char *name;
    size_t width;
    char kind; /* f, i or u */
    bool big_endian, by_column;
    bool volume; /* it had more than two dimensions, and is here one column */
    size_t rows, columns;
    const unsigned char *data;
} es_array;

#define ES_HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

uint64_t es_read_bits(const unsigned char *bytes, size_t width, bool big_endian);
double es_array_at(const es_array *array, size_t row, size_t column);

/* A binary number as a cell. */
es_cell es_number_cell(double value);

/* Arrays that are the columns of one table, such as x, y, z and B, or positions and readings, are
 * joined. So are its parts, if `appended`. Otherwise each is a sheet. `format` is "NumPy", say. */
bool es_tables_of_arrays(es_arena *arena, const char *name, const char *format, es_array *arrays,
                         size_t count, bool appended, es_input_tables *tables, es_error *error);
