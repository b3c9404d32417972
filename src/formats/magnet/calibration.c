#include "formats/magnet/calibration.h"

#include "formats/table/decode.h"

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

/* The last line of an entry, or else the section's heading. */
static size_t last_line(const es_section *section) {
    return section->count ? section->entries[section->count - 1].line : section->line;
}

bool es_write_calibrated_magnet(FILE *out, const char *name, es_bytes description,
                                const char *sites_name, const es_calibration *calibration,
                                es_error *error) {
    ES_SCRATCH(scratch);
    es_ini ini;
    char *rest = NULL;
    if (!es_ini_parse(&scratch, name, description, &ini, error) ||
        !es_decode_text(&scratch, name, description, &rest, error)) {
        return false;
    }
    const es_section *old = es_ini_section(&ini, "calibration");
    const es_entry *sites = es_section_entry(es_ini_section(&ini, "trays"), "sites");
    size_t number = 1;
    for (const char *line = NULL; (line = es_next_line(&rest)); number++) {
        if (sites && number == sites->line) {
            fprintf(out, "sites = %s\n", sites_name);
        } else if (!old || number < old->line || number > last_line(old)) {
            fprintf(out, "%s\n", line);
        }
    }
    fputs("\n[calibration]\n; Learnt on another magnet of this design. eigenshim(5) explains the "
          "terms.\n",
          out);
    for (size_t term = 0; term < ES_DESIGN_TERMS; term++) {
        fprintf(out, "%s = %.3f %%\n", keys[term], 100 * calibration->terms[term]);
    }
    return true;
}
