#include "support/check.h"

#include <eigenshim/eigenshim.h>

#include "support/magnets.h"

static eigenshim_map *public_map(const es_map *map) {
    eigenshim_error error;
    eigenshim_map *made =
        eigenshim_map_create(map->points.count, &map->points.at->x, map->field, &error);
    assert_ok(made);
    return made;
}

static es_load load_of(const es_magnet *magnet, const eigenshim_plan *plan) {
    const es_load load = es_load_new(test_arena(), magnet);
    for (size_t i = 0; eigenshim_plan_item(plan, i); i++) {
        const eigenshim_item *item = eigenshim_plan_item(plan, i);
        const size_t site = es_site_near(magnet, (es_vec3){item->x, item->y, item->z}, 1e-9);
        assert_string_equal(item->pocket, magnet->sites[site].label);
        assert_string_equal(item->direction, "+z");
        es_load_site(&load, site)[es_kind_find(magnet, item->piece, ES_PLUS_Z)] =
            (int32_t)item->count;
    }
    return load;
}

static void two_rounds_through_the_library_shim_a_simulated_magnet(UNUSED_STATE) {
    eigenshim_error error;
    trial *t = trial_start(quick_magnet(), 4);
    eigenshim_magnet *magnet = eigenshim_magnet_open(scratch_path("magnet.ini"), &error);
    eigenshim_plan *placed = NULL;
    double ppm = 0;
    assert_ok(magnet);
    for (size_t round = 0; round < 2; round++) {
        eigenshim_map *map = public_map(&es_present(&t->problem)->map);
        eigenshim_plan *plan = eigenshim_plan_make(magnet, map, placed, NULL, 0, &error);
        assert_ok(plan);
        eigenshim_map_free(map);
        eigenshim_plan_free(placed);
        placed = plan;
        const es_load load = load_of(t->problem.magnet, plan);
        ppm = trial_place(t, &load, ES_MISTAKE_NONE);
    }
    assert_between(ppm, 0, 10);
    assert_true(eigenshim_plan_reached(placed));
    assert_true(eigenshim_plan_figure(placed, "gain") != 1 &&
                isnan(eigenshim_plan_figure(placed, "none")));
    assert_null(eigenshim_plan_note(placed, 99));
    eigenshim_plan_free(placed);
    eigenshim_magnet_free(magnet);
}

static void a_spectrum_follows_b0(UNUSED_STATE) {
    eigenshim_magnet *magnet = eigenshim_magnet_open("zhang", NULL);
    eigenshim_map *map = eigenshim_map_open(magnet, "builtin:zhang", NULL);
    eigenshim_spectrum *spectrum = eigenshim_spectrum_create(magnet, map, NULL);
    const double strength = eigenshim_spectrum_strengths(spectrum)[0];
    assert_int_equal(eigenshim_spectrum_rank(spectrum), 29);
    assert_near(eigenshim_spectrum_curve(spectrum)[0], eigenshim_map_ppm(map), 1e-6);
    eigenshim_spectrum_set_b0(spectrum, 0.2925);
    assert_between(eigenshim_spectrum_strengths(spectrum)[0] - strength, 1e-4, 1.5e-4);
    eigenshim_spectrum_free(spectrum);
    eigenshim_map_free(map);
    eigenshim_magnet_free(magnet);
}

static void failures_give_null_and_a_reason(UNUSED_STATE) {
    eigenshim_error error;
    assert_null(eigenshim_magnet_open("no-such.ini", &error));
    assert_contains(error.message, "no-such.ini");
    assert_null(eigenshim_map_create(2, (double[6]){0}, (double[]){1, NAN}, &error));
    assert_contains(error.message, "point 1");
    eigenshim_magnet *magnet = eigenshim_magnet_open("zhang", NULL);
    eigenshim_map *map = eigenshim_map_open(magnet, "builtin:zhang", NULL);
    assert_null(eigenshim_plan_make(magnet, map, NULL, "magic", 0, &error));
    assert_contains(error.message, "magic");
    assert_null(eigenshim_plan_make(magnet, map, NULL, NULL, -1, NULL));
    eigenshim_map_free(map);
    eigenshim_magnet_free(magnet);
}

static void a_map_from_arrays_gets_the_checks_of_a_file(UNUSED_STATE) {
    eigenshim_error error;
    const es_map simulated = simulated_map(quick_magnet(), 1);
    eigenshim_magnet *magnet = eigenshim_magnet_open(scratch_path("magnet.ini"), &error);
    const double ppm = es_map_ppm(&simulated);
    simulated.field[70] *= 1.05;
    eigenshim_map *map = public_map(&simulated);
    assert_near(eigenshim_map_ppm(map), ppm, 0.05 * ppm);
    assert_contains(eigenshim_map_account(map), "71");
    eigenshim_map_free(map);

    es_scale(simulated.field, 3, simulated.points.count);
    map = public_map(&simulated);
    assert_null(eigenshim_plan_make(magnet, map, NULL, NULL, 0, &error));
    assert_contains(error.message, "another magnet");
    assert_null(eigenshim_spectrum_create(magnet, map, &error));
    eigenshim_map_free(map);
    eigenshim_magnet_free(magnet);
}

