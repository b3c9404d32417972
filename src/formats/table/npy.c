/* NumPy's .npy: a magic string, a version, a Python dictionary as text, then the raw array. */
#include "formats/table/sources.h"

#include <stdlib.h>
#include <string.h>

#include "formats/table/array.h"
#include "formats/table/decode.h"

static const char *value_of(const char *header, const char *key) {
    const char *found = strstr(header, key);
    found = found ? strchr(found, ':') : NULL;
    return found ? found + 1 + strspn(found + 1, " ") : "";
}

static bool read_type(const char *header, es_array *a) {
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
static size_t read_shape(const char *shape, es_array *a) {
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

static bool read_header(const char *name, es_bytes bytes, es_array *a, es_error *error) {
    const unsigned char *data = (const unsigned char *)bytes.data;
    const size_t start = bytes.size > 6 && data[6] == 1 ? 10 : 12;
    const size_t length = bytes.size >= start ? es_read_bits(data + 8, start - 8, false) : 0;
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

/* numpy.save adds an array to the end of a file that is open. */
bool es_input_tables_from_npy(es_arena *arena, const char *name, es_bytes bytes,
                              es_input_tables *tables, es_error *error) {
    es_array arrays[ES_MAX_SHEETS];
    size_t count = 0, row_size = 1;
    for (; es_starts_with(bytes, ES_NPY_MARK, strlen(ES_NPY_MARK)); count++) {
        if (count == ES_MAX_SHEETS) {
            return es_fail(error, "%s: holds more than %d arrays; join them with numpy.vstack",
                           name, ES_MAX_SHEETS);
        }
        es_array *a = &arrays[count];
        *a = (es_array){.name = es_arena_printf(arena, "%zu", count + 1)};
        if (!es_arena_ok(arena, error) || !read_header(name, bytes, a, error)) {
            return false;
        }
        row_size = a->columns * a->width;
        const char *end = (const char *)a->data + a->rows * row_size;
        bytes = (es_bytes){end, bytes.size - (size_t)(end - bytes.data)};
    }
    if (bytes.size >= row_size) {
        return es_fail(error, "%s: has %zu bytes more than its header tells of; save it again",
                       name, bytes.size);
    }
    return es_tables_of_arrays(arena, name, "NumPy", arrays, count, true, tables, error);
}
