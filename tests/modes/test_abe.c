/* The figures of Abe 2017, on the mesh and points that reproduce them. */
#include "support/check.h"

#include "base/statistics.h"
#include "magnet/mesh.h"
#include "magnet/response.h"
#include "modes/sources.h"
#include "plan/preview.h"
#include "support/magnets.h"

/* From the sanitizer's runtime, and NULL without it. */
__attribute__((weak)) int install_hooks(
    void (*on_malloc)(const volatile void *, size_t),
    void (*on_free)(const volatile void *)) __asm__("__sanitizer_install_malloc_and_free_hooks");

static const es_magnet *magnet;
static es_map map;

static const es_factors *factors(void) {
    static es_factors kept;
    es_error error;
    if (!kept.rank) {
        magnet = builtin_magnet("open-0.5t");
        map = builtin_map(magnet, "open-0.5t");
        assert_ok(es_factors_get(test_arena(), magnet, map.points, NULL, &kept, &error));
    }
    return &kept;
}

static es_spectrum tuned(es_tuning tuning) {
    es_error error;
    es_spectrum spectrum;
    assert_ok(es_spectrum_create(test_arena(), factors(), &map, &spectrum, &error));
    es_spectrum_tune(&spectrum, &tuning);
    return spectrum;
}

static void the_mesh_has_5282_nodes_and_covers_the_trays(UNUSED_STATE) {
    es_error error;
    es_mesh mesh;
    assert_ok(es_mesh_build(test_arena(), (es_mesh_shape){0.339, 0.54, 32}, &mesh, &error));
    assert_int_equal(2 * mesh.node_count, 5282);
    assert_int_equal(2 * mesh.free_count, 4962);
    assert_near(es_mean(mesh.areas, mesh.node_count) * (double)mesh.node_count,
                80 * sin(M_PI / 80) * 0.54 * 0.54, 1e-12);
}

static void there_are_482_modes_and_the_basic_ones_are_in_place(UNUSED_STATE) {
    const size_t basic[] = {1, 7, 17, 31, 59, 85, 123, 165};
    size_t found = 0;
    assert_int_equal(factors()->rank, 482);
    for (size_t mode = 1; mode <= 165; mode++) {
        if (factors()->flags[mode - 1] & ES_MODE_BASIC) {
            assert_int_equal(mode, basic[found++ % ES_COUNT(basic)]);
        }
    }
    assert_int_equal(found, ES_COUNT(basic));
}

static void a_tenth_of_a_cm3_makes_12_74_microtesla_at_the_pole(UNUSED_STATE) {
    es_magnet centred = *builtin_magnet("open-0.5t");
    es_vec3 pole = {0, 0, 0.2};
    double field = 0;
    centred.sites[0].position = (es_vec3){0, 0, 0.339};
    es_add_channel_field(&field, (es_points){1, &pole}, &centred, 0,
                         es_kind_moment(&centred, 0, es_kind_find(&centred, "0.1", ES_PLUS_Z)));
    assert_near(field * 1e6, 12.74, 0.005);
}

static void mode_75_at_0_4_microtesla_spans_1_7(UNUSED_STATE) {
    assert_near(0.4 * sqrt(768) * es_peak_to_peak(es_column(factors()->fields, 74), 768), 1.70,
                0.05);
}

static void the_map_has_543_ppm_and_15_3_beyond_mode_80(UNUSED_STATE) {
    const es_spectrum spectrum = tuned((es_tuning){.b0 = 0.5});
    assert_near(spectrum.curve[0], 543, 0.5);
    assert_near(spectrum.curve[80], 15.3, 0.1);
}

static void m_d_steps_over_whole_pairs(UNUSED_STATE) {
    assert_int_equal(es_whole_md(factors(), 3), 4);
    assert_int_equal(es_step_md(factors(), 74, 1), 76);
    assert_int_equal(es_step_md(factors(), 76, -1), 74);
    assert_int_equal(es_step_md(factors(), 84, 1), 85);
    assert_int_equal(es_step_md(factors(), 2, -5), 0);
    assert_int_equal(tuned((es_tuning){.b0 = 0.5, .md = 75}).tuning.md, 76);
}

static void the_first_of_a_pair_is_symmetric_about_y_0(UNUSED_STATE) {
    const double *cosine = es_column(factors()->fields, 2), *sine = es_column(factors()->fields, 3);
    for (size_t i = 1; i < 16; i++) {
        assert_near(cosine[5 * 32 + i], cosine[6 * 32 - i], 1e-5);
        assert_near(sine[5 * 32 + i], -sine[6 * 32 - i], 1e-5);
    }
}

