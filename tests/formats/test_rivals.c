/* A smooth field reads back at its positions however it is written, and a clean file is left alone.
 */
#include "formats/scans.h"

#ifndef TRIALS
#define TRIALS 1
#endif

#define HEADER "x_m,y_m,z_m,b_T\n"
#define UNITS "length-unit=m field-unit=T"

static void a_clean_file_is_never_repaired(UNUSED_STATE) {
    static const double noises[] = {0, 0.1, 1, 30};
    for (uint64_t seed = 0; seed < TRIALS * 12 * ROUTES; seed++) {
        es_random random = es_random_start(seed, 1);
        const route kind = seed % ROUTES;
        const es_points points = route_of(kind, 1 + (int)(seed / ROUTES % 3), &random);
        const es_map map =
            field_along(points, seed % 5 ? 1.6 : 1.25, noises[seed / ROUTES % 4], &random);
        const double drift = seed % 7 ? 0 : 1e-3 * SCAN_FIELD;
        for (size_t i = 0; i < points.count; i++) {
            map.field[i] += drift * (double)i / (double)points.count;
            map.field[i] = seed % 6 ? map.field[i] : round(map.field[i] * 1e5) / 1e5;
        }
        const es_reading reading = read_text(write_map(&map, seed % 2 ? HEADER : "", exact_row),
                                             NULL, UNITS " origin=0 keep-outliers=yes");
        if (!es_points_equal(reading.map.points, points) || strstr(reading.account, "STOPPED") ||
            strstr(reading.account, "JUMP")) {
            FAIL("seed %zu, route %d:\n%s", (size_t)seed, kind, reading.account);
        }
        assert_same_map(&reading, &map, 0);
    }
}

/* Not on a spiral or on circles: there a lag only turns the field, which stays harmonic. */
static void a_lag_is_found(UNUSED_STATE) {
    static const int lags[] = {1, 2, 3, -1};
    static const route routes[] = {SNAKE_BALL, RASTER_BALL, RASTER_CUBE, SCATTERED, SNAKE_BALL};
    for (uint64_t seed = 0; seed < TRIALS * 20; seed++) {
        es_random random = es_random_start(seed, 2);
        const int lag = lags[seed % 4];
        const es_map map = field_along(route_of(routes[seed % 5], 3, &random), 2.2, 0.02, &random);
        const size_t count = map.points.count;
        const es_map written = es_map_copy(test_arena(), &map);
        for (size_t i = 0; i < count; i++) {
            written.field[i] = map.field[(size_t)es_clamp((double)i - lag, 0, (double)count - 1)];
        }
        const es_map wanted = part_of(&map, lag < 0, count - (size_t)abs(lag));
        es_reading reading = read_text(exact_text(&written), NULL, "");
        assert_same_map(&reading, &wanted, 0);
        assert_contains(reading.account, lag > 0 ? "LAG" : "RUN AHEAD");
        reading =
            read_text(exact_text(&written), NULL, seed % 2 ? "lag=0" : PRINTED("lag=%d", lag));
        assert_same_map(&reading, seed % 2 ? &written : &wanted, 0);
    }
}

/* `turns` may be one more than the longitudes, to close the turn. */
static const char *grid_text(const es_map *map, size_t planes, size_t turns, bool by_longitude,
                             bool table) {
    const size_t longitudes = map->points.count / planes, length = by_longitude ? planes : turns;
    char *text = ES_NEW(test_arena(), char, 32 * planes * turns), *end = text;
    for (size_t i = 0; i < planes * turns; i++) {
        const size_t plane = by_longitude ? i % length : i / length,
                     turn = by_longitude ? i / length : i % length;
        end += sprintf(end, "%.17g%c", map->field[plane * longitudes + turn % longitudes],
                       table && (i + 1) % length ? ',' : '\n');
    }
    return text;
}

static const es_magnet *grid_magnet(size_t planes, size_t longitudes) {
    return scan_magnet(PRINTED("[points]\nlatitudes = %zu\nlongitudes = %zu\nspacing = gauss\n",
                               planes, longitudes));
}

