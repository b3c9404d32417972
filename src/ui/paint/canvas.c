#include "ui/paint/canvas.h"

#include "base/numeric.h"

bool es_canvas_create(es_arena *arena, es_area area, es_canvas *canvas) {
    *canvas = (es_canvas){area, 2 * area.width, 4 * area.height,
                          ES_NEW(arena, uint8_t, (size_t)area.width * (size_t)area.height)};
    return canvas->dots && area.width > 0 && area.height > 0;
}

void es_canvas_dot(const es_canvas *canvas, int x, int y, es_style style, uint32_t stand_in) {
    static const uint8_t bits[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    if (x < 0 || x >= canvas->width || y < 0 || y >= canvas->height) {
        return;
    }
    uint8_t *dots = &canvas->dots[y / 4 * canvas->area.width + x / 2];
    *dots |= bits[y % 4][x % 2];
    const bool braille = es_area_theme(canvas->area)->glyphs == ES_GLYPHS_BRAILLE;
    const uint32_t code = braille || !stand_in ? ES_BRAILLE + (uint32_t)*dots : stand_in;
    es_put(canvas->area, x / 2, y / 4, code, style);
}

void es_canvas_line(const es_canvas *canvas, double x0, double y0, double x1, double y1, int gap,
                    es_style style) {
    const double far = 4.0 * (canvas->width + canvas->height);
    const double dx = es_clamp(x1, -far, far) - es_clamp(x0, -far, far);
    const double dy = es_clamp(y1, -far, far) - es_clamp(y0, -far, far);
    const int steps = (int)ceil(fmax(fmax(fabs(dx), fabs(dy)), 1));
    for (int step = 0; step <= steps; step++) {
        const int x = (int)lround(es_clamp(x0, -far, far) + dx * step / steps);
        const int y = (int)lround(es_clamp(y0, -far, far) + dy * step / steps);
        if ((fabs(dx) > fabs(dy) ? x : y) % gap == 0) {
            es_canvas_dot(canvas, x, y, style, 0);
        }
    }
}
