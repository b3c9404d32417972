/* What instruments and people write above a table: the centre, the axes, units, a frequency. */
#include "formats/map/scan.h"

#include <string.h>

#include "base/text.h"
#include "formats/table/number.h"

enum {
    MOST_NUMBERS = 8,
};

typedef struct {
    double numbers[MOST_NUMBERS];
    size_t count;
    es_units after_number, alone; /* units that follow a number, and units that do not */
    bool mixed;                   /* two different units of a dimension stand alone */
} facts;

static void note_unit(facts *found, const es_unit *unit, bool after_number) {
    if (!unit || unit->dimension == ES_FRACTION) {
        return;
    }
    const es_unit **slot =
        &(after_number ? &found->after_number : &found->alone)->of[unit->dimension];
    found->mixed = found->mixed || (!after_number && *slot && *slot != unit);
    *slot = unit;
}

/* A comma is a decimal one only if it is the single comma of a word, and is within it. */
static void part_words_at_commas(char *text) {
    for (char *word = text; *(word += strspn(word, " ")); word += strcspn(word, " ")) {
        size_t length = strcspn(word, " "), commas = 0;
        for (size_t i = 0; i + 1 < length; i++) {
            commas += word[i] == ',';
        }
        for (size_t i = 0; i < length; i++) {
            word[i] = (char)(word[i] == ',' && (commas > 1 || i + 1 == length) ? ';' : word[i]);
        }
    }
}

static facts gather(const char *text) {
    char copy[256], *rest = copy;
    snprintf(copy, sizeof copy, "%s", text);
    part_words_at_commas(copy);
    facts found = {0};
    bool after_number = false;
    for (const char *word; (word = strsep(&rest, " \t;:=()[]"));) {
        const double number = es_number_of(word);
        if (!isnan(number) && fabs(number) < 1e12) {
            found.numbers[found.count++ % MOST_NUMBERS] = number;
            note_unit(&found, es_number_unit(word), true);
        } else if (strcmp(word, "in") != 0 && (strlen(word) != 1 || strchr("TGm", word[0]))) {
            note_unit(&found, es_any_unit(word), after_number);
        }
        after_number = word[0] ? !isnan(number) : after_number;
    }
    return found;
}

static const char *find_any(const char *text, const char *const words[], size_t count) {
    const char *found = NULL;
    for (size_t i = 0; !found && i < count; i++) {
        found = es_find_word(text, words[i]);
    }
    return found;
}

static void read_centre(const char *text, size_t line, es_remarks *remarks) {
    static const char *const words[] = {"center", "centre",         "origin", "f0",
                                        "larmor", "reference freq", "carrier"};
    const char *start = find_any(text, words, ES_COUNT(words));
    const facts found = gather(start ? start : "");
    const es_unit *field = found.after_number.of[ES_FIELD] ? found.after_number.of[ES_FIELD]
                                                           : found.alone.of[ES_FIELD];
    if (field && found.count == 1 && found.numbers[0] > 0) {
        remarks->centre_field = found.numbers[0] * field->si;
    } else if (!field && found.count == 3 && find_any(text, words, 3) && !remarks->centre_line) {
        remarks->centre_line = line;
        remarks->centre = (es_vec3){found.numbers[0], found.numbers[1], found.numbers[2]};
        remarks->centre_unit = found.after_number.of[ES_LENGTH] ? found.after_number.of[ES_LENGTH]
                                                                : found.alone.of[ES_LENGTH];
    }
}

static void read_axes(const char *text, size_t line, es_remarks *remarks) {
    static const char *const words[] = {"axes",  "euler", "orientation",
                                        " axis", "-axis", "coordinate system"};
    const char *start = find_any(text, words, ES_COUNT(words));
    if (!start || remarks->turned) {
        return;
    }
    const facts found = gather(start);
    const es_unit *unit = found.after_number.of[ES_ANGLE];
    const bool angles =
        found.count == 3 && (unit || es_find_word(text, "alpha") || es_find_word(text, "euler"));
    for (size_t i = 0; angles && i < 3; i++) {
        remarks->turned = remarks->turned || found.numbers[i] != 0;
    }
    if (remarks->turned || !angles) {
        remarks->axes_line = line;
        snprintf(remarks->axes_text, sizeof remarks->axes_text, "%s", text);
    }
}

static void read_units(const char *text, es_remarks *remarks) {
    const facts found = gather(es_find_word(text, "unit") || strstr(text, " in ") ? text : "");
    for (size_t i = 0; !found.mixed && i < ES_FRACTION; i++) {
        remarks->units.of[i] = remarks->units.of[i] ? remarks->units.of[i] : found.alone.of[i];
    }
}

void es_read_remarks(const es_input_table *table, size_t preamble, es_remarks *remarks) {
    for (size_t i = 0; i < table->count; i++) {
        char text[256];
        if (i >= preamble && !table->rows[i].comment) {
            continue;
        }
        es_row_text(&table->rows[i], text, sizeof text);
        /* The name of a file can hold any word. */
        if (!es_starts_with_word(text, "path") && !es_starts_with_word(text, "file")) {
            read_centre(text, table->rows[i].line, remarks);
            read_axes(text, table->rows[i].line, remarks);
            read_units(text, remarks);
        }
    }
}
