#include "ui/term/surface.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

#include "base/arena.h"
#include "ui/term/utf8.h"

es_area es_whole(es_surface *surface) {
    return (es_area){surface, 0, 0, surface->width, surface->height};
}

es_area es_part(es_area area, int x, int y, int width, int height) {
    const int left = es_within(x, 0, area.width), top = es_within(y, 0, area.height);
    return (es_area){area.surface, area.x + left, area.y + top,
                     es_within(x + width, left, area.width) - left,
                     es_within(y + height, top, area.height) - top};
}

es_area es_cut_top(es_area *area, int rows) {
    const es_area strip = es_part(*area, 0, 0, area->width, rows);
    area->y += strip.height;
    area->height -= strip.height;
    return strip;
}

es_area es_cut_bottom(es_area *area, int rows) {
    const es_area strip = es_part(*area, 0, area->height - rows, area->width, rows);
    area->height -= strip.height;
    return strip;
}

es_area es_cut_left(es_area *area, int columns) {
    const es_area strip = es_part(*area, 0, 0, columns, area->height);
    area->x += strip.width;
    area->width -= strip.width;
    return strip;
}

es_area es_cut_right(es_area *area, int columns) {
    const es_area strip = es_part(*area, area->width - columns, 0, columns, area->height);
    area->width -= strip.width;
    return strip;
}

static es_screen_cell *cell_at(es_area area, int x, int y) {
    const bool inside = x >= 0 && x < area.width && y >= 0 && y < area.height;
    return inside ? &area.surface->cells[(area.y + y) * area.surface->width + area.x + x] : NULL;
}

void es_put(es_area area, int x, int y, uint32_t code, es_style style) {
    es_screen_cell *cell = cell_at(area, x, y);
    if (!cell) {
        return;
    }
    if (cell->code == 0 && code != 0 && area.x + x > 0) {
        cell[-1].code = ' ';
    }
    if (style.background == ES_DEFAULT_COLOUR) {
        style.background = cell->style.background;
    }
    *cell = (es_screen_cell){es_theme_glyph(es_area_theme(area), code), style, cell->hotspot};
}

void es_repeat(es_area area, int x, int y, int count, uint32_t code, es_ink ink) {
    const es_style style = es_style_in(area, ink);
    for (int i = 0; i < count; i++) {
        es_put(area, x + i, y, code, style);
    }
}

void es_set_hotspot(es_area area, es_hotspot_kind kind, double value) {
    for (int y = 0; y < area.height; y++) {
        for (int x = 0; x < area.width; x++) {
            cell_at(area, x, y)->hotspot = (es_hotspot){kind, (float)value};
        }
    }
}

void es_clear(es_area area, es_ink ink) {
    const es_screen_cell blank = {.code = ' ', .style = es_style_in(area, ink)};
    for (int y = 0; y < area.height; y++) {
        es_put(area, 0, y, ' ', blank.style);
        for (int x = 0; x < area.width; x++) {
            *cell_at(area, x, y) = blank;
        }
    }
}

static int code_width(uint32_t code) {
    const int width = code < 0x300 ? 1 : wcwidth((wchar_t)code);
    return width < 0 ? 1 : width;
}

static int span_width(const char *text, const char *end) {
    int width = 0;
    while (text < end) {
        width += code_width(es_utf8_next(&text));
    }
    return width;
}

int es_width(const char *text) {
    return span_width(text, text + strlen(text));
}

static int put_character(es_area area, int x, int y, uint32_t code, es_style style) {
    const int width = code_width(code);
    const bool whole = width == 1 || (x >= 0 && x + 1 < area.width);
    if (width > 0) {
        es_put(area, x, y, code < ' ' || code == 0x7F || !whole ? '?' : code, style);
    }
    if (width > 1) {
        es_put(area, x + 1, y, whole && es_area_theme(area)->glyphs != ES_GLYPHS_ASCII ? 0 : '?',
               style);
    }
    return x + width;
}

int es_text_styled(es_area area, int x, int y, es_style style, const char *text) {
    const int start = x;
    while (*text) {
        x = put_character(area, x, y, es_utf8_next(&text), style);
    }
    if (x > area.width && start < area.width) {
        es_put(area, area.width - 1, y, u'…', style);
    }
    return x;
}

