/* An x-y chart, described once for the terminal and the page. Its numbers are in the units shown,
 * and its own words are ASCII ("uT", "cm3"). */
#pragma once

#include "base/arena.h"
#include "plot/palette.h"

enum {
    ES_CAPTION_SIZE = 128,
    ES_MAX_SERIES = 8,
    ES_MAX_MARKERS = 24,
    ES_MAX_TICKS = 16,
};

typedef struct {
    const char *label, *unit; /* the unit may be "" */
    bool log;
    bool whole; /* ticks fall on whole numbers only */
    double low, high;
} es_chart_axis;

typedef enum {
    ES_SERIES_LINE,
    ES_SERIES_MARKS,
    ES_SERIES_MARKED_LINE,
    ES_SERIES_BARS, /* from zero, or from the foot of a log axis */
} es_series_style;

/* A y of NAN is a gap. Points may lie outside the axes; the painter clips them. */
typedef struct {
    char name[48]; /* for the legend; "" stays out of it */
    es_series_style style;
    es_role role;
    size_t count;
    double *x, *y;
} es_series;

/* A line across the whole chart. */
typedef struct {
    char label[32]; /* "target 10", "M_D 123", "85" */
    bool vertical;  /* at that x; otherwise at that y */
    es_role role;
    double at;
} es_marker;

/* Paint the markers, then the series, each in order. The legend is the named series. */
typedef struct {
    char title[ES_CAPTION_SIZE];
    es_chart_axis x, y;
    es_series series[ES_MAX_SERIES];
    size_t series_count;
    es_marker markers[ES_MAX_MARKERS];
    size_t marker_count;
} es_chart;

/* Where a value lies: 0 at `low` and 1 at `high`, unclamped. Zero and less are far below a log
 * axis, but finite. */
double es_axis_fraction(const es_chart_axis *axis, double value);

typedef struct {
    double value;
    char label[16]; /* "0.01", "250", "1e-6" */
} es_tick;

/* Round values within the axis, rising: as many as suit `room`, the most labels that fit. */
size_t es_axis_ticks(const es_chart_axis *axis, size_t room, es_tick ticks[ES_MAX_TICKS]);

/* "0.0123", "45.6", "1235": at least `digits` significant figures, and no trailing zeros. */
void es_format_significant(double value, int digits, char *text, size_t size);

/* For builders. The new series has x = first_x, first_x + 1, ... and every y NAN. NULL if the chart
 * or the arena is full. */
es_series *es_chart_add_series(es_arena *arena, es_chart *chart, const char *name,
                               es_series_style style, es_role role, size_t count, double first_x);
/* Markers past the limit are left out. */
void es_chart_add_marker(es_chart *chart, bool vertical, double at, es_role role,
                         const char *format, ...) __attribute__((format(printf, 5, 6)));
/* A level line, unless the target is 0. */
void es_chart_add_target(es_chart *chart, double target_ppm);
/* Keeps series that have no points out of the legend. */
void es_chart_drop_empty_series(es_chart *chart);
/* Sets y to round limits about the level markers and the points that lie within x. A linear axis
 * includes zero, and a log axis spans at most `decades`. */
void es_chart_fit_y(es_chart *chart, double decades);
