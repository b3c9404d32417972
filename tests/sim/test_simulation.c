#include "support/check.h"

#include "base/statistics.h"
#include "support/magnets.h"

static double difference_rms(const es_map *a, const es_map *b) {
    const es_map difference = es_map_copy(test_arena(), a);
    es_add_scaled(difference.field, -1, b->field, a->points.count);
    return es_deviation(difference.field, a->points.count);
}

static void a_seed_gives_one_magnet_of_about_540_ppm(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    const es_map first = simulated_map(magnet, 1), again = simulated_map(magnet, 1),
                 other = simulated_map(magnet, 2);
    assert_true(difference_rms(&first, &again) == 0);
    assert_between(difference_rms(&first, &other), 1e-5, 1e-3);
    assert_between(es_map_ppm(&first), 530, 600);
}

static void removed_pieces_take_their_errors_along_and_only_noise_is_left(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    trial *t = trial_start(magnet, 1);
    const es_load load = es_load_new(test_arena(), magnet);
    es_load_site(&load, es_site_by_label(magnet, "U-L11"))[0] = 3;
    trial_place(t, &load, ES_MISTAKE_NONE);
    trial_place(t, &t->rounds[0].load, ES_MISTAKE_NONE);
    assert_between(difference_rms(&t->rounds[1].map, &t->rounds[0].map), 1e-5, 1e-3);
    assert_near(difference_rms(&t->rounds[2].map, &t->rounds[0].map), 3e-8 * M_SQRT2, 4e-9);
}

static void a_branch_starts_from_the_recorded_map(UNUSED_STATE) {
    es_error error;
    const es_magnet *magnet = builtin_magnet("zhang");
    const es_map recorded = builtin_map(magnet, "zhang");
    const es_simulation simulation = {magnet, 5, &recorded, es_load_new(test_arena(), magnet)};
    es_map map;
    simulation.start_load.counts[40] = 1;
    assert_ok(es_simulate_map(test_arena(), &simulation, 0, &map, &error));
    assert_between(difference_rms(&map, &recorded), 1e-9, 3e-8);
}

static void two_placements_shim_it(UNUSED_STATE) {
    trial *t = trial_start(quick_magnet(), 4);
    assert_between(
        trial_place(t, &plan_for(&t->problem, (es_plan_request){0})->load, ES_MISTAKE_NONE), 10,
        100);
    assert_between(
        trial_place(t, &plan_for(&t->problem, (es_plan_request){0})->load, ES_MISTAKE_NONE), 0, 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_seed_gives_one_magnet_of_about_540_ppm),
        cmocka_unit_test(removed_pieces_take_their_errors_along_and_only_noise_is_left),
        cmocka_unit_test(a_branch_starts_from_the_recorded_map),
        cmocka_unit_test(two_placements_shim_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
