/* Outliers, noise, drift and smoothing; and that a clean map is left alone. */
#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "field/dipole.h"
#include "formats/reading.h"

static es_map with_noise(const es_map *map, double rms, uint64_t seed) {
    es_random random = es_random_start(seed, 0);
    const es_map noisy = es_map_copy(test_arena(), map);
    for (size_t i = 0; i < map->points.count; i++) {
        noisy.field[i] += rms * es_random_normal(&random);
    }
    return noisy;
}

static void assert_untouched(const es_map *map, const es_magnet *magnet) {
    const es_reading reading = read_text(exact_text(map), magnet, "");
    assert_same_map(&reading, map, 0);
    assert_memory_equal(reading.map.points.at, map->points.at, map->points.count * sizeof(es_vec3));
}

static void the_built_in_maps_come_through_whole(UNUSED_STATE) {
    static const struct {
        const char *name;
        size_t points;
        double ppm;
    } cases[] = {{"open-0.5t", 768, 543},
                 {"zhang", 29, 560.6},
                 {"jin", 312, 1243.5},
                 {"sanchez", 768, 685.9},
                 {"zhang-helmholtz", 27, 3950.3}};
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        es_error error;
        es_reading reading;
        const es_magnet *magnet = builtin_magnet(cases[i].name);
        assert_ok(es_map_open(test_arena(), PRINTED("builtin:%s", cases[i].name), magnet, NULL, 0,
                              &reading, &error));
        assert_int_equal(reading.map.points.count, cases[i].points);
        assert_int_equal(reading.flagged, 0);
        assert_near(es_map_ppm(&reading.map), cases[i].ppm, 0.05);
        assert_untouched(&reading.map, magnet);
    }
}

/* A few pieces on an even field make the sharpest peaks that a magnet can show. */
static void true_peaks_are_never_left_out(UNUSED_STATE) {
    static const char *const names[] = {"open-0.5t", "zhang", "jin"};
    for (size_t n = 0; n < ES_COUNT(names); n++) {
        const es_magnet *magnet = builtin_magnet(names[n]);
        const es_map shipped = builtin_map(magnet, names[n]);
        es_random random = es_random_start(7, n);
        for (uint64_t trial = 0; trial < 6; trial++) {
            const es_map map = es_map_copy(test_arena(), &shipped);
            for (size_t i = 0; i < map.points.count; i++) {
                map.field[i] = magnet->field * (1 + 400e-6 * (double)trial);
            }
            for (size_t placed = 0; placed < trial;) {
                const size_t site = es_random_below(&random, magnet->site_count);
                const es_vec3 at = magnet->sites[site].position;
                if (hypot(at.x, at.y) < 0.6 * fabs(at.z)) {
                    const double moment =
                        es_kind_moment(magnet, site, 0) * es_random_normal(&random);
                    es_add_dipole_field(map.field, map.points, at, (es_vec3){0, 0, moment},
                                        (es_vec3){0, 0, 1});
                    placed++;
                }
            }
            const es_map noisy = with_noise(&map, 3e-8, trial);
            assert_untouched(&noisy, magnet);
        }
    }
}

static void a_coarse_instrument_has_no_spikes(UNUSED_STATE) {
    const es_map map = uniform_map(builtin_magnet("halbach-50mt"), 12, 16, 0.05);
    for (size_t i = 3; i < map.points.count; i += 17) {
        map.field[i] += 1e-5;
    }
    assert_untouched(&map, NULL);
}

static void gross_outliers_are_listed_by_line(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    const es_map map = builtin_map(magnet, "open-0.5t");
    map.field[10] = 0;
    map.field[200] *= -1;
    map.field[300] *= 1.002;
    map.field[301] *= 0.99;
    map.field[700] = NAN;
    es_reading reading = read_text(exact_text(&map), magnet, "");
    assert_int_equal(reading.map.points.count, 763);
    assert_int_equal(reading.rejected, 5);
    assert_memory_equal(reading.rejected_lines, ((size_t[]){12, 202, 302, 303, 702}),
                        5 * sizeof(size_t));
    assert_contains(reading.account, "lines 12, 202, 302, 303 and 702");
    assert_contains(reading.account, "line 12 reads 0 T where the rest is near 0.5");
    assert_near(es_map_ppm(&reading.map), 543, 0.1);
    reading = read_text(exact_text(&map), magnet, "keep-outliers=yes");
    assert_int_equal(reading.rejected, 1);
    assert_true(reading.map.field[10] == 0 && reading.map.field[200] == -map.field[200]);
    for (size_t i = 500; i < 650; i++) {
        map.field[i] = 0.04;
    }
    assert_int_equal(read_text(exact_text(&map), magnet, "").rejected, 155);
    memset(map.field, 0, 650 * sizeof *map.field);
    assert_contains(refusal(exact_text(&map), magnet, ""), "most of its 768 readings are faulty");
}

