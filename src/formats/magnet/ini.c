#include "formats/magnet/ini.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "formats/table/decode.h"

enum {
    MOST_SECTIONS = 256,
    MOST_ENTRIES = 2048,
    LONGEST_VALUE = 256 << 10,
};

static char *as_key(char *text) {
    for (char *c = text; c && *c; c++) {
        *c = (char)(*c == '_' || *c == ' ' ? '-' : es_lower(*c));
    }
    return text;
}

static char *without_comment(char *line) {
    char *text = es_trim(line);
    for (char *c = text; *c; c++) {
        const bool starts_word = c == text || isblank((unsigned char)c[-1]);
        /* "Magnet #2" is a name. */
        if (starts_word &&
            (*c == ';' || (*c == '#' && (c == text || !isdigit((unsigned char)c[1]))))) {
            *c = '\0';
            break;
        }
    }
    return es_trim(text);
}

static char *without_quotes(char *text) {
    const size_t length = strlen(text);
    if (length >= 2 && strchr("\"'", text[0]) && strchr(text + 1, text[0]) == text + length - 1) {
        text[length - 1] = '\0';
        return es_trim(text + 1);
    }
    return text;
}

typedef struct {
    const char *file;
    size_t line;
    es_ini *ini;
    es_entry *entries;
    size_t entry_count;
    char *value_end; /* of the latest entry, while it can be continued */
} parser;

static bool add_section(parser *p, char *line, es_error *error) {
    char *end = strchr(line, ']');
    if (!end || end[1] != '\0') {
        return es_fail(error, "%s:%zu: \"%.60s\" is not a section heading such as [magnet]",
                       p->file, p->line, line);
    }
    if (p->ini->count == MOST_SECTIONS) {
        return es_fail(error, "%s:%zu: more than %d sections", p->file, p->line, MOST_SECTIONS);
    }
    *end = '\0';
    char *name = es_trim(line + 1);
    const char *kind = as_key(strsep(&name, " \t"));
    p->ini->sections[p->ini->count++] = (es_section){p->file,
                                                     kind,
                                                     name ? without_quotes(es_trim(name)) : "",
                                                     p->line,
                                                     p->entries + p->entry_count,
                                                     0};
    p->value_end = NULL;
    return true;
}

static bool add_entry(parser *p, char *line, es_error *error) {
    char *mark = strpbrk(line, "=:");
    if (!mark || mark == line) {
        return es_fail(error,
                       "%s:%zu: \"%.60s\" is not of the form key = value; a comment starts with ;",
                       p->file, p->line, line);
    }
    if (p->ini->count == 0) {
        return es_fail(error, "%s:%zu: \"%.60s\" comes before any section, such as [magnet]",
                       p->file, p->line, line);
    }
    if (p->entry_count == MOST_ENTRIES) {
        return es_fail(error, "%s:%zu: more than %d keys", p->file, p->line, MOST_ENTRIES);
    }
    es_section *section = &p->ini->sections[p->ini->count - 1];
    char *value = without_quotes(es_trim(mark + 1));
    *mark = '\0';
    const es_entry entry = {p->file, as_key(es_trim(line)), value, p->line};
    const es_entry *earlier = es_section_entry(section, entry.key);
    if (earlier) {
        return es_entry_fail(&entry, error, "repeats the key of line %zu; keep one", earlier->line);
    }
    section->entries[section->count++] = entry;
    p->entry_count++;
    p->value_end = value + strlen(value);
    return true;
}

/* The continuation lies later in the same buffer, so it can be moved up to join the value. */
static void continue_value(parser *p, const char *line) {
    const size_t length = strlen(line);
    if (p->value_end != p->entries[p->entry_count - 1].value) {
        *p->value_end++ = ' ';
    }
    memmove(p->value_end, line, length + 1);
    p->value_end += length;
}

bool es_ini_parse(es_arena *arena, const char *file, es_bytes bytes, es_ini *ini, es_error *error) {
    char *text = NULL;
    *ini = (es_ini){ES_NEW(arena, es_section, MOST_SECTIONS), 0};
    parser p = {.file = file, .ini = ini, .entries = ES_NEW(arena, es_entry, MOST_ENTRIES)};
    if (!es_arena_ok(arena, error) || !es_decode_text(arena, file, bytes, &text, error)) {
        return false;
    }
    for (char *raw; (raw = es_next_line(&text));) {
        const bool indented = isblank((unsigned char)raw[0]);
        char *line = without_comment(raw);
        p.line++;
        if (!line[0]) {
            continue;
        }
        if (strstr(line, ES_UNKNOWN_CHARACTER)) {
            return es_fail(
                error,
                "%s:%zu: is in a code page that cannot be told from others; save the file as UTF-8",
                file, p.line);
        }
        if (line[0] != '[' && indented && p.value_end && !strpbrk(line, "=:")) {
            continue_value(&p, line);
        } else if (!(line[0] == '[' ? add_section(&p, line, error) : add_entry(&p, line, error))) {
            return false;
        }
        if (p.value_end && p.value_end - p.entries[p.entry_count - 1].value > LONGEST_VALUE) {
            return es_fail(error, "%s:%zu: the value is longer than %d KiB", file, p.line,
                           LONGEST_VALUE >> 10);
        }
    }
    return true;
}

