/* One entry in a job's log. Steps are only ever appended, and live as long as the job is open. */
#pragma once

#include "base/file.h"
#include "learn/mistake.h"
#include "plan/plan.h"

typedef enum {
    ES_STEP_LOAD,    /* load: what the trays held before the first map */
    ES_STEP_MEASURE, /* measurement */
    ES_STEP_TUNE,    /* tuning */
    ES_STEP_PLAN,    /* request, plan */
    ES_STEP_TICK,    /* sites: done as planned */
    ES_STEP_UNTICK,  /* sites: back to what the plan asks, and not yet done */
    ES_STEP_SKIP,    /* sites: left as they were */
    ES_STEP_EDIT,    /* one site, counts and angle: what it really holds */
    ES_STEP_BLOCK,   /* sites */
    ES_STEP_UNBLOCK, /* sites */
    ES_STEP_PLACE,   /* load: all that the trays hold now; imported, predicted_ppm */
    ES_STEP_NOTE,    /* text */
    ES_STEP_SET,     /* settings: each holds from now on, and an empty value takes one back */
    ES_STEP_MISTAKE, /* mistake: planted in the placement not yet measured, or else in the next */
    ES_STEP_CORRECT, /* puts every planted mistake right */
    ES_STEP_UNDO,    /* takes back the latest step in force */
    ES_STEP_REDO,    /* brings back what the latest undo took */
    ES_STEP_KIND_COUNT,
} es_step_kind;

typedef struct {
    es_map map;
    const char *source; /* the file's name; "" for a reading of the simulated magnet */
    es_bytes original;  /* stored, but not kept in memory: see es_job_original */
    const es_setting *settings;
    size_t setting_count;
    size_t rejected, flagged;
    double noise, drift_ppm; /* as in es_reading */
    const char *account;
} es_measurement;

/* Only the members that its kind names are set. */
typedef struct {
    es_step_kind kind;
    const es_measurement *measurement;
    const es_tuning *tuning;
    bool passing; /* the tuning was saved as the keys moved, so undo passes over it */
    const es_plan_request *request;
    const es_plan *plan;
    es_load load;
    bool imported;        /* the load came from a file, not from the plan */
    double predicted_ppm; /* of the next map; not above 0 if there was none */
    const size_t *sites;
    size_t site_count;
    const int32_t *counts; /* by kind */
    double angle;
    const es_setting *settings;
    size_t setting_count;
    const char *text;
    es_mistake mistake;

    /* The job sets these. */
    size_t number;       /* from 1 */
    const char *time;    /* UTC: "2026-03-01T09:30:00Z" */
    const char *version; /* of the program that wrote it */
    size_t round;        /* the round that it fell in, from 1; 0 before the first map */
    size_t parent;       /* the latest step in force before it, or 0 */
    size_t target;       /* of an undo or a redo: the step that it took or brought back */
} es_step;

/* As the job file and JSON spell it: "measure", "tick", ... */
const char *es_step_name(es_step_kind kind);
/* The command that makes it. Two have been renamed since the file's names were fixed. */
const char *es_step_command(es_step_kind kind);

static inline bool es_step_has_sites(es_step_kind kind) {
    return kind >= ES_STEP_TICK && kind <= ES_STEP_UNBLOCK;
}

/* What an edit puts in its pocket, as a load of that one site. It points into the step. */
es_load es_edited_pocket(const es_magnet *magnet, const es_step *step);

/* "B0 0.500412 T, M_D 123, bounded" */
void es_tuning_describe(const es_tuning *tuning, char *text, size_t size);

/* Appends the modes that are switched off, as "3-4,17". */
void es_append_modes_off(const es_tuning *tuning, char *text, size_t size);

/* One clean line: "plan by auto: 5.8 ppm predicted, 212 pieces". */
void es_step_describe(const es_magnet *magnet, const es_step *step, char *text, size_t size);
