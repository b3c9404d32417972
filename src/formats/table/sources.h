/* A reader for each format. es_input_tables_read chooses among them. */
#pragma once

#include "formats/table/table.h"

#define ES_NPY_MARK "\x93NUMPY"

bool es_input_tables_from_npy(es_arena *arena, const char *name, es_bytes bytes,
                              es_input_tables *tables, es_error *error);
bool es_input_tables_from_xlsx(es_arena *arena, const char *name, es_bytes bytes,
                               es_input_tables *tables, es_error *error);

/* The name matters only for version 4, which has no mark. */
bool es_is_matlab(const char *name, es_bytes bytes);
bool es_input_tables_from_matlab(es_arena *arena, const char *name, es_bytes bytes,
                                 es_input_tables *tables, es_error *error);

bool es_is_nifti(es_bytes bytes);
bool es_input_table_from_nifti(es_arena *arena, es_bytes bytes, es_input_table *table,
                               es_error *error);

/* The text has been decoded, and these cut it up in place. */
bool es_input_table_from_cells(es_arena *arena, char *text, es_input_table *table, es_error *error);

/* Lines such as X249Y360Z195, or G-code. */
bool es_is_path(const char *text);
bool es_input_table_from_path(es_arena *arena, char *text, es_input_table *table, es_error *error);

/* If a field solver wrote the text, makes a header of its preamble, which it then blanks. */
bool es_take_solver_preamble(es_arena *arena, char *text, es_input_table *table, es_error *error);
