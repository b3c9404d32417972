#include "plan/acceptance.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/active.h"

/* The end of a range may lie this far past a limit. Data sheets give their limits to two figures,
 * and another round costs hours. */
#define LEEWAY 0.02

enum {
    /* The ends of a range of 9 in 10 are then known to about an eighth of its half width. */
    DRAWS = 100,
};

const char *es_judgement_name(es_judgement verdict) {
    static const char *const names[ES_JUDGEMENT_COUNT] = {"pass", "cannot tell", "fail"};
    return names[verdict];
}

void es_requirement_name(const es_requirement *requirement, char *text, size_t size) {
    char term[ES_HARMONIC_NAME_SIZE];
    es_harmonic_name(requirement->term, term);
    const char *const figures[] = {[ES_CRITERION_PEAK_TO_PEAK] = "peak to peak",
                                   [ES_CRITERION_VRMS] = "vrms",
                                   [ES_CRITERION_HARMONIC] = term,
                                   [ES_CRITERION_FREQUENCY] = "frequency"};
    snprintf(text, size, "%s %s",
             requirement->criterion == ES_CRITERION_FREQUENCY ? "centre" : requirement->name,
             figures[requirement->criterion]);
}

/* `level` is the mean field over the survey's reference. */
static double value_of(const es_survey *survey, const es_gauge *gauge, const double *rows,
                       double level) {
    if (gauge->requirement.criterion == ES_CRITERION_FREQUENCY) {
        return survey->reference * (1 + (rows[gauge->part.first] + gauge->centre) * ES_PPM);
    }
    if (gauge->requirement.criterion == ES_CRITERION_HARMONIC) {
        return rows[gauge->part.first] / level;
    }
    return es_part_size(&gauge->part, rows, NULL) / level;
}

double es_place_in_limit(const es_requirement *requirement, double value) {
    if (requirement->criterion != ES_CRITERION_FREQUENCY) {
        return value / requirement->limit;
    }
    return (2 * value - requirement->limit - requirement->least) /
           (requirement->limit - requirement->least);
}

es_judgement es_judge_range(const es_acceptance_row *row) {
    const double low = es_place_in_limit(&row->requirement, row->value.low);
    const double high = es_place_in_limit(&row->requirement, row->value.high);
    if (low > 1 || high < -1) {
        return ES_JUDGED_FAIL;
    }
    return fabs(es_place_in_limit(&row->requirement, row->value.best)) <= 1 &&
                   fmax(high, -low) <= 1 + LEEWAY
               ? ES_JUDGED_PASS
               : ES_JUDGED_CANNOT_TELL;
}

static void judge(es_acceptance *acceptance, bool thin) {
    double furthest = 0;
    for (size_t i = 0; i < acceptance->row_count; i++) {
        es_acceptance_row *row = &acceptance->rows[i];
        const double place = fabs(es_place_in_limit(
            &row->requirement, acceptance->of_plan ? row->planned : row->value.best));
        if (acceptance->of_plan) {
            row->verdict = place <= 1 ? ES_JUDGED_PASS : ES_JUDGED_FAIL;
        } else {
            row->verdict = es_judge_range(row);
        }
        if (thin && row->verdict == ES_JUDGED_PASS) {
            row->verdict = ES_JUDGED_CANNOT_TELL;
        }
        if (row->verdict > acceptance->verdict ||
            (row->verdict == acceptance->verdict && place > furthest)) {
            acceptance->verdict = row->verdict;
            acceptance->binding = i;
            furthest = place;
        }
    }
}

static double level_of(const es_survey *survey, const double *rows) {
    return fabs(1 + es_mean(rows, survey->gauges[0].part.count) * ES_PPM);
}

/* The settings are trimmed on the scanner's own signal, so the doubt that they can take up does not
 * count against the targets. The DSV's range keeps it, and so holds for the settings as given. */
