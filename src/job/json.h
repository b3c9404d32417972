/* Building JSON, for the job file and for --json. */
#pragma once

#include <jansson.h>

#include "base/arena.h"

/* Members of a JSON object. A number that is not finite becomes null, and text is cleaned, line by
 * line. */
void es_put_number(json_t *object, const char *key, double value);
void es_put_count(json_t *object, const char *key, size_t value);
void es_put_flag(json_t *object, const char *key, bool value);
void es_put_text(json_t *object, const char *key, const char *text);
void es_put_numbers(json_t *object, const char *key, const double *values, size_t count);
void es_put_counts(json_t *object, const char *key, const size_t *values, size_t count);
void es_add_text(json_t *list, const char *text);
/* These add an empty one and return it. */
json_t *es_put_object(json_t *object, const char *key);
json_t *es_put_list(json_t *object, const char *key);
json_t *es_add_object(json_t *list);

/* Hands a value, or NULL, to the arena. */
json_t *es_json_keep(es_arena *arena, json_t *value);

/* As es_text_clean, in place, but the ends of lines are kept. */
void es_clean_lines(char *text);
