/* Checked values out of a stored record's JSON. */
#pragma once

#include "job/record.h"

/* Reading goes on past a fault, with harmless values, and the first fault is reported. */
typedef struct {
    es_arena *arena;
    const es_record *record;
    const es_magnet *magnet;
    const char *fault;
} es_decoder;

bool es_expect(es_decoder *d, bool holds, const char *what);
size_t es_count_of(es_decoder *d, const json_t *value, size_t most, const char *what);
size_t es_get_count(es_decoder *d, const json_t *object, const char *key, size_t most);
double es_get_number(const json_t *object, const char *key);
double es_get_amount(es_decoder *d, const json_t *object, const char *key);
bool es_get_flag(es_decoder *d, const json_t *object, const char *key);
const char *es_peek_text(es_decoder *d, const json_t *object, const char *key);
const char *es_keep_line(es_decoder *d, const char *text);
const char *es_get_line(es_decoder *d, const json_t *object, const char *key);
