#include "ui/paint/chart.h"

#include <stdio.h>

#include "base/numeric.h"
#include "ui/paint/axes.h"
#include "ui/paint/canvas.h"

enum {
    MARKS_ON_LINE = 8
};

/* Each role has a mark and a dash as well as a colour. */
static const struct {
    es_ink ink;
    uint32_t mark;
    int gap;
} looks[ES_ROLE_COUNT] = {
    [ES_ROLE_PRIMARY] = {ES_INK_PRIMARY, u'●', 1},
    [ES_ROLE_SECONDARY] = {ES_INK_SECONDARY, u'○', 2},
    [ES_ROLE_THIRD] = {ES_INK_THIRD, u'◆', 2},
    [ES_ROLE_FOURTH] = {ES_INK_FOURTH, u'▲', 3},
    [ES_ROLE_MUTED] = {ES_INK_MUTED, u'·', 3},
    [ES_ROLE_WARNING] = {ES_INK_BAD, u'×', 2},
    [ES_ROLE_TARGET] = {ES_INK_GOOD, u'╌', 1},
    [ES_ROLE_CURSOR] = {ES_INK_WARNING, u'│', 1},
    [ES_ROLE_LANDMARK] = {ES_INK_LANDMARK, u'▴', 1},
};

typedef struct {
    const es_chart *chart;
    es_canvas canvas;
} plot;

static double dot_x(const plot *p, double x) {
    return es_clamp(es_axis_dot(&p->chart->x, x, p->canvas.width), -1e4, 1e4);
}

static double dot_y(const plot *p, double y) {
    const int height = p->canvas.height;
    return es_clamp(height - 1 - es_axis_dot(&p->chart->y, y, height), -1e4, 1e4);
}

static int cell_of(double dot, int dots_in_cell) {
    return (int)floor(round(dot) / dots_in_cell);
}

/* A column of dots from `top` to `foot`, brighter as it rises. */
static void paint_stem(const plot *p, const es_series *series, int x, double top, double foot) {
    const es_canvas *canvas = &p->canvas;
    const int last = es_min((int)lround(fmax(top, foot)), canvas->height - 1);
    for (int y = es_max((int)lround(fmin(top, foot)), 0); y <= last; y++) {
        const es_style style =
            series->role == ES_ROLE_PRIMARY
                ? es_theme_gradient(es_area_theme(canvas->area), 1 - (double)y / canvas->height)
                : es_style_in(canvas->area, looks[series->role].ink);
        es_canvas_dot(canvas, x, y, style, 0);
    }
}

static void paint_bar(const plot *p, const es_series *series, size_t i) {
    const int x = cell_of(dot_x(p, series->x[i]), 2);
    const int reach = (int)((dot_x(p, series->x[i] + 0.35) - dot_x(p, series->x[i])) / 2);
    const double foot = p->chart->y.log ? p->canvas.height : dot_y(p, 0);
    for (int dot = 2 * (x - reach); dot < 2 * (x + reach + 1); dot++) {
        paint_stem(p, series, dot, dot_y(p, series->y[i]), foot);
    }
}

static void paint_mark(const plot *p, const es_series *series, size_t i) {
    const es_canvas *canvas = &p->canvas;
    const es_style style = es_style_in(canvas->area, looks[series->role].ink);
    const double x = dot_x(p, series->x[i]), y = dot_y(p, series->y[i]);
    const bool crowded = 2 * series->count > (size_t)canvas->area.width;

    if (series->style == ES_SERIES_MARKS && series->role == ES_ROLE_PRIMARY) {
        paint_stem(p, series, (int)lround(x), y, fmax(y, canvas->height));
    } else if (crowded && series->role == ES_ROLE_MUTED) {
        es_canvas_dot(canvas, (int)lround(x), (int)lround(y), style, looks[series->role].mark);
    } else {
        es_put(canvas->area, cell_of(x, 2), cell_of(y, 4), looks[series->role].mark, style);
    }
}

static void paint_line(const plot *p, const es_series *series) {
    const es_area area = p->canvas.area;
    const bool marked = series->style != ES_SERIES_LINE;
    const int gap = marked || !es_area_theme(area)->colours ? looks[series->role].gap : 1;
    for (size_t i = 1; i < series->count; i++) {
        if (!isnan(series->y[i - 1]) && !isnan(series->y[i])) {
            es_canvas_line(&p->canvas, dot_x(p, series->x[i - 1]), dot_y(p, series->y[i - 1]),
                           dot_x(p, series->x[i]), dot_y(p, series->y[i]), gap,
                           es_style_in(area, looks[series->role].ink));
        }
    }
}

static void paint_series(const plot *p) {
    const es_series *const end = p->chart->series + p->chart->series_count;
    for (const es_series *series = p->chart->series; series < end; series++) {
        if (series->style == ES_SERIES_LINE || series->style == ES_SERIES_MARKED_LINE) {
            paint_line(p, series);
        }
    }
    for (const es_series *series = p->chart->series; series < end; series++) {
        /* One line among several gets a few marks, to match it with the legend. */
        const bool line = series->style == ES_SERIES_LINE;
        const size_t stride = line ? series->count / MARKS_ON_LINE + 1 : 1;
        const size_t first = line ? (size_t)(series - p->chart->series) + 1 : 0;
        for (size_t i = first; (!line || p->chart->series_count > 1) && i < series->count;
             i += stride) {
            if (isnan(series->y[i])) {
                continue;
            }
            if (series->style == ES_SERIES_BARS) {
                paint_bar(p, series, i);
            } else {
                paint_mark(p, series, i);
            }
        }
    }
}

