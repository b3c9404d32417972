#include "command/tuning_words.h"

#include <string.h>

#include "base/numeric.h"
#include "base/units.h"
#include "command/words.h"

enum {
    STEPS_IN_SPREAD = 100,    /* a key that is held crosses the map's spread in a few seconds */
    COARSE_MD = 10,           /* the jump where no basic mode is near */
    FARTHEST_BASIC_MODE = 60, /* a longer jump would pass over most of the useful range */
    VALUE_SIZE = 64,
};

/* Far beyond any shim, so it only catches a wrong unit. */
static const double LARGEST_B0_SHIFT = 0.2;

bool es_check_b0(double mean, double b0, es_error *error) {
    return fabs(b0 / mean - 1) <= LARGEST_B0_SHIFT ||
           es_fail(error, "a B0 of %.6g T is far from the measured %.6f T; check its unit", b0,
                   mean);
}

double es_b0_step(const es_spectrum *spectrum) {
    const double spread = fmax(spectrum->curve[0] * spectrum->tuning.b0, spectrum->mean) * ES_PPM;
    const double decade = pow(10, floor(log10(spread / STEPS_IN_SPREAD)));
    const double lead = spread / STEPS_IN_SPREAD / decade;
    return decade * (lead >= 5 ? 5 : lead >= 2 ? 2 : 1);
}

static bool has_sign(const char *value) {
    return value[0] == '+' || value[0] == '-';
}

static bool starts_with(const char *text, const char *word) {
    return strcspn(text, ES_BLANKS) == strlen(word) && strncmp(text, word, strlen(word)) == 0;
}

static size_t next_basic_mode(const es_factors *factors, size_t md, int way) {
    size_t at = md;
    for (int i = 0; i < FARTHEST_BASIC_MODE; i++) {
        at = es_step_md(factors, at, way);
        if (at == 0 || factors->flags[at - 1] & ES_MODE_BASIC) {
            if (at != md && (at > 0 || md <= COARSE_MD)) {
                return at;
            }
            break;
        }
    }
    return es_step_md(factors, md, way * COARSE_MD);
}

static bool read_modes(const char *value, const es_factors *factors, int *modes) {
    double number = 0;
    if (!es_parse_number(value, &number) || number != floor(number)) {
        return false;
    }
    *modes = (int)es_clamp(number, -(double)factors->rank, (double)factors->rank);
    return true;
}

static bool set_md(const char *value, const es_spectrum *spectrum, es_tuning *tuning,
                   es_error *error) {
    const es_factors *factors = spectrum->factors;
    int modes = 0;
    if (strcmp(value, "next") == 0 || strcmp(value, "previous") == 0) {
        tuning->md = next_basic_mode(factors, tuning->md, value[0] == 'n' ? 1 : -1);
    } else if (!read_modes(value, factors, &modes)) {
        return es_fail(error, "md takes a number of modes up to %zu, or a step such as +1",
                       factors->rank);
    } else {
        tuning->md = has_sign(value) ? es_step_md(factors, tuning->md, modes) : (size_t)modes;
    }
    tuning->md = es_whole_md(factors, tuning->md);
    return true;
}

static bool set_b0(const char *value, const es_spectrum *spectrum, es_tuning *tuning,
                   es_error *error) {
    const size_t length = strcspn(value, " ");
    const bool up = starts_with(value, "up"), down = starts_with(value, "down");
    double amount = 1;
    if (up || down) {
        if (value[length] && !es_parse_number(value + length, &amount)) {
            return es_fail(error, "b0 up and b0 down take a number of steps");
        }
        amount *= (up ? 1 : -1) * es_b0_step(spectrum);
    } else if (!es_parse_quantity(value, ES_FIELD, &amount, error)) {
        return es_fail(error, "b0: %s", error->message);
    }
    const double b0 = up || down || has_sign(value) ? tuning->b0 + amount : amount;
    if (!es_check_b0(spectrum->mean, b0, error)) {
        return false;
    }
    tuning->b0 = b0;
    return true;
}

static bool set_bounded(const char *value, const es_spectrum *spectrum, es_tuning *tuning,
                        es_error *error) {
    (void)spectrum;
    if (value[0] && strcmp(value, "on") != 0 && strcmp(value, "off") != 0) {
        return es_fail(error, "\"%s\" should be on or off, or be left out", value);
    }
    tuning->bounded = value[0] ? strcmp(value, "on") == 0 : !tuning->bounded;
    return true;
}

