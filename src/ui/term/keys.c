#include "ui/term/keys.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "ui/term/utf8.h"

enum {
    LONGEST_SEQUENCE = 48,
    /* xterm's numbers for the mouse. */
    LEFT_BUTTON = 0,
    WHEEL_UP = 64,
    WHEEL_DOWN = 65,
    OLD_MOUSE_LENGTH = 6,
    OLD_MOUSE_OFFSET = 32,
};

/* What follows "Esc [" or "Esc O", as xterm, rxvt, the Linux console and the VT100 send it. */
static const struct {
    const char *tail;
    uint32_t code;
} sequences[] = {
    {"A", ES_KEY_UP},
    {"B", ES_KEY_DOWN},
    {"C", ES_KEY_RIGHT},
    {"D", ES_KEY_LEFT},
    {"1;2A", ES_KEY_SHIFT_UP},
    {"1;2B", ES_KEY_SHIFT_DOWN},
    {"1;2C", ES_KEY_SHIFT_RIGHT},
    {"1;2D", ES_KEY_SHIFT_LEFT},
    {"1;5A", ES_KEY_SHIFT_UP},
    {"1;5B", ES_KEY_SHIFT_DOWN},
    {"1;5C", ES_KEY_SHIFT_RIGHT},
    {"1;5D", ES_KEY_SHIFT_LEFT},
    {"a", ES_KEY_SHIFT_UP},
    {"b", ES_KEY_SHIFT_DOWN},
    {"c", ES_KEY_SHIFT_RIGHT},
    {"d", ES_KEY_SHIFT_LEFT},
    {"H", ES_KEY_HOME},
    {"1~", ES_KEY_HOME},
    {"7~", ES_KEY_HOME},
    {"F", ES_KEY_END},
    {"4~", ES_KEY_END},
    {"8~", ES_KEY_END},
    {"5~", ES_KEY_PAGE_UP},
    {"6~", ES_KEY_PAGE_DOWN},
    {"3~", ES_KEY_DELETE},
    {"Z", ES_KEY_BACK_TAB},
    {"P", ES_KEY_F1},
    {"11~", ES_KEY_F1},
    {"[A", ES_KEY_F1},
    {"200~", ES_KEY_PASTE_BEGIN},
    {"201~", ES_KEY_PASTE_END},
};

static uint32_t sequence_code(const char *text) {
    const char last = text[2];
    /* The keypad in application mode sends its own characters, moved up by 64. */
    if (text[1] == 'O' && (last == 'M' || (last >= 'j' && last <= 'y'))) {
        return (uint32_t)last - 64;
    }
    for (size_t i = 0; i < ES_COUNT(sequences); i++) {
        if (strcmp(text + 2, sequences[i].tail) == 0) {
            return sequences[i].code;
        }
    }
    return ES_KEY_NONE;
}

/* "Esc ] 11;rgb:RRRR/GGGG/BBBB", with one to four digits a colour. */
static uint32_t background_code(const char *text) {
    static const double weights[] = {0.30, 0.59, 0.11};
    const char *at = strchr(text, ':');
    double lightness = 0;
    for (size_t i = 0; i < ES_COUNT(weights); i++) {
        char *end = NULL;
        const double level = at && *at ? (double)strtoul(at + 1, &end, 16) : 0;
        if (!end || end - at < 2 || end - at > 5) {
            return ES_KEY_NONE;
        }
        lightness += weights[i] * level / (double)(1U << 4 * (end - at - 1));
        at = end;
    }
    return lightness > 0.5 ? ES_KEY_LIGHT_BACKGROUND : ES_KEY_DARK_BACKGROUND;
}

/* Columns and rows count from 1. */
static es_key mouse_key(long button, long column, long row) {
    const uint32_t code = button == LEFT_BUTTON  ? ES_KEY_CLICK
                          : button == WHEEL_UP   ? ES_KEY_WHEEL_UP
                          : button == WHEEL_DOWN ? ES_KEY_WHEEL_DOWN
                                                 : ES_KEY_NONE;
    const bool placed = column >= 1 && column <= INT16_MAX && row >= 1 && row <= INT16_MAX;
    return placed ? (es_key){code, false, (int)column - 1, (int)row - 1} : (es_key){0};
}

/* "Esc [ < BUTTON ; COLUMN ; ROW M". A release ends in m, and is passed over. */
static es_key mouse_report(const char *text) {
    char *end = NULL;
    const long button = strtol(text + strlen("\033[<"), &end, 10);
    const long column = *end == ';' ? strtol(end + 1, &end, 10) : 0;
    const long row = *end == ';' ? strtol(end + 1, &end, 10) : 0;
    return *end == 'M' ? mouse_key(button, column, row) : (es_key){0};
}

