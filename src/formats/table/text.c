/* Text with a separator between its cells. */
#include "formats/table/sources.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/decode.h"
#include "formats/table/number.h"

enum {
    SAMPLE_LINES = 60,
    SAMPLE_LENGTH = 1024,
};

/* In order of preference. A space stands for any run of blanks. */
static const char separators[] = "\t;|=, ";
static const char *const separator_names[] = {"tabs",         "semicolons", "bars",
                                              "equals signs", "commas",     "spaces"};

/* Moves a quoted cell down over its quotes, and returns what follows it. */
static char *unquote(char *cell) {
    char *out = cell, *in = cell + 1;
    while (*in && (*in != '"' || in[1] == '"')) {
        in += *in == '"';
        *out++ = *in++;
    }
    in += *in == '"';
    memset(out, ' ', (size_t)(in - out));
    return in;
}

/* Between blanks, "x (mm)", "x mm" and "12 mm" are each one cell. */
static char *end_of_word(char *word) {
    char *end = word + strcspn(word, " \t"), *next = end + strspn(end, " \t");
    const size_t length = strcspn(next, " \t");
    char unit[16];
    if (length == 0 || length >= sizeof unit ||
        (strchr("+-.0123456789", next[0]) || (next[0] == '(' && strchr("0123456789", next[1])))) {
        return end;
    }
    snprintf(unit, sizeof unit, "%.*s", (int)length, next);
    const bool after_number = end > word && strchr("0123456789", end[-1]);
    return strchr("[(", next[0]) ||
                   (es_any_unit(unit) && (length > 1 || after_number || strchr("TG", next[0])))
               ? next + length
               : end;
}

/* The commas of a heading such as "B1(x,y,z)" part no cells. */
static char *end_of_cell(char *cell, char separator) {
    char *end = strchrnul(cell, separator), *open = memchr(cell, '(', (size_t)(end - cell));
    char *close = open && open > cell && open[-1] != ' ' ? strpbrk(open + 1, "()") : NULL;
    return close && *close == ')' && separator == ',' ? strchrnul(close, separator) : end;
}

/* Cuts a line into cells, in place. Returns more than `room` if they do not fit. */
static size_t split(char *line, char separator, es_cell *cells, size_t room) {
    size_t count = 0;
    for (char *rest = line; rest; count++) {
        char *cell = rest + strspn(rest, separator == '\t' ? " " : " \t");
        const bool quoted = *cell == '"';
        char *end = quoted ? unquote(cell) : cell;
        end = separator != ' ' ? end_of_cell(end, separator)
              : quoted         ? end + strcspn(end, " \t")
                               : end_of_word(end);
        rest = *end ? end + 1 : NULL;
        *end = '\0';
        cell = es_trim(cell);
        if (count < room) {
            cells[count] = (es_cell){cell, NAN};
        } else if (cell[0]) {
            return room + 1;
        }
    }
    return count < room ? count : room;
}

/* The numbers that a separator finds. Ties go to one that leaves no other separator in a cell, and
 * then to one that cuts each line as it did the last. */
static size_t score(const char *text, char separator) {
    size_t total = 0, lines = 0, previous = 0;
    for (const char *line = text; *line && lines < SAMPLE_LINES; line += strspn(line, "\n")) {
        char copy[SAMPLE_LENGTH];
        es_cell cells[SAMPLE_LENGTH / 8];
        const size_t length = strcspn(line, "\n"),
                     kept = length < sizeof copy ? length : sizeof copy - 1;
        *(char *)mempcpy(copy, line, kept) = '\0';
        line += length;
        const char *start = copy + strspn(copy, " \t\"");
        if (es_comment_marker(start) || !strpbrk(start, "0123456789")) {
            continue;
        }
        const size_t count = split(copy, separator, cells, ES_COUNT(cells));
        size_t numbers = 0;
        bool clean = true;
        for (size_t i = 0; i < count && i < ES_COUNT(cells); i++) {
            numbers += isnan(es_number_of(cells[i].text)) ? 0 : 1;
            clean = clean && !strpbrk(cells[i].text, "\t;");
        }
        total += 4 * numbers + (numbers > 0 && clean ? 2 : 0) + (count > 1 && count == previous);
        previous = count;
        lines++;
    }
    return total;
}

