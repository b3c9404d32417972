#include "formats/magnet/specification.h"

#include <string.h>
#include <strings.h>

#include "base/numeric.h"
#include "base/text.h"

#define BLANKS " \t"

/* A frequency further than this from the magnet's field has a wrong unit or digit. */
#define FREQUENCY_REACH 0.2

enum {
    /* Each row is a band or a norm that every solver carries. */
    MOST_REQUIREMENTS = 512,
};

/* The harmonics that a key names, as indices from `first` up to `end`. */
typedef struct {
    size_t first, end;
    bool whole_order;
} term_range;

/* "order-2", "A20" or "Z2". */
static bool parse_terms(const char *key, unsigned most_order, term_range *range) {
    for (unsigned order = 1; order <= most_order; order++) {
        char name[24];
        snprintf(name, sizeof name, "order-%u", order);
        if (strcmp(key, name) == 0) {
            *range = (term_range){es_harmonic_count(order - 1), es_harmonic_count(order), true};
            return true;
        }
    }
    es_harmonic term;
    if (!es_harmonic_parse(key, &term) || term.order == 0 || term.order > most_order) {
        return false;
    }
    *range = (term_range){es_harmonic_index(term), es_harmonic_index(term) + 1, false};
    return true;
}

/* A single term overrides its order, whichever comes first. `named` is by term. */
static bool set_terms(const es_entry *entry, term_range range, double value, double *values,
                      bool *named, es_error *error) {
    if (!range.whole_order && named[range.first]) {
        return es_entry_fail(entry, error, "names a harmonic that has a line already; keep one");
    }
    for (size_t index = range.first; index < range.end; index++) {
        values[index] = named[index] ? values[index] : value;
        named[index] = named[index] || !range.whole_order;
    }
    return true;
}

static bool read_ppm(const es_entry *entry, double *ppm, es_error *error) {
    double fraction = 0;
    const bool ok = es_entry_quantity(
        entry, entry->value, (es_measure){ES_FRACTION, 0.0001, 500000, "ppm"}, &fraction, error);
    /* Undoes the rounding of the trip through a fraction. */
    *ppm = round(fraction / ES_PPM * 1e8) / 1e8;
    return ok;
}

static const char *after_word(const char *text, const char *const words[], size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strncasecmp(text, words[i], strlen(words[i])) == 0) {
            return text + strlen(words[i]);
        }
    }
    return NULL;
}

/* A number and any unit after it, which it leaves in `unit`. Moves `text` past both. */
static bool scan_quantity(const es_entry *entry, const char **text, es_dimension dimension,
                          double *value, const es_unit **unit, es_error *error) {
    if (!es_entry_number(entry, *text, value, text, error)) {
        return false;
    }
    *unit = NULL;
    size_t taken = 0;
    char word[16];
    for (size_t length = 1; length < sizeof word && (*text)[length - 1]; length++) {
        snprintf(word, sizeof word, "%.*s", (int)length, *text);
        /* The t of "to" is no tesla. */
        const es_unit *found = es_unit_find(word, dimension);
        if (found && strncasecmp(*text, "to", 2) != 0) {
            *unit = found;
            taken = length;
        }
    }
    *text += taken + strspn(*text + taken, BLANKS);
    return true;
}

/* "300 mm", "500 x 500 x 450 mm" or "50 cm x 45 cm x 45 cm". Gives how many there were. */
static bool read_widths(const es_entry *entry, double widths[3], size_t *count, es_error *error) {
    static const char *const times[] = {"x", "×", "*"};
    const es_unit *units[3] = {0};
    const char *text = entry->value, *next = text;
    *count = 0;
    do {
        text = next;
        if (!scan_quantity(entry, &text, ES_LENGTH, &widths[*count], &units[*count], error)) {
            return false;
        }
        next = after_word(text, times, ES_COUNT(times));
    } while (++*count < 3 && next);
    const es_unit *last = units[*count - 1];
    if (text[0] || !last) {
        return es_entry_fail(entry, error,
                             "must be one diameter or three, with a unit, as in 300 mm or "
                             "500 x 500 x 450 mm");
    }
    for (size_t i = 0; i < *count; i++) {
        widths[i] *= (units[i] ? units[i] : last)->si;
        if (!(widths[i] >= 1e-4 && widths[i] <= 10)) {
            return es_entry_fail(entry, error, "is outside 0.1 to 10000 mm");
        }
    }
    return true;
}

