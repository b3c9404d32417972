#include "ui/paint/axes.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    ROOMY = 12 /* from this many rows, the x labels have a row of their own */
};

void es_axis_caption(const es_chart_axis *axis, char text[ES_CAPTION_SIZE]) {
    snprintf(text, ES_CAPTION_SIZE, "%s%s%s", axis->label, axis->unit[0] ? ", " : "",
             es_unit_sign(axis->unit));
}

/* Angles are ticked in parts of a right angle. */
static size_t ticks_of(const es_chart_axis *axis, size_t room, es_tick ticks[ES_MAX_TICKS]) {
    if (strcmp(axis->unit, "deg") != 0) {
        return es_axis_ticks(axis, room, ticks);
    }
    int step = 45;
    while ((axis->high - axis->low) / step + 1 > fmin((double)room, ES_MAX_TICKS)) {
        step *= 2;
    }
    size_t count = 0;
    for (int angle = (int)axis->low; angle <= axis->high; angle += step) {
        ticks[count].value = angle;
        snprintf(ticks[count++].label, sizeof ticks->label, "%d", angle);
    }
    return count;
}

static void paint_x_axis(es_area foot, int left, const es_chart_axis *axis) {
    const int width = foot.width - left;
    es_tick ticks[ES_MAX_TICKS];
    const size_t count = ticks_of(axis, (size_t)es_max(3, width / 7), ticks);
    es_repeat(foot, left - 1, 0, 1, u'└', ES_INK_FRAME);
    es_repeat(foot, left, 0, width, u'─', ES_INK_FRAME);
    int free_from = foot.height > 1 ? 0 : left;
    for (size_t i = 0; i < count; i++) {
        const int x = left + (int)lround(es_axis_dot(axis, ticks[i].value, 2 * width)) / 2;
        const int length = es_width(ticks[i].label);
        const int start = es_min(x - (length - 1) / 2, foot.width - length);
        if (start >= free_from) {
            es_repeat(foot, x, 0, 1, u'┬', ES_INK_FRAME);
            free_from = es_text(foot, start, foot.height - 1, ES_INK_DIM, ticks[i].label) + 1;
        }
    }
}

es_area es_draw_axes(es_area area, const es_chart_axis *x, const es_chart_axis *y) {
    const es_area foot = es_cut_bottom(&area, area.height >= ROOMY ? 2 : 1);
    es_tick ticks[ES_MAX_TICKS];
    const int room = area.height < ROOMY ? es_max(3, area.height - 1) : area.height / 2;
    const size_t count = ticks_of(y, (size_t)room, ticks);
    int left = 3;
    for (size_t i = 0; i < count; i++) {
        left = es_max(left, es_width(ticks[i].label) + 1);
    }
    for (int row = 0; row < area.height; row++) {
        es_repeat(area, left - 1, row, 1, u'│', ES_INK_FRAME);
    }
    int taken = -1;
    for (size_t i = 0; i < count; i++) {
        const int dots = 4 * area.height;
        const int row = (dots - 1 - (int)lround(es_axis_dot(y, ticks[i].value, dots))) / 4;
        if (row != taken) {
            es_text(area, left - 1 - es_width(ticks[i].label), row, ES_INK_DIM, ticks[i].label);
            es_repeat(area, left - 1, row, 1, u'┤', ES_INK_FRAME);
        }
        taken = row;
    }
    paint_x_axis(foot, left, x);
    es_cut_left(&area, left);
    return area;
}
