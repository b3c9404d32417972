#include "formats/table/heading.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/arena.h"
#include "base/text.h"
#include "formats/table/decode.h"
#include "formats/table/number.h"

enum {
    LONGEST = 96,
    MOST_WORDS = 8,
};

/* Names without their spaces and punctuation. The first of each is the one that messages use. */
static const char *const names[ES_COLUMN_ROLES][24] = {
    [ES_COLUMN_OTHER] = {"-"},
    [ES_COLUMN_X] = {"x", "xpos", "posx", "xcoord"},
    [ES_COLUMN_Y] = {"y", "ypos", "posy", "ycoord"},
    [ES_COLUMN_Z] = {"z", "zpos", "posz", "zcoord"},
    [ES_COLUMN_DX] = {"dx", "deltax", "Δx"},
    [ES_COLUMN_DY] = {"dy", "deltay", "Δy"},
    [ES_COLUMN_DZ] = {"dz", "deltaz", "Δz"},
    [ES_COLUMN_R] = {"r", "radius", "rho", "ρ"},
    [ES_COLUMN_THETA] = {"theta", "polar", "colatitude", "inclination", "zenith", "θ"},
    [ES_COLUMN_PHI] = {"phi", "azimuth", "azimuthal", "az", "longitude", "lon", "φ", "ϕ"},
    [ES_COLUMN_LATITUDE] = {"latitude", "lat", "elevation"},
    [ES_COLUMN_BX] = {"bx", "b0x", "fieldx", "xfield", "magx", "fluxdensityx"},
    [ES_COLUMN_BY] = {"by", "b0y", "fieldy", "yfield", "magy", "fluxdensityy"},
    [ES_COLUMN_BZ] = {"bz", "b0z", "fieldz", "zfield", "magz", "fluxdensityz"},
    [ES_COLUMN_B] = {"b",           "b0",    "field",     "bfield", "b0field", "fieldstrength",
                     "fluxdensity", "mag",   "magnitude", "bmod",   "babs",    "b0abs",
                     "bmag",        "bnorm", "normb",     "magb",   "btotal",  "btot",
                     "f",           "freq",  "frequency"},
    [ES_COLUMN_OFFSET] = {"offset", "df", "db", "db0", "deltaf", "deltab", "deltab0", "Δf", "ΔB",
                          "ΔB0", "foffset", "freqoffset", "frequencyoffset", "fieldoffset",
                          "offresonance", "ppm"},
    [ES_COLUMN_DR] = {"dr"},
    [ES_COLUMN_DPHI] = {"dphi"},
    [ES_COLUMN_CARRIER] = {"carrier", "carriername", "carrierlabel"},
    [ES_COLUMN_FORCE] = {"force", "forcedensity", "forcepervolume", "axialforce"},
    [ES_COLUMN_ANGLE] = {"angle", "rotation", "rot", "turn", "orientation"},
    [ES_COLUMN_PLACE] = {"place", "placed", "placement", "used", "filled"},
    [ES_COLUMN_LABEL] = {"pocket", "label", "site", "hole", "pocketlabel"},
    [ES_COLUMN_PIECE] = {"piece", "piecename"},
    [ES_COLUMN_DIRECTION] = {"direction", "polarity"},
    [ES_COLUMN_COUNT] = {"count", "quantity", "qty", "pieces"},
};

/* Words that add nothing to a name. */
static const char *const fillers[] = {"position",  "pos",   "coordinate", "coord",    "axis",
                                      "component", "angle", "magnetic",   "measured", "nmr",
                                      "probe",     "value", "mf",         "in"};

const char *es_role_name(es_column_role role) {
    return names[role][0];
}

static es_column_role role_named(const char *name) {
    for (es_column_role role = ES_COLUMN_X; role < ES_COLUMN_ROLES; role++) {
        for (const char *const *known = names[role]; *known; known++) {
            if (es_same_word(name, *known)) {
                return role;
            }
        }
    }
    return ES_COLUMN_OTHER;
}

static size_t split_words(char *text, const char *words[MOST_WORDS]) {
    size_t count = 0;
    for (char *word; count < MOST_WORDS && (word = strsep(&text, " \t_.,:-/|[](){}'\"*"));) {
        if (word[0]) {
            words[count++] = word;
        }
    }
    return count;
}

static es_column_role role_of_words(const char *const words[], size_t count) {
    char name[LONGEST] = "";
    for (size_t i = 0; i < count; i++) {
        if (count == 1 ||
            es_word_index(words[i], fillers, ES_COUNT(fillers)) == ES_COUNT(fillers)) {
            es_text_append(name, sizeof name, "%s", words[i]);
        }
    }
    return role_named(name);
}

