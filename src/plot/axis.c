/* Where values lie on an axis, and its ticks. */
#include "plot/chart.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"

/* Lets a tick stand on a limit that rounding has moved. */
#define SLACK 1e-9

double es_axis_fraction(const es_chart_axis *axis, double value) {
    if (!(axis->high > axis->low)) {
        return 0.5;
    }
    if (axis->log) {
        return value <= 0 ? -100 : log(value / axis->low) / log(axis->high / axis->low);
    }
    return (value - axis->low) / (axis->high - axis->low);
}

void es_format_significant(double value, int digits, char *text, size_t size) {
    const double magnitude = fabs(value);
    if (magnitude == 0) {
        snprintf(text, size, "0");
    } else if (magnitude >= 1e-4 * (1 - SLACK) && magnitude < 1e7) {
        const int decimals = digits - 1 - (int)floor(log10(magnitude));
        snprintf(text, size, "%.*f", decimals > 0 ? decimals : 0, value);
        for (size_t end = strlen(text); strchr(text, '.') && strchr("0.", text[end - 1]); end--) {
            text[end - 1] = '\0';
        }
    } else if (isfinite(value)) {
        const int exponent = (int)floor(log10(magnitude) + SLACK);
        snprintf(text, size, "%.*ge%d", digits < 2 ? 2 : digits, value / pow(10, exponent),
                 exponent);
    } else {
        snprintf(text, size, "-");
    }
}

static es_tick tick_at(double value) {
    es_tick tick = {.value = value};
    es_format_significant(value, 8, tick.label, sizeof tick.label);
    return tick;
}

static double multiples_within(double low, double high, double step) {
    return floor(high / step + SLACK) - ceil(low / step - SLACK) + 1;
}

static size_t linear_ticks(const es_chart_axis *axis, size_t room, es_tick *ticks) {
    static const double growth[] = {2, 2.5, 2};
    double step = pow(10, floor(log10((axis->high - axis->low) / (double)(room + 1))));
    step = axis->whole ? fmax(step, 1) : step;
    for (size_t i = 0; multiples_within(axis->low, axis->high, step) > (double)room; i++) {
        step *= growth[i % 3];
    }
    const size_t count = (size_t)fmax(multiples_within(axis->low, axis->high, step), 0);
    for (size_t i = 0; i < count; i++) {
        ticks[i] = tick_at((ceil(axis->low / step - SLACK) + (double)i) * step + 0.0);
    }
    return count;
}

/* Every `stride`th decade, with `per_decade` ticks in it. Counts past the room. */
static size_t decade_ticks(const es_chart_axis *axis, int stride, size_t per_decade,
                           es_tick *ticks) {
    static const double leads[3][3] = {{1}, {1, 3}, {1, 2, 5}};
    size_t count = 0;
    for (int power = (int)floor(log10(axis->low)); power <= log10(axis->high) + SLACK; power++) {
        for (size_t i = 0; power % stride == 0 && i < per_decade; i++) {
            const double value = leads[per_decade - 1][i] * pow(10, power);
            if (value >= axis->low * (1 - SLACK) && value <= axis->high * (1 + SLACK)) {
                ticks[es_min_size(count++, ES_MAX_TICKS - 1)] = tick_at(value);
            }
        }
    }
    return count;
}

size_t es_axis_ticks(const es_chart_axis *axis, size_t room, es_tick ticks[ES_MAX_TICKS]) {
    room = es_min_size(room, ES_MAX_TICKS);
    if (room == 0 || !(axis->high > axis->low) || !isfinite(axis->high - axis->low)) {
        return 0;
    }
    if (!axis->log || axis->low <= 0 || axis->high < 9.9 * axis->low) {
        return linear_ticks(axis, room, ticks);
    }
    size_t count = decade_ticks(axis, 1, axis->high <= 1e3 * axis->low ? 3 : 1, ticks);
    if (count > room && axis->high < 99 * axis->low) {
        count = decade_ticks(axis, 1, 2, ticks);
    }
    for (int stride = 1; count > room; stride++) {
        count = decade_ticks(axis, stride, 1, ticks);
    }
    return count;
}
