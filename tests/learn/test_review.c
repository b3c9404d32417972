#include "learn/rounds.h"

#include "learn/axes.h"

static es_review review_of(const es_problem *problem) {
    return estimate_for(problem)->review;
}

static void assert_named(trial *t, const es_load *load, es_mistake planted) {
    trial_place(t, load, planted);
    assert_string_equal(es_mistake_name(review_of(&t->problem).mistake), es_mistake_name(planted));
    trial_take_back(t);
}

static void mistakes_with_trays_are_named_on_an_imperfect_magnet(UNUSED_STATE) {
    trial *t = imperfect_trial(quick_magnet(), 1);
    for (size_t round = 0; round < 2; round++) {
        const es_plan *plan = plan_for(&t->problem, (es_plan_request){0});
        for (es_mistake planted = ES_MISTAKE_NONE; planted <= ES_MISTAKE_REVERSED_POLARITY;
             planted++) {
            assert_named(t, &plan->load, planted);
        }
        trial_place(t, &plan->load, ES_MISTAKE_NONE);
    }
}

static void mistakes_with_rings_are_named_on_an_imperfect_magnet(UNUSED_STATE) {
    trial *t = imperfect_trial(small_halbach(), 1);
    const es_load load = random_load(t->problem.magnet, 1, 0.8);
    assert_named(t, &load, ES_MISTAKE_NONE);
    assert_named(t, &load, ES_MISTAKE_REVERSED_POLARITY);
    for (es_mistake planted = ES_MISTAKE_MIRRORED_ANGLES; planted <= ES_MISTAKE_BACK_TO_FRONT;
         planted++) {
        assert_named(t, &load, planted);
    }
}

static void honest_rounds_raise_no_alarm_and_both_ranges_hold(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    double rounds = 0, maps_inside = 0, fields_inside = 0;
    for (uint64_t seed = 10; seed < 20; seed++) {
        trial *t = imperfect_trial(magnet, seed);
        for (size_t round = 0; round < 2; round++, rounds++) {
            es_error error;
            const es_plan *plan = plan_for(&t->problem, (es_plan_request){0});
            const double ppm = trial_place(t, &plan->load, ES_MISTAKE_NONE);
            const es_estimate *estimate = estimate_for(&t->problem);
            double truth = 0;
            assert_ok(es_true_ppm(&t->simulation, &truth, &error));
            assert_string_equal(estimate->review.message, "");
            maps_inside += ppm >= plan->figures[ES_FIGURE_EXPECTED_LOW_PPM] &&
                           ppm <= plan->figures[ES_FIGURE_EXPECTED_HIGH_PPM];
            fields_inside += truth >= estimate->dsv_ppm.low && truth <= estimate->dsv_ppm.high;
            assert_between(estimate->dsv_ppm.high / estimate->dsv_ppm.low, 1, 1.3);
        }
    }
    /* Nine in ten is claimed; this is that, less the binomial's 2.5 sigma. */
    assert_between(maps_inside / rounds, 0.73, 1);
    assert_between(fields_inside / rounds, 0.73, 1);
}

/* The record says `load`, and `real` went in at that strength. */
static es_problem placed(const es_load *load, const es_load *real, double gain,
                         size_t later_latitudes, double noise) {
    const es_magnet *magnet = quick_magnet();
    const es_map before = flawed_map(magnet, 10, 16, 1, 300),
                 after = flawed_map(magnet, later_latitudes, 16, 1, 300);
    add_load(magnet, real, gain, after);
    add_noise(1, noise, before);
    add_noise(2, noise, after);
    return two_rounds(magnet, before, *load, after);
}

static void the_strength_is_learnt_from_the_same_points_or_others(UNUSED_STATE) {
    const es_load load = random_load(quick_magnet(), 1, 0.7);
    for (size_t latitudes = 10; latitudes <= 12; latitudes += 2) {
        const es_problem problem = placed(&load, &load, 0.88, latitudes, 1e-8);
        const es_review review = review_of(&problem);
        assert_int_equal(review.mistake, ES_MISTAKE_NONE);
        assert_near(review.gain, 0.88, 0.01);
        assert_between(review.gain_error, 0.0005, 0.02);
    }
}

