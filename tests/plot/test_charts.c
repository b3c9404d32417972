#include "support/check.h"

#include "base/random.h"
#include "base/statistics.h"
#include "magnet/response.h"
#include "plot/mode_charts.h"
#include "plot/tuning_charts.h"
#include "support/magnets.h"

static const char *ticks_of(es_chart_axis axis, size_t room) {
    es_tick ticks[ES_MAX_TICKS];
    const char *text = "";
    const size_t count = es_axis_ticks(&axis, room, ticks);
    for (size_t i = 0; i < count; i++) {
        text = es_arena_printf(test_arena(), "%s%s%s", text, i ? " " : "", ticks[i].label);
    }
    return text;
}

static void ticks_are_round_and_follow_the_room(UNUSED_STATE) {
    assert_string_equal(ticks_of((es_chart_axis){.high = 200}, 5), "0 50 100 150 200");
    assert_string_equal(ticks_of((es_chart_axis){.high = 200}, 3), "0 100 200");
    assert_string_equal(ticks_of((es_chart_axis){.low = -0.3, .high = 0.3}, 4), "-0.2 0 0.2");
    assert_string_equal(ticks_of((es_chart_axis){.whole = true, .low = 0.7, .high = 3.3}, 16),
                        "1 2 3");
    const es_chart_axis decades = {.log = true, .low = 0.01, .high = 100};
    assert_string_equal(ticks_of(decades, 8), "0.01 0.1 1 10 100");
    assert_string_equal(ticks_of(decades, 3), "0.01 1 100");
    assert_string_equal(ticks_of((es_chart_axis){.log = true, .low = 5, .high = 50}, 8),
                        "5 10 20 50");
    assert_string_equal(ticks_of((es_chart_axis){.log = true, .low = 1e-7, .high = 1e-5}, 3),
                        "1e-7 1e-6 1e-5");
    assert_string_equal(ticks_of((es_chart_axis){.low = 1, .high = 1}, 5), "");
}

static void ticks_never_pass_the_room_or_the_axis(UNUSED_STATE) {
    es_random random = es_random_start(1, 0);
    for (int trial = 0; trial < 3000; trial++) {
        es_chart_axis axis = {.log = trial % 2, .low = pow(10, 4 * es_random_normal(&random))};
        axis.high = axis.low * pow(10, 0.01 + 9 * pow(es_random_uniform(&random), 3));
        const size_t room = es_random_below(&random, 20);
        es_tick ticks[ES_MAX_TICKS];
        const size_t count = es_axis_ticks(&axis, room, ticks);
        assert_in_range(count, room >= 5 ? 2 : 0, room);
        for (size_t i = 0; i < count; i++) {
            assert_between(es_axis_fraction(&axis, ticks[i].value), -1e-6, 1 + 1e-6);
            assert_true(i == 0 || strcmp(ticks[i].label, ticks[i - 1].label) != 0);
        }
    }
}

typedef struct {
    es_problem problem;
    es_preview preview;
} tuned_magnet;

static tuned_magnet *tuned(const char *name, size_t md) {
    es_error error;
    tuned_magnet *t = ES_NEW(test_arena(), tuned_magnet, 1);
    const es_magnet *magnet = builtin_magnet(name);
    t->problem = first_round(magnet, builtin_map(magnet, name));
    es_estimate *estimate = ES_NEW(test_arena(), es_estimate, 1);
    assert_ok(es_estimate_make(test_arena(), &t->problem, NULL, estimate, &error));
    assert_ok(es_preview_on_estimate(test_arena(), estimate, NULL, &t->preview, &error));
    es_preview_tune(&t->preview, &(es_tuning){.b0 = t->preview.spectrum.mean, .md = md});
    return t;
}

static const es_series *series_named(const es_chart *chart, const char *name) {
    for (size_t s = 0; s < chart->series_count; s++) {
        if (strcmp(chart->series[s].name, name) == 0) {
            return &chart->series[s];
        }
    }
    FAIL("no series \"%s\"", name);
}

static void the_live_charts_follow_the_tuning(UNUSED_STATE) {
    es_error error;
    es_spectrum *spectrum = &tuned("zhang", 9)->preview.spectrum;
    es_tuning tuning = spectrum->tuning;
    es_mode_switch(&tuning, 2, false);
    es_spectrum_tune(spectrum, &tuning);
    es_chart chart;
    assert_ok(es_chart_strengths(test_arena(), spectrum, 0, &chart, &error));
    assert_near(series_named(&chart, "shimmed")->y[2], fabs(spectrum->strengths[2]) * 1e6, 1e-12);
    assert_true(isnan(series_named(&chart, "shimmed")->y[1]));
    assert_false(isnan(series_named(&chart, "off")->y[1]));
    assert_false(isnan(series_named(&chart, "left")->y[tuning.md]));
    assert_near(chart.markers[chart.marker_count - 1].at, (double)tuning.md, 0);
    assert_ok(es_chart_curve(test_arena(), spectrum, 1e-5, 0, &chart, &error));
    assert_near(chart.series[0].y[0], 560.6, 0.1);
    assert_between(es_axis_fraction(&chart.y, 560.6), 0, 1);
    assert_between(es_axis_fraction(&chart.y, 1e-5), 0, 1);
}

