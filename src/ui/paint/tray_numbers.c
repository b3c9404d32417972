/* The pockets as numbers, each where it lies. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "ui/paint/heat.h"
#include "ui/paint/tray.h"
#include "ui/term/utf8.h"

enum {
    NARROWEST = 4,
    WITH_POINT = 6, /* from this width, numbers are written in the picture's own unit */
    WIDEST = 8,
    RULER_WIDTH = 3,
    MOST_MEASURED = 1500,
};

typedef struct {
    const es_tray_scene *scene;
    int width;           /* of a number */
    double across, down; /* cells to a step of the lattice */
    int left, top;       /* where place 0 is drawn */
    double step;         /* what the last digit stands for */
} sheet;

static int column_of(const sheet *s, size_t pocket) {
    return s->left + (int)lround(s->scene->lattice.x[pocket] * s->across);
}

static int row_of(const sheet *s, size_t pocket) {
    return s->top + (int)lround(s->scene->lattice.y[pocket] * s->down);
}

/* The least distance between pockets, along the axis on which they differ more. */
static double closest_approach(const es_tray_scene *scene) {
    const size_t count = scene->picture->pocket_count;
    const double *x = scene->lattice.x, *y = scene->lattice.y;
    double least = count > MOST_MEASURED ? 0.5 : 1;
    for (size_t i = 0; count <= MOST_MEASURED && i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            const double dx = fabs(x[i] - x[j]), dy = fabs(y[i] - y[j]);
            least = dx < least && dy < least ? fmax(dx, dy) : least;
        }
    }
    return fmax(least, 0.2);
}

/* Centres what fits. What does not is scrolled so that the cursor is near the middle. */
static int origin(int room, double extent, double cursor) {
    const int size = (int)ceil(extent);
    return size <= room ? (room - size) / 2 : -es_within((int)cursor - room / 2, 0, size - room);
}

static sheet lay_out(es_area area, const es_tray_scene *scene) {
    const es_lattice *lattice = &scene->lattice;
    const double gap = lattice->regular ? 1 : closest_approach(scene);
    const double columns = (lattice->columns - 1) / gap + 1, rows = (lattice->rows - 1) / gap + 1;
    sheet s = {.scene = scene};
    s.width = es_within((int)(area.width / columns), NARROWEST + scene->picture->arrows, WIDEST);
    s.across = s.width / gap;
    s.down = es_within((int)((area.height + 1) / rows), 1, 3) / gap;
    const size_t cursor = es_pocket_of_site(scene->picture, scene->look->cursor);
    const double x = cursor == SIZE_MAX ? lattice->columns / 2 : lattice->x[cursor];
    const double y = cursor == SIZE_MAX ? lattice->rows / 2 : lattice->y[cursor];
    s.left = origin(area.width, (lattice->columns - 1) * s.across + s.width, x * s.across);
    s.top = origin(area.height, (lattice->rows - 1) * s.down + 1, y * s.down);
    const double limit = scene->picture->limit;
    s.step = limit > 0 ? pow(10, floor(log10(limit * 1.001)) - 2) : 1;
    return s;
}

static bool has_point(const sheet *s) {
    return s->width >= WITH_POINT + s->scene->picture->arrows && s->step <= 1 && s->step > 5e-4;
}

static void paint_number(es_area area, const sheet *s, size_t pocket) {
    const es_pocket *at = &s->scene->picture->pockets[pocket];
    const uint32_t glyph = es_pocket_glyph(s->scene, pocket);
    const bool empty = fabs(at->value) < s->step / 2;
    char text[32] = "";
    if (glyph || empty) {
        es_utf8_encode(glyph ? glyph : u'·', text);
    }
    if (!empty && (!glyph || s->scene->picture->arrows || s->width > NARROWEST)) {
        const double value = s->scene->picture->arrows ? fabs(at->value) : at->value;
        es_text_append(text, sizeof text, "%.*f", has_point(s) ? (int)lround(-log10(s->step)) : 0,
                       has_point(s) ? value : value / s->step);
    }
    const es_style style =
        at->site == s->scene->look->cursor ? es_style_in(area, ES_INK_CURSOR)
        : empty                            ? es_style_in(area, ES_INK_MUTED)
                : es_theme_heat(es_area_theme(area), es_pocket_level(s->scene, pocket));
    const int x = column_of(s, pocket), y = row_of(s, pocket);
    /* Half a number would read as another number. */
    if (x < 0 || x + s->width > area.width) {
        return;
    }
    es_set_hotspot(es_part(area, x, y, s->width, 1), ES_HOTSPOT_POCKET, (double)at->site);
    for (int i = 0; i < s->width; i++) {
        es_put(area, x + i, y, ' ', style);
    }
    es_text_styled(area, x + s->width - es_width(text) - (s->width > WITH_POINT), y, style, text);
}

static void paint_rulers(es_area top, es_area side, const sheet *s) {
    for (size_t i = 0; i < s->scene->picture->pocket_count; i++) {
        int letters = 0;
        const char *label = es_split_label(s->scene->picture, i, &letters);
        const int x = column_of(s, i) + s->width - (s->width > WITH_POINT);
        if (x <= top.width && column_of(s, i) >= 0) {
            es_print(top, x - letters, 0, ES_INK_DIM, "%.*s", letters, label);
        }
        es_print(side, 0, row_of(s, i), ES_INK_DIM, "%2s", label + letters);
    }
}

double es_draw_tray_numbers(es_area area, const es_tray_scene *scene) {
    const bool ruled = es_labels_follow_lattice(scene->picture, &scene->lattice);
    es_area side = es_cut_left(&area, ruled ? RULER_WIDTH : 0);
    es_area top = es_cut_top(&area, ruled);
    es_cut_top(&side, ruled);
    const sheet s = lay_out(area, scene);
    for (size_t i = 0; i < scene->picture->pocket_count; i++) {
        paint_number(area, &s, i);
    }
    if (ruled) {
        side.x += es_max(s.left, 0);
        top.y += es_max(s.top, 0);
        paint_rulers(top, side, &s);
    }
    return has_point(&s) ? 1 : s.step;
}
