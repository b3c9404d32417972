/* The automatic bounded tuning, on magnets that differ from their files. */
#include "support/check.h"

#include "plan/preview.h"
#include "support/magnets.h"

static es_preview chosen(const es_problem *problem, es_tuning tuning) {
    es_error error;
    es_preview preview;
    tuning.bounded = true;
    assert_ok(es_preview_create(test_arena(), problem, NULL, &preview, &error));
    assert_ok(es_preview_choose(&preview, &tuning, 0, NULL, &error));
    return preview;
}

static void tuned_plans_help_in_every_round_and_use_little_iron(UNUSED_STATE) {
    es_error error;
    trial *t = imperfect_trial(quick_magnet(), 4);
    const es_plan *least = plan_for(&t->problem, (es_plan_request){.method = ES_METHOD_LP});
    double ppm = INFINITY, iron = 0;
    while (ppm > 10) {
        assert_in_range(t->simulation.placement_count, 0, 3);
        const es_preview preview = chosen(&t->problem, (es_tuning){0});
        const es_plan *plan =
            plan_for(&t->problem, (es_plan_request){.method = ES_METHOD_BOUNDED,
                                                    .tuning = preview.spectrum.tuning});
        assert_true(preview.feasible && preview.negative == 0);
        assert_between(preview.ppm, 3, 9);
        assert_between(plan->figures[ES_FIGURE_PREDICTED_PPM], 3, 9.5);
        assert_near(plan->figures[ES_FIGURE_B0], preview.spectrum.tuning.b0, 4e-6);
        trial_place(t, &plan->load, ES_MISTAKE_NONE);
        assert_ok(es_true_ppm(&t->simulation, &ppm, &error));
        iron = plan->figures[ES_FIGURE_IRON_VOLUME];
    }
    assert_between(iron / least->figures[ES_FIGURE_CONTINUOUS_VOLUME], 0.6, 1.8);
}

static void a_b0_that_is_too_low_is_told_and_does_not_go_wild(UNUSED_STATE) {
    const trial *t = imperfect_trial(quick_magnet(), 4);
    es_preview preview = chosen(&t->problem, (es_tuning){0});
    es_tuning tuning = preview.spectrum.tuning;
    const double add = preview.add;
    tuning.b0 = (tuning.b0 + preview.spectrum.mean) / 2;
    es_preview_tune(&preview, &tuning);
    assert_false(preview.feasible);
    assert_between(preview.add, 0, 1.5 * add);
}

/* Doing nothing handles the least of all, and must not win for that. */
static void a_field_just_over_its_target_is_still_shimmed(UNUSED_STATE) {
    es_magnet *magnet = builtin_magnet("halbach-50mt");
    magnet->mapping.sphere = (es_sphere_grid){10, 16, false};
    const es_problem problem = first_round(magnet, simulated_map(magnet, 1));
    magnet->target_ppm = es_map_ppm(&problem.rounds->map) / 1.1;
    assert_between(chosen(&problem, (es_tuning){0}).ppm / magnet->target_ppm, 0.3, 0.9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tuned_plans_help_in_every_round_and_use_little_iron),
        cmocka_unit_test(a_b0_that_is_too_low_is_told_and_does_not_go_wild),
        cmocka_unit_test(a_field_just_over_its_target_is_still_shimmed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