/* Lines such as "21,2858" are one column, unless they count up or have a header. */
static bool is_one_column(const char *text) {
    size_t lines = 0, counting = 0;
    double previous = NAN;
    for (const char *line = text; *line && lines < SAMPLE_LINES; line += strspn(line, "\n")) {
        char copy[64];
        const size_t length = strcspn(line, "\n");
        snprintf(copy, sizeof copy, "%.*s", (int)(length < sizeof copy ? length : sizeof copy),
                 line);
        line += length;
        const double value = es_number_with_mark(es_trim(copy), ',');
        if (isnan(value) && strchr(copy, ',') && !es_comment_marker(copy)) {
            return false;
        }
        counting += floor(value) == previous + 1;
        previous = floor(value);
        lines += isnan(value) ? 0 : 1;
    }
    return 2 * counting < lines;
}

static size_t choose_separator(const char *text) {
    const char *declared =
        es_starts_with_word(text, "sep=") && text[4] ? strchr(separators, text[4]) : NULL;
    if (declared) {
        return (size_t)(declared - separators);
    }
    /* The middle of a long file is data, however much stands above it. */
    const size_t length = strlen(text);
    const char *sample = length > SAMPLE_LINES * 100 ? strchrnul(text + length / 2, '\n') : text;
    sample = strlen(sample) > length / 4 ? sample : text;
    size_t best = 0, most = 0;
    for (size_t i = 0; separators[i]; i++) {
        const size_t found =
            separators[i] == ',' && is_one_column(sample) ? 0 : score(sample, separators[i]);
        if (found > most) {
            most = found;
            best = i;
        }
    }
    /* A header with nothing under it has no numbers to go by. */
    const char *first = most == 0 ? strpbrk(text, "\t;,") : NULL;
    return first ? (size_t)(strchr(separators, *first) - separators) : best;
}

/* A spreadsheet's cell can hold line breaks. Makes spaces of them, and returns how many. */
static size_t join_quoted_lines(char *line, char separator) {
    size_t breaks = 0;
    for (char *c = line; *(c += strcspn(c, "\"\n")) == '"';) {
        char *close =
            c == line || c[-1] == separator ? memchr(c + 1, '"', strnlen(c + 1, 256)) : NULL;
        const bool ends_cell = close && (close[1] == separator || close[1] == '\n' || !close[1]);
        for (c++; ends_cell && c <= close; c++) {
            breaks += *c == '\n';
            *c = (char)(*c == '\n' ? ' ' : *c);
        }
    }
    return breaks;
}

static bool add_line(es_arena *arena, char *line, char separator, es_row row, es_input_table *table,
                     es_error *error) {
    char *start = line + strspn(line, " \t");
    const size_t marker =
        *start == ';' && separator != ';' ? 1 : es_comment_marker(start + (*start == '"'));
    const bool rule = start[strspn(start, "-=_*|:+~ \t")] == '\0';
    if (rule || es_starts_with_word(start, "sep=")) {
        return true;
    }
    es_row_mark(&row, start + (*start == '"'), marker);
    memset(start + (*start == '"'), ' ', marker);
    char *remark = row.comment || strchr(line, '"') ? NULL : strstr(line, " # ");
    if (remark) {
        *remark = '\0';
    }
    row.count =
        split(separator == ' ' ? es_trim(line) : line, separator, row.cells, ES_MAX_COLUMNS);
    if (row.count > ES_MAX_COLUMNS) {
        return es_fail(
            error, "%s:%zu: more columns than the limit of %d; each point needs a line of its own",
            table->name, row.line, ES_MAX_COLUMNS);
    }
    return es_input_table_add(arena, table, row, error);
}