/* The sign is what matters most: the potential and the pockets must both cancel the error. */
static void the_potential_and_the_pockets_make_the_reconstructed_field(UNUSED_STATE) {
    es_error error;
    const es_spectrum spectrum = tuned((es_tuning){.b0 = 0.5002, .md = 85});
    const es_map by_nodes = es_map_copy(test_arena(), &map),
                 by_pockets = es_map_copy(test_arena(), &map);
    double *potential = NULL, column[768];
    size_t count = 0;
    es_sources sources;
    assert_ok(es_current_potential(test_arena(), magnet, map.points, &spectrum, &potential, &count,
                                   &error));
    assert_ok(es_sources_create(test_arena(), magnet, map.points, &sources, &error));
    for (size_t node = 0; node < count; node++) {
        es_source_field(&sources, node, column);
        es_add_scaled(by_nodes.field, potential[node], column, 768);
    }
    for (size_t i = 0; i < 768; i++) {
        assert_near(by_nodes.field[i], 0.5002 - spectrum.residual[i], 1e-8);
    }
    es_add_moments_field(by_pockets.field, map.points, magnet, spectrum.moments);
    /* Lumping the potential into 50 mm pockets blurs it. */
    assert_between(es_map_ppm(&by_pockets), 0, spectrum.curve[0] / 10);
}

static void the_threshold_the_band_and_the_switches_choose_modes(UNUSED_STATE) {
    es_tuning tuning = {.b0 = 0.5002, .md = 160, .first = 81, .threshold = 2e-8};
    es_mode_switch(&tuning, 85, false);
    const es_spectrum spectrum = tuned(tuning);
    size_t chosen = 0;
    for (size_t i = 0; i < factors()->rank; i++) {
        const bool single = !es_cuts_pair(factors(), i) && !es_cuts_pair(factors(), i + 1);
        if (i < 79 || i > 161 || i == 84 || (single && fabs(spectrum.strengths[i]) < 2e-8)) {
            assert_true(spectrum.weights[i] == 0);
        }
        chosen += spectrum.weights[i] != 0;
    }
    assert_in_range(chosen, 20, 79);
    assert_true(spectrum.curve[79] == spectrum.curve[0]);
}

static void the_envelope_and_the_sweep_agree(UNUSED_STATE) {
    es_spectrum quick = tuned((es_tuning){.b0 = 0.5, .md = 300}), swept = tuned(quick.tuning);
    es_error error;
    assert_ok(es_spectrum_make_live(test_arena(), &quick, &error));
    assert_non_null(quick.envelope.starts);
    for (size_t step = 0; step < 9; step++) {
        const es_tuning tuning = {.b0 = 0.4996 + 1e-4 * (double)step, .md = step * 211 % 482};
        es_spectrum_tune(&quick, &tuning);
        es_spectrum_tune(&swept, &tuning);
        for (size_t i = 0; i <= 482; i++) {
            assert_near(quick.curve[i], swept.curve[i], 1e-8);
            assert_near(quick.residual[i], swept.residual[i], 1e-16);
            assert_near(quick.moments[i], swept.moments[i], 1e-7 * (1 + fabs(swept.moments[i])));
        }
    }
}

static size_t allocations;

static void count_malloc(const volatile void *memory, size_t size) {
    (void)memory, (void)size;
    allocations++;
}

static void ignore_free(const volatile void *memory) {
    (void)memory;
}

static void retuning_allocates_nothing(UNUSED_STATE) {
    es_error error;
    es_preview preview;
    if (!install_hooks) {
        skip();
        return;
    }
    const es_problem problem = first_round(magnet, map);
    assert_ok(es_preview_create(test_arena(), &problem, NULL, &preview, &error));
    assert_true(install_hooks(count_malloc, ignore_free));
    for (size_t i = 0; i < 8; i++) {
        es_preview_tune(
            &preview,
            &(es_tuning){.b0 = 0.5004 + 1e-5 * (double)i, .md = 80 + i, .bounded = i % 2});
    }
    assert_int_equal(allocations, 0);
    assert_non_null(ES_NEW(test_arena(), char, 1));
    assert_int_equal(allocations, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mesh_has_5282_nodes_and_covers_the_trays),
        cmocka_unit_test(there_are_482_modes_and_the_basic_ones_are_in_place),
        cmocka_unit_test(a_tenth_of_a_cm3_makes_12_74_microtesla_at_the_pole),
        cmocka_unit_test(mode_75_at_0_4_microtesla_spans_1_7),
        cmocka_unit_test(the_map_has_543_ppm_and_15_3_beyond_mode_80),
        cmocka_unit_test(m_d_steps_over_whole_pairs),
        cmocka_unit_test(the_first_of_a_pair_is_symmetric_about_y_0),
        cmocka_unit_test(the_potential_and_the_pockets_make_the_reconstructed_field),
        cmocka_unit_test(the_threshold_the_band_and_the_switches_choose_modes),
        cmocka_unit_test(the_envelope_and_the_sweep_agree),
        cmocka_unit_test(retuning_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
