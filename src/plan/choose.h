/* The automatic choice of B0 and M_D: what the plain and the bounded way share. */
#pragma once

#include "plan/preview_work.h"

/* At this share of the target a tuning leaves ample room for whole pieces and their errors. */
#define ES_TUNING_HEADROOM 0.6

/* Of a tuning at some B0. Lower is better. */
typedef struct {
    double (*at)(void *context, double b0);
    void *context;
} es_merit;

/* The B0 of the least merit near `start`, after so many steps of golden section. */
double es_best_b0(es_merit merit, double start, double step, int narrowings, double *least);

/* The M_D at which the curve meets `aim`, in ppm; if it never does, the modes that still help. */
size_t es_needed_md(const es_spectrum *spectrum, double aim);

/* The largest share of a limit that a change leaves, with the active terms at `settings`, which it
 * chooses. `rows` is room for the goal's. */
double es_share_after(const es_goal *goal, const double *change, double *settings, double *rows);

/* Each fills in whichever of B0 and M_D is 0, and leaves the preview at some other tuning. */
bool es_choose_plain(es_preview *preview, es_tuning *tuning, double target_ppm,
                     const es_progress *progress, es_error *error);
bool es_choose_bounded(es_preview *preview, es_tuning *tuning, double target_ppm,
                       const es_progress *progress, es_error *error);
