/* MATLAB's .mat files of every version, through matio. */
#include "formats/table/sources.h"

#include <dlfcn.h>
#include <errno.h>
#include <matio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bounds.h"
#include "base/numeric.h"
#include "base/text.h"
#include "formats/table/array.h"
#include "formats/table/decode.h"
#include "formats/table/matlab_sizes.h"

enum {
    DEEPEST_STRUCT = 3,
};

typedef struct {
    __typeof__(Mat_Open) *open;
    __typeof__(Mat_Close) *close;
    __typeof__(Mat_VarReadNextInfo) *next;
    __typeof__(Mat_VarReadDataAll) *read;
    __typeof__(Mat_VarFree) *free;
    __typeof__(Mat_VarGetNumberOfFields) *field_count;
    __typeof__(Mat_VarGetStructFieldByIndex) *field;
    /* HDF5's H5Eget_auto2 and H5Eset_auto2; NULL if matio was built without it. */
    int (*get_printer)(int64_t stack, void **printer, void **context);
    int (*set_printer)(int64_t stack, void *printer, void *context);
} matio;

typedef struct {
    es_arena *arena; /* of the names, which the tables keep */
    es_arena *scratch;
    const char *name;
    matio library;
    mat_t *file;
    es_array arrays[ES_MAX_SHEETS];
    size_t count, size;
} reader;

bool es_is_matlab(const char *name, es_bytes bytes) {
    const char *ending = strrchr(name, '.');
    return (es_starts_with(bytes, "MATLAB ", 7) &&
            memmem(bytes.data, es_min_size(bytes.size, 20), "MAT-file", 8)) ||
           (ending && es_same_word(ending, ".mat") && bytes.size > 4 &&
            memmem(bytes.data, 4, "\0\0", 2));
}

