#include "support/program.h"

#include "base/numeric.h"
#include "report/coil.h"

#define LIU "--z", "200mm", "--radius", "0.4m", "--dsv", "300mm"
#define QUICK_COIL "coil", "--order", "2", "--degree", "1", LIU, "--turns", "6", "--terms", "3"

static const char *contents(const char *path) {
    es_error error;
    es_bytes bytes;
    assert_ok(es_file_read(test_arena(), path, &bytes, &error));
    return bytes.data;
}

static es_winding winding_in(const char *path) {
    es_error error;
    es_winding winding;
    assert_ok(es_winding_read(test_arena(), path, &winding, &error));
    return winding;
}

/* By the release build, since the whole search is slow under the sanitizers. */
static void the_papers_coils_keep_within_2_1_percent_at_30_turns(UNUSED_STATE) {
    es_error error;
    const es_harmonic terms[] = {{1, 0}, {1, 1}, {2, 0}, {2, 1}, {2, 2}, {3, 2}, {3, 3}};
    es_points points;
    double field[11 * 13], ideal[11 * 13], values[ES_MAX_HARMONICS];
    assert_ok(es_sphere_points(test_arena(), (es_sphere_grid){11, 13}, 0.15, &points, &error));
    for (const es_harmonic *term = terms; term < terms + ES_COUNT(terms); term++) {
        const char *const digits[] = {"0", "1", "2", "3"}, *path = scratch_path("liu.csv");
        const outcome run = run_program((conditions){.release = true},
                                        WORDS("coil", "--order", digits[term->order], "--degree",
                                              digits[term->degree], LIU, "--out", path));
        assert_int_equal(run.status, 0);
        assert_contains(run.out, "Turns             30,");
        const es_winding winding = winding_in(path);
        assert_ok(es_winding_field(&winding, points, 0, NULL, field, &error));
        double peak = 0;
        for (size_t i = 0; i < points.count; i++) {
            es_harmonic_values(points.at[i], term->order, 1, values);
            ideal[i] = values[es_harmonic_index(*term)];
            peak = fmax(peak, fabs(ideal[i]));
        }
        const double efficiency =
            es_dot(field, ideal, points.count) / es_dot(ideal, ideal, points.count);
        assert_between(efficiency, 1e-5, 1e-2);
        for (size_t i = 0; i < points.count; i++) {
            assert_near(field[i] / efficiency, ideal[i], 0.021 * peak);
        }
    }
}

static void json_and_files_hold_the_same_wires(UNUSED_STATE) {
    const json_t *coil = RUN_JSON(QUICK_COIL, "--wire", "2mm", "--out", scratch_path("a.csv"),
                                  "--out", scratch_path("a.svg"), "--out", scratch_path("a.dxf"));
    const es_winding winding = winding_in(scratch_path("a.csv"));
    assert_int_equal(json_array_size(member_at(coil, "loops")), winding.count);
    assert_int_equal(json_array_size(member_at(coil, "loops.0")), winding.loops[0].count);
    assert_near(number_at(coil, "loops.0.1.1"), winding.loops[0].at[1].y, 1e-7);
    assert_near(number_at(coil, "wire_length_m"), es_winding_length(&winding), 1e-3);
    assert_near(number_at(coil, "resistance_ohm"), es_winding_resistance(&winding, 2e-3), 1e-5);
    assert_between(number_at(coil, "least_spacing_m"), 0.005, 0.03);
    assert_contains(contents(scratch_path("a.svg")), "Lower plane, z = -200 mm");
    assert_contains(contents(scratch_path("a.dxf")), "UPPER_CLOCKWISE");
}

static void the_papers_own_solution_can_be_asked_for(UNUSED_STATE) {
    const json_t *coil = RUN_JSON(QUICK_COIL, "--undamped");
    assert_near(number_at(coil, "condition_number"), 19.5, 0.1);
    assert_near(number_at(coil, "damping"), 0, 0);
}

static void the_picture_suits_the_terminal_and_shows_the_direction(UNUSED_STATE) {
    setenv("TERM", "xterm", true);
    unsetenv("EIGENSHIM_GLYPHS");
    setenv("LC_ALL", "C.UTF-8", true);
    const char *braille = RUN_TEXT(QUICK_COIL);
    assert_contains(braille, "⡇");
    assert_contains(braille, "↓");
    assert_contains(braille, "with the current reversed");
    setenv("LC_ALL", "C", true);
    const char *plain = RUN_TEXT(QUICK_COIL);
    for (const char *at = plain; *at; at++) {
        assert_between((unsigned char)*at, '\n', '~');
    }
    /* Bz rises with x above the centre, so the current runs anticlockwise there: up at the rim. */
    const char *label = strstr(plain, " +x\n");
    assert_non_null(label);
    while (*label == ' ') {
        label--;
    }
    assert_int_equal(*label, '^');
}

static void faults_are_named(UNUSED_STATE) {
    assert_contains(RUN(QUICK_COIL, "--wire", "30mm").messages, "does not fit");
    assert_contains(RUN(QUICK_COIL, "--tolerance", "0.01%").messages, "past the tolerance");
    assert_contains(RUN_MISUSED(QUICK_COIL, "--out", scratch_path("a.png")), ".svg, .dxf or .csv");
    assert_contains(RUN_REFUSED("coil", "--order", "1", "--degree", "2", LIU), "degree");
}

