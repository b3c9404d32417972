/* Summaries of arrays of numbers. `count` is at least 1. */
#pragma once

#include <stddef.h>

typedef struct {
    double low, high;
} es_range;

es_range es_range_of(const double *values, size_t count);
double es_peak_to_peak(const double *values, size_t count);
double es_mean(const double *values, size_t count);
/* The rms about the mean. */
double es_deviation(const double *values, size_t count);
void es_remove_mean(double *values, size_t count);
/* (max - min) / |mean|, in parts per million. */
double es_ppm(const double *field, size_t count);
/* Sorts `values`. A fraction of 0.5 gives the median. */
double es_quantile(double *values, size_t count, double fraction);

/* The indices of `values`, largest value first. Equal values keep their order. */
void es_order_by_falling(const double *values, size_t count, size_t *order);
