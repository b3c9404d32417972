#include "base/units.h"

#include <langinfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/numeric.h"
#include "base/text.h"

#define BLANKS " \t"
#define DIGITS "0123456789"

static const es_unit units[] = {
    {"m", ES_LENGTH, 1},
    {"cm", ES_LENGTH, 1e-2},
    {"mm", ES_LENGTH, 1e-3},
    {"um", ES_LENGTH, 1e-6},
    {"in", ES_LENGTH, 0.0254},
    {"T", ES_FIELD, 1},
    {"mT", ES_FIELD, 1e-3},
    {"uT", ES_FIELD, 1e-6},
    {"nT", ES_FIELD, 1e-9},
    {"kG", ES_FIELD, 0.1},
    {"G", ES_FIELD, 1e-4},
    {"mG", ES_FIELD, 1e-7},
    {"MHz", ES_FIELD, 1e6 / ES_PROTON_HZ_PER_T},
    {"kHz", ES_FIELD, 1e3 / ES_PROTON_HZ_PER_T},
    {"Hz", ES_FIELD, 1 / ES_PROTON_HZ_PER_T},
    {"rad/s", ES_FIELD, 1 / (2 * M_PI * ES_PROTON_HZ_PER_T)},
    {"m3", ES_VOLUME, 1},
    {"cm3", ES_VOLUME, 1e-6},
    {"mm3", ES_VOLUME, 1e-9},
    {"deg", ES_ANGLE, M_PI / 180},
    {"rad", ES_ANGLE, 1},
    {"%", ES_FRACTION, 1e-2},
    {"ppm", ES_FRACTION, ES_PPM},
    {"A", ES_CURRENT, 1},
    {"mA", ES_CURRENT, 1e-3},
    {"A/m", ES_FIELD_STRENGTH, 1},
    {"kA/m", ES_FIELD_STRENGTH, 1e3},
    {"kg/m3", ES_DENSITY, 1},
    {"g/cm3", ES_DENSITY, 1e3},
    {"N", ES_FORCE, 1},
    {"kN", ES_FORCE, 1e3},
    {"N/m3", ES_FORCE_DENSITY, 1},
    {"kN/m3", ES_FORCE_DENSITY, 1e3},
    {"N/cm3", ES_FORCE_DENSITY, 1e6},
    {"N/mm3", ES_FORCE_DENSITY, 1e9},
};

static const struct {
    const char *alias, *name;
} aliases[] = {
    {"µT", "uT"},      {"μT", "uT"},         {"µm", "um"},         {"μm", "um"},
    {"tesla", "T"},    {"millitesla", "mT"}, {"microtesla", "uT"}, {"gauss", "G"},
    {"Gs", "G"},       {"milligauss", "mG"}, {"metre", "m"},       {"meter", "m"},
    {"metres", "m"},   {"meters", "m"},      {"inch", "in"},       {"cc", "cm3"},
    {"cm³", "cm3"},    {"cm^3", "cm3"},      {"mm³", "mm3"},       {"mm^3", "mm3"},
    {"°", "deg"},      {"degrees", "deg"},   {"degree", "deg"},    {"radians", "rad"},
    {"radian", "rad"}, {"N/cm³", "N/cm3"},   {"N/cm^3", "N/cm3"},  {"N/cc", "N/cm3"},
    {"N/m³", "N/m3"},  {"N/m^3", "N/m3"},    {"newton", "N"},      {"kgauss", "kG"},
    {"mtesla", "mT"},  {"micron", "um"},
};

const es_unit *es_unit_find(const char *name, es_dimension dimension) {
    for (size_t i = 0; i < ES_COUNT(aliases); i++) {
        if (es_same_word(name, aliases[i].alias)) {
            name = aliases[i].name;
            break;
        }
    }
    for (size_t i = 0; i < ES_COUNT(units); i++) {
        if (units[i].dimension == dimension && es_same_word(name, units[i].name)) {
            return &units[i];
        }
    }
    return NULL;
}

const char *es_unit_choices(es_dimension dimension) {
    static const char *const choices[] = {
        [ES_LENGTH] = "m, cm or mm",
        [ES_FIELD] = "T, mT, uT, G, mG, MHz, kHz or Hz",
        [ES_VOLUME] = "cm3 or mm3",
        [ES_ANGLE] = "deg or rad",
        [ES_FRACTION] = "% or ppm",
        [ES_CURRENT] = "A or mA",
        [ES_FIELD_STRENGTH] = "A/m or kA/m",
        [ES_DENSITY] = "kg/m3 or g/cm3",
        [ES_FORCE] = "N or kN",
        [ES_FORCE_DENSITY] = "N/cm3 or N/m3",
    };
    return choices[dimension];
}

const char *es_scan_number(const char *text, double *value) {
    text += strspn(text, BLANKS);
    const char *digits = text + (*text == '+' || *text == '-');
    const char *point = digits + strspn(digits, DIGITS);
    const char *fraction = point + (*point == '.');
    const char *end = fraction + strspn(fraction, DIGITS);
    if (point == digits && end == fraction) {
        return NULL;
    }
    if (*end == 'e' || *end == 'E') {
        const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
        const size_t length = strspn(exponent, DIGITS);
        end = length ? exponent + length : end;
    }
    char local[128];
    if (end - text > 100) {
        return NULL;
    }
    /* A program that uses the library may have set a locale with a decimal comma. */
    char *next = mempcpy(local, text, (size_t)(point - text));
    const char *radix = nl_langinfo(RADIXCHAR);
    next = mempcpy(next, radix, strnlen(radix, 8));
    *(char *)mempcpy(next, fraction, (size_t)(end - fraction)) = '\0';
    *value = strtod(local, NULL);
    return isfinite(*value) ? end : NULL;
}

bool es_parse_number(const char *text, double *value) {
    const char *rest = es_scan_number(text, value);
    return rest && rest[strspn(rest, BLANKS)] == '\0';
}

bool es_parse_quantity(const char *text, es_dimension dimension, double *si, es_error *error) {
    double value = 0;
    const char *rest = es_scan_number(text, &value);
    if (!rest) {
        return es_fail(error, "\"%s\" does not start with a number", text);
    }
    rest += strspn(rest, BLANKS);
    if (*rest == '\0') {
        return es_fail(error, "\"%s\" needs a unit: %s", text, es_unit_choices(dimension));
    }
    if (*rest == ',') {
        return es_fail(error, "\"%s\" has a comma; write the number with a decimal point", text);
    }
    const es_unit *unit = es_unit_find(rest, dimension);
    if (!unit || !isfinite(value * unit->si)) {
        return es_fail(error, "\"%s\" is not in a known unit: %s", text,
                       es_unit_choices(dimension));
    }
    *si = value * unit->si;
    return true;
}
