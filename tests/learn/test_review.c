#include "support/check.h"

#include "learn/review.h"
#include "support/magnets.h"

static es_review review_of(const es_problem *problem) {
    es_error error;
    es_review review;
    assert_ok(es_review_rounds(problem, &review, &error));
    return review;
}

static void each_planted_mistake_is_named_in_the_first_round_and_the_second(UNUSED_STATE) {
    for (uint64_t seed = 1; seed <= 3; seed++) {
        trial *t = trial_start(quick_magnet(), seed);
        for (size_t round = 0; round < 2; round++) {
            const es_plan *plan = plan_for(&t->problem, (es_plan_request){0});
            for (es_mistake planted = ES_MISTAKE_SWAPPED_TRAYS; planted <= ES_MISTAKE_WRONG_POCKET;
                 planted++) {
                trial_place(t, &plan->load, planted);
                assert_string_equal(es_mistake_name(review_of(&t->problem).mistake),
                                    es_mistake_name(planted));
                trial_take_back(t);
            }
            trial_place(t, &plan->load, ES_MISTAKE_NONE);
        }
    }
}

static void honest_rounds_raise_no_alarm_and_fall_in_the_stated_range(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    size_t rounds = 0, inside = 0;
    for (uint64_t seed = 10; seed < 35; seed++) {
        trial *t = trial_start(magnet, seed);
        for (size_t round = 0; round < 2; round++) {
            const es_plan *plan = plan_for(&t->problem, (es_plan_request){0});
            const double ppm = trial_place(t, &plan->load, ES_MISTAKE_NONE);
            assert_string_equal(review_of(&t->problem).message, "");
            rounds += plan->figures[ES_FIGURE_HANDLED] > 0;
            inside += plan->figures[ES_FIGURE_HANDLED] > 0 &&
                      ppm >= plan->figures[ES_FIGURE_EXPECTED_LOW_PPM] &&
                      ppm <= plan->figures[ES_FIGURE_EXPECTED_HIGH_PPM];
        }
    }
    assert_true(rounds >= 40);
    /* Nine in ten is claimed; this is that, give or take the binomial's 2.5 sigma. */
    assert_between((double)inside / (double)rounds, 0.78, 0.99);
}

/* Two maps, the second made by iron of a known strength and no other error. */
static es_problem placed_with_gain(double gain, size_t later_latitudes) {
    es_error error;
    const es_magnet *magnet = quick_magnet();
    es_round *rounds = ES_NEW(test_arena(), es_round, 3);
    const es_problem later = first_round(magnet, uniform_map(magnet, later_latitudes, 16, 0.5));
    rounds[0] = first_round(magnet, uniform_map(magnet, 10, 16, 0.5)).rounds[0];
    rounds[1] = (es_round){es_map_copy(test_arena(), &later.rounds->map),
                           plan_for(&trial_start(magnet, 1)->problem, (es_plan_request){0})->load};
    assert_ok(es_predict_field(&later, &rounds[1].load, gain, rounds[1].map.field, &error));
    return (es_problem){magnet, rounds, 2};
}

static void the_strength_of_the_iron_is_learnt_and_used(UNUSED_STATE) {
    for (size_t latitudes = 10; latitudes <= 12; latitudes += 2) {
        const es_problem problem = placed_with_gain(0.88, latitudes);
        assert_near(review_of(&problem).gain, 0.88, 0.003);
        assert_near(plan_for(&problem, (es_plan_request){0})->figures[ES_FIGURE_GAIN], 0.88, 0.003);
    }
}

static void a_plan_that_never_went_in_is_noticed_and_teaches_nothing(UNUSED_STATE) {
    const es_problem problem = placed_with_gain(0, 10);
    const es_review review = review_of(&problem);
    assert_int_equal(review.mistake, ES_MISTAKE_UNEXPLAINED);
    assert_true(review.gain == 1);
    assert_contains(notes_of(plan_for(&problem, (es_plan_request){0})), "Check before placing");
}

static void a_second_map_clears_a_mended_mistake(UNUSED_STATE) {
    trial *t = trial_start(quick_magnet(), 1);
    const es_plan *plan = plan_for(&t->problem, (es_plan_request){0});
    trial_place(t, &plan->load, ES_MISTAKE_MIRRORED_TRAY);
    assert_contains(review_of(&t->problem).message, "tray: the pieces seem mirrored");
    t->placements[0].mistake = ES_MISTAKE_NONE;
    trial_place(t, &plan->load, ES_MISTAKE_NONE);
    assert_int_equal(review_of(&t->problem).mistake, ES_MISTAKE_NONE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_planted_mistake_is_named_in_the_first_round_and_the_second),
        cmocka_unit_test(honest_rounds_raise_no_alarm_and_fall_in_the_stated_range),
        cmocka_unit_test(the_strength_of_the_iron_is_learnt_and_used),
        cmocka_unit_test(a_plan_that_never_went_in_is_noticed_and_teaches_nothing),
        cmocka_unit_test(a_second_map_clears_a_mended_mistake),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
