/* Charts and trays on a surface: things are where they belong, at any size. */
#include <locale.h>

#include "support/magnets.h"
#include "ui/paint/chart.h"
#include "ui/paint/pager.h"
#include "ui/paint/tray.h"
#include "ui/surface_text.h"

static const es_theme themes[] = {
    {256, false, true, ES_GLYPHS_BRAILLE},
    {8, true, true, ES_GLYPHS_BLOCKS},
    {0, false, false, ES_GLYPHS_ASCII},
};

static es_tray_picture one_pocket(const es_magnet *magnet, size_t site, double moment,
                                  es_tray_view view) {
    double *moments = ES_NEW(test_arena(), double, es_channel_count(magnet));
    moments[site * magnet->axis_count] = moment;
    es_tray_picture picture;
    es_error error;
    assert_ok(es_picture_of_moments(test_arena(), magnet, magnet->sites[site].tray, moments, view,
                                    &picture, &error));
    return picture;
}

/* Finds a minus sign between the point of view and the scale. */
static bool find_minus(es_area all, int *x, int *y) {
    const uint32_t minus =
        es_area_theme(all)->colours ? es_theme_glyph(es_area_theme(all), u'−') : '=';
    for (*y = 2; *y < all.height - 2; ++*y) {
        for (*x = 1; *x < all.width - 1; ++*x) {
            if (all.surface->cells[*y * all.width + *x].code == minus) {
                return true;
            }
        }
    }
    return false;
}

static void a_negative_pocket_has_its_sign_where_it_lies(UNUSED_STATE) {
    const char *const names[] = {"open-0.5t", "jin", "sanchez"};
    const int widths[] = {40, 52, 70};
    for (size_t n = 0; n < ES_COUNT(names); n++) {
        const es_magnet *magnet = builtin_magnet(names[n]);
        const double reach = magnet->trays[0].u_high;
        const size_t site = es_site_facing(magnet, 0, 0.6 * reach, 0.5 * reach);
        for (size_t i = 0; i < ES_COUNT(themes) * ES_COUNT(widths); i++) {
            for (es_tray_view view = ES_VIEW_MAGNET; view <= ES_VIEW_BENCH; view++) {
                const es_tray_picture picture =
                    one_pocket(magnet, site, view == ES_VIEW_BENCH && n == 1 ? 1 : -1, view);
                const es_area all =
                    test_surface(widths[i / 3], widths[i / 3] / 2 + 4, themes[i % 3]);
                es_draw_tray(all, &picture, &(es_tray_look){"test", SIZE_MAX});
                int x = 0, y = 0;
                assert_true(find_minus(all, &x, &y));
                assert_true(y < all.height / 2);
                assert_true((x > all.width / 2) == (view == ES_VIEW_MAGNET));
            }
        }
    }
}

static void a_tray_shows_its_numbers_in_the_stated_steps(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    const size_t site = es_site_by_label(magnet, "U-T15");
    const es_tray_picture picture =
        one_pocket(magnet, site, -1.25 * es_kind_moment(magnet, site, 0), ES_VIEW_MAGNET);
    const es_tray_look look = {"test", site, .numbers = true};
    es_area all = test_surface(80, 16, themes[0]);
    es_draw_tray(all, &picture, &look);
    assert_contains(surface_text(all), "-125");
    assert_contains(surface_text(all), "In steps of 0.01 cm³");
    all = test_surface(200, 40, themes[0]);
    es_draw_tray(all, &picture, &look);
    assert_contains(surface_text(all), "-1.25");
}

static es_chart falling_chart(void) {
    es_chart chart = {
        "Fall", {"Round", "", false, true, 0, 4}, {"Spread", "uT", true, false, 1, 1000}};
    es_series *series = es_chart_add_series(test_arena(), &chart, "seen", ES_SERIES_MARKED_LINE,
                                            ES_ROLE_THIRD, 5, 0);
    memcpy(series->y, (const double[]){1000, NAN, 10, 0, INFINITY}, 5 * sizeof(double));
    es_chart_add_marker(&chart, false, 100, ES_ROLE_TARGET, "aim");
    return chart;
}

static const char *line_with(const char *text, const char *part) {
    assert_contains(text, part);
    const char *start = strstr(text, part);
    return es_arena_printf(test_arena(), "%.*s", (int)strcspn(start, "\n"), start);
}

static void points_and_markers_are_level_with_their_ticks(UNUSED_STATE) {
    const es_chart chart = falling_chart();
    const es_area all = test_surface(50, 18, themes[0]);
    es_draw_chart(all, &chart, false);
    const char *text = surface_text(all);
    assert_contains(line_with(text, "1000┤"), "┤◆");
    assert_contains(line_with(text, " 100┤"), "aim");
    assert_contains(line_with(text, "  10┤"), "◆");
    assert_contains(line_with(text, "Fall"), "Spread, µT");
    assert_contains(line_with(text, "◆ seen"), "Round");
}

static void a_table_that_is_too_wide_is_squeezed_before_it_is_cut(UNUSED_STATE) {
    const es_area all = test_surface(18, 4, themes[0]);
    es_draw_pager(all, "", "Name   ppm  Time\nlp    19.8     2\n", &(es_scroll){0}, false);
    assert_contains(surface_text(all), "│ Name  ppm Time │\n│ lp   19.8    2 │");
}

static void nothing_is_drawn_outside_a_panel_of_any_size(UNUSED_STATE) {
    const char *const names[] = {"zhang", "jin", "sanchez", "halbach-50mt"};
    const es_chart chart = falling_chart();
    for (size_t n = 0; n < ES_COUNT(names); n++) {
        const es_tray_picture picture = one_pocket(builtin_magnet(names[n]), 5, 1, ES_VIEW_BENCH);
        for (int size = 0; size < 60; size++) {
            const es_area all = test_surface(44, 14, themes[size % 3]);
            const es_area panel = es_part(all, 1, 1, size * 7 % 43, size % 13);
            es_draw_chart(panel, &chart, true);
            es_draw_tray(panel, &picture, &(es_tray_look){"test", 5, .numbers = size % 2});
            es_clear(panel, ES_INK_TEXT);
            assert_int_equal(strlen(surface_text(all)), all.height);
        }
    }
}

int main(void) {
    setlocale(LC_CTYPE, "C.UTF-8");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_negative_pocket_has_its_sign_where_it_lies),
        cmocka_unit_test(a_tray_shows_its_numbers_in_the_stated_steps),
        cmocka_unit_test(points_and_markers_are_level_with_their_ticks),
        cmocka_unit_test(a_table_that_is_too_wide_is_squeezed_before_it_is_cut),
        cmocka_unit_test(nothing_is_drawn_outside_a_panel_of_any_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
