#include "ui/paint/heat.h"

#include <math.h>
#include <stdlib.h>

bool es_heat_is_fine(es_area area) {
    const es_theme *theme = es_area_theme(area);
    return theme->colours == 256 && theme->glyphs != ES_GLYPHS_ASCII;
}

void es_draw_level(es_area area, int x, int y, int level, uint32_t glyph) {
    const es_theme *theme = es_area_theme(area);
    const bool heavy = !theme->colours && abs(level) > ES_HEAT_LEVELS / 2;
    const uint32_t sign = level > 0 ? (heavy ? '#' : '+') : level < 0 ? (heavy ? '=' : u'−') : u'·';
    es_style style = es_theme_heat(theme, level);
    if (level == 0 && !glyph) {
        style.foreground =
            es_theme_style(theme, theme->colours == 256 ? ES_INK_MUTED : ES_INK_DIM).foreground;
    }
    /* Plus signs are many, so they are only a shade apart from their ground. */
    if (level > 0 && !glyph && theme->colours == 256) {
        style.foreground = es_theme_heat(theme, level > 3 ? level - 3 : level + 3).background;
    }
    es_put(area, x, y, glyph ? glyph : sign, style);
}

void es_draw_levels(es_area area, int x, int y, int upper, int lower) {
    const es_theme *theme = es_area_theme(area);
    if (upper == ES_NO_LEVEL && lower == ES_NO_LEVEL) {
        return;
    }
    const bool upper_leads =
        lower == ES_NO_LEVEL || (upper != ES_NO_LEVEL && abs(upper) >= abs(lower));
    const int lead = upper_leads ? upper : lower, other = upper_leads ? lower : upper;
    if (!es_heat_is_fine(area) || upper == lower) {
        es_draw_level(area, x, y, lead, es_heat_is_fine(area) ? ' ' : 0);
        return;
    }
    es_style style = {es_theme_heat(theme, lead).background, ES_DEFAULT_COLOUR, 0};
    if (other != ES_NO_LEVEL) {
        style.background = es_theme_heat(theme, other).background;
    }
    es_put(area, x, y, upper_leads ? u'▀' : u'▄', style);
}

int es_draw_ramp(es_area area, int x, int from, int to, int width) {
    for (int i = 0; i < width; i++) {
        const int level =
            width > 1 ? from + (int)lround((double)(to - from) * i / (width - 1)) : to;
        const bool end = level != 0 && (level == ES_HEAT_LEVELS || level == -ES_HEAT_LEVELS);
        es_draw_level(area, x + i, 0, level, end || !es_heat_is_fine(area) ? 0 : ' ');
    }
    return x + width;
}