static void a_modes_trays_make_the_field_on_its_sphere(UNUSED_STATE) {
    es_error error;
    const tuned_magnet *t = tuned("zhang", 9);
    const es_magnet *magnet = t->problem.magnet;
    const es_spectrum *spectrum = &t->preview.spectrum;
    const es_points points = t->problem.rounds[0].map.points;
    double *field = ES_NEW(test_arena(), double, points.count), volume = 0;
    for (size_t tray = 0; tray < magnet->tray_count; tray++) {
        es_tray_picture picture;
        assert_ok(es_picture_of_mode(test_arena(), magnet, tray, spectrum->factors, 4,
                                     ES_VIEW_MAGNET, &picture, &error));
        assert_string_equal(picture.unit, "mm3");
        for (size_t i = 0; i < picture.pocket_count; i++) {
            const es_pocket *pocket = &picture.pockets[i];
            es_add_channel_field(field, points, magnet, pocket->site,
                                 pocket->value * 1e-9 * 1.2 / (4e-7 * M_PI));
            volume += fabs(pocket->value) * 1e-9;
        }
    }
    es_sphere_raster raster;
    es_sphere_map map;
    assert_ok(es_sphere_raster_create(test_arena(), points, 8, 4, &raster, &error));
    assert_ok(es_sphere_map_of_mode(test_arena(), &raster, spectrum->factors, 4, &map, &error));
    assert_near(es_range_of(field, points.count).high * 1e6, map.high, 1e-4);
    assert_near(es_dot(field, field, points.count) / (double)points.count, 1e-12, 1e-16);
    const es_mode_facts facts = es_mode_facts_of(magnet, spectrum, 4);
    assert_near(facts.volume / (volume * fabs(facts.strength) * 1e6), 1, 1e-9);
    assert_near(facts.peak_to_peak / fabs(facts.strength), map.high - map.low, 1e-9);
}

static void with_no_modes_the_residual_is_the_measured_field(UNUSED_STATE) {
    es_error error;
    const tuned_magnet *t = tuned("zhang", 0);
    const es_map *measured = &t->problem.rounds[0].map;
    es_sphere_raster raster;
    es_sphere_map field, residual;
    assert_ok(es_sphere_raster_create(test_arena(), measured->points, 12, 6, &raster, &error));
    assert_ok(es_sphere_map_of_field(test_arena(), &raster, "", measured->field, &field, &error));
    assert_ok(
        es_sphere_map_of_residual(test_arena(), &raster, &t->preview.spectrum, &residual, &error));
    assert_near(field.high - field.low, 560.6, 0.1);
    for (size_t cell = 0; cell < 72; cell++) {
        assert_near(residual.cells[cell], field.cells[cell], 1e-6);
    }
}

static void raising_b0_trades_negative_iron_for_more_iron(UNUSED_STATE) {
    es_error error;
    tuned_magnet *t = tuned("sanchez", 12);
    const double added = t->preview.add;
    es_chart chart;
    assert_ok(es_chart_iron(test_arena(), t->problem.magnet, &t->preview, NULL, &chart, &error));
    const es_series *negative = series_named(&chart, "negative"),
                    *add = series_named(&chart, "add");
    assert_true(negative->y[negative->count - 1] < negative->y[0] / 2);
    assert_true(add->y[add->count - 1] > add->y[0]);
    assert_near(t->preview.add, added, 0);
}

static void rounds_show_each_map_and_each_plan_at_the_round_after(UNUSED_STATE) {
    es_error error;
    const tuned_magnet *t = tuned("zhang", 0);
    es_round rounds[] = {t->problem.rounds[0], t->problem.rounds[0]};
    rounds[1].map.points.count = 12;
    es_chart chart;
    assert_ok(es_chart_rounds(test_arena(), &(es_problem){t->problem.magnet, rounds, 2},
                              (es_round_figures[]){{{600, 580, 650}, 7}, {{9, 8, 11}, NAN}}, NULL,
                              &chart, &error));
    assert_near(series_named(&chart, "measured")->y[0], 560.6, 0.1);
    assert_near(series_named(&chart, "measured")->y[1], es_map_ppm(&rounds[1].map), 0);
    assert_near(series_named(&chart, "predicted")->x[0], 2, 0);
    assert_near(series_named(&chart, "predicted")->y[0], 7, 0);
    assert_near(series_named(&chart, "whole DSV")->y[1], 9, 0);
    const size_t md = strtoul(chart.series[1].name + strlen("M_D "), NULL, 10);
    assert_true(md > 0);
    assert_near(chart.series[1].y[0], t->preview.spectrum.curve[md], 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ticks_are_round_and_follow_the_room),
        cmocka_unit_test(ticks_never_pass_the_room_or_the_axis),
        cmocka_unit_test(the_live_charts_follow_the_tuning),
        cmocka_unit_test(a_modes_trays_make_the_field_on_its_sphere),
        cmocka_unit_test(with_no_modes_the_residual_is_the_measured_field),
        cmocka_unit_test(raising_b0_trades_negative_iron_for_more_iron),
        cmocka_unit_test(rounds_show_each_map_and_each_plan_at_the_round_after),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