static void a_grid_is_read_whichever_way_it_runs(UNUSED_STATE) {
    for (uint64_t seed = 0; seed < TRIALS * 24; seed++) {
        es_random random = es_random_start(seed, 3);
        const size_t planes = 12 + (seed % 3 == 1), longitudes = seed % 3 == 2 ? 16 : 12;
        const es_magnet *magnet = grid_magnet(planes, longitudes);
        const es_map map =
            field_along(uniform_map(magnet, planes, longitudes, 0).points, 2.2, 0.02, &random);
        const es_reading reading = read_text(
            grid_text(&map, planes, longitudes + seed / 3 % 2, seed / 6 % 2, seed / 12 % 2), magnet,
            "");
        assert_same_map(&reading, &map, 0);
    }
}

static void a_grid_that_the_field_cannot_tell_is_a_question(UNUSED_STATE) {
    es_random random = es_random_start(1, 4);
    const es_magnet *magnet = grid_magnet(12, 12);
    const es_points points = uniform_map(magnet, 12, 12, 0).points;
    const es_map noise = field_along(points, 2, 30, &random),
                 smooth = field_along(points, 2.2, 0, &random);
    assert_contains(refusal(grid_text(&noise, 12, 12, true, true), magnet, ""),
                    "`--rows longitudes`");
    es_reading reading =
        read_text(grid_text(&noise, 12, 12, true, true), magnet, "rows=longitudes");
    assert_same_map(&reading, &noise, 0);
    reading = read_text(grid_text(&noise, 12, 12, false, false), magnet, "");
    assert_same_map(&reading, &noise, 0);
    assert_contains(refusal(grid_text(&smooth, 12, 12, false, true), grid_magnet(12, 11), ""),
                    "\"longitudes = 12\"");
    assert_contains(refusal(grid_text(&smooth, 12, 13, false, false), grid_magnet(12, 13), ""),
                    "\"longitudes = 12\"");
}

/* Letters: i is the row's number, p its position, d its move, b the field, v its components and m
 * their magnitude. B0 lies a little off the probe's `axis`. */
static const char *columns_text(const es_map *map, const char *layout, size_t axis) {
    char *text = ES_NEW(test_arena(), char, 256 * map->points.count), *end = text;
    for (size_t i = 0; i < map->points.count; i++) {
        double b[3] = {0.02 * SCAN_FIELD, -0.01 * SCAN_FIELD, 0.015 * SCAN_FIELD};
        b[axis] = 0;
        b[axis] = sqrt(es_square(map->field[i]) - es_dot(b, b, 3));
        for (const char *column = layout; *column; column++) {
            const es_vec3 from = *column == 'd' && i > 0 ? map->points.at[i - 1] : (es_vec3){0};
            const es_vec3 p =
                *column == 'v' ? (es_vec3){b[0], b[1], b[2]} : es_vec3_sub(map->points.at[i], from);
            end += strchr("pdv", *column)
                       ? sprintf(end, "%.15g,%.15g,%.15g,", p.x, p.y, p.z)
                       : sprintf(end, "%.15g,", *column == 'i' ? (double)i : map->field[i]);
        }
        end[-1] = '\n';
    }
    return text;
}

static void headerless_columns_are_told_apart(UNUSED_STATE) {
    static const char *const layouts[] = {"pb", "bp", "ipb", "db",  "idb", "pv",
                                          "vp", "dv", "pvm", "pmv", "mvp", "idvm",
                                          "v",  "vm", "mv",  "ivm", "ib"};
    const es_magnet *magnet = scan_magnet("");
    for (uint64_t seed = 0; seed < TRIALS * 3 * ES_COUNT(layouts); seed++) {
        es_random random = es_random_start(seed, 5);
        const char *layout = layouts[seed % ES_COUNT(layouts)];
        const es_map map =
            field_along(route_of(seed % 2 ? SNAKE_BALL : RASTER_CUBE, 2 + (int)(seed % 2), &random),
                        2.2, 0.02, &random);
        const char *options =
            strpbrk(layout, "pd")
                ? ""
                : PRINTED("positions=%s", scratch_file("at.csv", columns_text(&map, "p", 0)));
        const es_reading reading = read_text(columns_text(&map, layout, seed % 3), magnet, options);
        assert_same_map(&reading, &map, 1e-14);
    }
}