static void paint_rule(const plot *p, const es_marker *marker) {
    const es_area area = p->canvas.area;
    const es_ink ink = looks[marker->role].ink;
    if (!marker->vertical) {
        es_repeat(area, 0, cell_of(dot_y(p, marker->at), 4), area.width, u'╌', ink);
        return;
    }
    for (int y = 0; marker->role != ES_ROLE_LANDMARK && y < area.height; y++) {
        es_repeat(area, cell_of(dot_x(p, marker->at), 2), y, 1, u'│', ink);
    }
}

/* Where a label on this row would hide no data: the rightmost such place, or else the left edge. */
static int clear_stretch(const es_canvas *canvas, int y, int length) {
    const int width = canvas->area.width;
    int run = 0;
    for (int x = width - 1; x >= 0 && y >= 0 && y < canvas->area.height; x--) {
        run = canvas->dots[y * width + x] ? 0 : run + 1;
        if (run >= length) {
            return x;
        }
    }
    return 0;
}

static void paint_rule_label(const plot *p, const es_marker *marker) {
    const es_area area = p->canvas.area;
    const int length = es_width(marker->label);
    if (marker->vertical) {
        const int x = cell_of(dot_x(p, marker->at), 2);
        es_text(area, x + length < area.width ? x + 1 : x - length, 0, looks[marker->role].ink,
                marker->label);
    } else {
        const int y = cell_of(dot_y(p, marker->at), 4);
        es_text(area, clear_stretch(&p->canvas, y, length), y, looks[marker->role].ink,
                marker->label);
    }
}

/* Landmarks stand in a strip below the axis, numbered where there is room. */
static void paint_landmarks(const plot *p, es_area strip) {
    int free_to = strip.width;
    for (size_t i = p->chart->marker_count; i-- > 0;) {
        const es_marker *marker = &p->chart->markers[i];
        if (marker->role == ES_ROLE_LANDMARK) {
            const int x = cell_of(dot_x(p, marker->at), 2);
            es_repeat(strip, x, 0, 1, looks[marker->role].mark, ES_INK_LANDMARK);
            if (x + es_width(marker->label) + 1 < free_to) {
                es_text(strip, x + 1, 0, ES_INK_LANDMARK, marker->label);
            }
            free_to = x;
        }
    }
}

static bool has_landmarks(const es_chart *chart) {
    return chart->marker_count > 0 && chart->markers[0].role == ES_ROLE_LANDMARK;
}

static void paint_legend(es_area edge, const es_chart *chart, bool landmarks) {
    int x = 0;
    for (size_t s = chart->series_count; s-- > 0;) {
        const es_series *series = &chart->series[s];
        if (series->name[0] && x + es_width(series->name) + 4 <= edge.width) {
            es_text(edge, x, 0, ES_INK_DIM, "   ");
            es_repeat(edge, x + 1, 0, 1, looks[series->role].mark, looks[series->role].ink);
            x = es_print(edge, x + 3, 0, ES_INK_DIM, "%s ", series->name);
        }
    }
    if (landmarks && x + 14 <= edge.width) {
        es_text(edge, es_text(edge, x, 0, ES_INK_LANDMARK, " ▴ "), 0, ES_INK_DIM, "basic mode ");
    }
}

es_area es_draw_chart(es_area area, const es_chart *chart, bool focused) {
    ES_SCRATCH(scratch);
    es_area inside = es_panel(area, chart->title, focused);
    char caption[ES_CAPTION_SIZE];
    es_axis_caption(&chart->y, caption);
    if (!es_panel_caption(area, true, ES_INK_DIM, caption)) {
        es_panel_caption(area, true, ES_INK_DIM, es_unit_sign(chart->y.unit));
    }
    es_axis_caption(&chart->x, caption);
    es_panel_caption(area, false, ES_INK_DIM, caption);
    const bool landmarks = has_landmarks(chart) && inside.height >= 12;
    paint_legend(es_part(area, 1, area.height - 1, area.width - es_width(caption) - 5, 1), chart,
                 landmarks);
    es_area strip = es_cut_bottom(&inside, landmarks);
    plot p = {.chart = chart};
    if (!es_canvas_create(&scratch, es_draw_axes(inside, &chart->x, &chart->y), &p.canvas)) {
        return es_part(inside, 0, 0, 0, 0);
    }
    es_cut_left(&strip, p.canvas.area.x - strip.x);
    paint_landmarks(&p, strip);
    for (size_t i = 0; i < chart->marker_count; i++) {
        paint_rule(&p, &chart->markers[i]);
    }
    paint_series(&p);
    for (size_t i = 0; i < chart->marker_count; i++) {
        if (chart->markers[i].role != ES_ROLE_LANDMARK) {
            paint_rule_label(&p, &chart->markers[i]);
        }
    }
    return p.canvas.area;
}
