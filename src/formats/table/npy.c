/* NumPy's .npy: a magic string, a version, a Python dictionary as text, then the raw array. */
#include "formats/table/table.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/bounds.h"

typedef struct {
    char kind; /* f, i or u */
    size_t width;
    bool big_endian, by_column;
    size_t rows, columns;
    const unsigned char *data;
} array;

static uint64_t read_bits(const unsigned char *bytes, size_t width, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < width; i++) {
        bits = bits << 8 | bytes[big_endian ? i : width - 1 - i];
    }
    return bits;
}

static double element(const array *a, size_t row, size_t column) {
    const size_t index = a->by_column ? column * a->rows + row : row * a->columns + column;
    const union {
        uint64_t bits;
        double value;
    } wide = {read_bits(a->data + index * a->width, a->width, a->big_endian)};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    if (a->kind == 'f') {
        return a->width == sizeof(double) ? wide.value : narrow.value;
    }
    const uint64_t sign = (uint64_t)1 << (8 * a->width - 1);
    return a->kind == 'i' && wide.bits & sign ? -(double)(~wide.bits & (sign - 1)) - 1
                                              : (double)wide.bits;
}

static const char *value_of(const char *header, const char *key) {
    const char *found = strstr(header, key);
    found = found ? strchr(found, ':') : NULL;
    return found ? found + 1 + strspn(found + 1, " ") : "";
}

static bool read_type(const char *header, array *a) {
    const char *type = value_of(header, "descr");
    if (strlen(type) < 5 || !strchr("'\"", type[0]) || type[4] != type[0] ||
        !strchr("fiu", type[2]) || !strchr(type[2] == 'f' ? "48" : "1248", type[3])) {
        return false;
    }
    a->big_endian = type[1] == '>';
    a->kind = type[2];
    a->width = (size_t)(type[3] - '0');
    a->by_column = value_of(header, "fortran_order")[0] == 'T';
    return true;
}

/* Returns the number of dimensions that are longer than 1, and keeps the first two. */
static size_t read_shape(const char *shape, array *a) {
    size_t lengths[2] = {1, 1}, dimensions = 0;
    for (char *end = NULL; *(shape += strspn(shape, "(L, ")) >= '0' && *shape <= '9'; shape = end) {
        const size_t length = strtoul(shape, &end, 10);
        if (length != 1 && dimensions++ < 2) {
            lengths[dimensions - 1] = length;
        }
    }
    a->rows = lengths[0];
    a->columns = lengths[1];
    return dimensions;
}

static bool read_header(const char *name, es_bytes bytes, array *a, es_error *error) {
    const unsigned char *data = (const unsigned char *)bytes.data;
    const size_t start = bytes.size > 6 && data[6] == 1 ? 10 : 12;
    const size_t length = bytes.size >= start ? read_bits(data + 8, start - 8, false) : 0;
    if (length == 0 || length > bytes.size - start) {
        return es_fail(error, "%s: the .npy header is cut short; copy the file again", name);
    }
    char header[1024];
    snprintf(header, sizeof header, "%.*s", (int)length, bytes.data + start);
    if (!read_type(header, a)) {
        return es_fail(error,
                       "%s: holds records, objects or another type, not plain real numbers; save a "
                       "float array with a row for each point",
                       name);
    }
    const char *shape = value_of(header, "shape");
    if (read_shape(shape, a) > 2 || a->rows == 0 || a->columns == 0) {
        return es_fail(error,
                       "%s: the array has the shape %.*s); save one with a row of x, y, z and the "
                       "field for each point",
                       name, (int)strcspn(shape, ")"), shape);
    }
    a->data = data + start + length;
    if (a->rows > (bytes.size - start - length) / a->width / a->columns) {
        return es_fail(error, "%s: ends before its %zu x %zu numbers do; copy the file again", name,
                       a->rows, a->columns);
    }
    return true;
}

bool es_input_table_from_npy(es_arena *arena, es_bytes bytes, es_input_table *table,
                             es_error *error) {
    array a = {0};
    if (!read_header(table->name, bytes, &a, error)) {
        return false;
    }
    snprintf(table->form, sizeof table->form, "a NumPy array of %zu x %zu", a.rows, a.columns);
    /* A few long rows are a table on its side, as numpy.array([x, y, z, b]) makes. */
    if (a.rows <= 7 && a.columns > 8) {
        const size_t rows = a.columns;
        a.columns = a.rows;
        a.rows = rows;
        a.by_column = !a.by_column;
    }
    if (a.columns > ES_MAX_COLUMNS || a.rows > ES_MAX_POINTS) {
        return es_fail(error, "%s: is %s; the limits are %d points and %d columns", table->name,
                       table->form, ES_MAX_POINTS, ES_MAX_COLUMNS);
    }
    es_cell cells[ES_MAX_COLUMNS];
    for (size_t row = 0; row < a.rows; row++) {
        for (size_t column = 0; column < a.columns; column++) {
            const double value = element(&a, row, column);
            cells[column] = isfinite(value) ? (es_cell){"", value} : (es_cell){"nan", NAN};
        }
        if (!es_input_table_add(arena, table,
                                (es_row){.cells = cells, .count = a.columns, .line = row + 1},
                                error)) {
            return false;
        }
    }
    return true;
}
