/* The arguments that several actions take. */
#include <string.h>

#include "base/numeric.h"
#include "ui/actions/actions.h"

bool es_read_step(const char *text, size_t present, size_t low, size_t high, size_t *value) {
    double number = 0;
    if (!es_parse_number(text, &number) || number != floor(number)) {
        return false;
    }
    number += text[0] == '+' || text[0] == '-' ? (double)present : 0;
    *value = (size_t)es_clamp(number, (double)low, (double)es_max_size(low, high));
    return true;
}

bool es_read_switch(const char *text, bool *on, es_error *error) {
    if (text[0] && strcmp(text, "on") != 0 && strcmp(text, "off") != 0) {
        return es_fail(error, "\"%s\" should be on or off, or be left out", text);
    }
    *on = text[0] ? text[1] == 'n' : !*on;
    return true;
}
