#include "ui/paint/sphere.h"

#include <stdio.h>

#include "ui/paint/axes.h"
#include "ui/paint/heat.h"

enum {
    SIGN_COLUMNS = 6,
    SIGN_ROWS = 3,
};

static int level_at(const es_sphere_map *map, es_area plot, int x, int half_row) {
    const size_t column = (size_t)(2 * x + 1) * map->columns / (size_t)(2 * plot.width);
    const size_t row = (size_t)(2 * half_row + 1) * map->rows / (size_t)(4 * plot.height);
    return es_heat_level(map->cells[row * map->columns + column] / map->limit);
}

static void paint_scale(es_area row, const es_sphere_map *map) {
    char limit[24], low[24], high[24];
    es_format_significant(map->limit, 3, limit, sizeof limit);
    es_format_significant(map->low, 3, low, sizeof low);
    es_format_significant(map->high, 3, high, sizeof high);
    int x = es_print(row, 1, 0, ES_INK_DIM, "−%s ", limit);
    x = es_draw_ramp(row, x, -ES_HEAT_LEVELS, ES_HEAT_LEVELS, row.width > 44 ? 15 : 7);
    x = es_print(row, x, 0, ES_INK_DIM, " +%s %s", limit, es_unit_sign(map->unit));
    char range[64];
    const int length = snprintf(range, sizeof range, "from %s to %s ", low, high);
    if (x + length + 2 < row.width) {
        es_text(row, row.width - length, 0, ES_INK_DIM, range);
    }
}

void es_draw_sphere(es_area area, const es_sphere_map *map, bool focused) {
    es_area inside = es_panel(area, map->title, focused);
    char caption[ES_CAPTION_SIZE];
    es_axis_caption(&map->y, caption);
    es_panel_caption(area, true, ES_INK_DIM, caption);
    es_axis_caption(&map->x, caption);
    es_panel_caption(area, false, ES_INK_DIM, caption);
    paint_scale(es_cut_bottom(&inside, 1), map);
    const es_area plot = es_draw_axes(inside, &map->x, &map->y);
    for (int y = 0; y < plot.height; y++) {
        for (int x = 0; x < plot.width; x++) {
            const int upper = level_at(map, plot, x, 2 * y),
                      lower = level_at(map, plot, x, 2 * y + 1);
            const bool on_lattice = x % SIGN_COLUMNS == SIGN_COLUMNS / 2 && y % SIGN_ROWS == 1;
            if (on_lattice && upper * lower > 0) {
                es_draw_level(plot, x, y, upper, 0);
            } else {
                es_draw_levels(plot, x, y, upper, lower);
            }
        }
    }
}
