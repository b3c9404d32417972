/* Office Open XML workbooks. A formula counts as the value that was saved with it. */
#include "formats/table/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/bounds.h"
#include "base/text.h"
#include "formats/table/decode.h"
#include "formats/table/number.h"
#include "formats/table/zipped_xml.h"

enum {
    MOST_STRINGS = 8 * ES_MAX_POINTS,
};

typedef struct {
    es_arena *arena;
    const char *name;
    struct {
        const char *name, *id, *part;
    } sheets[ES_MAX_SHEETS];
    size_t sheet_count;
    const char **strings;
    size_t string_count;

    es_input_table *table;
    es_cell cells[ES_MAX_COLUMNS];
    size_t line, column, count;
    char type[16], text[512];
    bool phonetic; /* within a reading aid, which is not part of the text */
} workbook;

static bool is(const char *text, const char *name) {
    return strcmp(text, name) == 0;
}

static bool list_sheet(void *context, const char *element, const char **attributes,
                       es_error *error) {
    workbook *book = context;
    if (!is(element, "sheet")) {
        return true;
    }
    if (book->sheet_count == ES_MAX_SHEETS) {
        return es_fail(error, "%s: has more than %d sheets; save the one with the table alone",
                       book->name, ES_MAX_SHEETS);
    }
    book->sheets[book->sheet_count].name =
        es_arena_printf(book->arena, "%s", es_xml_attribute(attributes, "name"));
    book->sheets[book->sheet_count++].id =
        es_arena_printf(book->arena, "%s", es_xml_attribute(attributes, "id"));
    return es_arena_ok(book->arena, error);
}

static bool locate_sheet(void *context, const char *element, const char **attributes,
                         es_error *error) {
    workbook *book = context;
    const char *target = es_xml_attribute(attributes, "Target");
    for (size_t i = 0; is(element, "Relationship") && i < book->sheet_count; i++) {
        if (!book->sheets[i].part && is(book->sheets[i].id, es_xml_attribute(attributes, "Id"))) {
            book->sheets[i].part = es_arena_printf(
                book->arena, "%s%s", target[0] == '/' ? "" : "xl/", target + (target[0] == '/'));
        }
    }
    return es_arena_ok(book->arena, error);
}

/* "AB12" is in column 27, counted from 0. A cell without a reference follows the one before. */
static void start_cell(workbook *book, const char **attributes) {
    size_t number = 0;
    for (const char *c = es_xml_attribute(attributes, "r");
         *c >= 'A' && *c <= 'Z' && number <= ES_MAX_COLUMNS; c++) {
        number = 26 * number + (size_t)(*c - 'A' + 1);
    }
    book->column = number ? number - 1 : book->column;
    snprintf(book->type, sizeof book->type, "%s", es_xml_attribute(attributes, "t"));
}

static bool open_element(void *context, const char *element, const char **attributes,
                         es_error *error) {
    (void)error;
    workbook *book = context;
    if (is(element, "row")) {
        const size_t line = strtoul(es_xml_attribute(attributes, "r"), NULL, 10);
        book->line = line ? line : book->line + 1;
        book->column = book->count = 0;
    } else if (is(element, "c")) {
        start_cell(book, attributes);
    }
    if (is(element, "c") || is(element, "si")) {
        book->text[0] = '\0';
    }
    book->phonetic = book->phonetic || is(element, "rPh");
    return true;
}

/* The gathered text, as plain as that of a text file. */
static const char *keep_text(workbook *book) {
    ES_SCRATCH(scratch);
    es_error ignored;
    char *plain = NULL;
    if (!es_decode_text(&scratch, "", (es_bytes){book->text, strlen(book->text)}, &plain,
                        &ignored)) {
        return "";
    }
    for (char *c = plain; (c = strchr(c, '\n'));) {
        *c = ' ';
    }
    const char *kept = es_arena_printf(book->arena, "%s", es_trim(plain));
    return kept ? kept : "";
}

static bool end_cell(workbook *book, es_error *error) {
    const size_t column = book->column++;
    if (!book->text[0] || column >= ES_MAX_COLUMNS) {
        return true;
    }
    const size_t index = strtoul(book->text, NULL, 10);
    if (is(book->type, "s") && index >= book->string_count) {
        return es_fail(error,
                       "%s:%zu: a cell refers to text that is not there; save the workbook again",
                       book->table->name, book->line);
    }
    const char *text = is(book->type, "s") ? book->strings[index] : keep_text(book);
    while (book->count <= column) {
        book->cells[book->count++] = (es_cell){"", NAN};
    }
    book->cells[column] = (es_cell){text, is(book->type, "b") ? NAN : es_number_of(text)};
    return es_arena_ok(book->arena, error);
}