static void a_plan_that_never_went_in_is_noticed_and_teaches_nothing(UNUSED_STATE) {
    const es_load load = random_load(quick_magnet(), 1, 0.7);
    const es_problem problem = placed(&load, &load, 0, 10, 1e-8);
    const es_review review = review_of(&problem);
    assert_int_equal(review.mistake, ES_MISTAKE_UNEXPLAINED);
    assert_true(review.gain == 1);
    assert_contains(notes_of(plan_for(&problem, (es_plan_request){0})), "Check before placing");
}

static void a_tray_left_out_is_named_and_the_other_still_teaches(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const es_load load = random_load(magnet, 1, 0.7), real = es_load_new(test_arena(), magnet);
    for (size_t site = 0; site < magnet->site_count; site++) {
        if (magnet->sites[site].position.z > 0) {
            es_load_copy_site(&real, site, &load, site);
        }
    }
    const es_problem problem = placed(&load, &real, 0.85, 10, 1e-8);
    assert_contains(review_of(&problem).message,
                    "Lower tray: its pieces seem to have been left out");
    assert_near(review_of(&problem).gain, 0.85, 0.015);
}

static void a_pocket_is_named_where_the_map_singles_it_out(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const size_t site = es_site_near(magnet, (es_vec3){0.06, 0.06, 0.3}, 1e-3),
                 beside = es_site_near(magnet, (es_vec3){0.18, 0.06, 0.3}, 1e-3);
    const es_load load = random_load(magnet, 1, 0.7);
    es_load_site(&load, site)[0] = 3;
    const es_load real = es_load_copy(test_arena(), &load);
    es_load_site(&real, site)[0]--;
    const es_problem missed = placed(&load, &real, 1.05, 10, 1e-8);
    assert_contains(review_of(&missed).message,
                    es_arena_printf(test_arena(),
                                    "Pocket %s: one piece big seems to have been missed",
                                    magnet->sites[site].label));
    es_load_site(&real, beside)[0]++;
    const es_problem astray = placed(&load, &real, 1.05, 10, 1e-8);
    assert_contains(
        review_of(&astray).message,
        es_arena_printf(test_arena(), "wrong pocket, most likely %s", magnet->sites[beside].label));
}

static void no_pocket_is_named_where_many_would_do(UNUSED_STATE) {
    const es_magnet *magnet = magnet_from_text(
        "[magnet]\nfield = 0.5 T\naxis = z\ndsv = 100 mm\ntarget = 10 ppm\n"
        "[trays]\nlayout = grid\nz = 300 mm\nradius = 30 mm\npitch = 10 mm\ncapacity = 2 pieces\n"
        "[piece p]\nvolume = 1 cm3\npolarization = 2 T\ndirections = +z\n");
    const es_load load = random_load(magnet, 1, 1), real = es_load_copy(test_arena(), &load);
    es_round *rounds = ES_NEW(test_arena(), es_round, 3);
    const es_load more = es_load_copy(test_arena(), &load);
    for (size_t site = 10; site < 16; site++) {
        es_load_site(&more, site)[0] = 2;
        es_load_site(&real, site)[0] = site == 12 ? 1 : 2;
    }
    const es_load empty = es_load_new(test_arena(), magnet), *const held[] = {&empty, &load, &real};
    for (size_t i = 0; i < 3; i++) {
        rounds[i] = (es_round){flawed_map(magnet, 10, 16, 1, 100), i == 2 ? more : *held[i]};
        add_load(magnet, held[i], 1, rounds[i].map);
        add_noise(i, 2e-7, rounds[i].map);
    }
    assert_null(strstr(review_of(&(es_problem){magnet, rounds, 3}).message, "Pocket "));
}

static void axes_mixed_up_in_either_map_or_both_are_named(UNUSED_STATE) {
    static const char *const maps[] = {"the map before the placement", "this map", "both maps"};
    const es_magnet *magnet = quick_magnet();
    const es_load load = random_load(magnet, 1, 0.7);
    /* Not its own inverse, so that the way round counts. */
    const es_axes axes = {{{0, -1, 0}, {0, 0, -1}, {1, 0, 0}}};
    for (unsigned wrong = 1; wrong <= 3; wrong++) {
        es_map read[2];
        for (unsigned i = 0; i < 2; i++) {
            read[i] = uniform_map(magnet, 10, 16, magnet->field);
            const es_map real = {wrong >> i & 1 ? es_axes_points(test_arena(), axes, read[i].points)
                                                : read[i].points,
                                 read[i].field};
            add_flaws(magnet, 1, 300, real);
            add_load(magnet, &load, i, real);
            add_noise(i, 1e-8, real);
        }
        const es_problem problem = two_rounds(magnet, read[0], load, read[1]);
        assert_contains(review_of(&problem).message,
                        es_arena_printf(test_arena(),
                                        "%s: the magnet's x,y,z act as the map's -y,-z,x",
                                        maps[wrong - 1]));
    }
}

