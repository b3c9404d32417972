#include "formats/table/package.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_STYLES = 1 << 16, /* Excel's own limit is just below */
    /* The built-in number formats 0% and 0.00%. */
    WHOLE_PERCENT = 9,
    DECIMAL_PERCENT = 10,
};

typedef struct {
    es_arena *arena;
    const char *name;
    es_package *package;
    const char *book_part, *styles_part;
    bool *percent_formats; /* by number */
    bool in_cell_styles;
} reader;

static bool is(const char *text, const char *name) {
    return strcmp(text, name) == 0;
}

static bool has_type(const char **attributes, const char *type) {
    const char *last = strrchr(es_xml_attribute(attributes, "Type"), '/');
    return last && is(last + 1, type);
}

static int folder_length(const char *part) {
    const char *slash = strrchr(part, '/');
    return slash ? (int)(slash - part) + 1 : 0;
}

/* The part that a relationship of the part `from` leads to. */
static const char *target_of(const reader *r, const char *from, const char **attributes) {
    const char *target = es_xml_attribute(attributes, "Target");
    int kept = target[0] == '/' ? 0 : folder_length(from);
    for (target += target[0] == '/';
         strncmp(target, "./", 2) == 0 || strncmp(target, "../", 3) == 0;
         target = strchr(target, '/') + 1) {
        if (target[1] == '.' && kept > 0) {
            const char *slash = memrchr(from, '/', (size_t)kept - 1);
            kept = slash ? (int)(slash - from) + 1 : 0;
        }
    }
    return es_arena_printf(r->arena, "%.*s%s", kept, from, target);
}

static bool find_book(void *context, const char *element, const char **attributes,
                      es_error *error) {
    reader *r = context;
    if (!r->book_part && is(element, "Relationship") && has_type(attributes, "officeDocument")) {
        r->book_part = target_of(r, "", attributes);
    }
    return es_arena_ok(r->arena, error);
}

static bool list_sheet(void *context, const char *element, const char **attributes,
                       es_error *error) {
    const reader *r = context;
    es_package *package = r->package;
    if (is(element, "calcPr")) {
        const char *flag = es_xml_attribute(attributes, "fullCalcOnLoad");
        package->to_recalculate = is(flag, "1") || is(flag, "true");
    }
    if (!is(element, "sheet")) {
        return true;
    }
    if (package->sheet_count == ES_MAX_SHEETS) {
        return es_fail(error, "%s: has more than %d sheets; save the one with the table alone",
                       r->name, ES_MAX_SHEETS);
    }
    const size_t i = package->sheet_count++;
    const char *state = es_xml_attribute(attributes, "state");
    package->sheets[i].name = es_arena_printf(r->arena, "%s", es_xml_attribute(attributes, "name"));
    package->sheets[i].id = es_arena_printf(r->arena, "%s", es_xml_attribute(attributes, "id"));
    package->sheets[i].hidden = is(state, "hidden") || is(state, "veryHidden");
    return es_arena_ok(r->arena, error);
}

static bool locate_part(void *context, const char *element, const char **attributes,
                        es_error *error) {
    reader *r = context;
    es_package *package = r->package;
    if (!is(element, "Relationship")) {
        return true;
    }
    if (!package->strings_part && has_type(attributes, "sharedStrings")) {
        package->strings_part = target_of(r, r->book_part, attributes);
    }
    if (!r->styles_part && has_type(attributes, "styles")) {
        r->styles_part = target_of(r, r->book_part, attributes);
    }
    for (size_t i = 0; i < package->sheet_count; i++) {
        if (!package->sheets[i].part &&
            is(package->sheets[i].id, es_xml_attribute(attributes, "Id"))) {
            package->sheets[i].part = target_of(r, r->book_part, attributes);
        }
    }
    return es_arena_ok(r->arena, error);
}

