#include "formats/table/number.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/arena.h"

#define DIGITS "0123456789"

enum {
    LONGEST = 100,
};

const es_unit *es_any_unit(const char *name) {
    static const es_dimension dimensions[] = {ES_LENGTH, ES_FIELD, ES_ANGLE, ES_FRACTION};
    const es_unit *unit = NULL;
    for (size_t i = 0; !unit && name[0] && i < ES_COUNT(dimensions); i++) {
        unit = es_unit_find(name, dimensions[i]);
    }
    return unit;
}

/* The length of the text up to its last digit and any marks after it. */
static size_t numeral_length(const char *text) {
    size_t length = strlen(text);
    while (length > 0 && !isdigit((unsigned char)text[length - 1])) {
        length--;
    }
    return length ? length + strspn(text + length, ".)-") : 0;
}

const es_unit *es_number_unit(const char *text) {
    const char *rest = text + numeral_length(text);
    return rest == text ? NULL : es_any_unit(rest + strspn(rest, " "));
}

/* Copies the digits before the decimal mark, without well-formed marks of thousands. */
static const char *copy_whole_part(const char *text, char mark, char **out) {
    const size_t lead = strspn(text, DIGITS);
    const bool groupable = lead >= 1 && lead <= 3 && text[0] != '0';
    *out = mempcpy(*out, text, lead);
    text += lead;
    const char gap = *text;
    while (groupable && gap && gap != mark && strchr(".,' ", gap) && *text == gap &&
           strspn(text + 1, DIGITS) == 3) {
        *out = mempcpy(*out, text + 1, 3);
        text += 4;
    }
    return text;
}

double es_number_with_mark(const char *text, char mark) {
    char copy[LONGEST + 1] = "", plain[LONGEST + 1] = "", *out = plain;
    size_t length = numeral_length(text);
    if (length == 0 || length > LONGEST || !strchr(DIGITS "+-(.,", text[0]) ||
        (text[length] && !es_number_unit(text))) {
        return NAN;
    }
    memcpy(copy, text, length);
    const bool bracketed = copy[0] == '(' && copy[length - 1] == ')';
    const bool trailing = copy[length - 1] == '-' && isdigit((unsigned char)copy[0]);
    copy[length - (bracketed || trailing)] = '\0';
    const char *rest =
        copy_whole_part(copy + (bracketed || copy[0] == '-' || copy[0] == '+'), mark, &out);
    if (*rest && *rest != mark && !strchr("eEdD", *rest)) {
        return NAN;
    }
    for (; *rest; rest++) {
        *out++ = (char)(*rest == mark                          ? '.'
                        : *rest == '.'                         ? '?'
                        : tolower((unsigned char)*rest) == 'd' ? 'e'
                                                               : *rest);
    }
    double value = 0;
    return !es_parse_number(plain, &value)           ? NAN
           : bracketed || trailing || copy[0] == '-' ? -value
                                                     : value;
}

double es_number_of(const char *text) {
    const char *point = strrchr(text, '.'), *comma = strrchr(text, ',');
    const bool commas = comma && (!point || comma > point);
    const double value = es_number_with_mark(text, commas ? ',' : '.');
    return isnan(value) && (point || comma) ? es_number_with_mark(text, commas ? '.' : ',') : value;
}
