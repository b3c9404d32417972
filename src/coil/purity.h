/* How closely a field on the sphere follows a coil's harmonic. The symmetry of the coil repeats a
 * wedge of the upper hemisphere, so only that is sampled. */
#pragma once

#include "coil/stream.h"

/* Longitude varies fastest, and the first lies where the harmonic peaks. */
typedef struct {
    size_t latitudes, longitudes;
    es_points points;
    double *weights; /* by area */
    double *ideal;   /* the harmonic, with 1 as its coefficient on the sphere */
} es_wedge;

/* A `fineness` of 1 serves to compare coils, and 4 to report on one. */
bool es_wedge_make(es_arena *arena, es_coil_shape shape, size_t fineness, es_wedge *wedge,
                   es_error *error);

typedef struct {
    double strength;  /* the harmonic's coefficient, in tesla on the sphere */
    double deviation; /* the largest departure from it, over its own largest value */
    double purity;    /* 1 less the rms of the rest, over its own rms */
} es_purity;

es_purity es_purity_of(const es_wedge *wedge, const double *field);
