#include "report/page/paint.h"

#include "base/numeric.h"

void es_paint_colour_bar(cairo_t *cr, es_rectangle bar, double low, double high, double limit) {
    const es_chart_axis axis = {.low = low, .high = high};
    cairo_pattern_t *gradient = cairo_pattern_create_linear(bar.x, 0, bar.x + bar.width, 0);
    for (int step = 0; step <= 24; step++) {
        const es_colour colour = es_diverging_colour((low + (high - low) * step / 24) / limit);
        cairo_pattern_add_color_stop_rgb(gradient, step / 24.0, colour.red, colour.green,
                                         colour.blue);
    }
    cairo_set_source(cr, gradient);
    cairo_pattern_destroy(gradient);
    cairo_rectangle(cr, bar.x, bar.y, bar.width, bar.height);
    cairo_fill_preserve(cr);
    es_ink_stroke(cr, ES_SOFT_INK, 0.3, 0);
    es_tick ticks[ES_MAX_TICKS];
    for (size_t i = es_axis_ticks(&axis, (size_t)(bar.width / 22), ticks); i-- > 0;) {
        const es_xy at = {bar.x + bar.width * es_axis_fraction(&axis, ticks[i].value),
                          bar.y + bar.height};
        es_ink_line(cr, at, (es_xy){at.x, at.y + 2}, ES_SOFT_INK, 0.4);
        es_ink_text(cr, (es_xy){at.x, at.y + 7}, ES_SMALL_TYPE(ES_ANCHOR_CENTRE), ticks[i].label);
    }
}

static uint32_t pixel_of(es_colour colour) {
    return (uint32_t)lround(colour.red * 255) << 16 | (uint32_t)lround(colour.green * 255) << 8 |
           (uint32_t)lround(colour.blue * 255);
}

static void paint_cells(cairo_t *cr, es_rectangle area, const es_sphere_map *map) {
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)map->columns, (int)map->rows);
    uint32_t *pixels = (void *)cairo_image_surface_get_data(image);
    const size_t stride = (size_t)cairo_image_surface_get_stride(image) / sizeof *pixels;
    for (size_t cell = 0; pixels && cell < map->columns * map->rows; cell++) {
        pixels[cell / map->columns * stride + cell % map->columns] =
            pixel_of(es_diverging_colour(map->cells[cell] / map->limit));
    }
    cairo_surface_mark_dirty(image);
    cairo_save(cr);
    cairo_translate(cr, area.x, area.y);
    cairo_scale(cr, area.width / (double)map->columns, area.height / (double)map->rows);
    cairo_set_source_surface(cr, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_BILINEAR);
    cairo_paint(cr);
    cairo_restore(cr);
    cairo_surface_destroy(image);
}

static es_xy cell_centre(es_rectangle area, const es_sphere_map *map, double column, double row) {
    return (es_xy){area.x + area.width * (column + 0.5) / (double)map->columns,
                   area.y + area.height * (row + 0.5) / (double)map->rows};
}

/* Marching squares. A dotted contour takes only the middle of each piece. */
static void trace_square(cairo_t *cr, es_rectangle area, const es_sphere_map *map, size_t column,
                         size_t row, double level) {
    static const size_t across[] = {0, 1, 1, 0, 0}, down[] = {0, 0, 1, 1, 0};
    const size_t cell = row * map->columns + column;
    es_xy ends[4];
    size_t count = 0;
    for (size_t side = 0; side < 4; side++) {
        const double a = map->cells[cell + down[side] * map->columns + across[side]] - level;
        const double b =
            map->cells[cell + down[side + 1] * map->columns + across[side + 1]] - level;
        if ((a < 0) != (b < 0)) {
            const double t = a / (a - b);
            ends[count++] = cell_centre(
                area, map,
                (double)column + (1 - t) * (double)across[side] + t * (double)across[side + 1],
                (double)row + (1 - t) * (double)down[side] + t * (double)down[side + 1]);
        }
    }
    const double trim = level < 0 ? 0.3 : 0;
    for (size_t i = 0; i + 1 < count; i += 2) {
        const es_xy step = {ends[i + 1].x - ends[i].x, ends[i + 1].y - ends[i].y};
        cairo_move_to(cr, ends[i].x + trim * step.x, ends[i].y + trim * step.y);
        cairo_rel_line_to(cr, (1 - 2 * trim) * step.x, (1 - 2 * trim) * step.y);
    }
}

