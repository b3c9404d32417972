#include "learn/rounds.h"

#include "base/statistics.h"
#include "formats/magnet/calibration.h"
#include "formats/magnet/magnet_file.h"
#include "support/program.h"

static double rms_off_ppm(const es_estimate *estimate, const es_load *load, es_map truth) {
    es_error error;
    double *field = ES_NEW(test_arena(), double, truth.points.count);
    assert_ok(es_estimate_field(estimate, load, truth.points, field, &error));
    es_add_scaled(field, -1, truth.field, truth.points.count);
    return es_deviation(field, truth.points.count) / es_map_mean(&truth) * 1e6;
}

static void noise_is_taken_for_noise(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const es_map map = flawed_map(magnet, 16, 24, 1, 100),
                 truth = flawed_map(magnet, 40, 64, 1, 100);
    add_noise(1, 5e-6, map);
    const es_problem problem = first_round(magnet, map);
    const es_estimate *estimate = estimate_for(&problem);
    assert_near(estimate->noise, 5e-6, 5e-7);
    assert_between(rms_off_ppm(estimate, &problem.rounds->load, truth), 0, 3.5);
    assert_near(estimate->dsv_ppm.best / es_map_ppm(&truth), 1, 0.2);
    assert_true(es_map_ppm(&map) > estimate->dsv_ppm.high);
}

static void the_range_from_few_points_holds_the_truth_nine_times_in_ten(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    double inside = 0, understated = 0;
    for (uint64_t seed = 0; seed < 30; seed++) {
        const es_problem problem = first_round(magnet, flawed_map(magnet, 4, 7, seed, 300));
        const es_map truth = flawed_map(magnet, 40, 64, seed, 300);
        const es_interval range = estimate_for(&problem)->dsv_ppm;
        inside += es_map_ppm(&truth) >= range.low && es_map_ppm(&truth) <= range.high;
        understated += es_map_ppm(&problem.rounds->map) < range.low;
        assert_between(range.high / range.low, 1, 1.6);
    }
    assert_between(inside, 23, 30);
    assert_between(understated, 15, 30);
}

static void a_thin_map_says_which_grid_would_tell_and_that_one_does(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const es_problem thin = first_round(magnet, flawed_map(magnet, 5, 6, 1, 500));
    const es_estimate *estimate = estimate_for(&thin);
    assert_true(estimate->thin);
    assert_contains(estimate->advice, "30 points cannot tell");
    const size_t latitudes = strtoul(strstr(estimate->advice, ". Map ") + 6, NULL, 10);
    assert_between((double)latitudes, 6, 16);
    const es_problem enough =
        first_round(magnet, flawed_map(magnet, latitudes, 2 * latitudes, 1, 500));
    assert_false(estimate_for(&enough)->thin);
}

static void five_points_meet_no_target(UNUSED_STATE) {
    const char *job = scratch_path("five.shim");
    const char *map =
        scratch_file("five.csv", "x_mm,y_mm,z_mm,b_T\n0,0,0,0.5\n200,0,0,0.5000001\n0,200,0,0.5\n0,"
                                 "0,200,0.4999999\n0,0,-200,0.5\n");
    RUN_TEXT("new", job, "--magnet", "open-0.5t");
    const json_t *result = RUN_JSON("measure", job, map);
    assert_true(json_is_false(member_at(result, "reached")));
    assert_contains(text_at(result, "advice"), "5 points cannot tell");
}

/* Half-saturated poles 25 mm behind the trays, which the file does not mention. */
static es_magnet *with_poles(void) {
    es_magnet *real = quick_magnet();
    real->pole_gap = 0.65;
    real->image_strength = 0.5;
    return real;
}

static es_problem placed_near_poles(const es_magnet *filed) {
    const es_load load = random_load(filed, 1, 0.9);
    const es_map before = flawed_map(filed, 10, 16, 1, 300),
                 after = flawed_map(filed, 10, 16, 1, 300);
    add_load(with_poles(), &load, 1, after);
    add_noise(1, 1e-8, before);
    add_noise(2, 1e-8, after);
    return two_rounds(filed, before, load, after);
}

static double miss_of_another_load(const es_problem *problem) {
    const es_load other = random_load(problem->magnet, 2, 0.9);
    const es_map truth = flawed_map(problem->magnet, 20, 30, 1, 300);
    add_load(with_poles(), &other, 1, truth);
    return rms_off_ppm(estimate_for(problem), &other, truth);
}

static void images_in_the_poles_are_learnt_and_told(UNUSED_STATE) {
    const es_problem learnt = placed_near_poles(quick_magnet());
    const es_problem first = {learnt.magnet, learnt.rounds, 1};
    assert_between(miss_of_another_load(&learnt), 0, miss_of_another_load(&first) / 10);
    assert_contains(estimate_for(&learnt)->findings[1], "Images behind the trays");
}

