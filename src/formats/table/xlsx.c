/* Office Open XML workbooks. A formula counts as the value that was saved with it. */
#include "formats/table/sources.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/bounds.h"
#include "base/text.h"
#include "formats/table/decode.h"
#include "formats/table/number.h"
#include "formats/table/package.h"

enum {
    MOST_STRINGS = 8 * ES_MAX_POINTS,
};

typedef struct {
    es_arena *arena;
    const char *name;
    es_package package;
    const char **strings;
    size_t string_count;

    es_input_table *table;
    es_cell cells[ES_MAX_COLUMNS];
    size_t line, column, count;
    char type[16], text[512];
    bool formula, percent; /* of the cell */
    bool calculated;       /* some formula of the sheet has a value other than 0 */
    bool phonetic;         /* within a reading aid, which is not part of the text */
} workbook;

static bool is(const char *text, const char *name) {
    return strcmp(text, name) == 0;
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
    const size_t style = strtoul(es_xml_attribute(attributes, "s"), NULL, 10);
    book->percent = style < book->package.style_count && book->package.percent[style];
    book->formula = false;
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
    book->formula = book->formula || is(element, "f");
    book->phonetic = book->phonetic || is(element, "rPh");
    return true;
}

/* _x000D_ stands for a character that XML cannot hold. All those are controls, and become blanks;
 * and _x005F_ is the underscore of a text that only looks like such a code. */
static void unescape(char *text) {
    static const size_t length = sizeof "_x000D_" - 1;
    for (char *c = text; (c = strstr(c, "_x00")); c++) {
        if (strspn(c + 4, "0123456789abcdefABCDEF") == 2 && c[length - 1] == '_') {
            const unsigned long code = strtoul(c + 4, NULL, 16);
            *c = (char)(code > ' ' && code < 0x7F ? code : ' ');
            memmove(c + 1, c + length, strlen(c + length) + 1);
        }
    }
}

/* The gathered text, as plain as that of a text file. */
static const char *keep_text(workbook *book) {
    ES_SCRATCH(scratch);
    es_error ignored;
    char *plain = NULL;
    unescape(book->text);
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

/* Stands for the text of a formula's saved 0, until the whole sheet shows whether it is true. */
static const char formula_zero[] = "0";

static es_cell cell_of(workbook *book, const char *text) {
    const bool plain = !book->type[0] || is(book->type, "n");
    const double number = es_number_of(text);
    if (book->formula && !text[0]) {
        return (es_cell){ES_UNCALCULATED, NAN};
    }
    if (is(book->type, "b")) {
        return (es_cell){number == 0 ? "FALSE" : "TRUE", NAN};
    }
    if (book->formula && number == 0) {
        return (es_cell){formula_zero, 0};
    }
    book->calculated = book->calculated || book->formula;
    if (plain && book->percent && isfinite(100 * number)) {
        const char *shown = es_arena_printf(book->arena, "%.10g%%", 100 * number);
        return (es_cell){shown ? shown : "", 100 * number};
    }
    return (es_cell){text, number};
}

/* Programs that cannot calculate save 0 for every formula. */
static void doubt_zeros(const es_input_table *table) {
    for (const es_row *row = table->rows; row < table->rows + table->count; row++) {
        for (es_cell *cell = row->cells; cell < row->cells + row->count; cell++) {
            *cell = cell->text == formula_zero ? (es_cell){ES_UNCALCULATED, NAN} : *cell;
        }
    }
}

static bool end_cell(workbook *book, es_error *error) {
    const size_t column = book->column++;
    /* A formula may well give an empty text, but not in a workbook that was never calculated. */
    const bool unsaved = book->formula && (!is(book->type, "str") || book->package.to_recalculate);
    if ((!book->text[0] && !unsaved) || column >= ES_MAX_COLUMNS) {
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
    book->cells[column] = cell_of(book, text);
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

/* The limit on cells is for the whole workbook. */
static bool read_sheets(workbook *book, es_archive *archive, es_input_tables *tables,
                        es_error *error) {
    size_t cell_count = 0;
    tables->count = 0;
    for (size_t i = 0; i < book->package.sheet_count; i++) {
        es_input_table *table = book->table = &tables->tables[tables->count];
        *table = (es_input_table){.name = es_arena_printf(book->arena, "%s[%s]", book->name,
                                                          book->package.sheets[i].name),
                                  .sheet = book->package.sheets[i].name,
                                  .hidden = book->package.sheets[i].hidden,
                                  .cell_count = cell_count};
        snprintf(table->form, sizeof table->form, "sheet \"%.96s\" of a workbook", table->sheet);
        book->line = 0;
        book->calculated = false;
        if (!es_arena_ok(book->arena, error) ||
            (book->package.sheets[i].part &&
             !es_archive_parse(archive, book->package.sheets[i].part,
                               (es_xml_handler){open_element, close_element, book}, error))) {
            return false;
        }
        if (table->count > 0 && book->package.to_recalculate && !book->calculated) {
            doubt_zeros(table);
        }
        cell_count = table->cell_count;
        tables->count += table->count > 0;
    }
    return tables->count > 0 || es_fail(error, "%s: every sheet is empty", book->name);
}

bool es_input_tables_from_xlsx(es_arena *arena, const char *name, es_bytes bytes,
                               es_input_tables *tables, es_error *error) {
    ES_SCRATCH(scratch);
    es_archive archive;
    workbook book = {
        .arena = arena, .name = name, .strings = ES_NEW(&scratch, const char *, MOST_STRINGS)};
    return es_arena_ok(&scratch, error) &&
           es_archive_open(&scratch, name, bytes, &archive, error) &&
           es_package_read(arena, &archive, &book.package, error) &&
           (!book.package.strings_part ||
            es_archive_parse(&archive, book.package.strings_part,
                             (es_xml_handler){open_element, close_element, &book}, error)) &&
           read_sheets(&book, &archive, tables, error);
}