/* Without an `axis`, a cylinder lies along the width that differs from the other two, or z. */
static size_t odd_width(const double size[3]) {
    if (size[0] != size[1] && size[1] == size[2]) {
        return 0;
    }
    return size[0] != size[1] && size[0] == size[2] ? 1 : 2;
}

static bool check_clearance(const es_section *section, const es_magnet *magnet,
                            const es_target_volume *volume, es_error *error) {
    for (size_t site = 0; site < magnet->site_count; site++) {
        if (es_volume_holds(volume, magnet->sites[site].position)) {
            return es_fail(error, "%s:%zu: [target %.40s] takes in pocket %s; check its size",
                           section->file, section->line, section->name, magnet->sites[site].label);
        }
    }
    return true;
}

static bool read_volume(const es_section *section, const es_magnet *magnet,
                        es_target_volume *volume, es_error *error) {
    static const char *const shapes[] = {"ellipsoid", "cylinder", "sphere"};
    static const char *const axes[] = {"x", "y", "z"};
    const es_entry *size = es_section_entry(section, "size");
    size_t shape = 0, count = 1;
    double widths[3] = {magnet->dsv};
    if (!es_section_choice(section, "shape", shapes, ES_COUNT(shapes), &shape, error) ||
        (size && !read_widths(size, widths, &count, error))) {
        return false;
    }
    *volume = es_sphere_volume(widths[0]);
    volume->shape = shape == 1 ? ES_SHAPE_CYLINDER : ES_SHAPE_ELLIPSOID;
    if (count == 3) {
        memcpy(volume->size, widths, sizeof widths);
        volume->axis = odd_width(widths);
    }
    if (!es_section_choice(section, "axis", axes, ES_COUNT(axes), &volume->axis, error)) {
        return false;
    }
    if (count == 2 && volume->shape != ES_SHAPE_CYLINDER) {
        return es_entry_fail(size, error, "needs one diameter or three, for x, y and z");
    }
    if (count == 2) {
        volume->size[volume->axis] = widths[1];
    }
    return check_clearance(section, magnet, volume, error);
}

/* "63.86 to 63.88 MHz" or "63.87 MHz +/- 10 kHz". */
static bool read_frequency(const es_entry *entry, const es_magnet *magnet, es_requirement *row,
                           es_error *error) {
    static const char *const about[] = {"+/-", "+-", "±"}, *const up_to[] = {"to", "-", "–"};
    const es_unit *first_unit = NULL, *second_unit = NULL;
    const char *text = entry->value;
    double first = 0, second = 0;
    if (!scan_quantity(entry, &text, ES_FIELD, &first, &first_unit, error)) {
        return false;
    }
    const char *half = after_word(text, about, ES_COUNT(about));
    text = half ? half : after_word(text, up_to, ES_COUNT(up_to));
    if (!text || !scan_quantity(entry, &text, ES_FIELD, &second, &second_unit, error) ||
        !second_unit || text[0]) {
        return es_entry_fail(entry, error,
                             "must be a window, as in 63.86 to 63.88 MHz or 63.87 MHz +/- 10 kHz");
    }
    first *= (first_unit ? first_unit : second_unit)->si;
    second *= second_unit->si;
    row->criterion = ES_CRITERION_FREQUENCY;
    row->least = half ? first - second : first;
    row->limit = half ? first + second : second;
    if (!(row->least < row->limit)) {
        return es_entry_fail(entry, error, "is an empty window; give its lower end first");
    }
    if (!(fmax(row->limit - magnet->field, magnet->field - row->least) <=
          FREQUENCY_REACH * magnet->field)) {
        return es_entry_fail(entry, error, "is far from the magnet's %g T, which is %g MHz",
                             magnet->field, magnet->field * ES_PROTON_HZ_PER_T / 1e6);
    }
    return true;
}

