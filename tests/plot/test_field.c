#include "support/check.h"

#include "base/random.h"
#include "plot/sphere_map.h"
#include "plot/tables.h"

#define RADIUS 0.1

/* 1 T, with A10 = 30 ppm and B11 = 40 ppm. */
static double tilted(es_vec3 p) {
    return 1 + (30e-6 * p.z + 40e-6 * p.y) / RADIUS;
}

static es_map map_on(es_points points) {
    const es_map map = {points, ES_NEW(test_arena(), double, points.count)};
    for (size_t i = 0; i < points.count; i++) {
        map.field[i] = tilted(points.at[i]);
    }
    return map;
}

static es_points shell(size_t latitudes, size_t longitudes) {
    es_error error;
    es_points points;
    assert_ok(es_sphere_points(test_arena(), (es_sphere_grid){latitudes, longitudes, false}, RADIUS,
                               &points, &error));
    return points;
}

static es_points ball(void) {
    es_points points = {0, ES_NEW(test_arena(), es_vec3, 11 * 11 * 11)};
    for (int x = -5; x <= 5; x++) {
        for (int y = -5; y <= 5; y++) {
            for (int z = -5; z <= 5; z++) {
                points.at[points.count] = es_vec3_scale((es_vec3){x, y, z}, RADIUS / 5);
                points.count += x * x + y * y + z * z <= 25;
            }
        }
    }
    return points;
}

static double worst_cell_ppm(es_points points) {
    es_error error;
    es_sphere_raster raster;
    es_sphere_map map;
    assert_ok(es_sphere_raster_create(test_arena(), points, 24, 12, &raster, &error));
    assert_ok(es_sphere_map_of(test_arena(), &raster, "", map_on(points).field, 1, 1e6, "ppm", &map,
                               &error));
    double worst = 0;
    for (int row = 0; row < 12; row++) {
        for (int column = 0; column < 24; column++) {
            const double theta = M_PI * (row + 0.5) / 12, phi = M_PI * (column + 0.5) / 12;
            const double wanted = 30 * cos(theta) + 40 * sin(theta) * sin(phi);
            assert_true(isfinite(map.cells[row * 24 + column]));
            worst = fmax(worst, fabs(map.cells[row * 24 + column] - wanted));
        }
    }
    return worst;
}

static void the_sphere_map_has_north_on_top_for_any_points(UNUSED_STATE) {
    assert_between(worst_cell_ppm(shell(24, 32)), 0, 1);
    assert_between(worst_cell_ppm(shell(4, 7)), 0, 5);
    assert_between(worst_cell_ppm(shell(100, 120)), 0, 1);
    assert_between(worst_cell_ppm(ball()), 0, 4);
    es_vec3 repeated[] = {{0, 0, RADIUS}, {0, 0, RADIUS}, {0, 0, 0}};
    assert_between(worst_cell_ppm((es_points){3, repeated}), 0, 100);
}

static void harmonics_and_spheres_match_a_known_gradient(UNUSED_STATE) {
    es_error error;
    const es_map map = map_on(shell(6, 12));
    es_expansion expansion;
    es_table table;
    assert_ok(es_fit_resolved(&map, 0, RADIUS, &expansion, &error));
    assert_int_equal(expansion.order, 5);
    es_expansion earlier = expansion;
    earlier.order = 1;
    earlier.coefficients[3] *= -2;
    assert_ok(es_table_harmonics(test_arena(), &expansion, (es_compared_harmonics){&earlier, 3},
                                 &table, &error));
    assert_string_equal(es_table_row(&table, 3)[1].text, "Y");
    assert_string_equal(table.columns[7].heading, "Round 3");
    assert_near(es_table_row(&table, 3)[7].number, -80, 1e-6);
    assert_true(isnan(es_table_row(&table, 4)[7].number));
    assert_string_equal(es_table_row(&table, 3)[0].text, "B11");
    assert_near(es_table_row(&table, 3)[5].number, 40, 1e-6);
    assert_contains(table.note, "no Condon-Shortley sign; r0 = 100 mm");
    assert_ok(es_table_spheres(test_arena(), &map, &expansion, &table, &error));
    const es_table_cell *half = es_table_row(&table, 5);
    assert_near(half[0].number, RADIUS, 1e-12);
    assert_near(half[1].number, 50, 0.05);
    assert_near(half[2].number, 25 / sqrt(3), 1e-6);
    assert_near(half[3].number, 25 / sqrt(5), 1e-6);
}

