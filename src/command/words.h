/* Lines as words, quoted as in the shell. Nothing is expanded but a leading ~/. */
#pragma once

#include <stdio.h>

#include "base/arena.h"

#define ES_BLANKS " \t\r\n"

typedef struct {
    const char **words; /* has room for three at least */
    size_t count;
    size_t last_start; /* the byte where the last word starts */
    bool last_open;    /* the line ends within that word */
    char open_quote;   /* one that is never closed, or 0 */
} es_words;

/* A # that starts a word starts a comment. */
bool es_split_words(es_arena *arena, const char *line, es_words *words, es_error *error);

/* Writes a space, and the word so that it is read back as it is. */
void es_write_word(FILE *out, const char *word);
