/* Text that came from users, made safe for where it is going. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Copies what fits, in whole characters. Controls, direction overrides and bad UTF-8 become '?',
 * and tabs become spaces. `out` may be `text`. */
void es_text_clean(char *out, size_t size, const char *text);

/* Appends to the string in `out`, cutting it short at `size`. */
void es_text_append(char *out, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* In characters of UTF-8. */
size_t es_text_length(const char *text);

/* These ignore the case of A to Z in every locale. strcasecmp does not: a Turkish I is no i. */
char es_lower(char letter);
bool es_same_word(const char *a, const char *b);
bool es_starts_with_word(const char *text, const char *start);
/* NULL if it is not there. */
const char *es_find_word(const char *text, const char *word);

/* For a program: takes the user's character set, but never a locale in which I is no i. */
void es_use_terminal_locale(void);

/* The candidate that `word` is a likely misspelling of, or NULL. */
const char *es_text_nearest(const char *word, const char *const candidates[], size_t count);

/* Writes one CSV cell that a spreadsheet takes as text: quoted if need be, and with a leading
 * apostrophe if it would otherwise be a formula. */
void es_csv_write_text(FILE *out, const char *text);
