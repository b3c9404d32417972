/* A biplanar shim or gradient coil that makes one harmonic. */
#pragma once

#include "coil/purity.h"
#include "coil/winding.h"

enum {
    ES_DEFAULT_TURNS = 30,
    ES_MAX_TURNS = 200,
};

#define ES_DEFAULT_COIL_TOLERANCE 0.01

typedef struct {
    es_coil_shape shape;
    size_t turns;     /* contours from zero to the peak of the stream function */
    double tolerance; /* the deviation that is good enough, as a fraction */
    size_t terms;     /* 0 has them chosen */
    bool undamped;    /* the paper's own solution, from as many harmonics as terms */
} es_coil_request;

typedef struct {
    es_stream stream;
    double damping;   /* the weight of the power against the error of the field */
    double condition; /* of the damped fit; if undamped, as es_stream_condition */
    size_t turns;
    es_winding winding;
    /* Of the wires, on the sphere. Fractions are as in es_purity. */
    double efficiency; /* T / m^order / A */
    double deviation, purity;
    double spacing;
} es_coil;

/* Of the coils whose wires keep within the tolerance, the one that takes least power. If none does,
 * about the purest. Refuses a shape that cannot exist. */
bool es_coil_design(es_arena *arena, const es_coil_request *request, const es_progress *progress,
                    es_coil *coil, es_error *error);

/* Turns a coil by 90 / degree degrees: a cosine into its sine partner, or back. */
bool es_coil_turn(es_arena *arena, es_coil *coil, es_error *error);