static void a_change_that_drowns_in_noise_cannot_be_judged(UNUSED_STATE) {
    const es_load load = random_load(quick_magnet(), 1, 0.05);
    const es_problem problem = placed(&load, &load, -1, 10, 1e-4);
    const es_review review = review_of(&problem);
    assert_true(review.unsure);
    assert_int_equal(review.mistake, ES_MISTAKE_NONE);
    assert_contains(review.message, "Cannot judge");
    assert_between(review.gain_error, 0.05, 1);
}

/* A real scan drifts as it goes, and its probe never sits quite as before. */
static void a_second_scan_with_errors_of_its_own_is_no_mistake(UNUSED_STATE) {
    const es_magnet *magnet = small_halbach();
    for (uint64_t seed = 1; seed <= 4; seed++) {
        const es_load load = random_load(magnet, seed, 0.6);
        const es_map before = flawed_map(magnet, 10, 16, seed, 8000),
                     after = uniform_map(magnet, 12, 17, 0.0502);
        const es_map probed = es_map_copy(test_arena(), &after);
        for (size_t i = 0; i < after.points.count; i++) {
            probed.points.at[i].y += i % 17 < 8 ? 1.5e-3 : 0.5e-3;
            after.field[i] += 2e-5 * pow((double)i / (double)after.points.count, 2);
        }
        add_flaws(magnet, seed, 8000, (es_map){probed.points, after.field});
        add_load(magnet, &load, 1, after);
        add_noise(seed, 4e-6, before);
        add_noise(seed + 9, 4e-6, after);
        const es_problem problem = two_rounds(magnet, before, load, after);
        assert_string_equal(es_mistake_name(review_of(&problem).mistake), "none");
    }
}

static void a_second_map_clears_a_corrected_mistake_and_no_other(UNUSED_STATE) {
    trial *t = imperfect_trial(quick_magnet(), 1);
    const es_plan *plan = plan_for(&t->problem, (es_plan_request){0});
    trial_place(t, &plan->load, ES_MISTAKE_MIRRORED_TRAY);
    assert_contains(review_of(&t->problem).message, "tray: the pieces seem mirrored");
    trial_place(t, &plan->load, ES_MISTAKE_NONE);
    assert_int_equal(review_of(&t->problem).mistake, ES_MISTAKE_MIRRORED_TRAY);
    t->placements[0].mistake = ES_MISTAKE_NONE;
    trial_place(t, &plan->load, ES_MISTAKE_NONE);
    assert_int_equal(review_of(&t->problem).mistake, ES_MISTAKE_NONE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mistakes_with_trays_are_named_on_an_imperfect_magnet),
        cmocka_unit_test(mistakes_with_rings_are_named_on_an_imperfect_magnet),
        cmocka_unit_test(honest_rounds_raise_no_alarm_and_both_ranges_hold),
        cmocka_unit_test(the_strength_is_learnt_from_the_same_points_or_others),
        cmocka_unit_test(a_plan_that_never_went_in_is_noticed_and_teaches_nothing),
        cmocka_unit_test(a_tray_left_out_is_named_and_the_other_still_teaches),
        cmocka_unit_test(a_pocket_is_named_where_the_map_singles_it_out),
        cmocka_unit_test(no_pocket_is_named_where_many_would_do),
        cmocka_unit_test(axes_mixed_up_in_either_map_or_both_are_named),
        cmocka_unit_test(a_change_that_drowns_in_noise_cannot_be_judged),
        cmocka_unit_test(a_second_scan_with_errors_of_its_own_is_no_mistake),
        cmocka_unit_test(a_second_map_clears_a_corrected_mistake_and_no_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