/* Older terminals send "Esc [ M" and three bytes, which must not be taken for keys. */
static size_t decode_old_mouse(const char *bytes, size_t count, bool overdue, es_key *key) {
    if (count < OLD_MOUSE_LENGTH) {
        return overdue ? count : 0;
    }
    const unsigned char *values = (const unsigned char *)bytes + strlen("\033[M");
    *key = mouse_key(values[0] - OLD_MOUSE_OFFSET, values[1] - OLD_MOUSE_OFFSET,
                     values[2] - OLD_MOUSE_OFFSET);
    return OLD_MOUSE_LENGTH;
}

static es_key key_of_sequence(const char *text) {
    if (text[1] == '[' && text[2] == '<') {
        return mouse_report(text);
    }
    return (es_key){.code = text[1] == ']' ? background_code(text) : sequence_code(text)};
}

static bool ends_sequence(const char *text, size_t at) {
    if (text[1] == ']') {
        return text[at] == '\a' || text[at] == '\\';
    }
    return text[at] >= '@' && !(at == 2 && text[at] == '[');
}

static size_t decode_sequence(const char *bytes, size_t count, bool overdue, es_key *key) {
    char text[LONGEST_SEQUENCE + 1] = {bytes[0], bytes[1]};
    for (size_t at = 2; at < count && at < LONGEST_SEQUENCE; at++) {
        if (bytes[at] == ES_KEY_ESCAPE && text[1] != ']') {
            return at;
        }
        text[at] = bytes[at];
        if (ends_sequence(text, at)) {
            *key = key_of_sequence(text);
            return at + 1;
        }
    }
    return count >= LONGEST_SEQUENCE ? LONGEST_SEQUENCE : overdue ? count : 0;
}

static size_t decode_character(const char *bytes, size_t count, bool overdue, es_key *key) {
    const size_t length = es_utf8_length(bytes[0]);
    if (count < length && !overdue) {
        return 0;
    }
    char text[5] = "";
    memcpy(text, bytes, count < length ? count : length);
    const char *end = text;
    const uint32_t code = es_utf8_next(&end);
    const bool broken = code == '?' && bytes[0] != '?';
    key->code = broken         ? ES_KEY_NONE
                : code == '\n' ? ES_KEY_ENTER
                : code == '\b' ? ES_KEY_BACKSPACE
                               : code;
    return (size_t)(end - text);
}

size_t es_key_decode(const char *bytes, size_t count, bool overdue, es_key *key) {
    *key = (es_key){0};
    if (count == 0) {
        return 0;
    }
    if (bytes[0] != ES_KEY_ESCAPE) {
        return decode_character(bytes, count, overdue, key);
    }
    if (count == 1 && !overdue) {
        return 0;
    }
    if (count == 1 || bytes[1] == ES_KEY_ESCAPE) {
        key->code = ES_KEY_ESCAPE;
        return 1;
    }
    if (count > 2 && bytes[1] == '[' && bytes[2] == 'M') {
        return decode_old_mouse(bytes, count, overdue, key);
    }
    if (bytes[1] == '[' || bytes[1] == 'O' || bytes[1] == ']') {
        return decode_sequence(bytes, count, overdue, key);
    }
    const size_t length = decode_character(bytes + 1, count - 1, overdue, key);
    key->alt = true;
    return length ? length + 1 : 0;
}

void es_key_name(uint32_t code, char name[ES_KEY_NAME_SIZE]) {
    static const struct {
        uint32_t code;
        const char *name;
    } names[] = {
        {' ', "Space"},
        {ES_KEY_TAB, "Tab"},
        {ES_KEY_ENTER, "Enter"},
        {ES_KEY_ESCAPE, "Esc"},
        {ES_KEY_UP, "↑"},
        {ES_KEY_DOWN, "↓"},
        {ES_KEY_RIGHT, "→"},
        {ES_KEY_LEFT, "←"},
        {ES_KEY_HOME, "Home"},
        {ES_KEY_END, "End"},
        {ES_KEY_PAGE_UP, "PgUp"},
        {ES_KEY_PAGE_DOWN, "PgDn"},
        {ES_KEY_BACK_TAB, "S-Tab"},
        {ES_KEY_F1, "F1"},
        {ES_KEY_SHIFT_UP, "S-↑"},
        {ES_KEY_SHIFT_DOWN, "S-↓"},
        {ES_KEY_SHIFT_RIGHT, "S-→"},
        {ES_KEY_SHIFT_LEFT, "S-←"},
    };
    for (size_t i = 0; i < ES_COUNT(names); i++) {
        if (names[i].code == code) {
            snprintf(name, ES_KEY_NAME_SIZE, "%s", names[i].name);
            return;
        }
    }
    es_utf8_encode(code, name);
}
