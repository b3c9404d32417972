#include "report/page/ink.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "report/page/typesetter.h"

#define CAPITAL_HEIGHT 0.73

void es_ink_colour(cairo_t *cr, es_colour colour) {
    cairo_set_source_rgb(cr, colour.red, colour.green, colour.blue);
}

void es_ink_stroke(cairo_t *cr, es_colour colour, double width, double dash) {
    es_ink_colour(cr, colour);
    cairo_set_line_width(cr, width);
    cairo_set_dash(cr, &dash, dash > 0, 0);
    cairo_stroke(cr);
    cairo_set_dash(cr, NULL, 0, 0);
}

void es_ink_line(cairo_t *cr, es_xy from, es_xy to, es_colour colour, double width) {
    cairo_move_to(cr, from.x, from.y);
    cairo_line_to(cr, to.x, to.y);
    es_ink_stroke(cr, colour, width, 0);
}

void es_ink_arrow(cairo_t *cr, es_xy from, es_xy to, es_colour colour) {
    const double angle = atan2(to.y - from.y, to.x - from.x);
    es_ink_line(cr, from, (es_xy){to.x - 2 * cos(angle), to.y - 2 * sin(angle)}, colour, 0.7);
    cairo_move_to(cr, to.x, to.y);
    cairo_line_to(cr, to.x - 4.5 * cos(angle - 0.4), to.y - 4.5 * sin(angle - 0.4));
    cairo_line_to(cr, to.x - 4.5 * cos(angle + 0.4), to.y - 4.5 * sin(angle + 0.4));
    cairo_fill(cr);
}

void es_ink_fill(cairo_t *cr, es_rectangle box, es_colour colour) {
    es_ink_colour(cr, colour);
    cairo_rectangle(cr, box.x, box.y, box.width, box.height);
    cairo_fill(cr);
}

typedef struct {
    const char *word, *base, *below, *above;
} symbol;

static const symbol symbols[] = {
    {"M_D", "M", "D", ""},        {"D_i", "D", "i", ""},
    {"B_PP^RE", "B", "PP", "RE"}, {"P_nm", "P", "nm", ""},
    {"A_nm", "A", "nm", ""},      {"B_nm", "B", "nm", ""},
    {"cm3", "cm³", "", ""},       {"mm3", "mm³", "", ""},
    {"uT/m2", "µT/m²", "", ""},   {"uT/m3", "µT/m³", "", ""},
    {"uT", "µT", "", ""},         {"m2", "m²", "", ""},
    {"+/-", "±", "", ""},         {"theta", "θ", "", ""},
    {"phi", "φ", "", ""},         {"-x", "−x", "", ""},
    {"-y", "−y", "", ""},         {"-z", "−z", "", ""},
    {"-r", "−r", "", ""},         {"(r/r0)^n", "(r/r0)", "", "n"},
};

static const symbol times = {"x", "×", "", ""};

static bool joins_a_word(char c) {
    return isalnum((unsigned char)c) || c == '_' || c == '-' || c & 0x80;
}

/* The symbol that stands as a word at `at`, if any. Names of files are left as they are. */
static const symbol *symbol_at(const char *text, const char *at) {
    if (at > text && !strchr(" (|", at[-1])) {
        return NULL;
    }
    if (at > text + 1 && isdigit((unsigned char)at[-2]) && strncmp(at - 1, " x ", 3) == 0) {
        return &times;
    }
    for (size_t i = 0; i < ES_COUNT(symbols); i++) {
        const size_t length = strlen(symbols[i].word);
        if (strncmp(at, symbols[i].word, length) == 0 && !joins_a_word(at[length]) &&
            !(at[length] == '.' && joins_a_word(at[length + 1]))) {
            return &symbols[i];
        }
    }
    return NULL;
}

/* Measures a run and, given a place, shows it. */
static double set_run(cairo_t *cr, const es_xy *start, es_xy offset, es_type type,
                      const char *run) {
    if (start) {
        es_typeset_show(cr, start->x + offset.x, start->y + offset.y, type.size, type.bold, run);
    }
    return type.size * es_typeset_width(cr, type.bold, run);
}