static void a_calibrated_file_serves_the_first_plan_of_a_sibling(UNUSED_STATE) {
    es_error error;
    const es_problem learnt = placed_near_poles(quick_magnet());
    es_calibration calibration;
    es_magnet_source source;
    es_magnet magnet;
    assert_ok(es_magnet_open(test_arena(), scratch_path("magnet.ini"), &source, &magnet, &error));
    assert_true(es_estimate_calibration(estimate_for(&learnt), &calibration));
    /* Twice, so that the second calibration has to replace the first. */
    for (int i = 0; i < 2; i++) {
        FILE *out = fopen(scratch_path("calibrated.ini"), "w");
        assert_ok(es_write_calibrated_magnet(out, source.name, source.description, "", &calibration,
                                             &error));
        fclose(out);
        assert_ok(
            es_magnet_open(test_arena(), scratch_path("calibrated.ini"), &source, &magnet, &error));
    }
    const es_problem plain = {learnt.magnet, learnt.rounds, 1},
                     sibling = {&magnet, learnt.rounds, 1};
    assert_between(miss_of_another_load(&sibling), 0, miss_of_another_load(&plain) / 3);
}

static void calibrate_takes_the_file_of_pockets_along(UNUSED_STATE) {
    const char *job = scratch_path("own.shim"), *out = scratch_path("next one.ini");
    scratch_file("own.csv",
                 "x_mm,y_mm,z_mm\n0,0,200\n90,0,200\n0,90,200\n0,0,-200\n-90,0,-200\n0,-90,-200\n");
    RUN_TEXT("new", job, "--simulate", "--magnet",
             scratch_file("own.ini",
                          "[magnet]\nfield = 0.5 T\naxis = z\ndsv = 150 mm\ntarget = 10 "
                          "ppm\n[points]\nlatitudes = 8\nlongitudes = 12\nspacing = gauss\n"
                          "[trays]\nsites = own.csv\ncapacity = 9 pieces\n[piece p]\nvolume = 0.2 "
                          "cm3\npolarization = 2 T\ndirections = +z\n"));
    RUN_TEXT("measure", job);
    assert_contains(RUN_REFUSED("calibrate", job, "--out", out), "nothing has been learnt");
    RUN_TEXT("place", job, "--load",
             scratch_file("load.csv", "x_mm,y_mm,z_mm,count\n0,0,200,5\n-90,0,-200,7\n"));
    RUN_TEXT("measure", job);
    RUN_TEXT("calibrate", job, "--out", out);
    remove(scratch_path("own.csv"));
    const es_magnet *next = builtin_magnet(out);
    assert_int_equal(next->site_count, 6);
    assert_non_null(next->calibration);
    assert_contains(RUN_REFUSED("calibrate", job, "--out", scratch_path("load.csv")), "--force");
}

static void a_cached_estimate_is_the_same_and_a_changed_map_gets_its_own(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const es_problem problem = first_round(magnet, flawed_map(magnet, 8, 12, 77, 300));
    const es_interval fresh = estimate_for(&problem)->dsv_ppm,
                      cached = estimate_for(&problem)->dsv_ppm;
    assert_memory_equal(&fresh, &cached, sizeof fresh);
    add_flaws(magnet, 78, 900, problem.rounds->map);
    assert_true(estimate_for(&problem)->dsv_ppm.low > fresh.high);
}

static void steel_that_moves_in_is_followed_and_told(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const es_map after = flawed_map(magnet, 10, 16, 1, 50),
                 truth = flawed_map(magnet, 20, 30, 1, 50);
    const es_vec3 steel = {1.5, 0.3, -1}, moment = {0, 900, 2000}, z = {0, 0, 1};
    es_add_dipole_field(after.field, after.points, steel, moment, z);
    es_add_dipole_field(truth.field, truth.points, steel, moment, z);
    const es_problem problem = two_rounds(magnet, flawed_map(magnet, 10, 16, 1, 50),
                                          es_load_new(test_arena(), magnet), after);
    const es_estimate *estimate = estimate_for(&problem);
    assert_between(rms_off_ppm(estimate, &problem.rounds->load, truth), 0, 0.15);
    assert_contains(estimate->findings[0], "The field has moved");
    assert_false(estimate->review.compared);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_is_taken_for_noise),
        cmocka_unit_test(the_range_from_few_points_holds_the_truth_nine_times_in_ten),
        cmocka_unit_test(a_thin_map_says_which_grid_would_tell_and_that_one_does),
        cmocka_unit_test(five_points_meet_no_target),
        cmocka_unit_test(images_in_the_poles_are_learnt_and_told),
        cmocka_unit_test(a_calibrated_file_serves_the_first_plan_of_a_sibling),
        cmocka_unit_test(calibrate_takes_the_file_of_pockets_along),
        cmocka_unit_test(a_cached_estimate_is_the_same_and_a_changed_map_gets_its_own),
        cmocka_unit_test(steel_that_moves_in_is_followed_and_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
