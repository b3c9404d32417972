#include "support/check.h"

#include <stdio.h>
#include <unistd.h>

#include "base/statistics.h"
#include "field/resample.h"
#include "magnet/response.h"
#include "modes/cache.h"
#include "modes/sources.h"
#include "support/magnets.h"

static void assert_matches_dense_svd(const es_magnet *magnet, es_points points) {
    es_error error;
    es_factors factors;
    es_matrix response;
    es_svd dense;
    assert_ok(es_factors_get(test_arena(), magnet, points, NULL, &factors, &error));
    assert_ok(es_response_matrix(test_arena(), magnet, points, NULL, &response, &error));
    assert_ok(es_svd_of(test_arena(), response, &dense, &error));
    double *made = ES_NEW(test_arena(), double, points.count);
    assert_true(factors.rank == dense.count ||
                dense.values[factors.rank] <= 0x1p-24 * dense.values[0]);
    for (size_t k = 0; k < factors.rank; k++) {
        assert_near(factors.singular[k] / dense.values[k], 1, 1e-4);
        es_apply(made, response, ES_AS_IS, es_column(factors.patterns, k));
        assert_near(es_dot(made, es_column(factors.fields, k), points.count) / factors.singular[k],
                    1, 1e-4);
        /* A pattern makes its mode and nothing else. */
        assert_near(sqrt(es_dot(made, made, points.count)) / factors.singular[k], 1,
                    1e-4 + 1e-14 * pow(factors.singular[0] / factors.singular[k], 2));
    }
}

static void any_points_give_the_modes_of_a_dense_svd(UNUSED_STATE) {
    const char *const names[] = {"jin", "zhang", "halbach-50mt", "bore-1.5t"};
    for (size_t i = 0; i < ES_COUNT(names); i++) {
        const es_magnet *magnet = builtin_magnet(names[i]);
        es_map map = uniform_map(magnet, 7, 10, 1);
        assert_matches_dense_svd(magnet, map.points);
        map.points.count -= 3;
        assert_matches_dense_svd(magnet, map.points);
    }
}

/* Enough points and sites for the sketched SVD. */
static void a_dense_map_loses_no_accuracy(UNUSED_STATE) {
    es_error error;
    es_magnet *magnet = quick_magnet();
    magnet->mesh = (es_mesh_shape){0.3, 0.46, 22};
    const es_map coarse = simulated_map(magnet, 1), map = uniform_map(magnet, 60, 80, 0);
    es_factors factors;
    es_spectrum spectrum;
    es_sources sources;
    double *field = ES_NEW(test_arena(), double, map.points.count);
    assert_ok(es_map_resample(&coarse, map.points, map.field, &error));
    assert_ok(es_factors_get(test_arena(), magnet, map.points, NULL, &factors, &error));
    assert_ok(es_spectrum_create(test_arena(), &factors, &map, &spectrum, &error));
    assert_ok(es_spectrum_make_live(test_arena(), &spectrum, &error));
    assert_non_null(spectrum.envelope.starts);
    es_spectrum_tune(&spectrum, &(es_tuning){.b0 = 0.5002, .md = 100});
    for (size_t i = 0; i < map.points.count; i++) {
        field[i] = 0.5002 - map.field[i];
    }
    for (size_t k = 0; k < factors.rank; k++) {
        const double *mode = es_column(factors.fields, k);
        es_add_scaled(field, -es_dot(mode, field, map.points.count), mode, map.points.count);
        assert_near(spectrum.curve[k + 1], es_peak_to_peak(field, map.points.count) / 0.5002e-6,
                    1e-7);
        assert_true(k + 1 != spectrum.tuning.md || fabs(spectrum.residual[7] - field[7]) < 1e-14);
    }
    /* The last mode is the one that a sketch gets least right. */
    double square = 0;
    assert_ok(es_sources_create(test_arena(), magnet, map.points, &sources, &error));
    for (size_t node = 0; node < sources.count; node++) {
        es_source_field(&sources, node, field);
        square +=
            pow(es_dot(field, es_column(factors.fields, factors.rank - 1), map.points.count), 2);
    }
    assert_near(sqrt(square) / factors.singular[factors.rank - 1], 1, 1e-4);
}

static void a_dense_map_without_symmetry_has_the_modes_of_a_dense_svd(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("halbach-50mt");
    es_points points = uniform_map(magnet, 24, 34, 1).points;
    points.count -= 3;
    for (size_t i = 0; i < points.count; i++) {
        points.at[i] = es_vec3_scale(points.at[i], 0.6);
    }
    assert_matches_dense_svd(magnet, points);
}

static void a_damaged_cache_is_rebuilt(UNUSED_STATE) {
    es_error error;
    const es_magnet *magnet = builtin_magnet("jin");
    const es_points points = uniform_map(magnet, 5, 9, 1).points;
    const char *path = es_cache_path(test_arena(), magnet, points);
    es_factors first, again;
    assert_ok(es_factors_get(test_arena(), magnet, points, NULL, &first, &error));
    for (long damage = 0; damage < 4; damage++) {
        FILE *file = fopen(path, "r+b");
        assert_non_null(file);
        fseek(file, damage * damage * 9, SEEK_SET);
        assert_true(damage == 3 ? ftruncate(fileno(file), 4000) == 0 : fputs("wrong", file) >= 0);
        fclose(file);
        assert_false(es_cache_load(test_arena(), path, &again));
        assert_ok(es_factors_get(test_arena(), magnet, points, NULL, &again, &error));
        assert_true(es_cache_load(test_arena(), path, &again));
        assert_memory_equal(again.fields.data, first.fields.data,
                            first.rank * points.count * sizeof(double));
    }
}

static void the_cache_key_follows_the_geometry_and_nothing_else(UNUSED_STATE) {
    es_magnet *magnet = builtin_magnet("zhang");
    const es_points points = uniform_map(magnet, 3, 4, 1).points;
    const char *former = es_cache_path(test_arena(), magnet, points);
    double *const inputs[] = {
        &magnet->pole_gap,       &magnet->sites[9].position.y,
        &magnet->sites[3].dr,    &magnet->mesh.z,
        &magnet->image_strength, &magnet->pieces[es_typical_piece(magnet) - magnet->pieces].width,
        &points.at[5].x};
    magnet->target_ppm = 3;
    assert_string_equal(es_cache_path(test_arena(), magnet, points), former);
    for (size_t i = 0; i < ES_COUNT(inputs); i++) {
        *inputs[i] += 1e-6;
        const char *path = es_cache_path(test_arena(), magnet, points);
        assert_string_not_equal(path, former);
        former = path;
    }
}

static void too_large_a_matrix_is_refused_at_once(UNUSED_STATE) {
    es_error error;
    es_factors factors;
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    assert_false(es_factors_get(test_arena(), magnet, uniform_map(magnet, 100, 200, 1).points, NULL,
                                &factors, &error));
    assert_contains(error.message, "past the limit");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_points_give_the_modes_of_a_dense_svd),
        cmocka_unit_test(a_dense_map_loses_no_accuracy),
        cmocka_unit_test(a_dense_map_without_symmetry_has_the_modes_of_a_dense_svd),
        cmocka_unit_test(a_damaged_cache_is_rebuilt),
        cmocka_unit_test(the_cache_key_follows_the_geometry_and_nothing_else),
        cmocka_unit_test(too_large_a_matrix_is_refused_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
