/* What field solvers write above their numbers: COMSOL, Opera and Ansys Maxwell. */
#include "formats/table/sources.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/decode.h"
#include "formats/table/heading.h"

enum {
    MOST_LINES = 80,
};

/* The first lines of the text, and the header that is made of them. */
typedef struct {
    es_arena *arena;
    char *lines[MOST_LINES];
    size_t count;
    size_t used; /* the lines that are no data; 0 if no solver wrote them */
    es_cell cells[MOST_LINES];
    size_t width;
} preamble;

static void add_heading(preamble *p, const char *name, const char *unit) {
    if (p->width < MOST_LINES) {
        p->cells[p->width++] =
            (es_cell){es_arena_printf(p->arena, unit[0] ? "%s [%s]" : "%s", name, unit), NAN};
    }
}

/* The length of a heading that ends at one of `gaps`, which count only outside brackets. */
static size_t heading_length(const char *text, const char *const gaps[], size_t count) {
    size_t length = 0;
    for (int depth = 0; text[length]; length++) {
        for (size_t i = 0; depth <= 0 && i < count; i++) {
            if (es_starts_with_word(text + length, gaps[i])) {
                return length;
            }
        }
        depth += (strchr("([", text[length]) != NULL) - (strchr(")]", text[length]) != NULL);
    }
    return length;
}

/* A long heading has only one blank after it, but then it ends in its unit. */
static void add_comsol_headings(preamble *p, char *line, bool blanks, const char *unit) {
    static const char *const marks[] = {",", ";", "\t"}, *const spaces[] = {"  ", "\t"};
    for (line += strspn(line, "% "); *line; line += strspn(line, " ")) {
        size_t length = blanks ? heading_length(line, spaces, ES_COUNT(spaces))
                               : heading_length(line, marks, ES_COUNT(marks));
        for (const char *c = line; blanks && (c = strstr(c, " (")) && c < line + length; c++) {
            const char *end = strchr(c, ')');
            if (end && end[1] == ' ' && !strchr("@+-*/", end[2]) && end < line + length) {
                length = (size_t)(end + 1 - line);
            }
        }
        length = blanks && p->width < 3 ? strcspn(line, " \t") : length;
        const bool last = line[length] == '\0';
        line[length] = '\0';
        add_heading(p, es_trim(line), strlen(line) == 1 ? unit : "");
        line += length + !last;
    }
}

/* Lines of "% Key: value", the last of which has the headings. */
static bool read_comsol(preamble *p, const char *name, es_error *error) {
    const char *unit = "";
    size_t count = 0;
    bool signed_by_it = false;
    for (; count < p->count && p->lines[count][0] == '%'; count++) {
        char *line = es_trim(p->lines[count] + 1);
        signed_by_it =
            signed_by_it || (es_starts_with_word(line, "Version") && strstr(line, "COMSOL"));
        if (es_starts_with_word(line, "Length unit")) {
            line += strlen("Length unit");
            line += strspn(line, ":,; \t");
            line[strcspn(line, ",; \t")] = '\0';
            unit = line;
        }
    }
    if (!signed_by_it || count == p->count) {
        return true;
    }
    char *headings = p->lines[count - 1];
    if (es_same_word(headings, "% Grid") || es_same_word(headings, "% Coordinates")) {
        return es_fail(error,
                       "%s:%zu: COMSOL wrote this as a grid or in sections; export it again with "
                       "the data format Spreadsheet",
                       name, count);
    }
    if (es_starts_with_word(headings + strspn(headings, "% "), "x")) {
        add_comsol_headings(p, headings, !strpbrk(p->lines[count], ",;"), unit);
        p->used = count;
    }
    return true;
}

/* The size of the grid, then "1 X [MM]" for each column, then 0. Some have no unit that we know. */
static void read_opera(preamble *p) {
    size_t line = 1;
    for (; line < p->count; line++) {
        char *rest = NULL;
        if (strtoul(p->lines[line], &rest, 10) != line || rest[0] != ' ') {
            break;
        }
        char *unit = strchrnul(rest, '[');
        const es_unit *known = es_heading_unit(unit);
        *unit = '\0';
        add_heading(p, es_trim(rest), known ? known->name : "");
    }
    const char *end = line < p->count ? es_trim(p->lines[line]) : "";
    if (p->width >= 4 && es_heading_parse(p->cells[0].text).role == ES_COLUMN_X && end[0] == '0' &&
        (end[1] == '\0' || strchr(end, '['))) {
        p->used = line + 1;
    }
}

/* 'X, Y, Z, Vector data "<Bx,By,Bz>"'. All is in SI, unless the grid's line names a unit. */
static void read_maxwell(preamble *p) {
    const char *quantity = NULL, *unit = "m";
    bool vector = false;
    size_t line = 0;
    for (; !quantity && line < p->count && line < 3; line++) {
        char *named = strstr(p->lines[line], "Unit: \"");
        vector = strstr(p->lines[line], "Vector data \"") != NULL;
        if ((vector || strstr(p->lines[line], "Scalar data \"")) &&
            !strstr(p->lines[line], "Complex")) {
            quantity = strchr(p->lines[line], '"');
        } else if (named) {
            named += strlen("Unit: \"");
            unit = strsep(&named, "\"");
        }
    }
    if (!quantity) {
        return;
    }
    const bool flux = strstr(quantity, "<Bx") || strstr(quantity, "_B") || strstr(quantity, "\"B");
    for (size_t axis = 0; axis < 3; axis++) {
        add_heading(p, es_role_name(ES_COLUMN_X + (es_column_role)axis), unit);
    }
    for (size_t axis = 0; axis < (vector ? 3 : 1); axis++) {
        add_heading(p,
                    !flux
                        ? quantity
                        : es_role_name(vector ? ES_COLUMN_BX + (es_column_role)axis : ES_COLUMN_B),
                    flux ? "T" : "");
    }
    p->used = line + (line < p->count && es_starts_with_word(p->lines[line], "NumElems"));
}

static bool copy_lines(es_arena *scratch, const char *text, preamble *p, es_error *error) {
    for (p->count = p->width = 0; *text && p->count < MOST_LINES; text += *text == '\n') {
        const size_t length = strcspn(text, "\n");
        p->lines[p->count++] = es_arena_printf(scratch, "%.*s", (int)length, text);
        text += length;
    }
    return es_arena_ok(scratch, error);
}

bool es_take_solver_preamble(es_arena *arena, char *text, es_input_table *table, es_error *error) {
    ES_SCRATCH(scratch);
    preamble p = {.arena = arena};
    text += strspn(text, "\n");
    if (!copy_lines(&scratch, text, &p, error) || !read_comsol(&p, table->name, error)) {
        return false;
    }
    const char *solver = "COMSOL";
    if (p.used == 0) {
        solver = "Maxwell";
        read_maxwell(&p);
    }
    if (p.used == 0) {
        solver = "Opera";
        read_opera(&p);
    }
    if (p.used == 0) {
        return true;
    }
    for (size_t line = 0; *text && line < p.used; text++) {
        line += *text == '\n';
        *text = (char)(*text == '\n' ? '\n' : ' ');
    }
    table->computed = true;
    snprintf(table->form, sizeof table->form, "%s's ", solver);
    return es_arena_ok(arena, error) &&
           es_input_table_add(arena, table,
                              (es_row){.cells = p.cells, .count = p.width, .line = p.used}, error);
}