static bool end_row(workbook *book, es_error *error) {
    const size_t marker = book->count ? es_comment_marker(book->cells[0].text) : 0;
    es_row row = {.cells = book->cells, .count = book->count, .line = book->line, .padded = true};
    if (marker) {
        es_row_mark(&row, book->cells[0].text, marker);
        book->cells[0].text += marker + strspn(book->cells[0].text + marker, " ");
    }
    book->count = 0;
    return es_input_table_add(book->arena, book->table, row, error);
}

static bool close_element(void *context, const char *element, const char *text, es_error *error) {
    workbook *book = context;
    if ((is(element, "t") || is(element, "v")) && !book->phonetic) {
        es_text_append(book->text, sizeof book->text, "%s", text);
    }
    book->phonetic = book->phonetic && !is(element, "rPh");
    if (book->table) {
        return is(element, "c") ? end_cell(book, error)
                                : !is(element, "row") || end_row(book, error);
    }
    if (is(element, "si")) {
        if (book->string_count == MOST_STRINGS) {
            return es_fail(error, "%s: holds too much text; save the table alone, as CSV",
                           book->name);
        }
        book->strings[book->string_count++] = keep_text(book);
    }
    return es_arena_ok(book->arena, error);
}

static bool refuse_archive(const es_archive *archive, es_error *error) {
    return es_fail(
        error, "%s: is %s", archive->name,
        es_archive_has(archive, "content.xml") ? "an OpenDocument file; save it as .xlsx or CSV"
        : es_archive_has(archive, "xl/workbook.bin")
            ? "a binary .xlsb workbook; save it as .xlsx or CSV"
            : "a zip or .npz archive, not a workbook; unzip it and give the file with the table");
}

/* The limit on cells is for the whole workbook. */
static bool read_sheets(workbook *book, es_archive *archive, es_input_tables *tables,
                        es_error *error) {
    size_t cell_count = 0;
    tables->count = 0;
    for (size_t i = 0; i < book->sheet_count; i++) {
        es_input_table *table = book->table = &tables->tables[tables->count];
        *table = (es_input_table){
            .name = es_arena_printf(book->arena, "%s[%s]", book->name, book->sheets[i].name),
            .sheet = book->sheets[i].name,
            .cell_count = cell_count};
        snprintf(table->form, sizeof table->form, "sheet \"%.96s\" of a workbook", table->sheet);
        book->line = 0;
        if (!es_arena_ok(book->arena, error) ||
            (book->sheets[i].part &&
             !es_archive_parse(archive, book->sheets[i].part,
                               (es_xml_handler){open_element, close_element, book}, error))) {
            return false;
        }
        cell_count = table->cell_count;
        tables->count += table->count > 0;
    }
    return tables->count > 0 || es_fail(error, "%s: every sheet is empty", book->name);
}

bool es_input_tables_from_xlsx(es_arena *arena, const char *name, es_bytes bytes,
                               es_input_tables *tables, es_error *error) {
    static const char strings[] = "xl/sharedStrings.xml";
    ES_SCRATCH(scratch);
    es_archive archive;
    workbook book = {
        .arena = arena, .name = name, .strings = ES_NEW(&scratch, const char *, MOST_STRINGS)};
    if (!es_arena_ok(&scratch, error) || !es_archive_open(&scratch, name, bytes, &archive, error)) {
        return false;
    }
    if (!es_archive_has(&archive, "xl/workbook.xml")) {
        return refuse_archive(&archive, error);
    }
    return es_archive_parse(&archive, "xl/workbook.xml", (es_xml_handler){list_sheet, NULL, &book},
                            error) &&
           es_archive_parse(&archive, "xl/_rels/workbook.xml.rels",
                            (es_xml_handler){locate_sheet, NULL, &book}, error) &&
           (!es_archive_has(&archive, strings) ||
            es_archive_parse(&archive, strings,
                             (es_xml_handler){open_element, close_element, &book}, error)) &&
           read_sheets(&book, &archive, tables, error);
}