typedef struct {
    es_requirement *rows;
    size_t count;
} row_list;

static bool add_row(const es_section *section, es_requirement row, row_list *list,
                    es_error *error) {
    if (list->count == MOST_REQUIREMENTS) {
        return es_fail(error, "%s:%zu: the targets set more than %d limits", section->file,
                       section->line, MOST_REQUIREMENTS);
    }
    list->rows[list->count++] = row;
    return true;
}

/* Every key that is none of the plain ones has to name harmonics. */
static bool read_harmonic_limits(const es_section *section, es_requirement row, row_list *list,
                                 es_error *error) {
    static const char *const keys[] = {"size", "shape",     "axis", "peak-to-peak",
                                       "vrms", "frequency", "A20",  "order-2"};
    double limits[ES_MAX_HARMONICS] = {0};
    bool named[ES_MAX_HARMONICS] = {0};
    for (size_t i = 0; i < section->count; i++) {
        es_section single = *section;
        single.entries += i;
        single.count = 1;
        const es_entry *entry = single.entries;
        term_range range;
        double ppm = 0;
        if (!parse_terms(entry->key, ES_MAX_LIMITED_ORDER, &range)) {
            if (!es_section_allow(&single, keys, ES_COUNT(keys), error)) {
                return false;
            }
        } else if (!es_volume_is_sphere(&row.volume)) {
            return es_entry_fail(entry, error, "needs a target that is a sphere, for its radius");
        } else if (!read_ppm(entry, &ppm, error) ||
                   !set_terms(entry, range, ppm, limits, named, error)) {
            return false;
        }
    }
    row.criterion = ES_CRITERION_HARMONIC;
    for (size_t index = 0; index < ES_MAX_HARMONICS; index++) {
        row.term = es_harmonic_term(index);
        row.limit = limits[index];
        if (row.limit > 0 && !add_row(section, row, list, error)) {
            return false;
        }
    }
    return true;
}

static bool read_window(const es_section *section, const es_magnet *magnet, es_requirement row,
                        row_list *list, es_error *error) {
    const es_entry *entry = es_section_entry(section, "frequency");
    for (size_t i = 0; entry && i < list->count; i++) {
        if (list->rows[i].criterion == ES_CRITERION_FREQUENCY) {
            return es_entry_fail(entry, error, "repeats the window of [target %s]; keep one",
                                 list->rows[i].name);
        }
    }
    return !entry ||
           (read_frequency(entry, magnet, &row, error) && add_row(section, row, list, error));
}

static bool read_target(const es_section *section, const es_magnet *magnet, row_list *list,
                        es_error *error) {
    static const char *const spreads[] = {
        [ES_CRITERION_PEAK_TO_PEAK] = "peak-to-peak", [ES_CRITERION_VRMS] = "vrms"};
    const size_t before = list->count;
    es_requirement row = {0};
    es_text_clean(row.name, sizeof row.name, section->name);
    if (!row.name[0]) {
        return es_fail(error, "%s:%zu: [target] needs a name, as in [target head]", section->file,
                       section->line);
    }
    for (size_t i = 0; i < before; i++) {
        if (strcmp(list->rows[i].name, row.name) == 0) {
            return es_fail(error, "%s:%zu: there is a [target %s] already; join them or rename one",
                           section->file, section->line, row.name);
        }
    }
    if (!read_volume(section, magnet, &row.volume, error)) {
        return false;
    }
    for (size_t i = 0; i < ES_COUNT(spreads); i++) {
        const es_entry *entry = es_section_entry(section, spreads[i]);
        row.criterion = (es_criterion)i;
        if (entry && !(read_ppm(entry, &row.limit, error) && add_row(section, row, list, error))) {
            return false;
        }
    }
    return read_harmonic_limits(section, row, list, error) &&
           read_window(section, magnet, row, list, error) &&
           (list->count > before ||
            es_fail(error,
                    "%s:%zu: [target %s] sets no limit; add a line such as \"vrms = 0.1 ppm\" or "
                    "\"peak-to-peak = 2 ppm\"",
                    section->file, section->line, row.name));
}