static eigenshim_estimate *estimate_of(const eigenshim_magnet *magnet, const trial *t,
                                       const eigenshim_load *const loads[]) {
    eigenshim_error error;
    eigenshim_map *maps[MOST_TRIAL_ROUNDS] = {NULL};
    for (size_t i = 0; i < t->problem.round_count; i++) {
        maps[i] = public_map(&t->rounds[i].map);
    }
    eigenshim_estimate *estimate = eigenshim_estimate_make(
        magnet, t->problem.round_count, (const eigenshim_map *const *)maps, loads, NULL, &error);
    assert_ok(estimate);
    for (size_t i = 0; i < t->problem.round_count; i++) {
        eigenshim_map_free(maps[i]);
    }
    return estimate;
}

static void an_estimate_learns_from_loads_of_a_plan_a_list_and_a_file(UNUSED_STATE) {
    eigenshim_error error;
    trial *t = trial_start(quick_magnet(), 4);
    eigenshim_magnet *magnet = eigenshim_magnet_open(scratch_path("magnet.ini"), &error);
    eigenshim_estimate *first = estimate_of(magnet, t, NULL);
    eigenshim_plan *plan = eigenshim_estimate_plan(first, NULL, NULL, NULL, &error);
    assert_ok(plan);
    assert_string_equal(eigenshim_estimate_verdict(first), "fail");
    eigenshim_estimate_free(first);
    const es_load placed = load_of(t->problem.magnet, plan);
    trial_place(t, &placed, ES_MISTAKE_NONE);

    eigenshim_load *listed = eigenshim_load_create(magnet, &error);
    const char *text = "pocket,piece,count\n";
    const eigenshim_item *item = NULL;
    for (size_t i = 0; (item = eigenshim_plan_item(plan, i)); i++) {
        assert_ok(
            eigenshim_load_add(listed, item->pocket, item->piece, NULL, 0, item->count, &error));
        text = es_arena_printf(test_arena(), "%s%s,%s,%zu\n", text, item->pocket, item->piece,
                               item->count);
    }
    eigenshim_load *read = eigenshim_load_open(magnet, scratch_file("load.csv", text), &error);
    assert_ok(read);
    const eigenshim_load *const ways[3] = {eigenshim_plan_load(plan), listed, read};
    es_vec3 at[] = {{0, 0, 0}, {0.03, 0.05, -0.08}};
    double truth[2], field[2];
    es_error reason;
    assert_true(es_true_field(&t->simulation, (es_points){2, at}, truth, &reason));
    for (size_t i = 0; i < 3; i++) {
        eigenshim_estimate *estimate =
            estimate_of(magnet, t, (const eigenshim_load *[]){NULL, ways[i]});
        assert_string_equal(eigenshim_estimate_mistake(estimate), "none");
        assert_between(eigenshim_estimate_figure(estimate, "gain_error"), 0, 0.04);
        assert_near(eigenshim_estimate_figure(estimate, "dsv_ppm") / es_map_ppm(&t->rounds[1].map),
                    1.1, 0.15);
        assert_ok(eigenshim_estimate_field(estimate, NULL, 2, &at[0].x, field, &error));
        assert_near(field[1] - field[0], truth[1] - truth[0], 1e-7);
        assert_false(
            eigenshim_estimate_field(estimate, NULL, 1, (double[]){0, 0, 100}, field, NULL));
        eigenshim_estimate_free(estimate);
    }

    trial_take_back(t);
    trial_place(t, &placed, ES_MISTAKE_SWAPPED_TRAYS);
    eigenshim_estimate *wrong = estimate_of(magnet, t, (const eigenshim_load *[]){NULL, read});
    assert_string_equal(eigenshim_estimate_mistake(wrong), "swapped-trays");
    assert_contains(eigenshim_estimate_note(wrong, 0), "swapped");
    assert_null(eigenshim_estimate_note(wrong, 99));
    eigenshim_estimate_free(wrong);
    eigenshim_load_free(read);
    eigenshim_load_free(listed);
    eigenshim_plan_free(plan);
    eigenshim_magnet_free(magnet);
}

static void a_refused_piece_leaves_the_load_as_it_was(UNUSED_STATE) {
    eigenshim_error error;
    eigenshim_magnet *magnet = eigenshim_magnet_open("halbach-50mt", NULL);
    eigenshim_load *load = eigenshim_load_create(magnet, NULL);
    assert_false(eigenshim_load_add(load, "nowhere", "6mm", "+z", 0, 1, &error));
    assert_contains(error.message, "no pocket \"nowhere\"");
    assert_false(eigenshim_load_add(load, "C5", "6mm", NULL, 0, 1, &error));
    assert_contains(error.message, "needs a direction");
    assert_false(eigenshim_load_add(load, "C5", "6mm", "+x", 0, 1, &error));
    assert_contains(error.message, "cannot face +x");
    assert_false(eigenshim_load_add(load, "C5", "6mm", "+z", 0, 2, &error));
    assert_ok(eigenshim_load_add(load, "C5", "6mm", "+z", 0, 1, &error));
    assert_false(eigenshim_load_add(load, "C5", "3mm", "-y", 0, 1, &error));
    eigenshim_load_free(load);
    eigenshim_magnet_free(magnet);
}

