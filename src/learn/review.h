/* What the measured change after a placement says about the pieces and about the hands. */
#pragma once

#include "learn/mistake.h"
#include "learn/problem.h"

enum {
    ES_REVIEW_MESSAGE_SIZE = 320
};

/* It compares the present map with the last sound one before the placement, so a second map, taken
 * after a mistake is corrected, clears it. */
typedef struct {
    bool compared; /* false until a placement lies between two maps */
    bool unsure;   /* the maps are too thin or noisy to judge it; `message` says so */
    /* The field that the latest placement made over what the magnet file predicts, images and all,
     * and its standard error. It is 1 until one has been measured. */
    double gain, gain_error;
    double departure_ppm; /* peak to peak of measured less predicted, in the latest placement */
    es_mistake mistake;   /* in the latest placement */
    char message[ES_REVIEW_MESSAGE_SIZE]; /* the mistake, its place and the cure; or empty */
} es_review;
