#include "command/words.h"

#include <stdlib.h>
#include <string.h>

/* Word processors put these in the place of plain quotes and spaces. */
#define LEFT_QUOTE "\xE2\x80\x9C"
#define RIGHT_QUOTE "\xE2\x80\x9D"
#define HARD_SPACE "\xC2\xA0"

static size_t starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? strlen(prefix) : 0;
}

static size_t blank_length(const char *text) {
    return *text && strchr(ES_BLANKS, *text) ? 1 : starts_with(text, HARD_SPACE);
}

/* Copies up to `closing`, and returns the text after it, or NULL if it never comes. */
static const char *copy_quoted(const char *text, const char *closing, char **out) {
    while (*text && !starts_with(text, closing)) {
        text += closing[0] == '"' && text[0] == '\\' && (text[1] == '"' || text[1] == '\\');
        *(*out)++ = *text++;
    }
    return *text ? text + strlen(closing) : NULL;
}

static const char *copy_word(const char *text, char **out, char *open_quote) {
    while (*text && !blank_length(text)) {
        const size_t curly = starts_with(text, LEFT_QUOTE);
        if (curly || *text == '"' || *text == '\'') {
            const char *closing = curly ? RIGHT_QUOTE : *text == '"' ? "\"" : "'";
            const char *after = copy_quoted(text + strlen(closing), closing, out);
            if (!after) {
                *open_quote = *text == '\'' ? '\'' : '"';
                return text + strlen(text);
            }
            text = after;
        } else {
            text += text[0] == '\\' && text[1];
            *(*out)++ = *text++;
        }
    }
    return text;
}

bool es_split_words(es_arena *arena, const char *line, es_words *words, es_error *error) {
    const size_t length = strlen(line);
    const char *home = getenv("HOME");
    char *out = ES_NEW(arena, char, length + 1);
    *words = (es_words){.words = ES_NEW(arena, const char *, length / 2 + 3)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (const char *text = line; *text && *text != '#';) {
        if (blank_length(text)) {
            text += blank_length(text);
            continue;
        }
        const char *word = out;
        const bool at_home = home && starts_with(text, "~/");
        words->last_start = (size_t)(text - line);
        text = copy_word(text, &out, &words->open_quote);
        *out++ = '\0';
        words->last_open = *text == '\0';
        words->words[words->count++] =
            at_home ? es_arena_printf(arena, "%s%s", home, word + 1) : word;
    }
    return es_arena_ok(arena, error);
}

void es_write_word(FILE *out, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-_.,/:=%";
    if (word[0] && word[strspn(word, plain)] == '\0') {
        fprintf(out, " %s", word);
        return;
    }
    fputs(" \"", out);
    for (; *word; word++) {
        fprintf(out, *word == '"' || *word == '\\' ? "\\%c" : "%c", *word);
    }
    fputc('"', out);
}