/* "500 uT/m", "3 mT/m2" or "40 Hz/cm^2", for a harmonic of that order. */
static bool read_strength(const es_entry *entry, unsigned order, double *si, es_error *error) {
    static const char *const raised[] = {"", "¹", "²", "³", "⁴", "⁵", "⁶"};
    const char *text = entry->value;
    const es_unit *field = NULL, *length = NULL;
    if (!scan_quantity(entry, &text, ES_FIELD, si, &field, error)) {
        return false;
    }
    char power[16] = "", per[16] = "";
    if (order > 1) {
        snprintf(power, sizeof power, "%u", order);
    }
    if (text[0] == '/') {
        text += 1 + strspn(text + 1, BLANKS);
        const size_t letters = strspn(text, "cimnu");
        snprintf(per, sizeof per, "%.*s", (int)es_min_size(letters, sizeof per - 1), text);
        length = es_unit_find(per, ES_LENGTH);
        text += letters + (text[letters] == '^');
    }
    const bool plain_zero = *si == 0 && !field && !text[0];
    if (!plain_zero &&
        (!field || !length || (strcmp(text, power) != 0 && strcmp(text, raised[order]) != 0))) {
        return es_entry_fail(entry, error, "is of order %u, and needs a unit such as uT/m%s", order,
                             power);
    }
    *si = plain_zero ? 0 : *si * field->si / pow(length->si, order);
    return (*si >= 0 && isfinite(*si)) ||
           es_entry_fail(entry, error, "must be 0 or more: the most of either sign");
}

static bool read_active(es_arena *arena, const es_section *section, es_specification *specification,
                        es_error *error) {
    double limits[ES_MAX_ACTIVE_TERMS + 1] = {0};
    bool named[ES_MAX_ACTIVE_TERMS + 1] = {0};
    es_active_term *terms = ES_NEW(arena, es_active_term, ES_MAX_ACTIVE_TERMS);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (const es_entry *entry = section->entries; entry < section->entries + section->count;
         entry++) {
        term_range range;
        double limit = 0;
        if (!parse_terms(entry->key, ES_MAX_ACTIVE_ORDER, &range)) {
            return es_fail(error,
                           "%s:%zu: unknown key \"%.40s\" in [active]; it takes order-1 to "
                           "order-%d, or one term such as A20 or Z2",
                           entry->file, entry->line, entry->key, ES_MAX_ACTIVE_ORDER);
        }
        if (!read_strength(entry, es_harmonic_term(range.first).order, &limit, error) ||
            !set_terms(entry, range, limit, limits, named, error)) {
            return false;
        }
    }
    for (size_t index = 1; index < ES_COUNT(limits); index++) {
        if (limits[index] > 0) {
            terms[specification->active_count++] =
                (es_active_term){es_harmonic_term(index), limits[index]};
        }
    }
    specification->active = terms;
    return true;
}

bool es_read_specification(es_arena *arena, const es_ini *ini, const es_magnet *magnet,
                           es_specification *specification, es_error *error) {
    ES_SCRATCH(scratch);
    const es_section *active = es_ini_section(ini, "active");
    row_list list = {ES_NEW(&scratch, es_requirement, MOST_REQUIREMENTS), 0};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < ini->count; i++) {
        if (strcmp(ini->sections[i].kind, "target") == 0 &&
            !read_target(&ini->sections[i], magnet, &list, error)) {
            return false;
        }
    }
    *specification =
        (es_specification){.requirements = ES_COPY(arena, es_requirement, list.rows, list.count),
                           .requirement_count = list.count};
    return es_arena_ok(arena, error) &&
           (!active || read_active(arena, active, specification, error));
}