static double set_text(cairo_t *cr, const es_xy *start, es_type type, const char *raw) {
    char text[ES_LINE_SIZE], run[2 * ES_LINE_SIZE], *end = run;
    const double size = type.size;
    const es_type script = {.size = 0.68 * size, .bold = type.bold};
    double x = 0;
    es_text_clean(text, sizeof text, raw);
    for (const char *at = text; *at;) {
        const symbol *found = symbol_at(text, at);
        if (!found) {
            *end++ = *at++;
            continue;
        }
        end = stpcpy(end, found->base);
        at += strlen(found->word);
        if (found->below[0] || found->above[0]) {
            x += set_run(cr, start, (es_xy){x, 0}, type, run);
            x += fmax(set_run(cr, start, (es_xy){x, 0.2 * size}, script, found->below),
                      set_run(cr, start, (es_xy){x, -0.38 * size}, script, found->above));
            end = run;
        }
    }
    *end = '\0';
    return x + set_run(cr, start, (es_xy){x, 0}, type, run);
}

double es_text_width(cairo_t *cr, es_type type, const char *text) {
    return set_text(cr, NULL, type, text);
}

double es_ink_text(cairo_t *cr, es_xy at, es_type type, const char *text) {
    const double shift = type.anchor == ES_ANCHOR_LEFT ? 0 : es_text_width(cr, type, text);
    const es_xy start = {at.x - (type.anchor == ES_ANCHOR_CENTRE ? shift / 2 : shift),
                         at.y + type.size * CAPITAL_HEIGHT / 2};
    es_ink_colour(cr, type.colour);
    return set_text(cr, &start, type, text);
}

/* The most bytes of clean text that fit, in whole characters, and at least one character. */
static size_t fitting_length(cairo_t *cr, es_type type, double room, const char *text) {
    size_t fits = 0, too_long = strlen(text) + 1;
    for (size_t tried = too_long - 1; tried > fits; tried = (fits + too_long) / 2) {
        char part[ES_LINE_SIZE];
        es_text_clean(part, tried + 1, text);
        if (es_text_width(cr, type, part) <= room) {
            fits = tried;
        } else {
            too_long = tried;
        }
    }
    while (fits > 0 && (text[fits] & 0xC0) == 0x80) {
        fits--;
    }
    while (text[fits] && (fits == 0 || (text[fits] & 0xC0) == 0x80)) {
        fits++;
    }
    return fits;
}

double es_ink_fitted(cairo_t *cr, es_xy at, es_type type, double room, const char *text) {
    char line[ES_LINE_SIZE];
    es_text_clean(line, sizeof line - sizeof "…", text);
    const double width = es_text_width(cr, type, line);
    if (width > room) {
        type.size *= fmax(room / width, 0.75);
    }
    if (width * 0.75 > room) {
        line[fitting_length(cr, type, room - type.size, line)] = '\0';
        es_text_append(line, sizeof line, "…");
    }
    return es_ink_text(cr, at, type, line);
}

static size_t last_break(const char *line, size_t fits, bool after_comma) {
    for (size_t at = fits; at > 0; at--) {
        if (line[at] == ' ' && (!after_comma || line[at - 1] == ',')) {
            return at;
        }
    }
    return 0;
}

const char *es_take_line(cairo_t *cr, es_type type, double room, bool listed, const char *text,
                         char line[ES_LINE_SIZE]) {
    /* Cleaning keeps the length, so a place in the line is a place in the text. */
    es_text_clean(line, ES_LINE_SIZE, text);
    const size_t length = strcspn(text, "\r\n");
    if (length < ES_LINE_SIZE) {
        line[length] = '\0';
    }
    size_t end = fitting_length(cr, type, room, line);
    if (end < length) {
        const size_t comma = listed ? last_break(line, end, true) : 0;
        const size_t space = comma ? comma : last_break(line, end, false);
        end = space ? space : end;
    }
    line[end] = '\0';
    text += end + strspn(text + end, " ");
    text += *text == '\r';
    return text + (*text == '\n');
}