const es_section *es_ini_section(const es_ini *ini, const char *kind) {
    for (size_t i = 0; i < ini->count; i++) {
        if (strcmp(ini->sections[i].kind, kind) == 0) {
            return &ini->sections[i];
        }
    }
    return NULL;
}

const es_entry *es_section_entry(const es_section *section, const char *key) {
    for (size_t i = 0; section && i < section->count; i++) {
        if (strcmp(section->entries[i].key, key) == 0) {
            return &section->entries[i];
        }
    }
    return NULL;
}

static const char *as_list(char *list, size_t size, const char *const words[], size_t count) {
    list[0] = '\0';
    for (size_t i = 0; i < count; i++) {
        es_text_append(list, size, "%s%s", i == 0 ? "" : i + 1 < count ? ", " : " or ", words[i]);
    }
    return list;
}

bool es_section_allow(const es_section *section, const char *const keys[], size_t count,
                      es_error *error) {
    for (size_t i = 0; i < section->count; i++) {
        const es_entry *entry = &section->entries[i];
        if (es_word_index(entry->key, keys, count) == count) {
            char list[320];
            const char *near = es_text_nearest(entry->key, keys, count);
            return es_fail(
                error, "%s:%zu: unknown key \"%.40s\" in [%s]; %s%s%s", entry->file, entry->line,
                entry->key, section->kind, near ? "did you mean \"" : "it takes ",
                near ? near : as_list(list, sizeof list, keys, count), near ? "\"?" : "");
        }
    }
    return true;
}

bool es_section_need(const es_section *section, const char *key, const char *example,
                     es_error *error) {
    return es_section_entry(section, key) ||
           es_fail(error, "%s:%zu: [%s%s%s] has no %s; add a line such as \"%s = %s\"",
                   section->file, section->line, section->kind, section->name[0] ? " " : "",
                   section->name, key, key, example);
}

void es_entry_error(const es_entry *entry, es_error *error, const char *format, ...) {
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    es_error_set(error, "%s:%zu: \"%.60s = %.60s%s\" %s", entry->file, entry->line, entry->key,
                 entry->value, strlen(entry->value) > 60 ? "..." : "", cause);
}

bool es_entry_number(const es_entry *entry, const char *text, double *value, const char **rest,
                     es_error *error) {
    text += strspn(text, " \t");
    *rest = es_scan_number(text, value);
    if (!*rest) {
        return es_entry_fail(entry, error, "needs a number");
    }
    if (**rest == ',' && isdigit((unsigned char)(*rest)[1])) {
        const bool thousands =
            strspn(*rest + 1, "0123456789") == 3 && *value != 0 && fabs(*value) < 1000;
        if (thousands || memchr(text, '.', (size_t)(*rest - text)) || *rest - text > 32) {
            return es_entry_fail(entry, error,
                                 "has a comma that could mark decimals or thousands; "
                                 "write a decimal point, or no comma");
        }
        char copy[64];
        snprintf(copy, sizeof copy, "%s", text);
        copy[*rest - text] = '.';
        const char *end = es_scan_number(copy, value);
        if (!end) {
            return es_entry_fail(entry, error, "needs a number");
        }
        *rest = text + (end - copy);
    }
    *rest += strspn(*rest, " \t");
    return true;
}

bool es_entry_quantity(const es_entry *entry, const char *text, es_measure measure, double *si,
                       es_error *error) {
    double value = 0;
    const char *rest = NULL;
    if (!es_entry_number(entry, text, &value, &rest, error)) {
        return false;
    }
    const es_unit *unit = es_unit_find(rest, measure.dimension);
    if (!unit && (rest[0] || value != 0)) {
        return es_entry_fail(entry, error, "%s: %s",
                             rest[0] ? "is not in a known unit" : "needs a unit",
                             es_unit_choices(measure.dimension));
    }
    *si = unit ? value * unit->si : 0;
    const double scale = es_unit_find(measure.unit, measure.dimension)->si;
    if (!(*si >= measure.low * scale && *si <= measure.high * scale)) {
        return es_entry_fail(entry, error, "is outside %g to %g %s", measure.low, measure.high,
                             measure.unit);
    }
    return true;
}

bool es_section_quantity(const es_section *section, const char *key, es_measure measure, double *si,
                         es_error *error) {
    const es_entry *entry = es_section_entry(section, key);
    return !entry || es_entry_quantity(entry, entry->value, measure, si, error);
}

bool es_section_count(const es_section *section, const char *key, size_t low, size_t high,
                      size_t *count, es_error *error) {
    const es_entry *entry = es_section_entry(section, key);
    double value = 0;
    if (!entry) {
        return true;
    }
    if (!es_parse_number(entry->value, &value) || value != floor(value) || value < (double)low ||
        value > (double)high) {
        return es_entry_fail(entry, error, "must be a whole number from %zu to %zu", low, high);
    }
    *count = (size_t)value;
    return true;
}

bool es_section_choice(const es_section *section, const char *key, const char *const choices[],
                       size_t count, size_t *choice, es_error *error) {
    const es_entry *entry = es_section_entry(section, key);
    char list[160];
    if (!entry) {
        return true;
    }
    *choice = es_word_index(entry->value, choices, count);
    return *choice < count ||
           es_entry_fail(entry, error, "must be %s", as_list(list, sizeof list, choices, count));
}
