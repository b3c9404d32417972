#include "formats/magnet/calibration.h"

static const char *const keys[ES_DESIGN_TERMS] = {
    "image-1", "image-2", "image-3", "image-4",      "image-5",      "image-6",   "image-7",
    "rim-2",   "rim-4",   "balance", "spread-round", "spread-along", "unevenness"};

bool es_read_calibration(es_arena *arena, const es_section *section, es_magnet *magnet,
                         es_error *error) {
    es_calibration read = {.terms[ES_DESIGN_UNEVENNESS] = 1};
    if (!es_section_allow(section, keys, ES_COUNT(keys), error)) {
        return false;
    }
    for (size_t term = 0; term < ES_DESIGN_TERMS; term++) {
        const es_measure measure = {ES_FRACTION, term == ES_DESIGN_UNEVENNESS ? 10 : -1000, 1000,
                                    "%"};
        if (!es_section_quantity(section, keys[term], measure, &read.terms[term], error)) {
            return false;
        }
    }
    magnet->calibration = ES_COPY(arena, es_calibration, &read, 1);
    return es_arena_ok(arena, error);
}

void es_write_calibration(FILE *out, const es_calibration *calibration) {
    fputs("[calibration]\n", out);
    for (size_t term = 0; term < ES_DESIGN_TERMS; term++) {
        fprintf(out, "%s = %.3f %%\n", keys[term], 100 * calibration->terms[term]);
    }
}
