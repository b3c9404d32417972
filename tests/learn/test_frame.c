#include "learn/rounds.h"

#include "learn/frame.h"
#include "support/program.h"

/* A Hall probe's, over the field. */
#define HALL_NOISE 150e-6

/* What a probe reads whose frame `axes` takes to the imperfect simulated magnet's. */
static es_round read_through(const es_magnet *magnet, const es_load *load, es_axes axes,
                             size_t number, double noise) {
    es_error error;
    const es_placement placement = {*load, ES_MISTAKE_NONE};
    const es_simulation simulation = {
        magnet, 3, NULL, es_load_new(test_arena(), magnet), &placement, 1, ES_SIMULATED_IMPERFECT};
    const es_map map = uniform_map(magnet, 12, 19, 0);
    assert_ok(es_simulate_readings(
        &simulation, number, es_axes_points(test_arena(), axes, map.points), map.field, &error));
    add_noise(number, noise * magnet->field, map);
    return (es_round){map, *load};
}

static es_frame_check check_mapping(const es_magnet *magnet, const es_load *pieces, size_t mapping,
                                    double noise) {
    es_error error;
    const es_load empty = es_load_new(test_arena(), magnet);
    const es_round before =
        read_through(magnet, &empty, es_axis_mapping(mapping), 2 * mapping, noise);
    const es_round after =
        read_through(magnet, pieces, es_axis_mapping(mapping), 2 * mapping + 1, noise);
    es_frame_check check;
    assert_ok(es_check_frame(magnet, &before, &after, &check, &error));
    return check;
}

static es_load test_pieces(const es_magnet *magnet) {
    es_error error;
    const es_load empty = es_load_new(test_arena(), magnet);
    es_load pieces;
    assert_ok(es_choose_test_pieces(test_arena(), magnet, &empty, &pieces, &error));
    assert_int_equal(es_load_amount(magnet, &pieces, NULL).pieces, 3);
    return pieces;
}

static bool lists(const es_frame_check *check, size_t mapping) {
    char wanted[ES_AXES_TEXT_SIZE], name[ES_AXES_TEXT_SIZE] = "";
    es_axes_name(es_axis_mapping(mapping), wanted);
    for (size_t i = 0; i < check->count && strcmp(name, wanted) != 0; i++) {
        es_axes_name(check->fits[i].axes, name);
    }
    return strcmp(name, wanted) == 0;
}

static void all_48_mappings_are_found_through_a_hall_probes_noise(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("osii-mini");
    const es_load pieces = test_pieces(magnet);
    for (size_t mapping = 0; mapping < ES_AXIS_MAPPINGS; mapping++) {
        const es_frame_check check = check_mapping(magnet, &pieces, mapping, HALL_NOISE);
        assert_true(check.seen && check.count == 1 && lists(&check, mapping));
        assert_between(check.fits[0].gain, 0.7, 1.3);
    }
}

static void mappings_that_the_maps_cannot_tell_apart_are_all_listed(UNUSED_STATE) {
    const es_magnet *magnet = small_halbach();
    const es_load one = es_load_new(test_arena(), magnet), pieces = test_pieces(magnet);
    /* A cube on a plane of symmetry, which it points along. */
    es_load_site(&one, 0)[0] = 1;
    const es_frame_check symmetric = check_mapping(magnet, &one, 13, HALL_NOISE / 10);
    assert_true(symmetric.count > 1 && lists(&symmetric, 13));
    assert_false(check_mapping(magnet, &pieces, 13, 100 * HALL_NOISE).seen);
}

static const char *map_file(const char *name, const es_map *map) {
    FILE *out = fopen(scratch_path(name), "w");
    fputs("x_mm,y_mm,z_mm,b_T\n", out);
    for (size_t i = 0; i < map->points.count; i++) {
        const es_vec3 p = es_vec3_scale(map->points.at[i], 1e3);
        fprintf(out, "%.6f,%.6f,%.6f,%.10f\n", p.x, p.y, p.z, map->field[i]);
    }
    fclose(out);
    return scratch_path(name);
}

/* The probe's axes are -y,-z,x, and the cubes act reversed at 80 % of their strength. */
static const char *awkward_map(const char *name, const es_magnet *magnet, const es_load *load) {
    const es_axes axes = {{{0, -1, 0}, {0, 0, -1}, {1, 0, 0}}};
    const es_map map = uniform_map(magnet, 12, 19, magnet->field);
    const es_map real = {es_axes_points(test_arena(), axes, map.points), map.field};
    add_flaws(magnet, 1, 3000, real);
    add_load(magnet, load, -0.8, real);
    add_noise((uint64_t)name[0], 1e-6, map);
    return map_file(name, &map);
}

static void a_kept_frame_makes_the_plan_come_true(UNUSED_STATE) {
    const es_magnet *magnet = small_halbach();
    const es_load empty = es_load_new(test_arena(), magnet), pieces = test_pieces(magnet);
    const char *job = scratch_path("frame.shim"),
               *before = awkward_map("before.csv", magnet, &empty),
               *after = awkward_map("with.csv", magnet, &pieces);
    RUN_TEXT("new", job, "--magnet", scratch_path("magnet.ini"));
    assert_int_equal(json_array_size(member_at(RUN_JSON("frame", job), "test_pieces")), 3);
    assert_contains(
        RUN_REFUSED("frame", job, before, awkward_map("same.csv", magnet, &empty), "--keep"),
        "nothing is kept");
    const json_t *found = RUN_JSON("frame", job, before, after, "--keep");
    assert_string_equal(text_at(found, "candidates.0.axes"), "-y,-z,x");
    assert_near(number_at(found, "candidates.0.gain"), -0.8, 0.04);
    const double measured = number_at(RUN_JSON("measure", job, before), "ppm");
    const json_t *planned = member_at(RUN_JSON("plan", job), "load");
    const es_load load = es_load_new(test_arena(), magnet);
    for (size_t i = 0; i < json_array_size(planned); i++) {
        const json_t *entry = json_array_get(planned, i);
        const size_t site = es_site_near(
            magnet, (es_vec3){number_at(entry, "x"), number_at(entry, "y"), number_at(entry, "z")},
            1e-5);
        es_load_site(&load, site)[0] = 1;
        es_load_set_angle(
            &load, site,
            atan2(number_at(entry, "pieces.0.unit.2"), number_at(entry, "pieces.0.unit.1")));
    }
    RUN_TEXT("place", job);
    const json_t *result = RUN_JSON("measure", job, awkward_map("next.csv", magnet, &load));
    assert_string_equal(text_at(result, "review.mistake"), "none");
    assert_between(number_at(result, "ppm"), 0, measured / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_48_mappings_are_found_through_a_hall_probes_noise),
        cmocka_unit_test(mappings_that_the_maps_cannot_tell_apart_are_all_listed),
        cmocka_unit_test(a_kept_frame_makes_the_plan_come_true),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
