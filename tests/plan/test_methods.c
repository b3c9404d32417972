#include "support/check.h"

#include "field/dipole.h"
#include "magnet/response.h"
#include "plan/preview.h"
#include "support/magnets.h"

static es_problem small_problem(void) {
    return trial_start(quick_magnet(), 1)->problem;
}

static void a_plan_is_repeatable_and_follows_its_seed(UNUSED_STATE) {
    const es_problem problem = small_problem();
    const es_plan *plan = plan_for(&problem, (es_plan_request){0});
    assert_true(plan->reached);
    assert_true(es_load_equal(&plan->load, &plan_for(&problem, (es_plan_request){0})->load));
    assert_false(
        es_load_equal(&plan->load, &plan_for(&problem, (es_plan_request){.seed = 1})->load));
}

static void b0_is_free_fixed_or_within_a_window(UNUSED_STATE) {
    const es_problem problem = small_problem();
    const double mean = es_map_mean(&es_present(&problem)->map);
    const double *free = plan_for(&problem, (es_plan_request){.method = ES_METHOD_LP})->figures;
    const double b0 = free[ES_FIGURE_B0] + 1e-4;
    const double *fixed =
        plan_for(&problem, (es_plan_request){ES_METHOD_LP, .tuning.b0 = b0})->figures;
    const double *window =
        plan_for(&problem, (es_plan_request){ES_METHOD_LP, .tuning.b0 = b0, .b0_window = 5e-5})
            ->figures;
    assert_near(mean + fixed[ES_FIGURE_B0_SHIFT], b0, 2e-6);
    assert_near(mean + window[ES_FIGURE_B0_SHIFT], b0, 5.2e-5);
    assert_between(window[ES_FIGURE_CONTINUOUS_VOLUME], free[ES_FIGURE_CONTINUOUS_VOLUME],
                   fixed[ES_FIGURE_CONTINUOUS_VOLUME]);
}

static void a_target_out_of_reach_says_what_limits_it(UNUSED_STATE) {
    es_magnet *magnet = quick_magnet();
    const es_problem problem = trial_start(magnet, 1)->problem;
    const es_plan *plan = plan_for(&problem, (es_plan_request){ES_METHOD_LP, .target_ppm = 0.01});
    assert_false(plan->reached);
    assert_contains(notes_of(plan), "No layout can reach");
    assert_between(plan->figures[ES_FIGURE_CONTINUOUS_PPM] / plan->figures[ES_FIGURE_FLOOR_PPM], 1,
                   1.5);
    assert_contains(
        notes_of(plan_for(&problem, (es_plan_request){ES_METHOD_LP, .tuning.b0 = 0.4995})),
        "bounds on B0");
    assert_contains(
        notes_of(plan_for(&problem,
                          (es_plan_request){ES_METHOD_LP, .limit_pieces = true, .max_pieces = 4})),
        "number of pieces");
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        magnet->pieces[piece].stock = 3;
    }
    assert_contains(notes_of(plan_for(&problem, (es_plan_request){.method = ES_METHOD_LP})),
                    "stock");
}

static void every_method_helps(UNUSED_STATE) {
    const es_problem problem = small_problem();
    const double measured = es_map_ppm(&es_present(&problem)->map);
    for (es_method method = 0; method < ES_METHOD_COUNT; method++) {
        const es_plan *plan = plan_for(&problem, (es_plan_request){.method = method});
        /* Least norm wants both signs, and iron has one. */
        assert_between(plan->acceptance.rows[0].planned / measured, 0,
                       method == ES_METHOD_MIN_NORM ? 0.6 : 0.15);
        assert_true(!plan->worsens && plan->solver == ES_SOLVED);
    }
}

static void a_plan_that_worsens_the_field_says_so_first(UNUSED_STATE) {
    const es_problem problem = small_problem();
    const es_plan *plan =
        plan_for(&problem, (es_plan_request){ES_METHOD_TSVD, .tuning = {.b0 = 0.53, .md = 30}});
    assert_between(plan->figures[ES_FIGURE_PREDICTED_PPM] / es_map_ppm(&problem.rounds->map), 1.1,
                   INFINITY);
    assert_true(plan->worsens);
    assert_contains(plan->notes[0], "WORSE");
}