/* A percent sign in quotes or after a backslash is only shown, and does not scale the number. */
static bool shows_percent(const char *code) {
    for (bool quoted = false; *code; code++) {
        if (!quoted && *code == '%') {
            return true;
        }
        quoted = quoted != (*code == '"');
        code += !quoted && strchr("\\_*", *code) && code[1];
    }
    return false;
}

static bool open_style(void *context, const char *element, const char **attributes,
                       es_error *error) {
    (void)error;
    reader *r = context;
    es_package *package = r->package;
    const size_t format = strtoul(es_xml_attribute(attributes, "numFmtId"), NULL, 10);
    if (is(element, "numFmt") && format < MOST_STYLES) {
        r->percent_formats[format] = shows_percent(es_xml_attribute(attributes, "formatCode"));
    } else if (is(element, "xf") && r->in_cell_styles && package->style_count < MOST_STYLES) {
        package->percent[package->style_count++] =
            format < MOST_STYLES && r->percent_formats[format];
    } else if (is(element, "cellXfs") || is(element, "cellStyleXfs")) {
        r->in_cell_styles = is(element, "cellXfs");
    }
    return true;
}

static bool read_styles(reader *r, es_archive *archive, es_error *error) {
    r->percent_formats = ES_NEW(r->arena, bool, MOST_STYLES);
    r->package->percent = ES_NEW(r->arena, bool, MOST_STYLES);
    if (!es_arena_ok(r->arena, error)) {
        return false;
    }
    r->percent_formats[WHOLE_PERCENT] = r->percent_formats[DECIMAL_PERCENT] = true;
    return es_archive_parse(archive, r->styles_part, (es_xml_handler){open_style, NULL, r}, error);
}

static bool refuse_archive(const es_archive *archive, es_error *error) {
    return es_fail(
        error, "%s: is %s", archive->name,
        es_archive_has(archive, "content.xml") ? "an OpenDocument file; save it as .xlsx or CSV"
        : es_archive_has(archive, "xl/workbook.bin")
            ? "a binary .xlsb workbook; save it as .xlsx or CSV"
        : es_archive_has(archive, "_rels/.rels")
            ? "an Office document, but not a workbook; copy its table into one, or save it as CSV"
            : "a zip or .npz archive, not a workbook; unzip it and give the file with the table");
}

/* The part that the relationships name or, as lax writers leave it, the one of the usual name. */
static const char *present(const es_archive *archive, const char *named, const char *usual) {
    return named && es_archive_has(archive, named) ? named
           : es_archive_has(archive, usual)        ? usual
                                                   : NULL;
}

bool es_package_read(es_arena *arena, es_archive *archive, es_package *package, es_error *error) {
    reader r = {.arena = arena, .name = archive->name, .package = package};
    *package = (es_package){0};
    if (es_archive_has(archive, "_rels/.rels") &&
        !es_archive_parse(archive, "_rels/.rels", (es_xml_handler){find_book, NULL, &r}, error)) {
        return false;
    }
    r.book_part = present(archive, r.book_part, "xl/workbook.xml");
    if (!r.book_part || strstr(r.book_part, ".bin")) {
        return refuse_archive(archive, error);
    }
    const int folder = folder_length(r.book_part);
    const char *links =
        es_arena_printf(arena, "%.*s_rels/%s.rels", folder, r.book_part, r.book_part + folder);
    if (!es_arena_ok(arena, error) ||
        !es_archive_parse(archive, r.book_part, (es_xml_handler){list_sheet, NULL, &r}, error)) {
        return false;
    }
    if (package->sheet_count == 0) {
        return refuse_archive(archive, error);
    }
    if (!es_archive_parse(archive, links, (es_xml_handler){locate_part, NULL, &r}, error)) {
        return false;
    }
    package->strings_part = present(archive, package->strings_part, "xl/sharedStrings.xml");
    r.styles_part = present(archive, r.styles_part, "xl/styles.xml");
    return !r.styles_part || read_styles(&r, archive, error);
}