static void spheres_claim_nothing_that_the_points_cannot_show(UNUSED_STATE) {
    es_error error;
    es_vec3 axis[] = {{0, 0, -RADIUS}, {0, 0, -0.05}, {0, 0, 0}, {0, 0, 0.05}, {0, 0, RADIUS}};
    es_map map = map_on((es_points){ES_COUNT(axis), axis});
    es_expansion expansion;
    es_table table;
    assert_ok(es_fit_resolved(&map, 0, RADIUS, &expansion, &error));
    assert_ok(es_table_spheres(test_arena(), &map, &expansion, &table, &error));
    assert_int_equal(table.row_count, 0);
    map = map_on(shell(6, 12));
    assert_ok(es_fit_resolved(&map, 0, 2 * RADIUS, &expansion, &error));
    assert_ok(es_table_spheres(test_arena(), &map, &expansion, &table, &error));
    assert_near(es_table_row(&table, 0)[0].number, 2 * RADIUS, 1e-12);
}

static void noise_inside_a_ball_is_not_blown_up_on_its_surface(UNUSED_STATE) {
    es_error error;
    es_random random = es_random_start(3, 0);
    es_points points = ball();
    /* Only one point is left on the sphere itself. */
    for (size_t i = 1; i < points.count; i++) {
        points.at[i] = es_vec3_scale(points.at[i], 0.7);
    }
    const es_map map = map_on(points);
    for (size_t i = 0; i < points.count; i++) {
        map.field[i] += 5e-6 * es_random_normal(&random);
    }
    es_expansion expansion;
    es_table table;
    assert_ok(es_fit_resolved(&map, 0, RADIUS, &expansion, &error));
    assert_ok(es_table_spheres(test_arena(), &map, &expansion, &table, &error));
    assert_near(es_table_row(&table, 0)[1].number, 100, 10);
}

static const char *written(void (*write)(FILE *, const es_table *), const es_table *table) {
    static char text[512];
    FILE *out = fmemopen(text, sizeof text, "w");
    write(out, table);
    fclose(out);
    return text;
}

static void a_table_is_aligned_as_text_inert_as_csv_and_si_as_json(UNUSED_STATE) {
    es_error error;
    const es_table_column columns[] = {{"name", "Name", NULL, 1, ES_CELL_TEXT, 0},
                                       {"count", "N", NULL, 1, ES_CELL_COUNT, 0},
                                       {"x", "x", "mm", 1e3, ES_CELL_NUMBER, 1}};
    es_table table;
    assert_ok(es_table_create(test_arena(), "T", columns, 3, 2, &table, &error));
    es_table_cell *row = es_table_add_row(&table);
    row[0].text = "=µ\033[2J";
    row[1].number = 12;
    row[2].number = -0.01234;
    es_table_add_row(&table)[2].number = -1e-9;
    assert_string_equal(written(es_table_write_text, &table), "T\n"
                                                              "Name     N  x (mm)\n"
                                                              "=µ?[2J  12   -12.3\n"
                                                              "               0.0\n");
    assert_string_equal(written(es_table_write_csv, &table),
                        "Name,N,x (mm)\n\"'=µ?[2J\",12,-12.34\n,,-1e-06\n");
    json_t *json = es_table_json(&table), *rows = json_object_get(json, "rows");
    assert_near(json_real_value(json_object_get(json_array_get(rows, 0), "x")), -0.01234, 0);
    assert_int_equal(json_integer_value(json_object_get(json_array_get(rows, 0), "count")), 12);
    assert_true(json_is_null(json_object_get(json_array_get(rows, 1), "name")));
    json_decref(json);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sphere_map_has_north_on_top_for_any_points),
        cmocka_unit_test(harmonics_and_spheres_match_a_known_gradient),
        cmocka_unit_test(spheres_claim_nothing_that_the_points_cannot_show),
        cmocka_unit_test(noise_inside_a_ball_is_not_blown_up_on_its_surface),
        cmocka_unit_test(a_table_is_aligned_as_text_inert_as_csv_and_si_as_json),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
