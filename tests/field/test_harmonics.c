#include "support/check.h"

#include "field/dipole.h"
#include "field/harmonics.h"
#include "field/resample.h"

static es_map sphere_of(const es_expansion *expansion, size_t latitudes, size_t longitudes) {
    es_error error;
    es_map map = {.field = ES_NEW(test_arena(), double, latitudes *longitudes)};
    assert_ok(es_sphere_points(test_arena(), (es_sphere_grid){latitudes, longitudes, false},
                               expansion->radius, &map.points, &error));
    for (size_t i = 0; i < map.points.count; i++) {
        map.field[i] = es_expansion_at(expansion, map.points.at[i]);
    }
    return map;
}

static void terms_are_unnormalised_and_unsigned(UNUSED_STATE) {
    const double x = 0.3, y = -0.2, z = 0.5;
    double values[16];
    es_harmonic_values((es_vec3){x, y, z}, 3, 1, values);
    assert_near(values[2], x, 1e-14);
    assert_near(values[4], z * z - (x * x + y * y) / 2, 1e-14);
    assert_near(values[es_harmonic_index((es_harmonic){3, 2, false})], 15 * z * (x * x - y * y),
                1e-13);
    assert_near(values[es_harmonic_index((es_harmonic){3, 3, true})], 15 * y * (3 * x * x - y * y),
                1e-13);
}

static void names_and_indices_round_trip(UNUSED_STATE) {
    for (size_t index = 0; index < ES_MAX_HARMONICS; index += 7) {
        char name[ES_HARMONIC_NAME_SIZE];
        es_harmonic term;
        es_harmonic_name(es_harmonic_term(index), name);
        assert_true(es_harmonic_parse(name, &term));
        assert_int_equal(es_harmonic_index(term), index);
    }
}

static void a_fit_recovers_its_terms_and_fills_in_between(UNUSED_STATE) {
    es_error error;
    es_expansion made = {.order = 4,
                         .radius = 0.2,
                         .coefficients = {0.5, 1e-5, [8] = 2e-6, [23] = -3e-8}},
                 fit;
    const es_map map = sphere_of(&made, 8, 12);
    assert_ok(es_expansion_fit(&map, 5, 0.2, &fit, &error));
    for (size_t k = 0; k < es_harmonic_count(5); k++) {
        assert_near(fit.coefficients[k], made.coefficients[k], 1e-14);
    }
    es_vec3 inside = {0.05, -0.02, 0.1};
    double field = 0;
    assert_ok(es_map_resample(&map, (es_points){1, &inside}, &field, &error));
    assert_near(field, es_expansion_at(&made, inside), 1e-13);
}

static void twelve_longitudes_resolve_five_orders(UNUSED_STATE) {
    es_error error;
    unsigned order = 0;
    assert_ok(es_resolved_order(sphere_of(&(es_expansion){.radius = 1}, 10, 12).points, 16, &order,
                                &error));
    assert_int_equal(order, 5);
}

/* Field lines meet ideal iron at right angles, whichever way the dipole points. */
static void images_cancel_the_field_along_a_pole_face(UNUSED_STATE) {
    es_vec3 on_face = {0.02, 0.01, 0.04};
    const es_vec3 source = {0, 0, 0.0275}, along = {1, 0, 0};
    const es_vec3 moments[] = {{0, 0, 1}, {1, 0, 0}};
    for (size_t i = 0; i < ES_COUNT(moments); i++) {
        double bare = 0, imaged = 0;
        es_add_dipole_field(&bare, (es_points){1, &on_face}, source, moments[i], along);
        es_add_imaged_dipole_field(&imaged, (es_points){1, &on_face}, source, moments[i], along,
                                   0.08);
        assert_near(imaged / bare, 0, 1e-5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(terms_are_unnormalised_and_unsigned),
        cmocka_unit_test(names_and_indices_round_trip),
        cmocka_unit_test(a_fit_recovers_its_terms_and_fills_in_between),
        cmocka_unit_test(twelve_longitudes_resolve_five_orders),
        cmocka_unit_test(images_cancel_the_field_along_a_pole_face),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
