/* Liu's stream function on a pair of planes, and the harmonics of its field (Liu, Tang and Zu
 * 2010). On the upper plane it is g(rho) cos(k psi), or the sine; on the lower it has the sign
 * (-1)^(l+k). It is in amperes, and the current runs anticlockwise around its peaks. */
#pragma once

#include "field/harmonics.h"

enum {
    ES_MAX_COIL_TERMS = 32,
};

typedef struct {
    es_harmonic term;
    double z, radius; /* the planes are at +/- z */
    double dsv;
    double pole_gap; /* 0 without iron poles */
} es_coil_shape;

typedef enum {
    ES_BASIS_SINES,   /* sin(q pi rho / radius), the paper's */
    ES_BASIS_COSINES, /* cos((q - 1/2) pi rho / radius), which frees the centre when k is 0 */
} es_coil_basis;

typedef struct {
    es_coil_shape shape;
    es_coil_basis basis;
    size_t terms;
    double amplitudes[ES_MAX_COIL_TERMS]; /* U */
} es_stream;

/* g(rho) */
double es_stream_profile(const es_stream *stream, double rho);

/* The orders in a coil's field are those of its degree and parity (Eq. 18). Rows count from 0. */
unsigned es_stream_order(es_harmonic term, size_t row);
size_t es_stream_row(es_harmonic term);

/* What depends on the shape and the basis alone. Each has a column for each possible term. */
typedef struct {
    es_coil_shape shape;
    es_coil_basis basis;
    es_matrix harmonics; /* Eq. 20, in tesla on the sphere, for P_nk scaled to a peak near 1 */
    es_matrix power;     /* U' power U is the integral of the squared current density */
} es_stream_model;

bool es_stream_model_make(es_arena *arena, es_coil_shape shape, es_coil_basis basis,
                          es_stream_model *model, es_error *error);

/* The field of each term on the sphere, at a polar angle, where it is largest around the axis. */
void es_stream_term_fields(const es_stream_model *model, double cos_theta,
                           double fields[ES_MAX_COIL_TERMS]);

/* Eq. 25: as many harmonics as terms, all 0 but the coil's own, which is 1 T on the sphere. */
bool es_stream_solve_exactly(const es_stream_model *model, size_t terms, es_stream *stream,
                             es_error *error);

/* Of that square matrix, in the norm of Eq. 27, with the row of order n scaled by (1.25 z)^n. */
bool es_stream_condition(const es_stream_model *model, size_t terms, double *condition,
                         es_error *error);
