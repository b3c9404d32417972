#include "support/check.h"

#include "base/numeric.h"
#include "coil/coil.h"

static es_coil_request request_for(unsigned order, unsigned degree, size_t turns) {
    return (es_coil_request){{{order, degree}, 0.2, 0.4, 0.3}, turns, ES_DEFAULT_COIL_TOLERANCE};
}

static es_coil designed(es_coil_request request) {
    es_error error;
    es_coil coil;
    assert_ok(es_coil_design(test_arena(), &request, NULL, &coil, &error));
    return coil;
}

/* On the whole sphere, with the coil's own efficiency and no use of its symmetry. */
static double deviation_of(const es_coil *coil) {
    es_error error;
    const es_coil_shape shape = coil->stream.shape;
    es_points points;
    double field[9 * 14], values[ES_MAX_HARMONICS], worst = 0, peak = 0;
    assert_ok(
        es_sphere_points(test_arena(), (es_sphere_grid){9, 14}, shape.dsv / 2, &points, &error));
    assert_ok(es_winding_field(&coil->winding, points, shape.pole_gap, NULL, field, &error));
    for (size_t i = 0; i < points.count; i++) {
        es_harmonic_values(points.at[i], shape.term.order, 1, values);
        const double ideal = coil->efficiency * values[es_harmonic_index(shape.term)];
        worst = fmax(worst, fabs(field[i] - ideal));
        peak = fmax(peak, fabs(ideal));
    }
    /* A zonal harmonic peaks on the axis, where the grid has no point. */
    return worst /
           (shape.term.degree ? peak : coil->efficiency * pow(shape.dsv / 2, shape.term.order));
}

static void assert_on_its_planes(const es_coil *coil) {
    for (size_t i = 0; i < coil->winding.count; i++) {
        const es_loop loop = coil->winding.loops[i];
        for (size_t j = 0; j < loop.count; j++) {
            assert_between(hypot(loop.at[j].x, loop.at[j].y), 0, coil->stream.shape.radius + 1e-12);
            assert_near(fabs(loop.at[j].z), coil->stream.shape.z, 0);
        }
    }
}

static void sine_coils_and_other_shapes_hold(UNUSED_STATE) {
    const es_coil_request requests[] = {{{{2, 1, true}, 0.15, 0.25, 0.2}, 12, 0.02, 4},
                                        {{{2, 2, true}, 0.02, 0.05, 0.02}, 12, 0.02, 4},
                                        {{{0, 0}, 0.3, 0.5, 0.4}, 12, 0.02},
                                        {{{4, 0}, 0.339, 0.54, 0.4}, 12, 0.02}};
    for (size_t i = 0; i < ES_COUNT(requests); i++) {
        const es_coil coil = designed(requests[i]);
        assert_between(coil.deviation, 0, 0.02);
        assert_between(deviation_of(&coil), coil.deviation / 4, 1.15 * coil.deviation);
        assert_between(coil.purity, 0.97, 1);
        assert_on_its_planes(&coil);
        assert_int_equal(coil.winding.levels[coil.winding.count - 1], 11);
    }
}

static void a_coil_for_iron_poles_is_pure_between_them(UNUSED_STATE) {
    es_coil_request request = request_for(2, 0, 20);
    request.terms = 7;
    request.tolerance = 0.02;
    es_coil in_air = designed(request);
    request.shape.pole_gap = in_air.stream.shape.pole_gap = 0.44;
    const es_coil between = designed(request);
    assert_between(deviation_of(&between), 0, 0.02);
    assert_between(deviation_of(&in_air), 0.2, INFINITY);
}

static void a_wider_tolerance_buys_efficiency(UNUSED_STATE) {
    es_coil_request request = request_for(2, 1, 10);
    request.terms = 4;
    const es_coil strict = designed(request);
    request.tolerance = 0.05;
    const es_coil loose = designed(request);
    assert_between(loose.deviation, strict.deviation, 0.05);
    assert_between(loose.efficiency, 1.1 * strict.efficiency, INFINITY);
}

static void length_resistance_and_spacing_are_exact_on_squares(UNUSED_STATE) {
    es_error error;
    es_vec3 outer[] = {{2, 2, 1}, {-2, 2, 1}, {-2, -2, 1}, {2, -2, 1}};
    es_vec3 inner[] = {{0, 1.75, 1}, {-1, 0.75, 1}, {0, -0.25, 1}, {1, 0.75, 1}};
    es_vec3 below[] = {{2, 2, 0.9}, {-2, 2, 0.9}, {-2, -2, 0.9}, {2, -2, 0.9}};
    const es_winding winding = {(es_loop[]){{4, outer}, {4, inner}, {4, below}}, 3};
    double spacing = 0;
    assert_ok(es_winding_spacing(&winding, &spacing, &error));
    assert_near(spacing, 0.25, 1e-12);
    assert_near(es_winding_length(&winding), 32 + 4 * M_SQRT2, 1e-12);
    /* Copper wire of 1 mm has 21.95 ohms to the kilometre. */
    assert_near(es_winding_resistance(&winding, 1e-3) / (32 + 4 * M_SQRT2), 21.95e-3, 1e-5);
}

static void impossible_coils_are_refused_with_the_cause(UNUSED_STATE) {
    const struct {
        es_coil_request request;
        const char *cause;
    } cases[] = {
        {{{{1, 2}, 0.2, 0.4, 0.3}, 30, 0.01}, "degree runs from 0"},
        {{{{25, 0}, 0.2, 0.4, 0.3}, 30, 0.01}, "limit of 24"},
        {{{{2, 0, true}, 0.2, 0.4, 0.3}, 30, 0.01}, "no sine partner"},
        {{{{2, 0}, 0.15, 0.4, 0.3}, 30, 0.01}, "does not fit"},
        {{{{2, 0}, 0.2, 400, 0.3}, 30, 0.01}, "check its unit"},
        {{{{2, 0}, 0.2, 0.004, 0.3}, 30, 0.01}, "out of proportion"},
        {{{{2, 0}, 0.2, 0.4, 0.3, 0.39}, 30, 0.01}, "pole gap"},
        {{{{2, 0}, 0.2, 0.4, 0.3}, 201, 0.01}, "1 to 200 turns"},
        {{{{4, 0}, 0.2, 0.4, 0.3}, 30, 0.01, 2}, "from 3 to 32 terms"},
        {{{{2, 2}, 0.2, 0.02, 0.399}, 2, 0.01, 1}, "no winding"},
    };
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        es_error error;
        es_coil coil;
        assert_false(es_coil_design(test_arena(), &cases[i].request, NULL, &coil, &error));
        assert_contains(error.message, cases[i].cause);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sine_coils_and_other_shapes_hold),
        cmocka_unit_test(a_coil_for_iron_poles_is_pure_between_them),
        cmocka_unit_test(a_wider_tolerance_buys_efficiency),
        cmocka_unit_test(length_resistance_and_spacing_are_exact_on_squares),
        cmocka_unit_test(impossible_coils_are_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
