/* What a workbook says outside its sheets: where its parts are, and how its cells are formatted
 * (ECMA-376, part 1 clauses 18.2 and 18.8, and part 2 on relationships). */
#pragma once

#include "formats/table/table.h"
#include "formats/table/zipped_xml.h"

typedef struct {
    struct {
        const char *name, *id;
        const char *part; /* NULL if it has none */
        bool hidden;
    } sheets[ES_MAX_SHEETS];
    size_t sheet_count;
    const char *strings_part; /* NULL if there is none */
    bool to_recalculate;      /* its writer asks for every formula to be calculated on opening */
    bool *percent;            /* for each style of cell, whether it shows a percentage */
    size_t style_count;
} es_package;

bool es_package_read(es_arena *arena, es_archive *archive, es_package *package, es_error *error);