int es_text(es_area area, int x, int y, es_ink ink, const char *text) {
    return es_text_styled(area, x, y, es_style_in(area, ink), text);
}

int es_print(es_area area, int x, int y, es_ink ink, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return es_text(area, x, y, ink, text);
}

/* Without its backquotes. */
static int word_width(const char *text) {
    const char *end = text + strcspn(text, " \n");
    int width = span_width(text, end);
    for (; text < end; text++) {
        width -= *text == '`';
    }
    return width;
}

int es_paragraph(es_area area, int y, es_ink ink, const char *text) {
    const es_style plain = es_style_in(area, ink);
    const es_style key = ink >= ES_INK_BAR ? plain : es_style_in(area, ES_INK_KEY);
    int x = 0, row = 0;
    bool quoted = false;
    while (*text) {
        const uint32_t code = es_utf8_next(&text);
        if (code == '`') {
            quoted = !quoted;
        } else if (code == '\n' || (code == ' ' && x + 1 + word_width(text) > area.width)) {
            x = 0, row++;
        } else {
            if (x + code_width(code) > area.width) {
                x = 0, row++;
            }
            x = put_character(area, x, y + row, code, quoted ? key : plain);
        }
    }
    return row + (x > 0);
}

int es_paragraph_rows(es_area area, const char *text) {
    area.height = 0;
    return es_paragraph(area, 0, ES_INK_TEXT, text);
}

es_area es_panel(es_area area, const char *title, bool focused) {
    const es_ink ink = focused ? ES_INK_FOCUS : ES_INK_FRAME;
    const int right = area.width - 1, bottom = area.height - 1;
    es_clear(area, ES_INK_TEXT);
    for (int y = 0; y <= bottom; y++) {
        if (y == 0 || y == bottom) {
            es_repeat(area, 1, y, right - 1, u'─', ink);
        }
        es_repeat(area, 0, y, 1, y == 0 ? u'╭' : y == bottom ? u'╰' : u'│', ink);
        es_repeat(area, right, y, 1, y == 0 ? u'╮' : y == bottom ? u'╯' : u'│', ink);
    }
    if (title[0]) {
        const es_area edge = es_part(area, 1, 0, area.width - 2, 1);
        const int end = es_print(edge, 0, 0, focused ? ES_INK_KEY : ES_INK_STRONG, " %s", title);
        es_repeat(edge, end, 0, 1, ' ', ink);
    }
    return es_part(area, 1, 1, area.width - 2, area.height - 2);
}

bool es_panel_caption(es_area area, bool top, es_ink ink, const char *text) {
    const int y = top ? 0 : area.height - 1, width = es_width(text) + 2;
    const int left = area.width - 1 - width - (width + 4 < area.width);
    for (int x = left; x < left + width; x++) {
        const es_screen_cell *cell = cell_at(area, x, y);
        if (!cell || cell->code != es_theme_glyph(es_area_theme(area), u'─')) {
            return false;
        }
    }
    es_print(area, left, y, ink, " %s ", text);
    return true;
}

void es_panel_scrollbar(es_area area, int first, int shown, int total) {
    const int track = area.height - 2;
    if (total <= shown) {
        return;
    }
    const int length = es_max(1, track * shown / total);
    const int start = (track - length) * first / (total - shown);
    for (int y = 0; y < length; y++) {
        es_repeat(area, area.width - 1, 1 + start + y, 1, u'┃', ES_INK_FOCUS);
    }
}

void es_draw_gauge(es_area area, double fraction, es_ink ink) {
    const int filled = (int)lround(fmin(fmax(fraction, 0), 1) * area.width);
    es_repeat(area, 0, 0, area.width, u'─', ES_INK_FRAME);
    es_repeat(area, 0, 0, filled, u'━', ink);
}

const char *es_unit_sign(const char *unit) {
    static const char *const signs[][2] = {
        {"uT", "µT"}, {"cm3", "cm³"}, {"mm3", "mm³"}, {"deg", "°"}};
    for (size_t i = 0; i < ES_COUNT(signs); i++) {
        if (strcmp(unit, signs[i][0]) == 0) {
            return signs[i][1];
        }
    }
    return unit;
}