static bool find_ranges(const es_estimate *estimate, const es_load *load, const es_survey *survey,
                        const double *rows, const double *shares, es_acceptance *acceptance,
                        es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix errors = es_matrix_new(&scratch, survey->points.count, DRAWS);
    double *outcome = ES_NEW(&scratch, double, survey->rows);
    es_matrix draws;
    double levels[DRAWS], values[DRAWS];
    if (!es_arena_ok(&scratch, error) ||
        !es_estimate_errors(estimate, load, survey->points, ES_OF_FIELD, errors, error) ||
        !es_survey_effect(&scratch, survey, errors, &draws, error)) {
        return false;
    }
    for (size_t g = 0; g < survey->gauge_count; g++) {
        const es_goal_part *part = &survey->gauges[g].part;
        if (g == 1 && !es_trim_active(survey, estimate->problem.magnet, shares, draws, error)) {
            return false;
        }
        for (size_t k = 0; k < DRAWS; k++) {
            for (size_t i = part->first; i < part->first + part->count; i++) {
                outcome[i] = rows[i] + es_column(draws, k)[i];
            }
            if (g == 0) {
                levels[k] = level_of(survey, outcome);
            }
            values[k] = value_of(survey, &survey->gauges[g], outcome, levels[k]);
        }
        acceptance->rows[g].value = es_interval_of(values, DRAWS);
    }
    return true;
}

static bool fill_table(es_arena *arena, const es_estimate *estimate, const es_load *load,
                       double target_ppm, es_acceptance *acceptance, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = estimate->problem.magnet;
    const es_specification *sheet = &magnet->specification;
    double shares[ES_MAX_ACTIVE_TERMS];
    es_survey survey;
    if (!es_survey_create(&scratch, magnet, target_ppm,
                          es_map_mean(&es_present(&estimate->problem)->map), (es_points){0},
                          &survey, error)) {
        return false;
    }
    double *field = ES_NEW(&scratch, double, survey.points.count);
    double *rows = ES_NEW(&scratch, double, survey.rows);
    *acceptance = (es_acceptance){.rows = ES_NEW(arena, es_acceptance_row, survey.gauge_count),
                                  .row_count = survey.gauge_count,
                                  .active = ES_NEW(arena, es_active_setting, sheet->active_count),
                                  .active_count = sheet->active_count};
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error) ||
        !es_estimate_field(estimate, load, survey.points, field, error)) {
        return false;
    }
    es_survey_read(&survey, field, rows);
    if (!es_set_active(&survey, magnet, rows, shares, error)) {
        return false;
    }
    for (size_t k = 0; k < sheet->active_count; k++) {
        const es_active_term *active = &sheet->active[k];
        acceptance->active[k] =
            (es_active_setting){active->term, shares[k] * active->limit, active->limit};
    }
    for (size_t g = 0; g < survey.gauge_count; g++) {
        acceptance->rows[g].requirement = survey.gauges[g].requirement;
        acceptance->rows[g].planned =
            value_of(&survey, &survey.gauges[g], rows, level_of(&survey, rows));
    }
    return find_ranges(estimate, load, &survey, rows, shares, acceptance, error);
}

bool es_acceptance_now(es_arena *arena, const es_estimate *estimate, es_acceptance *acceptance,
                       es_error *error) {
    return es_acceptance_for_target(arena, estimate, estimate->problem.magnet->target_ppm,
                                    acceptance, error);
}

bool es_acceptance_for_target(es_arena *arena, const es_estimate *estimate, double target_ppm,
                              es_acceptance *acceptance, es_error *error) {
    if (!fill_table(arena, estimate, &es_present(&estimate->problem)->load, target_ppm, acceptance,
                    error)) {
        return false;
    }
    /* One figure for one thing, wherever it is shown. */
    if (acceptance->active_count == 0) {
        acceptance->rows[0].value = estimate->dsv_ppm;
    }
    judge(acceptance, estimate->thin);
    return true;
}

bool es_acceptance_of_plan(es_arena *arena, const es_estimate *estimate, const es_load *load,
                           double target_ppm, es_acceptance *acceptance, es_error *error) {
    if (!fill_table(arena, estimate, load, target_ppm, acceptance, error)) {
        return false;
    }
    acceptance->of_plan = true;
    judge(acceptance, es_is_thin_for(estimate, target_ppm));
    return true;
}
