/* What the measured change after a placement says about the iron and about the hands. */
#pragma once

#include "learn/mistake.h"
#include "learn/problem.h"

typedef struct {
    bool compared; /* false until a placement lies between two maps */
    bool unsure;   /* the maps are too thin or noisy to judge it; `message` says so */
    /* The true strength of the iron over its nominal one, from all honest placements, and its
     * standard error. It is 1 until one has been measured. */
    double gain, gain_error;
    double noise; /* rms, in T, of the difference of two maps; 0 until it has been measured */
    double departure_ppm; /* peak to peak of measured less predicted, in the latest placement */
    es_mistake mistake;   /* in the latest placement */
    char message[320];    /* names the mistake, its place and the cure; empty if there is none */
} es_review;

/* Compares the present map with the last one taken before the latest placement, so a second map,
 * taken after a mistake is mended, clears it. */
bool es_review_rounds(const es_problem *problem, es_review *review, es_error *error);
