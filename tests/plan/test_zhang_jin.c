/* The figures of Zhang 2010 and Jin 2009. */
#include "support/check.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "magnet/response.h"
#include "support/magnets.h"

static void zhangs_table_2_spans_560_6_ppm_over_426_holes(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("zhang");
    const es_map map = builtin_map(magnet, "zhang");
    assert_int_equal(magnet->site_count, 426);
    assert_near(es_map_ppm(&map), 560.6, 0.05);
}

static void assert_thicknesses(double pole_gap, double thickest, double norm) {
    es_error error;
    es_magnet *magnet = builtin_magnet("zhang");
    const es_map map = builtin_map(magnet, "zhang");
    const double mm_per_moment = 1e3 * ES_MU0 / (1.2 * M_PI * 0.003 * 0.003);
    es_factors factors;
    es_spectrum spectrum;
    magnet->pole_gap = pole_gap;
    assert_ok(es_factors_get(test_arena(), magnet, map.points, NULL, &factors, &error));
    assert_ok(es_spectrum_create(test_arena(), &factors, &map, &spectrum, &error));
    es_spectrum_tune(&spectrum, &(es_tuning){.b0 = 0.2923574, .md = 29});
    const es_range range = es_range_of(spectrum.moments, 426);
    assert_near(fmax(range.high, -range.low) * mm_per_moment, thickest, 0.0006);
    assert_near(sqrt(es_dot(spectrum.moments, spectrum.moments, 426)) * mm_per_moment, norm,
                0.0006);
}

static void least_norm_thicknesses_with_and_without_images(UNUSED_STATE) {
    assert_thicknesses(0.08, 0.099, 0.597);
    assert_thicknesses(0, 0.101, 0.683);
}

static void min_norm_beats_zhangs_43_ppm_and_warns_of_29_points(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("zhang");
    const es_problem problem = first_round(magnet, builtin_map(magnet, "zhang"));
    const es_plan *plan = plan_for(&problem, (es_plan_request){.method = ES_METHOD_MIN_NORM});
    assert_near(plan->figures[ES_FIGURE_CONTINUOUS_PPM], 0, 1e-3);
    assert_between(plan->figures[ES_FIGURE_PREDICTED_PPM], 0, 43);
    assert_true(plan->sparse);
    assert_contains(notes_of(plan), "29 points cannot tell");
}

/* So few rows stir the search only if their walls may be pushed far. */
static void auto_reaches_10_ppm_on_zhangs_29_points(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("zhang");
    const es_problem problem = first_round(magnet, builtin_map(magnet, "zhang"));
    assert_true(plan_for(&problem, (es_plan_request){.points_only = true})->reached);
}

static double helmholtz_on_axis(double z) {
    return ES_MU0 * 1e4 * 0.25 / 2 *
           (pow(0.25 + es_square(z - 0.25), -1.5) + pow(0.25 + es_square(z + 0.25), -1.5));
}

static void the_helmholtz_pair_improves_to_117_ppm_on_the_axis(UNUSED_STATE) {
    assert_near(helmholtz_on_axis(0) * 1e4, 179.8353, 5e-5);
    assert_near((1 - helmholtz_on_axis(0.1) / helmholtz_on_axis(0)) * 1e6, 1763.498, 5e-4);
    const es_magnet *magnet = builtin_magnet("zhang-helmholtz");
    const es_problem problem = first_round(magnet, builtin_map(magnet, "zhang-helmholtz"));
    double *moments = ES_NEW(test_arena(), double, es_channel_count(magnet)), field[41];
    es_vec3 axis[41];
    for (uint64_t seed = 0; seed < 2; seed++) {
        const es_plan *plan =
            plan_for(&problem, (es_plan_request){ES_METHOD_MIN_NORM, .seed = seed});
        for (size_t i = 0; i < 41; i++) {
            axis[i] = (es_vec3){0, 0, -0.1 + 0.005 * (double)i};
            field[i] = helmholtz_on_axis(axis[i].z);
        }
        es_load_moments(magnet, &plan->load, moments);
        es_add_moments_field(field, (es_points){41, axis}, magnet, moments);
        assert_between(es_ppm(field, 41), 0, 117.469);
    }
}

