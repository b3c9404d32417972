#include "base/text.h"

#include <ctype.h>
#include <langinfo.h>
#include <locale.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/numeric.h"

/* The length of the character at `text` if it is valid UTF-8 and harmless, else 0. */
static size_t printable_length(const unsigned char *text) {
    static const uint32_t least[] = {0, 0x20, 0xA0, 0x800, 0x10000};
    const size_t length = text[0] < 0x7F   ? 1
                          : text[0] < 0xC2 ? 0
                          : text[0] < 0xE0 ? 2
                          : text[0] < 0xF0 ? 3
                          : text[0] < 0xF5 ? 4
                                           : 0;
    uint32_t code = length == 1 ? text[0] : text[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    const bool unassignable =
        code > 0x10FFFF || (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
    return code < least[length] || surrogate || reorders || unassignable ? 0 : length;
}

void es_text_clean(char *out, size_t size, const char *text) {
    size_t used = 0;
    while (*text) {
        const size_t length = printable_length((const unsigned char *)text);
        const size_t step = es_max_size(length, 1);
        if (used + step >= size) {
            break;
        }
        if (length) {
            memmove(out + used, text, length);
        } else {
            out[used] = *text == '\t' ? ' ' : '?';
        }
        used += step;
        text += step;
    }
    out[used] = '\0';
}

void es_text_append(char *out, size_t size, const char *format, ...) {
    const size_t used = strlen(out);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out + used, size - used, format, arguments);
    va_end(arguments);
}

size_t es_text_length(const char *text) {
    size_t length = 0;
    for (; *text; text++) {
        length += (*text & 0xC0) != 0x80;
    }
    return length;
}

char es_lower(char letter) {
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

bool es_starts_with_word(const char *text, const char *start) {
    while (*start && es_lower(*text) == es_lower(*start)) {
        text++;
        start++;
    }
    return *start == '\0';
}

bool es_same_word(const char *a, const char *b) {
    return es_starts_with_word(a, b) && a[strlen(b)] == '\0';
}

const char *es_find_word(const char *text, const char *word) {
    for (; *text; text++) {
        if (es_starts_with_word(text, word)) {
            return text;
        }
    }
    return NULL;
}

void es_use_terminal_locale(void) {
    setlocale(LC_CTYPE, "");
    if (tolower('I') != 'i') {
        const bool unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
        if (!unicode || !setlocale(LC_CTYPE, "C.UTF-8")) {
            setlocale(LC_CTYPE, "C");
        }
    }
}

enum {
    LONGEST_WORD = 40
};

static bool same_letter(char a, char b) {
    return es_lower(a) == es_lower(b);
}

/* Insertions, deletions, substitutions and swaps of neighbours, ignoring case. */
static size_t edit_distance(const char *a, const char *b) {
    const size_t rows = strnlen(a, LONGEST_WORD), columns = strnlen(b, LONGEST_WORD);
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = es_min_size(es_min_size(cost[i - 1][j], cost[i][j - 1]) + 1,
                                     cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                cost[i][j] = es_min_size(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

const char *es_text_nearest(const char *word, const char *const candidates[], size_t count) {
    const char *nearest = NULL;
    size_t best = 2 + strnlen(word, LONGEST_WORD) / 4;
    for (size_t i = 0; i < count; i++) {
        const size_t distance = edit_distance(word, candidates[i]);
        if (distance < best) {
            best = distance;
            nearest = candidates[i];
        }
    }
    return nearest;
}

void es_csv_write_text(FILE *out, const char *text) {
    const char first = text[strspn(text, " \t\r\n")];
    const bool formula = first && strchr("=+-@", first);
    const bool quoted = formula || strpbrk(text, ",;\"");
    fputs(formula ? "\"'" : quoted ? "\"" : "", out);
    while (*text) {
        const size_t length = printable_length((const unsigned char *)text);
        if (*text == '"') {
            fputc('"', out);
        }
        fwrite(length ? text : "?", 1, es_max_size(length, 1), out);
        text += es_max_size(length, 1);
    }
    fputs(quoted ? "\"" : "", out);
}
