#include "formats/magnet/values.h"

#include <ctype.h>
#include <string.h>

bool es_read_axis(const es_section *section, es_axis *axis, es_error *error) {
    static const char *const axes[] = {"x", "y", "z"};
    size_t choice = ES_AXIS_Z;
    const bool ok = es_section_choice(section, "axis", axes, ES_COUNT(axes), &choice, error);
    *axis = (es_axis)choice;
    return ok;
}

bool es_read_lengths(const es_entry *entry, size_t most, double *lengths, size_t *count,
                     es_error *error) {
    size_t scaled = 0;
    *count = 0;
    for (const char *rest = entry->value; *rest; rest += strspn(rest, " \t,")) {
        double number = 0;
        const char *end = es_scan_number(rest, &number);
        if (end && *count == most) {
            return es_entry_fail(entry, error, "lists more than %zu lengths", most);
        }
        if (end && end[0] == ',' && isdigit((unsigned char)end[1])) {
            return es_entry_fail(entry, error,
                                 "has a comma that could mark decimals; write a "
                                 "decimal point, and a space after each comma");
        }
        if (end) {
            lengths[(*count)++] = number;
            rest = end;
            continue;
        }
        char name[16];
        const size_t length = strcspn(rest, " \t,");
        snprintf(name, sizeof name, "%.*s", (int)length, rest);
        const es_unit *unit = es_unit_find(name, ES_LENGTH);
        if (!unit) {
            return es_entry_fail(entry, error, "has \"%s\" where a number or one of %s is wanted",
                                 name, es_unit_choices(ES_LENGTH));
        }
        for (; scaled < *count; scaled++) {
            lengths[scaled] *= unit->si;
        }
        rest += length;
    }
    return (*count > 0 && scaled == *count) ||
           es_entry_fail(entry, error, "needs numbers and a unit, as in \"-40.5, 4.5 mm\"");
}
