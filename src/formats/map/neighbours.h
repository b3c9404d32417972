/* Finds the sound samples that are near one another, or at the same position. */
#pragma once

#include "formats/map/scan.h"

enum {
    ES_NEIGHBOURS = 8,
};

/* The samples in order along one direction, so that a search can stop early. */
typedef struct {
    const es_sample *samples;
    double reach;     /* of the box of the points */
    size_t *first_at; /* for each sample, one that stands for all the sound ones at its position */
    size_t count;     /* of distinct positions */
    struct es_place {
        double key;
        size_t sample;
    } * places;
    size_t *place_of; /* for each sample, its position's index among the places */
} es_neighbourhood;

/* A sample with a fault is its own first, and is nobody's neighbour. */
bool es_neighbourhood_of(es_arena *arena, const es_scan *scan, es_neighbourhood *all,
                         es_error *error);

/* One sample for each of the nearest other positions, nearest first. Returns how many. */
size_t es_neighbours(const es_neighbourhood *all, size_t sample, size_t nearest[ES_NEIGHBOURS]);
