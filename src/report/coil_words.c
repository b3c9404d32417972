#include "report/coil.h"

#include "base/text.h"

void es_coil_title(const es_coil *coil, char text[ES_COIL_TEXT_SIZE]) {
    const es_harmonic term = coil->stream.shape.term;
    char name[ES_HARMONIC_NAME_SIZE];
    es_harmonic_name(term, name);
    snprintf(text, ES_COIL_TEXT_SIZE, "Coil %s (order %u, degree %u%s)", name, term.order,
             term.degree,
             term.sine     ? ", sine"
             : term.degree ? ", cosine"
                           : "");
}

void es_coil_efficiency_text(const es_coil *coil, char text[ES_COIL_TEXT_SIZE]) {
    static const char *const units[] = {"T", "mT", "uT", "nT"};
    const unsigned order = coil->stream.shape.term.order;
    double value = coil->efficiency;
    size_t unit = 0;
    for (; value < 1 && unit + 1 < ES_COUNT(units); unit++) {
        value *= 1000;
    }
    snprintf(text, ES_COIL_TEXT_SIZE, "%.4g %s%s", value, units[unit], order ? "/m" : "");
    es_text_append(text, ES_COIL_TEXT_SIZE, order > 1 ? "^%u/A" : "/A", order);
}

const char *es_coil_lower_plane(const es_coil *coil) {
    const es_harmonic term = coil->stream.shape.term;
    return (term.order + term.degree) % 2
               ? "The lower plane has the same wires, with the current reversed."
               : "The lower plane has the same wires, with the current the same way.";
}
