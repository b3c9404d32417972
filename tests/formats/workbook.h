/* Workbooks made in memory, for tests and for the fuzzer. */
#pragma once

#include <string.h>
#include <zip.h>

#include "base/file.h"

enum {
    WORKBOOK_PARTS = 7,
};

#define WORKBOOK_SHEETS                                                                            \
    "<workbook><sheets><sheet name='One' r:id='a'/><sheet name='Two' "                             \
    "r:id='b'/></sheets></workbook>"
#define WORKBOOK_LINKS                                                                             \
    "<Relationships><Relationship Id='b' Target='/xl/two.xml'/><Relationship Id='a' "              \
    "Target='one.xml'/></Relationships>"

/* The list of sheets, their links, the shared strings, two sheets, the styles and the
 * package's own links, up to the first that is NULL. Empty if it fails. */
static inline es_bytes zip_workbook(es_arena *arena, const char *const parts[WORKBOOK_PARTS]) {
    static const char *const names[] = {"xl/workbook.xml",      "xl/_rels/workbook.xml.rels",
                                        "xl/sharedStrings.xml", "xl/one.xml",
                                        "xl/two.xml",           "xl/styles.xml",
                                        "_rels/.rels"};
    zip_source_t *buffer = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *zip = zip_open_from_source(buffer, ZIP_TRUNCATE, NULL);
    zip_source_keep(buffer);
    for (size_t i = 0; i < WORKBOOK_PARTS && parts[i]; i++) {
        zip_file_add(zip, names[i], zip_source_buffer(zip, parts[i], strlen(parts[i]), 0), 0);
    }
    zip_stat_t status = {0};
    const bool made = zip_close(zip) == 0 && zip_source_stat(buffer, &status) == 0 &&
                      zip_source_open(buffer) == 0;
    char *data = ES_NEW(arena, char, status.size + 1);
    const zip_int64_t size = made ? zip_source_read(buffer, data, status.size) : 0;
    zip_source_free(buffer);
    return (es_bytes){data, size > 0 ? (size_t)size : 0};
}
