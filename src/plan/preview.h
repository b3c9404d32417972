/* What a tuning would do to the trays, before rounding to whole pieces. Fast enough for a key. */
#pragma once

#include "learn/estimate.h"
#include "modes/spectrum.h"

/* Read the fields; change them through es_preview_tune. */
typedef struct {
    es_spectrum spectrum; /* holds the tuning */
    double *held;         /* by channel: the moments in the trays */
    double *asked;        /* by channel: the change asked for; plain TSVD's may not fit */
    double *change;       /* by channel: the part of it that fits */
    double *field;        /* by point: the field after that change */
    double ppm;           /* of that field */
    /* In m^3. `negative` is dropped for want of iron to remove, and `overflow` of room. */
    double add, remove, negative, overflow;
    bool feasible; /* false if bounded TSVD cannot cancel its modes at this B0 */
    struct es_preview_work *work;
} es_preview;

/* Starts at the mean field with M_D = 0. The estimate must outlive it. */
bool es_preview_on_estimate(es_arena *arena, const es_estimate *estimate,
                            const es_progress *progress, es_preview *preview, es_error *error);
/* The same, for a caller that has no estimate yet. */
bool es_preview_create(es_arena *arena, const es_problem *problem, const es_progress *progress,
                       es_preview *preview, es_error *error);

/* Allocates nothing. Bounded TSVD starts warm from the last tuning. */
void es_preview_tune(es_preview *preview, const es_tuning *tuning);

/* Fills in whichever of B0 and M_D is 0 in `tuning`, as `plan` would, and tunes to the result. */
bool es_preview_choose(es_preview *preview, es_tuning *tuning, double target_ppm,
                       const es_progress *progress, es_error *error);
