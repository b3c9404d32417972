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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_rounds_through_the_library_shim_a_simulated_magnet),
        cmocka_unit_test(a_spectrum_follows_b0),
        cmocka_unit_test(failures_give_null_and_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
