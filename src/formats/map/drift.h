/* The drift of the field over a scan, as the points that it visits more than once show it. */
#pragma once

#include "formats/map/neighbours.h"

enum {
    ES_DRIFT_TERMS = 6,
};

/* A polynomial in the time. */
typedef struct {
    size_t degree; /* 0 if the repeats cannot tell */
    double coefficients[ES_DRIFT_TERMS];
} es_drift;

/* A line, unless a curve fits the repeats better beyond chance, and they pin it down throughout. */
bool es_fit_drift(const es_scan *scan, const es_neighbourhood *all, es_drift *drift,
                  es_error *error);

/* Against the middle of the scan. */
double es_drift_at(const es_drift *drift, double time);
