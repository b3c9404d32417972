#include "plot/chart.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"

es_series *es_chart_add_series(es_arena *arena, es_chart *chart, const char *name,
                               es_series_style style, es_role role, size_t count, double first_x) {
    double *values = ES_NEW(arena, double, 2 * count);
    if (!values || chart->series_count == ES_MAX_SERIES) {
        return NULL;
    }
    es_series *series = &chart->series[chart->series_count++];
    *series =
        (es_series){.style = style, .role = role, .count = count, .x = values, .y = values + count};
    es_text_clean(series->name, sizeof series->name, name);
    for (size_t i = 0; i < count; i++) {
        series->x[i] = first_x + (double)i;
        series->y[i] = NAN;
    }
    return series;
}

void es_chart_add_marker(es_chart *chart, bool vertical, double at, es_role role,
                         const char *format, ...) {
    if (chart->marker_count == ES_MAX_MARKERS) {
        return;
    }
    es_marker *marker = &chart->markers[chart->marker_count++];
    *marker = (es_marker){.vertical = vertical, .role = role, .at = at};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(marker->label, sizeof marker->label, format, arguments);
    va_end(arguments);
}

void es_chart_add_target(es_chart *chart, double target_ppm) {
    if (target_ppm > 0) {
        es_chart_add_marker(chart, false, target_ppm, ES_ROLE_TARGET, "target %g", target_ppm);
    }
}

void es_chart_drop_empty_series(es_chart *chart) {
    size_t kept = 0;
    for (size_t s = 0; s < chart->series_count; s++) {
        bool drawn = false;
        for (size_t i = 0; i < chart->series[s].count; i++) {
            drawn = drawn || !isnan(chart->series[s].y[i]);
        }
        if (drawn) {
            chart->series[kept++] = chart->series[s];
        }
    }
    chart->series_count = kept;
}

static void widen(es_range *range, double value, bool log) {
    if (isfinite(value) && (!log || value > 0)) {
        *range = (es_range){fmin(range->low, value), fmax(range->high, value)};
    }
}

/* The nearest of 1, 2 and 5 times a power of ten, above or below. */
static double round_outward(double value, bool up) {
    const double decade = pow(10, floor(log10(value))), lead = value / decade;
    if (up) {
        return decade * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
    }
    return decade * (lead >= 5 ? 5 : lead >= 2 ? 2 : 1);
}

void es_chart_fit_y(es_chart *chart, double decades) {
    es_chart_axis *y = &chart->y;
    es_range data = {INFINITY, -INFINITY}, marked = data;
    for (size_t s = 0; s < chart->series_count; s++) {
        const es_series *series = &chart->series[s];
        for (size_t i = 0; i < series->count; i++) {
            if (series->x[i] >= chart->x.low && series->x[i] <= chart->x.high) {
                widen(&data, series->y[i], y->log);
            }
        }
    }
    for (size_t i = 0; i < chart->marker_count; i++) {
        widen(&marked, chart->markers[i].vertical ? NAN : chart->markers[i].at, y->log);
    }
    const double low = fmin(data.low, marked.low), high = fmax(data.high, marked.high);
    if (y->log && low <= high) {
        y->high = round_outward(high * 1.05, true);
        /* A marker stays in view however far below the data it lies. */
        const double foot = fmax(low / 1.05, y->high * pow(10, -decades) * 1.001);
        y->low = round_outward(fmin(foot, marked.low / 1.3), false);
    } else if (!y->log && fmax(high, 0) > fmin(low, 0)) {
        const double step = round_outward((fmax(high, 0) - fmin(low, 0)) / 10, true);
        y->low = step * floor(fmin(low, 0) / step);
        y->high = step * ceil(fmax(high, 0) / step);
    } else {
        y->low = y->log ? 0.1 : 0;
        y->high = 1;
    }
}
