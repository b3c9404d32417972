/* Text as people save it, made into the one form that the parsers read. */
#pragma once

#include "base/file.h"

/* A copy in UTF-8 with \n line ends and no byte-order mark. Takes UTF-8, UTF-16 and UTF-32, and
 * reads anything else as Windows-1252. Refuses what is not text. */
bool es_decode_text(es_arena *arena, const char *name, es_bytes bytes, char **text,
                    es_error *error);

/* Cuts the next line off `*rest`, in place. NULL after the last. */
char *es_next_line(char **rest);

/* Cuts blanks off both ends, in place. */
char *es_trim(char *text);