static void a_winding_survives_a_spreadsheet_but_not_a_cut(UNUSED_STATE) {
    es_error error;
    es_winding winding =
        winding_in(scratch_file("saved.csv", "\xEF\xBB\xBFLoop;x_mm;y_mm;z_mm\r\n1;0;0;200\r\n1;"
                                             "100,5;0;200\r\n1;0;100;200\r\n1;0;0;200\r\n"));
    assert_near(es_loop_area(winding.loops[0]), 0.1005 * 0.1 / 2, 1e-12);
    const char *cut = scratch_file(
        "cut.csv", "loop,x_mm,y_mm,z_mm\n1,0,0,200\n1,9,0,200\n1,9,9,200\n1,0,9,200\n");
    assert_false(es_winding_read(test_arena(), cut, &winding, &error));
    assert_contains(error.message, "cut.csv:5: the loop that ends here is not closed");
}

/* A job on the open magnet whose error is a gradient of 0.1 mT/m along z. */
static const char *job_with_a_gradient(const char *name) {
    es_error error;
    es_points points;
    assert_ok(es_sphere_points(test_arena(), (es_sphere_grid){8, 12}, 0.2, &points, &error));
    FILE *map = fopen(scratch_path("gradient.csv"), "w");
    assert_non_null(map);
    fputs("x_m,y_m,z_m,b_T\n", map);
    for (const es_vec3 *at = points.at; at < points.at + points.count; at++) {
        fprintf(map, "%.7f,%.7f,%.7f,%.12f\n", at->x, at->y, at->z, 0.5 + 1e-4 * at->z);
    }
    fclose(map);
    RUN_TEXT("new", scratch_path(name), "--magnet", "open-0.5t");
    assert_contains(RUN_REFUSED("currents", scratch_path(name), "--limit", "1A"), "measure");
    RUN_TEXT("measure", scratch_path(name), scratch_path("gradient.csv"));
    return scratch_path(name);
}

static void currents_cancel_a_gradient_within_their_limits(UNUSED_STATE) {
    const char *job = job_with_a_gradient("gradient.shim"), *wires = scratch_path("z.csv");
    const json_t *coil =
        RUN_JSON("coil", "--order", "1", "--degree", "0", "--z", "339mm", "--radius", "540mm",
                 "--dsv", "400mm", "--turns", "10", "--out", wires);
    const double needed = -1e-4 / number_at(coil, "efficiency");
    const json_t *fitted =
        RUN_JSON("currents", job, "--order", "1", "--turns", "10", "--limit", "5A");
    assert_string_equal(text_at(fitted, "fitted_to"), "map");
    assert_near(number_at(fitted, "coils.0.current_a") / needed, 1, 0.01);
    assert_near(number_at(fitted, "coils.2.current_a"), 0, 1e-3);
    assert_between(number_at(fitted, "predicted_ppm"), 0, 0.015 * number_at(fitted, "before_ppm"));

    const json_t *limited = RUN_JSON("currents", job, "--winding", wires, "--limit", "500mA");
    assert_near(number_at(limited, "coils.0.current_a"), -0.5, 1e-4);
    assert_true(json_is_true(member_at(limited, "coils.0.at_limit")));
    assert_near(number_at(limited, "predicted_ppm") / number_at(limited, "before_ppm"),
                1 + 0.5 / needed, 0.01);
    assert_contains(RUN_TEXT("currents", job, "--winding", wires, "--limit", "500mA"),
                    "at its limit");

    assert_contains(RUN_MISUSED("currents", job, "--coil", "Q2", "--limit", "1A"), "as in A20");
    assert_contains(RUN_MISUSED("currents", job, "--limit", "1A", "--limit", "2A"), "one for each");
    assert_contains(RUN_REFUSED("currents", job, "--coil", "A10", "--z", "0.1m", "--limit", "1A"),
                    "does not fit");
    assert_contains(
        RUN_REFUSED("currents", job, "--winding", scratch_path("gradient.csv"), "--limit", "1A"),
        "header of a winding");
}

static void currents_start_from_the_plan_that_waits(UNUSED_STATE) {
    const char *job = job_with_a_gradient("planned.shim");
    const outcome planned =
        run_program((conditions){.release = true}, WORDS("plan", job, "--method", "lp", "--json"));
    json_t *plan = json_loads(planned.out, 0, NULL);
    const double left = number_at(plan, "predicted_ppm");
    json_decref(plan);
    const char *const stages[] = {"plan", "placement"};
    for (size_t i = 0; i < ES_COUNT(stages); i++) {
        const json_t *fitted =
            RUN_JSON("currents", job, "--coil", "a10", "--turns", "10", "--limit", "5A");
        assert_string_equal(text_at(fitted, "fitted_to"), stages[i]);
        assert_near(number_at(fitted, "before_ppm"), left, 1e-6);
        assert_between(number_at(fitted, "predicted_ppm"), 0, left + 1e-4);
        if (i == 0) {
            RUN_TEXT("place", job);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_coils_keep_within_2_1_percent_at_30_turns),
        cmocka_unit_test(json_and_files_hold_the_same_wires),
        cmocka_unit_test(the_papers_own_solution_can_be_asked_for),
        cmocka_unit_test(the_picture_suits_the_terminal_and_shows_the_direction),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(a_winding_survives_a_spreadsheet_but_not_a_cut),
        cmocka_unit_test(currents_cancel_a_gradient_within_their_limits),
        cmocka_unit_test(currents_start_from_the_plan_that_waits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