/* Ring by ring from the centre, the upper plate first. */
static const int8_t shim1[12][12] = {
    {-2, -1, 0, 0, 10, 2, -1, 0, 1, -2, -2, 1}, {-1, 1, 2, 1, 1, -1, 2, 4, 1, -1, 0, -2},
    {-3, -3, -2, -1, 0, 1, 3, 2, 1, 2, 1, -2},  {-3, -3, -2, 1, -1, 1, 1, 4, 3, 3, 1, 0},
    {-1, -1, -1, 0, 1, 4, 2, 1, 0, 1, 3, 2},    {1, 1, 1, 3, 4, 2, 1, -1, 1, 1, 1, 1},
    {0, 0, 0, 0, 2, 1, 0, -2, -2, -2, 0, 0},    {0, 1, 1, 1, 0, 1, 1, 0, -5, -4, 0, 0},
    {0, 1, 0, 0, 2, 2, 0, 0, -5, -2, 0, 0},     {0, 1, 1, 2, 5, 5, 4, 2, 2, 2, 1, 0},
    {2, 3, 3, 6, 6, 5, 7, 5, 4, 2, 3, 2},       {2, 1, 1, 4, 3, 2, 2, 2, 3, 1, 2, 1},
};

/* The paper has 1243.5 and 4.7 ppm, which do not agree with its own geometry. */
static void jins_shim1_makes_4221_ppm_and_a_tenth_of_a_piece_118(UNUSED_STATE) {
    es_error error;
    const es_magnet *magnet = builtin_magnet("jin");
    const es_map map = builtin_map(magnet, "jin");
    const double unit = es_kind_moment(magnet, 0, es_kind_find(magnet, "100", ES_PLUS_Z));
    double moments[144], ones[144], field[312];
    es_matrix response;
    for (size_t i = 0; i < 144; i++) {
        const size_t ring = i / 12;
        const size_t site =
            es_site_by_label(magnet, es_arena_printf(test_arena(), "%c-%c%zu", "UL"[ring / 6],
                                                     "ABCDEF"[ring % 6], i % 12 + 1));
        moments[site] = unit * shim1[ring][i % 12];
        ones[i] = unit / 10;
    }
    assert_ok(es_response_matrix(test_arena(), magnet, map.points, NULL, &response, &error));
    es_apply(field, response, ES_AS_IS, moments);
    assert_near(es_peak_to_peak(field, 312) / magnet->field * 1e6, 4221, 1);
    es_apply(field, response, ES_AS_IS, ones);
    assert_near(es_range_of(field, 312).high / magnet->field * 1e6, 118, 0.5);
}

static void sqp_agrees_with_lp_and_fractional_pieces_beat_whole_ones(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("jin");
    const es_problem problem = first_round(magnet, builtin_map(magnet, "jin"));
    const es_plan *sqp = plan_for(&problem, (es_plan_request){ES_METHOD_SQP, .points_only = true});
    const es_plan *lp = plan_for(&problem, (es_plan_request){ES_METHOD_LP, .points_only = true});
    assert_null(strstr(notes_of(sqp), "the LP picked"));
    assert_near(sqp->figures[ES_FIGURE_CONTINUOUS_VOLUME] /
                    lp->figures[ES_FIGURE_CONTINUOUS_VOLUME],
                1, 0.005);
    assert_between(sqp->figures[ES_FIGURE_CONTINUOUS_PPM], 0, 20.05);
    assert_between(sqp->figures[ES_FIGURE_PREDICTED_PPM], 0, 21.4);
    assert_between(sqp->figures[ES_FIGURE_COARSE_PPM], 1.5 * sqp->figures[ES_FIGURE_PREDICTED_PPM],
                   110.3);
}

static void sqp_bounds_the_field_at_the_centre(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const es_problem problem = trial_start(magnet, 1)->problem;
    const es_plan *plan = plan_for(&problem, (es_plan_request){ES_METHOD_SQP, .b0_window = 2e-5});
    double *moments = ES_NEW(test_arena(), double, es_channel_count(magnet)), shift = 0;
    es_load_moments(magnet, &plan->load, moments);
    es_add_moments_field(&shift, (es_points){1, &(es_vec3){0}}, magnet, moments);
    assert_between(shift, 0, 2e-5 + plan->figures[ES_FIGURE_PREDICTED_PPM] * 0.25e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(zhangs_table_2_spans_560_6_ppm_over_426_holes),
        cmocka_unit_test(least_norm_thicknesses_with_and_without_images),
        cmocka_unit_test(min_norm_beats_zhangs_43_ppm_and_warns_of_29_points),
        cmocka_unit_test(auto_reaches_10_ppm_on_zhangs_29_points),
        cmocka_unit_test(the_helmholtz_pair_improves_to_117_ppm_on_the_axis),
        cmocka_unit_test(jins_shim1_makes_4221_ppm_and_a_tenth_of_a_piece_118),
        cmocka_unit_test(sqp_agrees_with_lp_and_fractional_pieces_beat_whole_ones),
        cmocka_unit_test(sqp_bounds_the_field_at_the_centre),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
