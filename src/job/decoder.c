#include "job/decoder.h"

#include <string.h>

#include "base/text.h"

bool es_expect(es_decoder *d, bool holds, const char *what) {
    if (!holds && !d->fault) {
        d->fault = what;
    }
    return holds;
}

size_t es_count_of(es_decoder *d, const json_t *value, size_t most, const char *what) {
    const json_int_t count = json_integer_value(value);
    return es_expect(d, json_is_integer(value) && (size_t)count <= most, what) ? (size_t)count : 0;
}

size_t es_get_count(es_decoder *d, const json_t *object, const char *key, size_t most) {
    return es_count_of(d, json_object_get(object, key), most, key);
}

double es_get_number(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

double es_get_amount(es_decoder *d, const json_t *object, const char *key) {
    const double amount = es_get_number(object, key);
    return es_expect(d, amount >= 0, key) ? amount : 0;
}

bool es_get_flag(es_decoder *d, const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return es_expect(d, json_is_boolean(value), key) && json_is_true(value);
}

const char *es_peek_text(es_decoder *d, const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return es_expect(d, text != NULL, key) ? text : "";
}

const char *es_keep_line(es_decoder *d, const char *text) {
    char *copy = es_arena_printf(d->arena, "%s", text);
    if (copy) {
        es_text_clean(copy, strlen(copy) + 1, copy);
    }
    return copy;
}

const char *es_get_line(es_decoder *d, const json_t *object, const char *key) {
    return es_keep_line(d, es_peek_text(d, object, key));
}
