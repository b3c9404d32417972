/* One map seen through the modes, following B0 and M_D (Abe 2017, Eqs. 11 to 15). */
#pragma once

#include "modes/envelope.h"
#include "modes/factors.h"

/* The operator's choices. Modes count from 1. A plain value: copy it freely. */
typedef struct {
    double b0;
    size_t md;
    size_t first;     /* the lowest mode to shim, for a band of high modes; 0 or 1 for all */
    double threshold; /* modes weaker than this, in T, are left alone */
    bool bounded;     /* keep every pocket between empty and full */
    uint8_t off[ES_MAX_MODES / 8];
} es_tuning;

bool es_mode_is_off(const es_tuning *tuning, size_t mode);
void es_mode_switch(es_tuning *tuning, size_t mode, bool on);

/* Read the fields; change them through es_spectrum_tune. */
typedef struct {
    const es_factors *factors;
    es_tuning tuning;
    double *strengths; /* D_i, in T */
    bool *eligible;    /* by mode: shimmed if M_D reaches it */
    double *curve;     /* B_PP^RE / B0 in ppm, for M_D from 0 to the rank */
    double *residual;  /* by point: the error field B0 - B that M_D leaves, in T */
    double *moments;   /* by channel: the change that M_D asks for, unclipped */
    double *weights;   /* by mode: its amplitude in that change, 0 if not shimmed */

    double mean;
    double *deviation, *mean_strengths, *strengths_per_tesla, *running;
    es_envelope envelope;
    double *mean_moments, *moments_per_tesla; /* of the first `summed` modes */
    size_t summed;
} es_spectrum;

/* Starts at the mean field with M_D = 0. The factors must outlive it. */
bool es_spectrum_create(es_arena *arena, const es_factors *factors, const es_map *map,
                        es_spectrum *spectrum, es_error *error);

/* For a spectrum that will be tuned many times. It costs about a hundred tunings, and makes those
 * that skip no mode nearly free. */
bool es_spectrum_make_live(es_arena *arena, es_spectrum *spectrum, es_error *error);

/* Costs at most one pass over the modes and allocates nothing. M_D is raised so that it cuts no
 * pair. */
void es_spectrum_tune(es_spectrum *spectrum, const es_tuning *tuning);

/* The current potential of the tuned change, in A, at each free node of the magnet's mesh, upper
 * tray first (Eq. 11). It costs a pass over the whole response. */
bool es_current_potential(es_arena *arena, const es_magnet *magnet, es_points points,
                          const es_spectrum *spectrum, double **potential, size_t *count,
                          es_error *error);
