/* INI text as sections of entries that know their lines, and their values as checked numbers. */
#pragma once

#include "base/file.h"
#include "base/units.h"

typedef struct {
    const char *file, *key, *value; /* the key in lower case, with hyphens between words */
    size_t line;
} es_entry;

typedef struct {
    const char *file;
    const char *kind, *name; /* of [piece cube]: "piece" and "cube". The name may be empty. */
    size_t line;
    es_entry *entries;
    size_t count;
} es_section;

typedef struct {
    es_section *sections;
    size_t count;
} es_ini;

/* An indented line without '=' continues the value before it. Refuses a key given twice. */
bool es_ini_parse(es_arena *arena, const char *file, es_bytes bytes, es_ini *ini, es_error *error);

/* NULL if there is none. */
const es_section *es_ini_section(const es_ini *ini, const char *kind);
const es_entry *es_section_entry(const es_section *section, const char *key);

/* Refuses any other key, and suggests the near one. */
bool es_section_allow(const es_section *section, const char *const keys[], size_t count,
                      es_error *error);
/* Refuses a section without the key; `example` is a value for the message. */
bool es_section_need(const es_section *section, const char *key, const char *example,
                     es_error *error);

/* Sets `file:line: "key = value" cause`, and is false. */
#define es_entry_fail(entry, error, ...)                                                           \
    (es_entry_error((entry), (error), __VA_ARGS__), es_failed())
void es_entry_error(const es_entry *entry, es_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* What a quantity may be: between `low` and `high` of the unit, whose name is "mm", say. */
typedef struct {
    es_dimension dimension;
    double low, high;
    const char *unit;
} es_measure;

/* A number with a decimal point or a plain decimal comma, and the trimmed text after it. */
bool es_entry_number(const es_entry *entry, const char *text, double *value, const char **rest,
                     es_error *error);
/* `text` is the entry's value or a part of it. */
bool es_entry_quantity(const es_entry *entry, const char *text, es_measure measure, double *si,
                       es_error *error);

/* These leave the result alone if the key is absent. */
bool es_section_quantity(const es_section *section, const char *key, es_measure measure, double *si,
                         es_error *error);
bool es_section_count(const es_section *section, const char *key, size_t low, size_t high,
                      size_t *count, es_error *error);
bool es_section_choice(const es_section *section, const char *key, const char *const choices[],
                       size_t count, size_t *choice, es_error *error);
