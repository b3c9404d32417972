#include "plot/acceptance_table.h"

#include "base/numeric.h"
#include "base/text.h"

enum {
    VALUE_SIZE = 48,
    NAME_SIZE = 96,
};

static bool is_frequency(const es_requirement *requirement) {
    return requirement->criterion == ES_CRITERION_FREQUENCY;
}

static const char *unit_of(const es_requirement *requirement) {
    return is_frequency(requirement) ? "MHz" : "ppm";
}

/* To three figures of the value or of its limit, whichever is larger; a frequency to 10 Hz. */
static const char *shown(const es_requirement *requirement, double value, char text[VALUE_SIZE]) {
    const double scale = fmax(fabs(value), requirement->limit * 0.999);
    if (is_frequency(requirement)) {
        snprintf(text, VALUE_SIZE, "%.5f", value * ES_PROTON_HZ_PER_T / 1e6);
    } else {
        snprintf(text, VALUE_SIZE, "%.*f",
                 scale >= 1 && scale < 100 ? 1 + (scale < 5)
                                           : (int)es_clamp(2 - floor(log10(scale)), 0, 6),
                 value);
    }
    return text;
}

static const char *shown_limit(const es_requirement *requirement, char text[VALUE_SIZE]) {
    if (is_frequency(requirement)) {
        snprintf(text, VALUE_SIZE, "%.7g to %.7g", requirement->least * ES_PROTON_HZ_PER_T / 1e6,
                 requirement->limit * ES_PROTON_HZ_PER_T / 1e6);
    } else {
        snprintf(text, VALUE_SIZE, "%s%g",
                 requirement->criterion == ES_CRITERION_HARMONIC ? "+/-" : "", requirement->limit);
    }
    return text;
}

/* "300 mm", "240x240x160 mm", "300x300x400 mm cyl." */
static const char *shown_volume(es_arena *arena, const es_requirement *requirement) {
    const es_target_volume *volume = &requirement->volume;
    if (is_frequency(requirement)) {
        return NULL;
    }
    if (es_volume_is_sphere(volume)) {
        return es_arena_printf(arena, "%g", volume->size[0] * 1e3);
    }
    return es_arena_printf(arena, "%gx%gx%g%s", volume->size[0] * 1e3, volume->size[1] * 1e3,
                           volume->size[2] * 1e3,
                           volume->shape == ES_SHAPE_CYLINDER ? " cyl." : "");
}

// clang-format off
#define ACCEPTANCE_COLUMNS(value, range) { \
    {"name", "Figure", .type = ES_CELL_TEXT}, \
    {"size", "Size", "mm", .type = ES_CELL_TEXT}, \
    {"value", value, .type = ES_CELL_TEXT}, \
    {"range", range, .type = ES_CELL_TEXT}, \
    {"limit", "Limit", .type = ES_CELL_TEXT}, \
    {"verdict", "Verdict", .type = ES_CELL_TEXT}}
// clang-format on

bool es_table_acceptance(es_arena *arena, const es_acceptance *acceptance, es_table *table,
                         es_error *error) {
    static const es_table_column measured[] = ACCEPTANCE_COLUMNS("Value", "9 in 10");
    static const es_table_column planned[] = ACCEPTANCE_COLUMNS("Planned", "Expect");
    if (!es_table_create(arena, acceptance->of_plan ? "Acceptance, as planned" : "Acceptance",
                         acceptance->of_plan ? planned : measured, ES_COUNT(measured),
                         acceptance->row_count, table, error)) {
        return false;
    }
    for (const es_acceptance_row *row = acceptance->rows;
         row < acceptance->rows + acceptance->row_count; row++) {
        const es_requirement *wanted = &row->requirement;
        es_table_cell *cells = es_table_add_row(table);
        char name[NAME_SIZE], one[VALUE_SIZE], other[VALUE_SIZE];
        es_requirement_name(wanted, name, sizeof name);
        cells[0].text = es_arena_printf(arena, "%s", name);
        cells[1].text = shown_volume(arena, wanted);
        cells[2].text = es_arena_printf(
            arena, "%s %s",
            shown(wanted, acceptance->of_plan ? row->planned : row->value.best, one),
            unit_of(wanted));
        cells[3].text = es_arena_printf(arena, "%s to %s", shown(wanted, row->value.low, one),
                                        shown(wanted, row->value.high, other));
        cells[4].text = es_arena_printf(arena, "%s", shown_limit(wanted, one));
        cells[5].text = es_judgement_name(row->verdict);
    }
    if (acceptance->active_count > 0) {
        snprintf(table->note, sizeof table->note, "With the active shims at their settings.");
    }
    return es_arena_ok(arena, error);
}

