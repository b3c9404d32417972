#include "support/check.h"

#include "base/random.h"
#include "base/statistics.h"
#include "coil/currents.h"

enum {
    POINTS = 101,
    COILS = 5,
};

static double unevenness(es_matrix response, const double *field, const double *currents,
                         es_fit fit) {
    double total[POINTS];
    memcpy(total, field, sizeof total);
    es_add_product(total, 1, response, ES_AS_IS, currents);
    return (fit == ES_FIT_RMS ? es_deviation : es_peak_to_peak)(total, POINTS);
}

/* The best line under x^3 on [-1, 1] has a slope of 3/4 by Chebyshev, and 3/5 by Legendre. */
static void a_gradient_meets_a_cubic_as_theory_says(UNUSED_STATE) {
    es_error error;
    double line[POINTS], field[POINTS], current = 0;
    for (int i = 0; i < POINTS; i++) {
        line[i] = 1e-6 * (i / 50.0 - 1);
        field[i] = 0.5 + 1e-6 * pow(i / 50.0 - 1, 3);
    }
    const es_matrix response = {POINTS, 1, line};
    assert_ok(es_fit_currents(response, field, &(double){100}, ES_FIT_PEAK_TO_PEAK, NULL, &current,
                              &error));
    assert_near(current, -0.75, 1e-4);
    assert_ok(es_fit_currents(response, field, &(double){100}, ES_FIT_RMS, NULL, &current, &error));
    assert_near(current, -0.6, 0.015);
    for (es_fit fit = ES_FIT_PEAK_TO_PEAK; fit <= ES_FIT_RMS; fit++) {
        assert_ok(es_fit_currents(response, field, &(double){0.2}, fit, NULL, &current, &error));
        assert_between(current, -0.2, -0.1999);
    }
}

static void no_nearby_currents_within_the_limits_do_better(UNUSED_STATE) {
    es_error error;
    for (uint64_t seed = 0; seed < 20; seed++) {
        es_random random = es_random_start(seed, 0);
        const es_fit fit = (es_fit)(seed % 2);
        const es_matrix response = es_matrix_new(test_arena(), POINTS, COILS);
        double field[POINTS], limits[COILS], currents[COILS], nearby[COILS];
        for (size_t i = 0; i < (size_t)POINTS * COILS; i++) {
            response.data[i] = 1e-5 * es_random_normal(&random);
            field[i % POINTS] = 0.3 + 1e-5 * es_random_normal(&random);
            limits[i % COILS] = pow(10, 3 * es_random_uniform(&random) - 1);
        }
        /* The last coil is the twin of the first. */
        memcpy(es_column(response, COILS - 1), response.data, sizeof field);
        es_add_product(field, 1, response, ES_AS_IS, (double[COILS]){1, -2, 0.5, 3, 0});
        assert_ok(es_fit_currents(response, field, limits, fit, NULL, currents, &error));
        const double best = unevenness(response, field, currents, fit);
        for (int trial = 0; trial < 300; trial++) {
            for (size_t j = 0; j < COILS; j++) {
                assert_between(currents[j], -limits[j], limits[j]);
                const double moved =
                    currents[j] + pow(10, -(trial % 4)) * es_random_normal(&random);
                nearby[j] = fmax(-limits[j], fmin(moved, limits[j]));
            }
            assert_between(unevenness(response, field, nearby, fit), best * (1 - 1e-5), INFINITY);
        }
    }
}

static void an_even_field_needs_no_current(UNUSED_STATE) {
    es_error error;
    double current = 1;
    assert_ok(es_fit_currents((es_matrix){3, 1, (double[]){1, 2, 3}}, (double[]){0.5, 0.5, 0.5},
                              &(double){1}, ES_FIT_PEAK_TO_PEAK, NULL, &current, &error));
    assert_near(current, 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gradient_meets_a_cubic_as_theory_says),
        cmocka_unit_test(no_nearby_currents_within_the_limits_do_better),
        cmocka_unit_test(an_even_field_needs_no_current),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
