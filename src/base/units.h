/* Numbers and units as text. Everything past this point is SI. */
#pragma once

#include "base/error.h"

/* Angles without a unit that go beyond this, a little over a turn, are in degrees. */
#define ES_MOST_RADIANS 7.0

typedef enum {
    ES_LENGTH,
    ES_FIELD, /* proton frequencies count as fields */
    ES_VOLUME,
    ES_ANGLE,
    ES_FRACTION,
    ES_CURRENT,
    ES_FIELD_STRENGTH,
    ES_DENSITY,
    ES_FORCE,
    ES_FORCE_DENSITY, /* per volume of a piece */
} es_dimension;

typedef struct {
    const char *name;
    es_dimension dimension;
    double si;
} es_unit;

/* The unit of that name or alias, in any case, or NULL. */
const es_unit *es_unit_find(const char *name, es_dimension dimension);

/* The usual units of a dimension, for a message: "m, cm or mm". */
const char *es_unit_choices(es_dimension dimension);

/* Reads a finite decimal number with a point, whatever the locale, after any blanks. Returns the
 * text after it, or NULL if there is no number. */
const char *es_scan_number(const char *text, double *value);

/* The same, when the number must be the whole text. */
bool es_parse_number(const char *text, double *value);

/* "200mm" or "0.5 T". The message gives the cause, and the caller puts the place before it. */
bool es_parse_quantity(const char *text, es_dimension dimension, double *si, es_error *error);
