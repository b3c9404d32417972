/* Tells a file's format by its content. */
#include "formats/table/decode.h"
#include "formats/table/sources.h"
#include "formats/table/unpack.h"

#define MARK(text) text, sizeof(text) - 1
#define AS_CSV "export the table as CSV"

static const struct {
    const char *mark;
    size_t length;
    const char *advice;
} foreign[] = {
    {MARK("\xD0\xCF\x11\xE0"),
     "an old .xls workbook, or one with a password; save it as .xlsx without one, or as CSV"},
    {MARK("\x89HDF"), "an HDF5 file; " AS_CSV " or .npy"},
    {MARK("\x1F\x8B"), "compressed with gzip twice; unpack it with gunzip"},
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
    return es_starts_with(bytes, MARK(ES_NPY_MARK));
}

static bool is_zip(es_bytes bytes) {
    return es_starts_with(bytes, MARK("PK\x03\x04"));
}

bool es_is_text(const char *name, es_bytes bytes) {
    return !is_npy(bytes) && !is_zip(bytes) && !es_is_matlab(name, bytes) && !es_is_nifti(bytes) &&
           !foreign_advice(bytes);
}

bool es_input_table_from_text(es_arena *arena, char *text, es_input_table *table, es_error *error) {
    if (es_is_path(text)) {
        return es_input_table_from_path(arena, text, table, error);
    }
    return es_take_solver_preamble(arena, text, table, error) &&
           es_input_table_from_cells(arena, text, table, error);
}

bool es_input_tables_read(es_arena *arena, const char *name, es_bytes bytes,
                          es_input_tables *tables, es_error *error) {
    char *text = NULL;
    tables->tables[0] = (es_input_table){.name = name};
    tables->count = 1;
    if (!es_gunzip(arena, name, &bytes, error)) {
        return false;
    }
    if (foreign_advice(bytes)) {
        return es_fail(error, "%s: is %s", name, foreign_advice(bytes));
    }
    if (is_zip(bytes)) {
        return es_input_tables_from_xlsx(arena, name, bytes, tables, error);
    }
    if (is_npy(bytes)) {
        return es_input_tables_from_npy(arena, name, bytes, tables, error);
    }
    if (es_is_nifti(bytes)) {
        return es_input_table_from_nifti(arena, bytes, tables->tables, error);
    }
    if (es_is_matlab(name, bytes)) {
        return es_input_tables_from_matlab(arena, name, bytes, tables, error);
    }
    return es_decode_text(arena, name, bytes, &text, error) &&
           es_input_table_from_text(arena, text, tables->tables, error);
}
