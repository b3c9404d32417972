/* One round of a job, with what charts and tables need of it worked out when first wanted. */
#pragma once

#include "job/job.h"
#include "plan/preview.h"
#include "plot/sphere_map.h"
#include "plot/tables.h"
#include "plot/tuning_charts.h"
#include "plot/view.h"

typedef struct {
    es_arena *arena; /* holds all that is made from it */
    const es_job *job;
    const es_progress *progress;
    size_t round;       /* from 1; 0 in a job without a map */
    es_problem problem; /* ends with that round */

    /* These start as the job has them, and may be changed before anything is made. */
    es_tuning tuning; /* a B0 or an M_D of 0 is chosen as `plan` would */
    es_tray_view view;
    size_t compared;     /* the round that harmonics are set beside; 0 for none */
    unsigned order;      /* the highest harmonic order to fit; 0 for the usual */
    const es_load *load; /* in the trays: now, or during the map of a round that was asked for */
    /* The round's placement, made or waiting. Both are NULL if it has none. */
    const es_load *before, *after;

    const es_estimate *estimate;
    const es_acceptance *acceptance; /* of the round's map */
    const es_round_figures *figures; /* of each round up to this one */
    es_preview *preview;
    es_sphere_raster *raster;
    es_expansion *expansion;
    es_compared_harmonics other_harmonics; /* comes with the expansion */
} es_study;

/* `round` is one of the job's, or 0 for the job as it stands. */
es_study es_study_of(es_arena *arena, const es_job *job, size_t round, const es_progress *progress);

/* Each fails, saying what to do, if the job lacks what it needs. */
bool es_study_has_map(const es_study *study, es_error *error);
bool es_study_has_change(const es_study *study, es_error *error);
bool es_study_estimate(es_study *study, es_error *error);
bool es_study_acceptance(es_study *study, es_error *error);
bool es_study_figures(es_study *study, es_error *error);
bool es_study_preview(es_study *study, es_error *error);
bool es_study_raster(es_study *study, es_error *error);
bool es_study_expansion(es_study *study, es_error *error);

/* What a round's placement should give on the map's points, with any skips and edits; NAN if it
 * has none. */
bool es_study_predicted_ppm(es_study *study, size_t round, double *ppm, es_error *error);

/* The plan made from a round's map, or NULL. Rounds count from 1. */
const es_plan *es_round_plan(const es_job *job, size_t round);
/* What became of that plan: "placed", "placed with changes", "waiting" or "not placed". */
const char *es_plan_state(const es_job *job, size_t round);

/* The file's name without its folder. */
const char *es_job_name(const es_job *job);
/* "site-a.shim · Open 0.5 T magnet" */
const char *es_job_subject(es_arena *arena, const es_job *job);
/* "2026-03-01 09:30" */
const char *es_short_time(es_arena *arena, const char *time);

/* A few sentences at most. Never NULL: the document reports a want of memory when it is saved. */
const char *es_words(es_arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* "1 tray", "2 trays" */
const char *es_counted(es_arena *arena, const char *noun, size_t count);
const char *es_figure_words(es_arena *arena, es_figure figure, double value);