static bool find_function(void *library, const char *name, void *function) {
    const void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

/* It stays loaded: HDF5 leaves handlers that run at exit. */
static bool load_matio(const char *name, matio *m, es_error *error) {
    void *library = dlopen(ES_MATIO, RTLD_LAZY | RTLD_LOCAL);
    if (library && find_function(library, "H5Eget_auto2", &m->get_printer)) {
        find_function(library, "H5Eset_auto2", &m->set_printer);
    }
    return (library && find_function(library, "Mat_Open", &m->open) &&
            find_function(library, "Mat_Close", &m->close) &&
            find_function(library, "Mat_VarReadNextInfo", &m->next) &&
            find_function(library, "Mat_VarReadDataAll", &m->read) &&
            find_function(library, "Mat_VarFree", &m->free) &&
            find_function(library, "Mat_VarGetNumberOfFields", &m->field_count) &&
            find_function(library, "Mat_VarGetStructFieldByIndex", &m->field)) ||
           es_fail(error,
                   "%s: reading .mat files needs the library " ES_MATIO "; install it, or in "
                   "MATLAB save the table with writematrix(table, 'map.csv')",
                   name);
}

/* matio reads only from a path. The copy is gone from the folder as soon as it is open. */
static bool open_copy(reader *r, es_bytes bytes, es_error *error) {
    const char *folder = getenv("TMPDIR");
    char *path =
        es_arena_printf(r->scratch, "%s/eigenshim-XXXXXX", folder && folder[0] ? folder : "/tmp");
    const int copy = path ? mkstemp(path) : -1;
    const bool written = copy >= 0 && write(copy, bytes.data, bytes.size) == (ssize_t)bytes.size;
    const int cause = errno;
    r->file = written ? r->library.open(path, MAT_ACC_RDONLY) : NULL;
    if (copy >= 0) {
        close(copy);
        unlink(path);
    }
    if (!written) {
        return es_fail(error, "%s: cannot be copied to a temporary file: %s; set TMPDIR", r->name,
                       strerror(cause));
    }
    return r->file || es_fail(error, ES_MATLAB_DAMAGED, r->name);
}

/* Returns the count of its elements, or any number past the limit if it has more. */
static size_t read_shape(const matvar_t *variable, es_array *array) {
    size_t lengths[2] = {1, 1}, dimensions = 0, total = 1;
    for (int i = 0; i < variable->rank && total <= ES_MAX_FILE_BYTES; i++) {
        const size_t length = variable->dims[i];
        total = length > ES_MAX_FILE_BYTES ? length : total * length;
        if (length != 1 && dimensions++ < 2) {
            lengths[dimensions - 1] = length;
        }
    }
    array->volume = dimensions > 2;
    array->rows = array->volume ? total : lengths[0];
    array->columns = array->volume ? 1 : lengths[1];
    return total;
}

static bool take_array(reader *r, matvar_t *variable, es_error *error) {
    static const struct {
        char kind;
        size_t width;
    } classes[] = {[MAT_C_DOUBLE] = {'f', 8}, [MAT_C_SINGLE] = {'f', 4}, [MAT_C_INT8] = {'i', 1},
                   [MAT_C_UINT8] = {'u', 1},  [MAT_C_INT16] = {'i', 2},  [MAT_C_UINT16] = {'u', 2},
                   [MAT_C_INT32] = {'i', 4},  [MAT_C_UINT32] = {'u', 4}, [MAT_C_INT64] = {'i', 8},
                   [MAT_C_UINT64] = {'u', 8}};
    es_array array = {.big_endian = ES_HOST_IS_BIG_ENDIAN, .by_column = true};
    const size_t total = read_shape(variable, &array), class = variable->class_type;
    if (class >= ES_COUNT(classes) || !classes[class].kind || variable->isComplex ||
        variable->isLogical || total <= 3) {
        return true;
    }
    array.kind = classes[class].kind;
    array.width = classes[class].width;
    r->size += total > ES_MAX_FILE_BYTES ? total : total * array.width;
    if (r->size > ES_MAX_FILE_BYTES || r->count == ES_MAX_SHEETS) {
        return es_fail(error,
                       "%s: holds more than the limit of %d arrays and %d MiB; save the map alone",
                       r->name, ES_MAX_SHEETS, ES_MAX_FILE_BYTES >> 20);
    }
    if (r->library.read(r->file, variable) != 0 || !variable->data ||
        variable->nbytes != total * array.width) {
        return es_fail(error, ES_MATLAB_DAMAGED, r->name);
    }
    array.name = es_arena_printf(r->arena, "%s", variable->name ? variable->name : "?");
    array.data = ES_COPY(r->scratch, unsigned char, variable->data, variable->nbytes);
    r->arrays[r->count++] = array;
    return es_arena_ok(r->arena, error) && es_arena_ok(r->scratch, error);
}

/* The fields of a single struct count as variables. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_STRUCT
static bool take_variable(reader *r, matvar_t *variable, unsigned depth, es_error *error) {
    es_array shape;
    if (!variable || !variable->dims) {
        return true;
    }
    if (variable->class_type != MAT_C_STRUCT) {
        return take_array(r, variable, error);
    }
    const bool single =
        depth < DEEPEST_STRUCT && variable->data && read_shape(variable, &shape) == 1;
    bool ok = true;
    for (size_t i = 0; ok && single && i < r->library.field_count(variable); i++) {
        ok = take_variable(r, r->library.field(variable, i, 0), depth + 1, error);
    }
    return ok;
}

static bool read_variables(reader *r, es_bytes bytes, es_error *error) {
    if (!open_copy(r, bytes, error)) {
        return false;
    }
    bool ok = true;
    for (matvar_t *variable; ok && (variable = r->library.next(r->file));) {
        ok = take_variable(r, variable, 0, error);
        r->library.free(variable);
    }
    r->library.close(r->file);
    return ok;
}

/* HDF5 prints what it finds wrong with a file of version 7.3, over the screen. */
static bool read_quietly(reader *r, es_bytes bytes, es_error *error) {
    const matio *m = &r->library;
    void *printer = NULL, *context = NULL;
    const bool hushed = m->set_printer && m->get_printer(0, &printer, &context) >= 0 &&
                        m->set_printer(0, NULL, NULL) >= 0;
    const bool ok = read_variables(r, bytes, error);
    if (hushed) {
        m->set_printer(0, printer, context);
    }
    return ok;
}

bool es_input_tables_from_matlab(es_arena *arena, const char *name, es_bytes bytes,
                                 es_input_tables *tables, es_error *error) {
    ES_SCRATCH(scratch);
    reader r = {.arena = arena, .scratch = &scratch, .name = name};
    const bool ok = es_check_matlab_sizes(name, bytes, error) &&
                    load_matio(name, &r.library, error) && read_quietly(&r, bytes, error);
    if (ok && r.count == 0) {
        return es_fail(
            error,
            "%s: holds no array of real numbers; in MATLAB, save a matrix with a row for "
            "each point, as table2array or cell2mat makes",
            name);
    }
    return ok &&
           es_tables_of_arrays(arena, name, "MATLAB", r.arrays, r.count, false, tables, error);
}
