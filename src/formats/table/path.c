/* A robot's path: lines such as X249Y360Z195, alone or as G-code. Each move is a point. */
#include "formats/table/sources.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "formats/table/array.h"
#include "formats/table/decode.h"

enum {
    LINES_SAMPLED = 200,
    LONGEST_LINE = 256,
};

typedef struct {
    double at[3]; /* in mm; NAN until it is given */
    bool inches, relative;
} machine;

typedef struct {
    double axes[3]; /* NAN where the line has none */
    bool moves;     /* its axes are where to go, and not a time or a place to home to */
    bool shifts;    /* it sets a new origin */
} block;

/* Without an exponent, which in G-code is a word of its own. Returns what follows, or NULL. */
static const char *read_number(const char *text, double *value) {
    char number[40];
    text += strspn(text, " =");
    const size_t length = strspn(text, "+-.0123456789");
    snprintf(number, sizeof number, "%.*s", (int)length, text);
    return length < sizeof number && es_parse_number(number, value) ? text + length : NULL;
}

static void take_code(double code, machine *m, block *b) {
    m->inches = code == 20 || (m->inches && code != 21);
    m->relative = code == 91 || (m->relative && code != 90);
    b->moves = b->moves && code != 4 && code != 10 && code != 28 && code != 30 && code != 92;
    b->shifts = b->shifts || code == 92;
}

/* False if the line is not words of a letter and a number. A machine's own codes can hold text. */
static bool read_block(const char *line, machine *m, block *b) {
    *b = (block){{NAN, NAN, NAN}, true, false};
    while (*(line += strspn(line, " \t,")) && !strchr(";%#*$", *line)) {
        const char letter = es_lower(*line);
        double value = 0;
        if (letter == '(') {
            line = strchrnul(line, ')');
            line += *line != '\0';
            continue;
        }
        line = letter >= 'a' && letter <= 'z' ? read_number(line + 1, &value) : NULL;
        if (!line) {
            return false;
        }
        if (letter >= 'x') {
            b->axes[letter - 'x'] = value;
        } else if (letter == 'g') {
            take_code(value, m, b);
        }
        if (letter == 'm' || !b->moves) {
            break;
        }
    }
    return true;
}

static bool has_axis(const block *b) {
    return !isnan(b->axes[0]) || !isnan(b->axes[1]) || !isnan(b->axes[2]);
}

bool es_is_path(const char *text) {
    machine m = {0};
    size_t moves = 0, others = 0;
    for (size_t i = 0; *text && i < LINES_SAMPLED; i++, text += strspn(text, "\n")) {
        char line[LONGEST_LINE];
        block b;
        const size_t length = strcspn(text, "\n");
        snprintf(line, sizeof line, "%.*s", (int)(length < sizeof line ? length : sizeof line),
                 text);
        text += length;
        const bool read = read_block(line, &m, &b);
        others += !read;
        moves += read && has_axis(&b);
    }
    return moves > 1 && moves > others;
}

static bool add_move(es_arena *arena, machine *m, const block *b, size_t line,
                     es_input_table *table, es_error *error) {
    es_cell cells[3];
    for (size_t i = 0; i < 3; i++) {
        const double given = b->axes[i] * (m->inches ? 25.4 : 1);
        if (m->relative) {
            m->at[i] = (isnan(m->at[i]) ? 0 : m->at[i]) + (isnan(given) ? 0 : given);
        } else if (!isnan(given)) {
            m->at[i] = given;
        }
        cells[i] = es_number_cell(m->at[i]);
    }
    /* Until each axis has been given, the machine is only on its way. */
    return isnan(m->at[0] + m->at[1] + m->at[2]) ||
           es_input_table_add(arena, table, (es_row){.cells = cells, .count = 3, .line = line},
                              error);
}

bool es_input_table_from_path(es_arena *arena, char *text, es_input_table *table, es_error *error) {
    es_cell header[] = {{"x [mm]", NAN}, {"y [mm]", NAN}, {"z [mm]", NAN}};
    machine m = {{NAN, NAN, NAN}, false, false};
    bool ok =
        es_input_table_add(arena, table, (es_row){.cells = header, .count = 3, .line = 1}, error);
    snprintf(table->form, sizeof table->form, "a path of moves");
    size_t number = 1;
    for (const char *line; ok && (line = es_next_line(&text)); number++) {
        block b;
        const bool started = table->count > 1, read = read_block(line, &m, &b);
        if (started && (!read || b.shifts)) {
            return es_fail(error, "%s:%zu: \"%.40s\" is not a move such as X10 Y20 Z30; remove it",
                           table->name, number, line);
        }
        ok = !read || !b.moves || !has_axis(&b) || add_move(arena, &m, &b, number, table, error);
    }
    return ok;
}
