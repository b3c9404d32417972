#include "job/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

void es_put_number(json_t *object, const char *key, double value) {
    json_object_set_new(object, key, number_or_null(value));
}

void es_put_count(json_t *object, const char *key, size_t value) {
    json_object_set_new(object, key, json_integer((json_int_t)value));
}

void es_put_flag(json_t *object, const char *key, bool value) {
    json_object_set_new(object, key, json_boolean(value));
}

void es_clean_lines(char *text) {
    char *out = text;
    for (char *rest = text; rest;) {
        const char *line = strsep(&rest, "\n");
        es_text_clean(out, strlen(line) + 1, line);
        out += strlen(out);
        if (rest) {
            *out++ = '\n';
        }
    }
}

static json_t *clean_string(const char *text) {
    char *clean = strdup(text);
    if (!clean) {
        return NULL;
    }
    es_clean_lines(clean);
    json_t *string = json_string(clean);
    free(clean);
    return string;
}

void es_put_text(json_t *object, const char *key, const char *text) {
    json_object_set_new(object, key, clean_string(text));
}

void es_add_text(json_t *list, const char *text) {
    json_array_append_new(list, clean_string(text));
}

void es_put_numbers(json_t *object, const char *key, const double *values, size_t count) {
    json_t *list = es_put_list(object, key);
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, number_or_null(values[i]));
    }
}

void es_put_counts(json_t *object, const char *key, const size_t *values, size_t count) {
    json_t *list = es_put_list(object, key);
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, json_integer((json_int_t)values[i]));
    }
}

json_t *es_put_object(json_t *object, const char *key) {
    json_t *member = json_object();
    return json_object_set_new(object, key, member) == 0 ? member : NULL;
}

json_t *es_put_list(json_t *object, const char *key) {
    json_t *member = json_array();
    return json_object_set_new(object, key, member) == 0 ? member : NULL;
}

json_t *es_add_object(json_t *list) {
    json_t *item = json_object();
    return json_array_append_new(list, item) == 0 ? item : NULL;
}

static void release(void *value) {
    json_decref(value);
}

json_t *es_json_keep(es_arena *arena, json_t *value) {
    return es_arena_defer(arena, release, value) ? value : NULL;
}
