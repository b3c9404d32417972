#include "job/step.h"

#include <string.h>

#include "base/text.h"

const char *es_step_name(es_step_kind kind) {
    static const char *const names[ES_STEP_KIND_COUNT] = {
        [ES_STEP_LOAD] = "load",       [ES_STEP_MEASURE] = "measure", [ES_STEP_TUNE] = "tune",
        [ES_STEP_PLAN] = "plan",       [ES_STEP_TICK] = "tick",       [ES_STEP_UNTICK] = "untick",
        [ES_STEP_SKIP] = "skip",       [ES_STEP_EDIT] = "edit",       [ES_STEP_BLOCK] = "block",
        [ES_STEP_UNBLOCK] = "unblock", [ES_STEP_PLACE] = "place",     [ES_STEP_NOTE] = "note",
        [ES_STEP_MISTAKE] = "slip",    [ES_STEP_CORRECT] = "mend",    [ES_STEP_UNDO] = "undo",
        [ES_STEP_REDO] = "redo",       [ES_STEP_SET] = "set",
    };
    return names[kind];
}

const char *es_step_command(es_step_kind kind) {
    return kind == ES_STEP_MISTAKE   ? "mistake"
           : kind == ES_STEP_CORRECT ? "correct"
                                     : es_step_name(kind);
}

es_load es_edited_pocket(const es_magnet *magnet, const es_step *step) {
    return (es_load){1, magnet->kind_count, (int32_t *)step->counts,
                     magnet->turning.turns ? (double *)&step->angle : NULL};
}

void es_append_modes_off(const es_tuning *tuning, char *text, size_t size) {
    const char *separator = "";
    for (size_t mode = 1; mode <= ES_MAX_MODES; mode++) {
        if (!es_mode_is_off(tuning, mode)) {
            continue;
        }
        const size_t first = mode;
        while (mode < ES_MAX_MODES && es_mode_is_off(tuning, mode + 1)) {
            mode++;
        }
        es_text_append(text, size, mode > first ? "%s%zu-%zu" : "%s%zu", separator, first, mode);
        separator = ",";
    }
}

void es_tuning_describe(const es_tuning *tuning, char *text, size_t size) {
    char off[80] = "";
    snprintf(text, size, "B0 %.6f T, M_D %zu", tuning->b0, tuning->md);
    if (tuning->first > 1) {
        es_text_append(text, size, ", from mode %zu", tuning->first);
    }
    if (tuning->threshold > 0) {
        es_text_append(text, size, ", threshold %g uT", tuning->threshold * 1e6);
    }
    es_append_modes_off(tuning, off, sizeof off);
    es_text_append(text, size, "%s%s%s", tuning->bounded ? ", bounded" : "",
                   off[0] ? ", without " : "", off);
}

static void describe_sites(const es_magnet *magnet, const es_step *step, char *text, size_t size) {
    enum {
        MOST_NAMED = 6
    };
    for (size_t i = 0; i < step->site_count && i < MOST_NAMED; i++) {
        es_text_append(text, size, " %s", magnet->sites[step->sites[i]].label);
    }
    if (step->site_count > MOST_NAMED) {
        es_text_append(text, size, " and %zu more", step->site_count - MOST_NAMED);
    }
    if (step->kind == ES_STEP_EDIT) {
        char pieces[200];
        const es_load pocket = es_edited_pocket(magnet, step);
        es_load_describe(magnet, &pocket, NULL, 0, pieces, sizeof pieces);
        es_text_append(text, size, ": %s", pieces[0] ? pieces : "empty");
    }
}

static void describe_measurement(const es_step *step, char *text, size_t size) {
    const es_measurement *measurement = step->measurement;
    const char *slash = strrchr(measurement->source, '/');
    const char *name = slash ? slash + 1 : measurement->source;
    es_text_append(text, size, " %s: %.1f ppm at %zu points",
                   name[0] ? name : "the simulated magnet", es_map_ppm(&measurement->map),
                   measurement->map.points.count);
}

static void describe_content(const es_magnet *magnet, const es_step *step, char *text,
                             size_t size) {
    char tuning[200];
    switch (step->kind) {
    case ES_STEP_LOAD:
    case ES_STEP_PLACE:
        es_text_append(text, size, ": the trays hold %zu pieces",
                       es_load_amount(magnet, &step->load, NULL).pieces);
        break;
    case ES_STEP_MEASURE:
        describe_measurement(step, text, size);
        break;
    case ES_STEP_TUNE:
        es_tuning_describe(step->tuning, tuning, sizeof tuning);
        es_text_append(text, size, ": %s", tuning);
        break;
    case ES_STEP_PLAN:
        es_text_append(text, size, " by %s: %.1f ppm predicted, %zu pieces",
                       es_method_name(step->plan->method),
                       step->plan->figures[ES_FIGURE_PREDICTED_PPM],
                       es_load_amount(magnet, &step->plan->load, NULL).pieces);
        break;
    case ES_STEP_NOTE:
        es_text_append(text, size, ": %s", step->text);
        break;
    case ES_STEP_SET:
        for (size_t i = 0; i < step->setting_count; i++) {
            const es_setting *setting = &step->settings[i];
            es_text_append(text, size, "%s %s: %s", i ? ";" : "", setting->key,
                           setting->value[0] ? setting->value : "none");
        }
        break;
    case ES_STEP_MISTAKE:
        es_text_append(text, size, ": %s, planted in the simulation",
                       es_mistake_name(step->mistake));
        break;
    case ES_STEP_CORRECT:
        es_text_append(text, size, " the planted mistake");
        break;
    case ES_STEP_UNDO:
    case ES_STEP_REDO:
        es_text_append(text, size, " step %zu", step->target);
        break;
    default:
        describe_sites(magnet, step, text, size);
    }
}

void es_step_describe(const es_magnet *magnet, const es_step *step, char *text, size_t size) {
    snprintf(text, size, "%s", es_step_command(step->kind));
    describe_content(magnet, step, text, size);
    es_text_clean(text, size, text);
}
