#include "base/statistics.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/numeric.h"

ES_VECTORISED es_range es_range_of(const double *values, size_t count) {
    double low = values[0], high = values[0];
#pragma omp simd reduction(min : low) reduction(max : high)
    for (size_t i = 0; i < count; i++) {
        low = values[i] < low ? values[i] : low;
        high = values[i] > high ? values[i] : high;
    }
    return (es_range){low, high};
}

double es_peak_to_peak(const double *values, size_t count) {
    const es_range range = es_range_of(values, count);
    return range.high - range.low;
}

double es_mean(const double *values, size_t count) {
    /* Summing differences keeps the last digits of a field that is nearly uniform. */
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i] - values[0];
    }
    return values[0] + sum / (double)count;
}

double es_deviation(const double *values, size_t count) {
    const double mean = es_mean(values, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += es_square(values[i] - mean);
    }
    return sqrt(sum / (double)count);
}

void es_remove_mean(double *values, size_t count) {
    const double mean = es_mean(values, count);
    for (size_t i = 0; i < count; i++) {
        values[i] -= mean;
    }
}

double es_ppm(const double *field, size_t count) {
    return es_peak_to_peak(field, count) / fabs(es_mean(field, count)) / ES_PPM;
}

double es_quantile(double *values, size_t count, double fraction) {
    gsl_sort(values, 1, count);
    return gsl_stats_quantile_from_sorted_data(values, 1, count, fraction);
}

static int by_falling_value(const void *left, const void *right, void *context) {
    const double *values = *(const double **)context;
    const size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return values[a] != values[b] ? (values[a] < values[b] ? 1 : -1) : (a > b) - (a < b);
}

void es_order_by_falling(const double *values, size_t count, size_t *order) {
    for (size_t i = 0; i < count; i++) {
        order[i] = i;
    }
    qsort_r(order, count, sizeof *order, by_falling_value, &values);
}