static void components_are_checked_against_their_magnitude(UNUSED_STATE) {
    const es_reading reading =
        read_text("x_mm,y_mm,z_mm,Bx_mT,By_mT,Bz_mT,Babs_mT\n"
                  "9,0,0,-40,9,0,41\n-9,0,0,-40,9,0,0\n0,9,0,-4,9,0,41\n0,-9,0,-40,9,0,41\n"
                  "0,0,9,40,9,0,41\n0,0,-9,-40,9,0,41\n",
                  NULL, "");
    assert_int_equal(reading.rejected, 2);
    assert_contains(reading.account, "1 with the sign lost, 1 garbled): lines 4 and 6");
    assert_near(es_map_mean(&reading.map), 0.041, 1e-12);
}

static void subtle_outliers_are_flagged_and_kept(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("sanchez");
    const es_map clean = builtin_map(magnet, "sanchez"), map = with_noise(&clean, 2e-6, 1);
    es_reading reading = read_text(exact_text(&map), magnet, "");
    assert_int_equal(reading.flagged, 0);
    assert_near(reading.noise, 2e-6, 0.3e-6);
    map.field[400] += 80e-6;
    reading = read_text(exact_text(&map), magnet, "");
    assert_same_map(&reading, &map, 0);
    assert_int_equal(reading.flagged, 1);
    assert_contains(reading.account, "off that fit: line 402.");

    reading = read_text(exact_text(&map), magnet, "smooth-order=6");
    for (size_t i = 0; i < map.points.count; i++) {
        reading.map.field[i] -= clean.field[i];
    }
    assert_between(es_deviation(reading.map.field, map.points.count), 0, 0.8e-6);
    assert_near(reading.map.field[400], 0, 2e-6);
}

static void a_mistake_in_a_sparse_map_is_pointed_out(UNUSED_STATE) {
    const es_map map = builtin_map(builtin_magnet("zhang"), "zhang");
    map.field[12] += 4e-4;
    const es_reading reading = read_text(exact_text(&map), NULL, "");
    assert_true(reading.flagged == 1 && isnan(reading.noise));
    assert_contains(reading.account, "check line 14");
    assert_contains(refusal(exact_text(&map), NULL, "smooth-order=6"), "too few to smooth");
}

static void repeated_points_show_the_drift(UNUSED_STATE) {
    const es_map once = builtin_map(builtin_magnet("jin"), "jin");
    const size_t count = once.points.count + 20;
    const es_map map = {{count, ES_NEW(test_arena(), es_vec3, count)},
                        ES_NEW(test_arena(), double, count)};
    for (size_t i = 0; i < count; i++) {
        map.points.at[i] = once.points.at[i % once.points.count];
        map.field[i] = once.field[i % once.points.count] -
                       30e-6 * 0.354832 * ((double)i / (double)(count - 1) - 0.5);
    }
    es_reading reading = read_text(exact_text(&map), NULL, "");
    assert_same_map(&reading, &map, 0);
    assert_near(reading.drift_ppm, -30, 0.01);
    reading = read_text(exact_text(&map), NULL, "correct-drift=yes average-repeats=yes");
    assert_same_map(&reading, &once, 1e-12);
    assert_true(isnan(read_text(exact_text(&once), NULL, "").drift_ppm));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_built_in_maps_come_through_whole),
        cmocka_unit_test(true_peaks_are_never_left_out),
        cmocka_unit_test(a_coarse_instrument_has_no_spikes),
        cmocka_unit_test(gross_outliers_are_listed_by_line),
        cmocka_unit_test(components_are_checked_against_their_magnitude),
        cmocka_unit_test(subtle_outliers_are_flagged_and_kept),
        cmocka_unit_test(a_mistake_in_a_sparse_map_is_pointed_out),
        cmocka_unit_test(repeated_points_show_the_drift),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