/* What the unmistakable numbers of a table show: [0] is for the point and [1] for the comma. */
typedef struct {
    bool decimal[2], thousands[2];
} habits;

static habits find_habits(const es_input_table *table) {
    habits seen = {0};
    bool doubtful_point = false;
    for (const es_row *row = table->rows; row < table->rows + table->count; row++) {
        for (size_t i = 0; !row->comment && i < row->count; i++) {
            const char *text = row->cells[i].text;
            const bool has[2] = {strchr(text, '.'), strchr(text, ',')};
            const bool fits[2] = {!isnan(es_number_with_mark(text, '.')),
                                  !isnan(es_number_with_mark(text, ','))};
            doubtful_point = doubtful_point || (fits[0] && fits[1] && has[0]);
            if (fits[0] != fits[1]) {
                const size_t mark = fits[1];
                seen.decimal[mark] = true;
                seen.thousands[!mark] = seen.thousands[!mark] || has[!mark];
            }
        }
    }
    seen.decimal[0] = seen.decimal[0] || (doubtful_point && !seen.decimal[1]);
    return seen;
}

/* "1,234" is what the rest of the table makes it. Among decimal points and no other thousands, it
 * is left as text, for the reader of that cell to refuse. */
static double settle(const char *text, const habits *seen) {
    const double values[2] = {es_number_with_mark(text, '.'), es_number_with_mark(text, ',')};
    if (isnan(values[0]) || isnan(values[1]) || values[0] == values[1]) {
        return values[isnan(values[0]) ? 1 : 0];
    }
    const size_t mark = strchr(text, ',') != NULL;
    if (seen->thousands[mark]) {
        return values[!mark];
    }
    return seen->decimal[mark] || !seen->decimal[!mark] ? values[mark] : NAN;
}

/* Returns whether any number has a decimal comma. */
static bool read_numbers(const es_input_table *table) {
    bool commas = false, decimal_commas = false;
    for (const es_row *row = table->rows; row < table->rows + table->count; row++) {
        for (es_cell *cell = row->cells; cell < row->cells + row->count; cell++) {
            if (!es_parse_number(cell->text, &cell->number)) {
                cell->number = es_number_of(cell->text);
                commas =
                    commas || (!row->comment && !isnan(cell->number) && strchr(cell->text, ','));
            }
        }
    }
    const habits seen = commas ? find_habits(table) : (habits){0};
    for (const es_row *row = table->rows; commas && row < table->rows + table->count; row++) {
        for (es_cell *cell = row->cells; cell < row->cells + row->count; cell++) {
            cell->number = settle(cell->text, &seen);
            /* A first line may be a count and a frequency. */
            decimal_commas = decimal_commas ||
                             ((row > table->rows || row->count > 1) && strchr(cell->text, ',') &&
                              cell->number == es_number_with_mark(cell->text, ','));
        }
    }
    return decimal_commas;
}

bool es_input_table_from_cells(es_arena *arena, char *text, es_input_table *table,
                               es_error *error) {
    es_cell cells[ES_MAX_COLUMNS];
    const size_t choice = choose_separator(text);
    for (size_t line = 1; text && *text; line++) {
        const size_t breaks = join_quoted_lines(text, separators[choice]);
        const es_row row = {.cells = cells, .line = line, .unfinished = !strchr(text, '\n')};
        if (!add_line(arena, es_next_line(&text), separators[choice], row, table, error)) {
            return false;
        }
        line += breaks;
    }
    if (table->count == 0) {
        return es_fail(error, "%s: holds no rows", table->name);
    }
    table->separator = separators[choice];
    const bool decimal_commas = read_numbers(table);
    const bool several = table->rows[table->count / 2].count > 1;
    es_text_append(table->form, sizeof table->form, "text %s%s%s",
                   several ? "with " : "in one column", several ? separator_names[choice] : "",
                   decimal_commas ? " (decimal commas)" : "");
    return true;
}