static void paint_contours(cairo_t *cr, es_rectangle area, const es_sphere_map *map) {
    es_tick levels[ES_MAX_TICKS];
    const es_chart_axis range = {.low = map->low * 0.98, .high = map->high * 0.98};
    for (size_t i = es_axis_ticks(&range, 9, levels); i-- > 0;) {
        /* A zero contour would trace every ripple of noise. */
        for (size_t row = 0; levels[i].value != 0 && row + 1 < map->rows; row++) {
            for (size_t column = 0; column + 1 < map->columns; column++) {
                trace_square(cr, area, map, column, row, levels[i].value);
            }
        }
        cairo_set_line_cap(cr, levels[i].value < 0 ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
        es_ink_stroke(cr, ES_INK, levels[i].value < 0 ? 0.5 : 0.3, 0);
        cairo_set_line_cap(cr, CAIRO_LINE_CAP_BUTT);
    }
}

/* Few points are shown, so that the eye knows what was measured and what is filled in. */
static void paint_points(cairo_t *cr, es_rectangle area, const es_sphere_map *map) {
    for (size_t i = 0; map->points.count <= 150 && i < map->points.count; i++) {
        const es_vec3 p = map->points.at[i];
        if (es_vec3_norm(p) > 0.8 * map->radius) {
            const double turn = fmod(atan2(p.y, p.x) / (2 * M_PI) + 1 + 1e-9, 1);
            cairo_arc(cr, area.x + area.width * turn,
                      area.y + area.height * atan2(hypot(p.x, p.y), p.z) / M_PI, 1.2, 0, 2 * M_PI);
            es_ink_colour(cr, ES_PAPER);
            cairo_fill_preserve(cr);
            es_ink_stroke(cr, ES_INK, 0.5, 0);
        }
    }
}

static void paint_frame(cairo_t *cr, es_rectangle area) {
    static const char *const longitudes[] = {"+x", "+y", "-x", "-y", "+x"};
    static const char *const latitudes[] = {"+z", "45°", "0°", "-45°", "-z"};
    cairo_rectangle(cr, area.x, area.y, area.width, area.height);
    es_ink_stroke(cr, ES_SOFT_INK, 0.5, 0);
    for (int i = 0; i < 5; i++) {
        const es_xy foot = {area.x + area.width * i / 4, area.y + area.height};
        const es_xy side = {area.x, area.y + area.height * i / 4};
        es_ink_line(cr, foot, (es_xy){foot.x, foot.y + 3}, ES_SOFT_INK, 0.5);
        es_ink_line(cr, side, (es_xy){side.x - 3, side.y}, ES_SOFT_INK, 0.5);
        es_ink_text(cr, (es_xy){foot.x, foot.y + 8}, ES_SMALL_TYPE(ES_ANCHOR_CENTRE),
                    longitudes[i]);
        es_ink_text(cr, (es_xy){side.x - 5, side.y}, ES_SMALL_TYPE(ES_ANCHOR_RIGHT), latitudes[i]);
    }
}

void es_paint_sphere_map(cairo_t *cr, es_rectangle box, const es_sphere_map *map) {
    char low[32], high[32], caption[ES_CAPTION_SIZE];
    es_format_significant(map->low, 3, low, sizeof low);
    es_format_significant(map->high, 3, high, sizeof high);
    snprintf(caption, sizeof caption, "%s to %s%s %s, on the %.4g mm sphere", low,
             map->high > 0 ? "+" : "", high, map->unit, 2e3 * map->radius);
    es_paint_title(cr, box, map->title);
    es_ink_fitted(cr, (es_xy){box.x, box.y + 18}, ES_SMALL_TYPE(ES_ANCHOR_LEFT), box.width,
                  caption);
    const es_rectangle area = {box.x + 21, box.y + 29, box.width - 27, box.height - 67};
    paint_cells(cr, area, map);
    paint_contours(cr, area, map);
    paint_frame(cr, area);
    paint_points(cr, area, map);
    const es_rectangle bar = {area.x, box.y + box.height - 18, fmin(area.width - 105, 200), 5};
    if (map->limit > 0) {
        es_paint_colour_bar(cr, bar, map->low, map->high, map->limit);
        es_ink_text(cr, (es_xy){bar.x + bar.width + 5, bar.y + 2.5}, ES_SMALL_TYPE(ES_ANCHOR_LEFT),
                    map->unit);
        es_ink_text(cr, (es_xy){area.x + area.width, bar.y + 2.5}, ES_SMALL_TYPE(ES_ANCHOR_RIGHT),
                    "dotted: below zero");
    }
}