static void a_path_that_would_hide_a_lag_is_pointed_out(UNUSED_STATE) {
    es_random random = es_random_start(1, 11);
    const es_map spiral = field_along(route_of(SPIRAL, 4, &random), 2.2, 0.1, &random);
    const es_map ball = field_along(route_of(SNAKE_BALL, 3, &random), 2.2, 0.1, &random);
    assert_contains(read_text(columns_text(&spiral, "pv", 0), NULL, UNITS).account, "give --lag");
    assert_null(strstr(read_text(columns_text(&ball, "pv", 0), NULL, UNITS).account, "lag"));
}

static void offset_row(FILE *out, es_vec3 at, double field, size_t index) {
    (void)at, (void)index;
    fprintf(out, "%.0f\n", (field - 0.0499) * ES_PROTON_HZ_PER_T);
}

static void a_first_line_may_be_a_count_and_a_frequency(UNUSED_STATE) {
    static const char *const lines[] = {"135,2124555\n", "134 2.1245551\n", "134;2124,5551\n",
                                        "Plot 3\n134\t2.1245551MHz\n"};
    const es_magnet *magnet =
        scan_magnet("[points]\nangles = 15,30,45,60,75,90,105,120,135,150,165 deg\n"
                    "longitudes = 12\npoles = yes\n");
    es_points points;
    es_error error;
    assert_ok(es_mapping_points(test_arena(), &magnet->mapping, magnet->dsv, &points, &error));
    for (uint64_t seed = 0; seed < TRIALS * ES_COUNT(lines); seed++) {
        es_random random = es_random_start(seed, 6);
        const es_map map = field_along(points, 2, 0.02, &random);
        es_reading reading =
            read_text(write_map(&map, lines[seed % 4], offset_row), magnet, "field-unit=Hz");
        assert_same_map(&reading, &map, 2e-8);
        reading = read_text(write_map(&map, "134\n", offset_row), magnet,
                            "field-unit=Hz centre-frequency=49.9mT");
        assert_same_map(&reading, &map, 2e-8);
    }
}

static void in_the_lab(FILE *out, es_vec3 at, double field, size_t index) {
    exact_row(out, es_vec3_add(at, (es_vec3){0.25, 0.15, 0.3}), field, index);
}

static void a_scan_that_stopped_early_says_what_it_lacks(UNUSED_STATE) {
    const es_magnet *magnet = scan_magnet("");
    for (uint64_t seed = 0; seed < TRIALS * 4; seed++) {
        es_random random = es_random_start(seed, 7);
        const es_map whole = field_along(route_of(seed % 2 ? SNAKE_BALL : RASTER_BALL, 4, &random),
                                         2.2, 0.02, &random);
        const es_map map = part_of(&whole, 0, 160 + es_random_below(&random, 60));
        const char *text = write_map(&map, HEADER, in_the_lab);
        assert_contains(refusal(text, magnet, ""), "+z side of the sphere is missing");
        assert_contains(refusal(text, magnet, ""), "`--origin 250,150,300mm`");
        es_reading reading = read_text(text, magnet, "origin=250,150,300mm crop=yes");
        assert_same_map(&reading, &map, 0);
        assert_contains(reading.account, "STOPPED EARLY, for the +z side");

        const char *path =
            scratch_file("path.csv", write_map(&whole, "x_m,y_m,z_m,note\n", in_the_lab));
        reading = read_text(columns_text(&map, "b", 0), magnet, PRINTED("positions=%s", path));
        assert_same_map(&reading, &map, 1e-14);
        assert_contains(reading.account, "+z side of the sphere is missing");
        const es_map other = field_along(route_of(SCATTERED, 4, &random), 2.2, 0, &random);
        assert_contains(
            refusal(columns_text(&other, "b", 0), magnet, PRINTED("positions=%s", path)),
            "has 220 readings, but");
    }
}