static bool count_down(void *context, const char *stage, double fraction) {
    assert_true(stage[0] && fraction >= 0 && fraction <= 1);
    return --*(int *)context > 0;
}

static void a_plan_takes_options_and_can_be_cancelled(UNUSED_STATE) {
    eigenshim_error error;
    const trial *t = trial_start(quick_magnet(), 4);
    eigenshim_magnet *magnet = eigenshim_magnet_open(scratch_path("magnet.ini"), &error);
    eigenshim_estimate *estimate = estimate_of(magnet, t, NULL);
    const eigenshim_option options[] = {
        {"max_pieces", 30}, {"b0_t", 0.5001}, {"target_ppm", 300}, {"seed", 7}, {0}};
    eigenshim_plan *plan = eigenshim_estimate_plan(estimate, "lp", options, NULL, &error);
    assert_ok(plan);
    assert_between(eigenshim_plan_figure(plan, "pieces"), 1, 30);
    assert_near(eigenshim_plan_figure(plan, "b0_t"), 0.5001, 2e-5);
    assert_between(eigenshim_plan_figure(plan, "dsv_ppm"), 100, 400);
    eigenshim_plan_free(plan);

    int calls_left = 3;
    const eigenshim_progress progress = {count_down, &calls_left};
    assert_null(eigenshim_estimate_plan(estimate, NULL, NULL, &progress, &error));
    assert_contains(error.message, "cancelled");
    assert_int_equal(calls_left, 0);
    assert_null(eigenshim_estimate_plan(estimate, NULL, (eigenshim_option[]){{"md", 2.5}, {0}},
                                        NULL, &error));
    assert_contains(error.message, "whole number");
    assert_null(eigenshim_estimate_plan(estimate, NULL, (eigenshim_option[]){{"speed", 1}, {0}},
                                        NULL, &error));
    assert_contains(error.message, "speed");
    eigenshim_estimate_free(estimate);
    eigenshim_magnet_free(magnet);
}

static void pieces_that_turn_come_out_and_go_back_in_with_their_angles(UNUSED_STATE) {
    eigenshim_error error;
    const trial *t = trial_start(
        magnet_from_text(
            "[magnet]\nname = Rings\nfield = 50 mT\naxis = z\ndsv = 120 mm\ntarget = 200 ppm\n"
            "[points]\nlatitudes = 10\nlongitudes = 16\nspacing = gauss\n"
            "[trays]\nlayout = bore\naxis = x\nradius = 150 mm\nrings = 5\npitch = 50 mm\n"
            "per-ring = 12\ncapacity = 1 piece\n"
            "[piece cube]\nvolume = 216 mm3\npolarization = 1.3 T\ndirections = about-x\n"),
        1);
    eigenshim_magnet *magnet = eigenshim_magnet_open(scratch_path("magnet.ini"), &error);
    eigenshim_estimate *estimate = estimate_of(magnet, t, NULL);
    eigenshim_plan *plan = eigenshim_estimate_plan(estimate, NULL, NULL, NULL, &error);
    eigenshim_load *listed = eigenshim_load_create(magnet, &error);
    assert_ok(plan);
    size_t slanted = 0;
    const eigenshim_item *item = NULL;
    for (size_t i = 0; (item = eigenshim_plan_item(plan, i)); i++) {
        assert_near(item->unit[2], sin(item->angle), 1e-12);
        slanted += fabs(sin(2 * item->angle)) > 0.1;
        assert_ok(eigenshim_load_add(listed, item->pocket, item->piece, item->direction,
                                     item->angle, item->count, &error));
    }
    assert_in_range(slanted, 3, 60);
    double planned = 0, again = 0;
    const double at[] = {0.01, 0.02, 0.05};
    assert_ok(
        eigenshim_estimate_field(estimate, eigenshim_plan_load(plan), 1, at, &planned, &error) &&
        eigenshim_estimate_field(estimate, listed, 1, at, &again, &error));
    assert_true(planned == again);
    eigenshim_load_free(listed);
    eigenshim_plan_free(plan);
    eigenshim_estimate_free(estimate);
    eigenshim_magnet_free(magnet);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_rounds_through_the_library_shim_a_simulated_magnet),
        cmocka_unit_test(a_spectrum_follows_b0),
        cmocka_unit_test(a_map_from_arrays_gets_the_checks_of_a_file),
        cmocka_unit_test(an_estimate_learns_from_loads_of_a_plan_a_list_and_a_file),
        cmocka_unit_test(a_refused_piece_leaves_the_load_as_it_was),
        cmocka_unit_test(a_plan_takes_options_and_can_be_cancelled),
        cmocka_unit_test(pieces_that_turn_come_out_and_go_back_in_with_their_angles),
        cmocka_unit_test(failures_give_null_and_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
