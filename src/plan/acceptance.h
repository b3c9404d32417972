/* The acceptance table: the one place that decides whether a magnet meets its data sheet. */
#pragma once

#include "learn/estimate.h"

/* From best to worst. */
typedef enum {
    ES_JUDGED_PASS,
    ES_JUDGED_CANNOT_TELL,
    ES_JUDGED_FAIL,
    ES_JUDGEMENT_COUNT,
} es_judgement;

/* "pass", "cannot tell", "fail" */
const char *es_judgement_name(es_judgement verdict);

/* In ppm, or in T for the frequency. A harmonic has its sign. */
typedef struct {
    es_requirement requirement;
    es_interval value;
    double planned; /* of the estimate's own field, as if nothing were in doubt */
    es_judgement verdict;
} es_acceptance_row;

typedef struct {
    es_harmonic term;
    double value, limit; /* in T/m^n */
} es_active_setting;

/* All figures are those with the active terms at their settings. */
typedef struct {
    es_acceptance_row *rows; /* the first is the peak to peak over the whole DSV */
    size_t row_count;        /* 0 in a plan that release 1.0 recorded */
    es_active_setting *active;
    size_t active_count;
    es_judgement verdict; /* the worst of the rows'; the target is met if it is a pass */
    size_t binding;       /* the row that is furthest from passing, or nearest to failing */
    bool of_plan;         /* the verdicts are those of the planned values */
} es_acceptance;

/* Judges the magnet as it stands, by its own targets. A row passes if its range lies within its
 * limit, give or take 2 %, and fails if the range lies outside. A thin map passes nothing. */
bool es_acceptance_now(es_arena *arena, const es_estimate *estimate, es_acceptance *acceptance,
                       es_error *error);

/* The same with another target for the DSV. That is a trial, and no verdict on the magnet. */
bool es_acceptance_for_target(es_arena *arena, const es_estimate *estimate, double target_ppm,
                              es_acceptance *acceptance, es_error *error);

/* Where a value lies: -1 and 1 are the ends of what a requirement allows. */
double es_place_in_limit(const es_requirement *requirement, double value);

/* The verdict of a row by its range alone. */
es_judgement es_judge_range(const es_acceptance_row *row);

/* Judges the planned values of a load, with `target_ppm` for the DSV. Their ranges say what to
 * expect, which after a first plan is far more. */
bool es_acceptance_of_plan(es_arena *arena, const es_estimate *estimate, const es_load *load,
                           double target_ppm, es_acceptance *acceptance, es_error *error);

static inline bool es_is_met(const es_acceptance *acceptance) {
    return acceptance->verdict == ES_JUDGED_PASS;
}

/* "DSV peak to peak", "head vrms", "head A20", "centre frequency" */
void es_requirement_name(const es_requirement *requirement, char *text, size_t size);
