/* UTF-8, whatever the locale. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The length of the character that this byte begins; 1 if it begins none. */
size_t es_utf8_length(char first);

/* Steps over one character. A broken one reads as '?'. */
uint32_t es_utf8_next(const char **text);

/* Writes the character and a NUL. */
void es_utf8_encode(uint32_t code, char out[5]);