/* "xMm", "BzmT" and "freqMHz", where nothing sets the unit off. */
static es_heading split_joined(const char *word) {
    for (size_t length = strlen(word), tail = 3; tail >= 2; tail--) {
        char name[LONGEST];
        const es_unit *unit = length > tail ? es_any_unit(word + length - tail) : NULL;
        snprintf(name, sizeof name, "%.*s", (int)(length > tail ? length - tail : 0), word);
        if (unit && strcmp(unit->name, "in") != 0 && role_named(name)) {
            return (es_heading){.role = role_named(name), .unit = unit};
        }
    }
    return (es_heading){0};
}

/* A spread or a share is in the unit of a field without being one. */
static bool is_statistic(const char *text) {
    static const char *const marks[] = {"rms",   "std",    "sd",    "err",  "sigma",
                                        "noise", "uncert", "range", "resid"};
    bool found = false;
    for (size_t i = 0; i < ES_COUNT(marks); i++) {
        found = found || es_find_word(text, marks[i]);
    }
    return found;
}

static es_heading with_role_of_unit(es_heading heading, const char *text) {
    const bool field = heading.unit && heading.unit->dimension == ES_FIELD;
    const bool ppm = heading.unit && strcmp(heading.unit->name, "ppm") == 0;
    if (field && heading.role >= ES_COLUMN_X && heading.role <= ES_COLUMN_Z) {
        heading.role += ES_COLUMN_BX - ES_COLUMN_X;
    } else if ((field || ppm) && !heading.role && !is_statistic(text)) {
        heading.role = ppm ? ES_COLUMN_OFFSET : ES_COLUMN_B;
        heading.by_unit = true;
    } else if (ppm && heading.role == ES_COLUMN_B) {
        heading.role = ES_COLUMN_OFFSET;
    }
    return heading;
}

/* COMSOL's "mfnc.Bx" and "comp1.mf.normB". */
static char *without_interface(char *name) {
    char *dot = strrchr(name, '.');
    const bool field = dot && (dot[1] == 'B' || strncmp(dot + 1, "normB", 5) == 0);
    return field && strcspn(name, " +-*/") > (size_t)(dot - name) ? dot + 1 : name;
}

/* "force_N_per_cm3" and "fz (N/cm3)", whose unit is of several words. */
static const es_unit *force_unit(const char *text) {
    char copy[LONGEST], name[LONGEST];
    const char *words[MOST_WORDS];
    snprintf(copy, sizeof copy, "%s", text);
    const size_t count = split_words(copy, words);
    const size_t length = count > 3 && es_same_word(words[count - 2], "per") ? 3 : 2;
    if (count <= length) {
        return NULL;
    }
    snprintf(name, sizeof name, "%s/%s", words[count - length], words[count - 1]);
    return es_unit_find(name, ES_FORCE_DENSITY);
}

es_heading es_heading_parse(const char *text) {
    if (force_unit(text)) {
        return (es_heading){.role = ES_COLUMN_FORCE, .unit = force_unit(text)};
    }
    char copy[LONGEST];
    const char *words[MOST_WORDS];
    snprintf(copy, sizeof copy, "%s", text);
    /* COMSOL puts the parameters of a sweep after the unit. */
    *strchrnul(copy, '@') = '\0';
    char *bracket = strpbrk(copy + (copy[0] != '\0'), "[({");
    es_heading heading = {0};
    if (bracket) {
        for (const char *next = bracket; next && !heading.unit; next = strpbrk(next + 1, "[({")) {
            heading.unit = es_heading_unit(next);
        }
        heading.odd_unit = !heading.unit;
        *bracket = '\0';
    }
    size_t count = split_words(without_interface(copy), words);
    /* A lone t, g or m is more likely a time or an index than a unit. */
    if (!heading.unit && count > 0 && (count > 1 || strlen(words[0]) > 1)) {
        heading.unit = es_any_unit(words[count - 1]);
        heading.odd_unit = heading.odd_unit && !heading.unit;
        count -= heading.unit && count > 1;
    }
    heading.role = role_of_words(words, count);
    if (!heading.role && !heading.unit && count == 1) {
        heading = split_joined(words[0]);
    }
    return with_role_of_unit(heading, text);
}

const es_unit *es_heading_unit(const char *text) {
    char copy[LONGEST];
    const char *words[MOST_WORDS];
    snprintf(copy, sizeof copy, "%s", text);
    const size_t count = strchr(copy, '/') ? 0 : split_words(copy, words);
    return count == 1 || (count == 2 && es_same_word(words[0], "in"))
               ? es_any_unit(words[count - 1])
               : NULL;
}
