#include "formats/magnet/values.h"

bool es_read_axis(const es_section *section, es_axis *axis, es_error *error) {
    static const char *const axes[] = {"x", "y", "z"};
    size_t choice = ES_AXIS_Z;
    const bool ok = es_section_choice(section, "axis", axes, ES_COUNT(axes), &choice, error);
    *axis = (es_axis)choice;
    return ok;
}