static void the_tail_of_another_scan_is_not_mixed_in(UNUSED_STATE) {
    for (uint64_t seed = 0; seed < TRIALS * 4; seed++) {
        es_random random = es_random_start(seed, 8);
        const es_map map = field_along(route_of(SNAKE_BALL, 3, &random), 2.2, 0.02, &random);
        const es_map older = field_along(route_of(SNAKE_BALL, 4, &random), 2.2, 0.02, &random);
        const es_map tail = part_of(&older, 200, 57);
        const char *head = columns_text(&map, "pvm", 0);
        es_reading reading =
            read_text(PRINTED("%s%s", head, columns_text(&tail, "pvm", 1)), NULL, UNITS);
        assert_same_map(&reading, &map, 1e-14);
        assert_contains(reading.account, "57 rows are of ANOTHER SCAN");

        es_scale(tail.field, 1.03, tail.points.count);
        const char *texts[] = {PRINTED("%s%s", head, columns_text(&tail, "pvm", 0)),
                               PRINTED("%s0.3,47\n%s", head, columns_text(&tail, "pvm", 0)),
                               PRINTED("%s%s", head, columns_text(&older, "pvm", 2))};
        for (size_t i = 0; i < ES_COUNT(texts); i++) {
            assert_contains(refusal(texts[i], NULL, UNITS), "`--lines 1-123`");
            reading = read_text(texts[i], NULL, UNITS " lines=1-123");
            assert_same_map(&reading, &map, 1e-14);
        }
    }
}

static void a_step_within_the_fields_own_range_is_seen(UNUSED_STATE) {
    for (uint64_t seed = 0; seed < TRIALS * 3; seed++) {
        es_random random = es_random_start(seed, 10);
        const es_map map = field_along(route_of(RASTER_BALL, 5, &random), 2.2, 0.02, &random);
        const size_t split = 300 + es_random_below(&random, 150);
        es_scale(map.field + split, 1 + 1500e-6, map.points.count - split);
        es_reading reading;
        es_error error;
        const bool read = try_reading(bytes_of(exact_text(&map)), NULL, "", &reading, &error);
        assert_contains(
            read ? reading.account : error.message,
            PRINTED(read ? "At line %zu the readings JUMP" : "`--lines %zu-`", split + 2));
    }
}

static void drift_that_curves_is_taken_out(UNUSED_STATE) {
    for (uint64_t seed = 0; seed < TRIALS * 6; seed++) {
        es_random random = es_random_start(seed, 9);
        const es_points points = route_of(SNAKE_BALL, 3, &random);
        for (size_t i = 0; i < points.count; i++) {
            points.at[i] = i % 8 == 0 || i + 1 == points.count ? (es_vec3){0} : points.at[i];
        }
        const es_map map = field_along(points, 2.2, 0.004, &random),
                     warm = es_map_copy(test_arena(), &map);
        const double rate = seed % 2 ? 2 + 3 * es_random_uniform(&random) : 1e-6;
        for (size_t i = 0; i < points.count; i++) {
            const double time = (double)i / (double)(points.count - 1);
            warm.field[i] +=
                1e-3 * SCAN_FIELD * (exp(-rate * time) - exp(-rate / 2)) / -expm1(-rate);
        }
        const es_reading reading = read_text(exact_text(&warm), NULL, "correct-drift=yes");
        assert_same_map(&reading, &map, 15e-6 * SCAN_FIELD);
        assert_near(reading.drift_ppm, -1000, 20);
        assert_int_equal(strstr(reading.account, "along a curve") != NULL, seed % 2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clean_file_is_never_repaired),
        cmocka_unit_test(a_lag_is_found),
        cmocka_unit_test(a_grid_is_read_whichever_way_it_runs),
        cmocka_unit_test(a_grid_that_the_field_cannot_tell_is_a_question),
        cmocka_unit_test(headerless_columns_are_told_apart),
        cmocka_unit_test(a_path_that_would_hide_a_lag_is_pointed_out),
        cmocka_unit_test(a_first_line_may_be_a_count_and_a_frequency),
        cmocka_unit_test(a_scan_that_stopped_early_says_what_it_lacks),
        cmocka_unit_test(the_tail_of_another_scan_is_not_mixed_in),
        cmocka_unit_test(a_step_within_the_fields_own_range_is_seen),
        cmocka_unit_test(drift_that_curves_is_taken_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
