#include "job/settings.h"

#include <string.h>

#include "base/text.h"
#include "formats/map/options.h"

enum {
    LONGEST_VALUE = 1000 /* in characters */
};

static bool is_reading_option(const char *key) {
    for (size_t i = 0; i < ES_READING_OPTIONS; i++) {
        if (strcmp(es_reading_options[i].name, key) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_particular(const char *key) {
    static const char *const keys[] = {"site", "serial", "engineer", "customer"};
    for (size_t i = 0; i < ES_COUNT(keys); i++) {
        if (strcmp(keys[i], key) == 0) {
            return true;
        }
    }
    return false;
}

static bool parse_strength(const char *text, double *strength) {
    double percent = 0;
    const char *rest = es_scan_number(text, &percent);
    if (!rest || rest[strspn(rest, " %")] || fabs(percent) < 10 || fabs(percent) > 1000) {
        return false;
    }
    *strength = percent / 100;
    return true;
}

double es_set_strength(const es_job *job) {
    double strength = 1;
    parse_strength(es_job_setting(job, "strength"), &strength);
    return strength;
}

bool es_check_setting(es_setting setting, es_error *error) {
    const char *key = setting.key, *value = setting.value;
    es_read_options unused = {0};
    if (es_text_length(value) > LONGEST_VALUE) {
        return es_fail(error, "%s: has more than %d characters", key, LONGEST_VALUE);
    }
    if (strcmp(key, "view") == 0) {
        return !value[0] || strcmp(value, "magnet") == 0 || strcmp(value, "bench") == 0 ||
               es_fail(error, "view: \"%s\" must be magnet or bench", value);
    }
    if (strcmp(key, "strength") == 0) {
        return !value[0] || parse_strength(value, &(double){0}) ||
               es_fail(error,
                       "strength: \"%s\" must be a percentage from 10 to 1000, with a minus for "
                       "reversed polarity",
                       value);
    }
    if (is_reading_option(key)) {
        return !value[0] || es_apply_setting(&unused, setting, error) ||
               es_fail(error, "%s: \"%s\" %s", key, value, error->message);
    }
    return is_particular(key) || es_fail(error, "a job has no setting \"%.40s\"", key);
}

const char *es_job_setting(const es_job *job, const char *key) {
    for (size_t i = 0; i < job->state.setting_count; i++) {
        if (strcmp(job->state.settings[i].key, key) == 0) {
            return job->state.settings[i].value;
        }
    }
    return "";
}

bool es_merge_reading(es_arena *arena, const es_job_state *state, const es_setting **reading,
                      size_t *count, es_error *error) {
    es_setting *merged = ES_NEW(arena, es_setting, *count + state->setting_count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < *count; i++) {
        merged[i] = (*reading)[i];
    }
    for (size_t i = 0; i < state->setting_count; i++) {
        if (is_reading_option(state->settings[i].key)) {
            es_put_setting(merged, count, state->settings[i]);
        }
    }
    *reading = merged;
    return true;
}

void es_put_setting(es_setting *settings, size_t *count, es_setting setting) {
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        if (strcmp(settings[i].key, setting.key) != 0) {
            settings[kept++] = settings[i];
        }
    }
    if (setting.value[0]) {
        settings[kept++] = setting;
    }
    *count = kept;
}
