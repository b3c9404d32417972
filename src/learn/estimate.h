/* The one estimate, from the magnet file and all rounds: of the field anywhere in the DSV, and of
 * what each piece really does. Positions are in the frame of the maps. */
#pragma once

#include "base/linalg.h"
#include "base/progress.h"
#include "learn/review.h"
#include "magnet/calibration.h"

/* A best value, and the range that holds the truth 9 times in 10. */
typedef struct {
    double best, low, high;
} es_interval;

enum {
    ES_MAX_FINDINGS = 8,
    ES_FINDING_SIZE = 240,
    ES_ADVICE_SIZE = 320,
};

/* Read the fields. It may be used on several threads at once. */
typedef struct {
    /* The rounds, with a copy of the magnet in which each size of piece has its learnt strength.
     * Moments of channels are always those of this magnet. */
    es_problem problem;
    es_review review;    /* of the latest placement */
    es_interval dsv_ppm; /* peak to peak over the whole DSV, now */
    double noise;        /* rms of one reading, in T */
    /* The map's points are too few or too noisy to tell whether a field meets the target. `advice`
     * then says so, and which map would tell; otherwise it is empty. */
    bool thin;
    char advice[ES_ADVICE_SIZE];
    char findings[ES_MAX_FINDINGS][ES_FINDING_SIZE]; /* what was learnt, and how surely */
    size_t finding_count;
    const struct es_posterior *posterior;
} es_estimate;

/* As `thin`, for another target than the magnet's. */
bool es_is_thin_for(const es_estimate *estimate, double target_ppm);

/* Repeatable. The problem's magnet, maps and loads must outlive it; its array of rounds need not.
 * Each round's result is cached, so the cost does not grow with the rounds before it. */
bool es_estimate_make(es_arena *arena, const es_problem *problem, const es_progress *progress,
                      es_estimate *estimate, es_error *error);

/* The learnt response: points by channels, in T for each A m^2 of es_true_moments. */
bool es_estimate_response(es_arena *arena, const es_estimate *estimate, es_points points,
                          const es_progress *progress, es_matrix *response, es_error *error);

/* The field at any points in the DSV if the trays held `load`, free of noise. */
bool es_estimate_field(const es_estimate *estimate, const es_load *load, es_points points,
                       double *field, es_error *error);

/* The present map's readings as they stand, plus the learnt field of the change to `load`. */
bool es_estimate_readings(const es_estimate *estimate, const es_load *load, double *field,
                          es_error *error);

typedef enum {
    ES_OF_FIELD,    /* the true field */
    ES_OF_NEXT_MAP, /* what a new map would read: with the probe's noise and reseating too */
    ES_OF_MODEL,    /* the true field, if no piece handled had an error of its own */
} es_outcome;

/* Fills each column of `errors`, which has a row for each point, with one draw of the outcome less
 * es_estimate_field, in T. It counts the doubt in the field, in the response and in each piece
 * handled. A column is the same draw whatever the points, so draws on several volumes agree. */
bool es_estimate_errors(const es_estimate *estimate, const es_load *load, es_points points,
                        es_outcome outcome, es_matrix errors, es_error *error);

/* The median of draws of a figure, and their range. Sorts them. */
es_interval es_interval_of(double *draws, size_t count);

/* The peak to peak of an outcome with `load`, in ppm, on `points` or, if there are none, over the
 * whole DSV. */
bool es_estimate_ppm(const es_estimate *estimate, const es_load *load, es_points points,
                     es_outcome outcome, es_interval *ppm, es_error *error);

/* What belongs to the design, and not to this magnet or its batch of pieces. False if no placement
 * has been learnt from. */
bool es_estimate_calibration(const es_estimate *estimate, es_calibration *calibration);