/* A full stack is nearly three times as strong, disc for disc, as one disc. */
static void stacks_of_unsaturated_discs_are_planned_at_their_true_strength(UNUSED_STATE) {
    es_error error;
    const es_magnet *magnet = magnet_from_text(
        "[magnet]\nfield = 0.3 T\naxis = z\ndsv = 240 mm\ntarget = 20 ppm\n[trays]\nlayout = grid\n"
        "z = 220 mm\nradius = 260 mm\npitch = 90 mm\ncapacity = 20 pieces\n[piece disc]\n"
        "diameter = 10 mm\nthickness = 0.5 mm\npermeability = 1000\ndirections = +z\n");
    const es_load stacks = es_load_new(test_arena(), magnet);
    const es_map map = uniform_map(magnet, 10, 16, 0.3);
    double *moments = ES_NEW(test_arena(), double, magnet->site_count);
    for (size_t site = 5; site < magnet->site_count; site += 13) {
        es_load_site(&stacks, site)[0] = 20;
    }
    assert_ok(es_true_moments(magnet, &stacks, moments, &error));
    es_scale(moments, -1, magnet->site_count);
    es_add_moments_field(map.field, map.points, magnet, moments);
    const es_problem problem = first_round(magnet, map);
    const es_plan *plan = plan_for(&problem, (es_plan_request){.points_only = true});
    assert_between(es_map_ppm(&map), 100, INFINITY);
    assert_between(plan->figures[ES_FIGURE_PREDICTED_PPM], 0, 20);
    assert_between(plan->figures[ES_FIGURE_FLOOR_PPM], 0, 1);
}

static void thin_sheets_come_within_5_percent_of_their_floor(UNUSED_STATE) {
    const es_magnet *magnet = magnet_from_text(
        "[magnet]\nfield = 1.5 T\naxis = z\ndsv = 450 mm\ntarget = 1 ppm\n[points]\nlatitudes = 8\n"
        "longitudes = 12\nspacing = gauss\n[trays]\nlayout = bore\naxis = z\nradius = 360 mm\n"
        "rings = 7\npitch = 120 mm\nper-ring = 8\ncapacity = 70 pieces\n[piece sheet]\n"
        "volume = 0.02 cm3\npolarization = 2 T\ndirections = +z\n");
    const es_map map = uniform_map(magnet, 8, 12, 1.5);
    es_add_dipole_field(map.field, map.points, (es_vec3){0.5, 0.1, 0.2}, (es_vec3){0, 0, 200},
                        (es_vec3){0, 0, 1});
    const es_problem problem = first_round(magnet, map);
    const double *figures = plan_for(&problem, (es_plan_request){.points_only = true})->figures;
    assert_between(figures[ES_FIGURE_PREDICTED_PPM] / figures[ES_FIGURE_FLOOR_PPM], 1, 1.05);
}

static void bounded_tsvd_cancels_its_modes_or_says_that_it_cannot(UNUSED_STATE) {
    es_error error;
    const es_problem problem = small_problem();
    es_preview preview;
    es_tuning tuning = {.bounded = true};
    assert_ok(es_preview_create(test_arena(), &problem, NULL, &preview, &error));
    assert_ok(es_preview_choose(&preview, &tuning, 0, NULL, &error));
    assert_true(preview.feasible && preview.negative == 0);
    assert_between(preview.ppm, 0, 10);
    es_preview_tune(&preview, &(es_tuning){.b0 = 0.4995, .md = tuning.md, .bounded = true});
    assert_false(preview.feasible);
    const es_plan *plan =
        plan_for(&problem, (es_plan_request){ES_METHOD_BOUNDED, .tuning = preview.spectrum.tuning});
    assert_contains(notes_of(plan), "cannot cancel");
}

static void plain_tsvd_drops_negative_iron_and_removes_placed_iron(UNUSED_STATE) {
    trial *t = trial_start(quick_magnet(), 1);
    const es_plan *first =
        plan_for(&t->problem, (es_plan_request){ES_METHOD_TSVD, .tuning = {.b0 = 0.5, .md = 30}});
    assert_between(first->figures[ES_FIGURE_NEGATIVE_VOLUME], 1e-6, 1e-3);
    assert_contains(notes_of(first), "negative iron was dropped");
    const es_plan *chosen = plan_for(&t->problem, (es_plan_request){.method = ES_METHOD_TSVD});
    assert_between(chosen->figures[ES_FIGURE_NEGATIVE_VOLUME], 0,
                   first->figures[ES_FIGURE_NEGATIVE_VOLUME] / 4);
    /* The chosen B0 is near that of least iron, so a surplus has to come from above it. */
    const double b0 = chosen->figures[ES_FIGURE_B0];
    const es_plan *high = plan_for(
        &t->problem, (es_plan_request){ES_METHOD_TSVD, .tuning = {.b0 = b0 + 2e-4, .md = 30}});
    trial_place(t, &high->load, ES_MISTAKE_NONE);
    const es_plan *second =
        plan_for(&t->problem, (es_plan_request){ES_METHOD_TSVD, .tuning = {.b0 = b0, .md = 30}});
    assert_between(second->figures[ES_FIGURE_IRON_VOLUME], 0,
                   0.9 * high->figures[ES_FIGURE_IRON_VOLUME]);
    assert_between(second->figures[ES_FIGURE_B0_SHIFT], -3e-4, -1e-4);
}

