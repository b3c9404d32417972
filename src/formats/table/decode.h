/* Text as people save it, made into the one form that the parsers read. */
#pragma once

#include "base/file.h"

/* Stands for characters of a legacy code page that is plainly not the Western one. */
#define ES_UNKNOWN_CHARACTER "\xEF\xBF\xBD"

/* A copy in UTF-8 with \n line ends and no byte-order mark. Takes UTF-8, UTF-16 and UTF-32, and
 * reads other bytes as Windows-1252. Typographic spaces and minus signs, and full-width forms,
 * become their ASCII equals. Refuses what is not text. */
bool es_decode_text(es_arena *arena, const char *name, es_bytes bytes, char **text,
                    es_error *error);

/* The same for a script, whose notes must come through as they were typed: their lines keep every
 * character, and a legacy code page that is not plainly the Western one is refused. */
bool es_decode_prose(es_arena *arena, const char *name, es_bytes bytes, char **text,
                     es_error *error);

/* Cuts the next line off `*rest`, in place. NULL after the last. */
char *es_next_line(char **rest);

/* Cuts blanks off both ends, in place. */
char *es_trim(char *text);

/* Where `word` is among `words`, in any case; `count` if nowhere. */
size_t es_word_index(const char *word, const char *const words[], size_t count);

bool es_starts_with(es_bytes bytes, const char *mark, size_t length);