bool es_table_active(es_arena *arena, const es_acceptance *acceptance, es_table *table,
                     es_error *error) {
    static const es_table_column columns[] = {
        {"name", "Shim", .type = ES_CELL_TEXT},
        {"term", "Term", .type = ES_CELL_TEXT},
        {"setting", "Setting", NULL, 1, ES_CELL_NUMBER, -4},
        {"limit", "Limit", NULL, 1, ES_CELL_NUMBER, -4},
        {"unit", "Unit", .type = ES_CELL_TEXT},
    };
    if (!es_table_create(arena, "Active shims", columns, ES_COUNT(columns),
                         acceptance->active_count, table, error)) {
        return false;
    }
    for (size_t i = 0; i < acceptance->active_count; i++) {
        const es_active_setting *setting = &acceptance->active[i];
        es_table_cell *cells = es_table_add_row(table);
        char term[ES_HARMONIC_NAME_SIZE];
        es_harmonic_name(setting->term, term);
        cells[0].text = es_harmonic_usual_name(setting->term);
        cells[1].text = es_arena_printf(arena, "%s", term);
        cells[2].number = setting->value * 1e6;
        cells[3].number = setting->limit * 1e6;
        cells[4].text = setting->term.order == 1
                            ? "uT/m"
                            : es_arena_printf(arena, "uT/m%u", setting->term.order);
    }
    snprintf(table->note, sizeof table->note,
             "Take every map with these OFF; set them once the last map passes.");
    return es_arena_ok(arena, error);
}

void es_acceptance_sentence(const es_acceptance *acceptance, char *text, size_t size) {
    static const char *const measured[ES_JUDGEMENT_COUNT] = {
        "Target met", "Cannot tell whether the target is met", "Target not met"};
    static const char *const planned[ES_JUDGEMENT_COUNT] = {
        "Planned within the target", "Planned within the target, but the map is too thin to tell",
        "Planned short of the target"};
    snprintf(text, size, "%s", (acceptance->of_plan ? planned : measured)[acceptance->verdict]);
    if (acceptance->row_count == 0) {
        return;
    }
    const es_acceptance_row *row =
        &acceptance->rows[es_is_met(acceptance) ? 0 : acceptance->binding];
    const es_requirement *wanted = &row->requirement;
    char name[NAME_SIZE], value[VALUE_SIZE], low[VALUE_SIZE], high[VALUE_SIZE];
    es_requirement_name(wanted, name, sizeof name);
    es_text_append(text, size, ": %s %s %s", name,
                   shown(wanted, acceptance->of_plan ? row->planned : row->value.best, value),
                   unit_of(wanted));
    if (!acceptance->of_plan) {
        es_text_append(text, size, " (%s to %s)", shown(wanted, row->value.low, low),
                       shown(wanted, row->value.high, high));
    }
    es_text_append(text, size, ", limit %s.", shown_limit(wanted, value));
}

bool es_write_acceptance(FILE *out, const es_acceptance *acceptance, es_error *error) {
    ES_SCRATCH(scratch);
    es_table figures, active;
    if (!es_table_acceptance(&scratch, acceptance, &figures, error) ||
        !es_table_active(&scratch, acceptance, &active, error)) {
        return false;
    }
    if (figures.row_count > 1) {
        es_table_write_text(out, &figures);
    }
    if (active.row_count > 0) {
        es_table_write_text(out, &active);
    }
    return true;
}