static void a_field_that_meets_the_target_is_left_alone(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const es_problem problem = first_round(magnet, uniform_map(magnet, 10, 16, 0.5));
    for (es_method method = 0; method < ES_METHOD_COUNT; method++) {
        const es_plan *plan = plan_for(&problem, (es_plan_request){.method = method});
        assert_true(plan->reached && !plan->sparse && plan->figures[ES_FIGURE_HANDLED] == 0);
    }
}

static void tsvd_does_not_spoil_a_finished_job(UNUSED_STATE) {
    trial *t = trial_start(quick_magnet(), 1);
    double ppm = 0;
    for (size_t round = 0; round < 2; round++) {
        ppm = trial_place(t, &plan_for(&t->problem, (es_plan_request){0})->load, ES_MISTAKE_NONE);
    }
    const es_plan *plan =
        plan_for(&t->problem,
                 (es_plan_request){ES_METHOD_TSVD, .target_ppm = 1.02 * ppm, .points_only = true});
    assert_true(plan->reached && plan->figures[ES_FIGURE_HANDLED] == 0);
}

static void unsaturated_iron_is_planned_until_it_settles(UNUSED_STATE) {
    es_magnet *magnet = quick_magnet();
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        magnet->pieces[piece].permeability = 1000;
    }
    const es_problem problem = trial_start(magnet, 1)->problem;
    const es_plan *plan = plan_for(&problem, (es_plan_request){0});
    assert_true(plan->reached);
    assert_between(plan->figures[ES_FIGURE_COUPLING_PASSES], 1, 6);
    assert_between(plan->figures[ES_FIGURE_UNCOUPLED_PPM], plan->figures[ES_FIGURE_PREDICTED_PPM],
                   100);
    /* A sphere of it reaches 3 B0, which is 1.5 T of the 2.15 T at which it saturates. */
    const double saturated = plan_for((es_problem[]){small_problem()}, (es_plan_request){0})
                                 ->figures[ES_FIGURE_CONTINUOUS_VOLUME];
    assert_near(plan->figures[ES_FIGURE_CONTINUOUS_VOLUME] / saturated, 2.15 / 1.5, 0.05);
}

static bool stop_at_stage(void *stage, const char *present, double fraction) {
    assert_between(fraction, 0, 1);
    return strcmp(stage, present) != 0;
}

static void every_stage_can_be_cancelled(UNUSED_STATE) {
    const es_problem problem = small_problem();
    const struct {
        es_method method;
        const char *stage;
    } cases[] = {{ES_METHOD_AUTO, "Floor"},
                 {ES_METHOD_LP, "Linear program, finishing"},
                 {ES_METHOD_AUTO, "Whole pieces"},
                 {ES_METHOD_SQP, "SQP"},
                 {ES_METHOD_TSVD, "Choosing B0 and M_D"}};
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        es_error error;
        es_plan plan;
        const es_progress progress = {stop_at_stage, (void *)cases[i].stage};
        assert_false(es_plan_make(test_arena(), &problem,
                                  &(es_plan_request){.method = cases[i].method}, &progress, &plan,
                                  &error));
        assert_string_equal(error.message, "cancelled");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plan_is_repeatable_and_follows_its_seed),
        cmocka_unit_test(b0_is_free_fixed_or_within_a_window),
        cmocka_unit_test(a_target_out_of_reach_says_what_limits_it),
        cmocka_unit_test(every_method_helps),
        cmocka_unit_test(a_plan_that_worsens_the_field_says_so_first),
        cmocka_unit_test(stacks_of_unsaturated_discs_are_planned_at_their_true_strength),
        cmocka_unit_test(thin_sheets_come_within_5_percent_of_their_floor),
        cmocka_unit_test(bounded_tsvd_cancels_its_modes_or_says_that_it_cannot),
        cmocka_unit_test(plain_tsvd_drops_negative_iron_and_removes_placed_iron),
        cmocka_unit_test(a_field_that_meets_the_target_is_left_alone),
        cmocka_unit_test(tsvd_does_not_spoil_a_finished_job),
        cmocka_unit_test(unsaturated_iron_is_planned_until_it_settles),
        cmocka_unit_test(every_stage_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