static bool set_threshold(const char *value, const es_spectrum *spectrum, es_tuning *tuning,
                          es_error *error) {
    (void)spectrum;
    double threshold = 0;
    if (strcmp(value, "0") != 0 &&
        (!es_parse_quantity(value, ES_FIELD, &threshold, error) || threshold < 0)) {
        return es_fail(error, "threshold takes a field, such as 0.2uT, or 0 for none");
    }
    tuning->threshold = threshold;
    return true;
}

static bool set_band(const char *value, const es_spectrum *spectrum, es_tuning *tuning,
                     es_error *error) {
    int modes = 0;
    if (!read_modes(value, spectrum->factors, &modes)) {
        return es_fail(error, "band takes the lowest mode to shim; 1 shims them all");
    }
    const double first = modes + (has_sign(value) ? (double)tuning->first : 0);
    tuning->first = (size_t)es_clamp(first, 1, (double)spectrum->factors->rank);
    return true;
}

static const struct tuning_word {
    const char *word;
    const char *option; /* of `tune`, which takes a plain value as it is */
    bool (*set)(const char *value, const es_spectrum *spectrum, es_tuning *tuning, es_error *error);
} tuning_words[] = {
    {"md", "--md", set_md},
    {"b0", "--b0", set_b0},
    {"threshold", "--threshold", set_threshold},
    {"band", "--first", set_band},
    {"bounded", NULL, set_bounded},
};

/* NULL for a line that starts with another word. */
static const struct tuning_word *split(const char *line, char value[VALUE_SIZE]) {
    const size_t length = strcspn(line, ES_BLANKS);
    const char *rest = line + length + strspn(line + length, ES_BLANKS);
    size_t kept = strcspn(rest, "#");
    while (kept > 0 && strchr(ES_BLANKS, rest[kept - 1])) {
        kept--;
    }
    snprintf(value, VALUE_SIZE, "%.*s", (int)kept, rest);
    for (size_t i = 0; i < ES_COUNT(tuning_words); i++) {
        if (starts_with(line, tuning_words[i].word)) {
            return &tuning_words[i];
        }
    }
    return NULL;
}

bool es_apply_tuning_word(const char *line, const es_spectrum *spectrum, es_tuning *tuning,
                          es_error *error) {
    char value[VALUE_SIZE];
    const struct tuning_word *word = split(line, value);
    return word ? word->set(value, spectrum, tuning, error)
                : es_fail(error, "\"%s\" is no word of the tuning", line);
}

/* A step starts from the tuning in effect, as it does on the screen. */
static bool expand_step(es_arena *arena, es_session *session, const char **line, es_error *error) {
    es_preview *preview = NULL;
    if (!es_session_preview(session, NULL, &preview, error)) {
        return false;
    }
    es_tuning tuning = preview->spectrum.tuning;
    if (!es_apply_tuning_word(*line, &preview->spectrum, &tuning, error)) {
        return false;
    }
    *line = es_arena_printf(arena, "tune --b0 %.12gT --md %zu --first %zu --threshold %.12gT %s",
                            tuning.b0, tuning.md, tuning.first, tuning.threshold,
                            tuning.bounded ? "--bounded" : "--unbounded");
    return es_arena_ok(arena, error);
}

bool es_expand_tuning_word(es_arena *arena, es_session *session, const char **line,
                           es_error *error) {
    char value[VALUE_SIZE];
    const struct tuning_word *word = split(*line, value);
    const bool plain_value = value[0] && strchr("0123456789.", value[0]) && strcmp(value, "0") != 0;
    if (word && word->option && plain_value) {
        *line = es_arena_printf(arena, "tune %s %s", word->option, value);
        return es_arena_ok(arena, error);
    }
    if (word && session) {
        return expand_step(arena, session, line, error);
    }
    if (word) {
        *line = "tune";
    } else if (starts_with(*line, "choose") && !value[0]) {
        *line = "tune --choose";
    } else if (starts_with(*line, "mode") && strcmp(value, "all") == 0) {
        *line = "tune --on all";
    }
    return true;
}
