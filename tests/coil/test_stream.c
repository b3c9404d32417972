/* The wire kernel, and the check values for Liu 2010 in its own geometry. */
#include "support/check.h"

#include "base/numeric.h"
#include "base/quadrature.h"
#include "coil/contours.h"
#include "field/dipole.h"

/* The paper's Table 1, with the deviation of the sheet and the condition number recomputed. */
static const struct {
    es_harmonic term;
    size_t terms;
    double gauss_efficiency, deviation_percent, condition;
} published[] = {
    {{2, 0}, 5, 4.32, 2.0, 161}, {{2, 1}, 3, 3.82, 1.5, 20},  {{2, 2}, 4, 0.56, 4.4, 38},
    {{3, 2}, 3, 2.86, 5.3, 22},  {{3, 3}, 5, 0.18, 4.0, 150},
};

static es_stream_model model_of(es_harmonic term, es_coil_basis basis, double gap) {
    es_error error;
    es_stream_model model;
    assert_ok(es_stream_model_make(test_arena(), (es_coil_shape){term, 0.2, 0.4, 0.3, gap}, basis,
                                   &model, &error));
    return model;
}

static es_stream published_stream(const es_stream_model *model, size_t row) {
    es_error error;
    es_stream stream;
    assert_ok(es_stream_solve_exactly(model, published[row].terms, &stream, &error));
    return stream;
}

static double series_field(const es_stream_model *model, const es_stream *stream, es_vec3 at) {
    double fields[ES_MAX_COIL_TERMS];
    es_stream_term_fields(model, at.z / es_vec3_norm(at), fields);
    return es_dot(fields, stream->amplitudes, stream->terms) *
           cos(model->shape.term.degree * atan2(at.y, at.x));
}

static double integrated_field(const es_stream *stream, es_vec3 at) {
    enum {
        RINGS = 48,
        SPOKES = 64
    };
    es_error error;
    const es_coil_shape shape = stream->shape;
    double nodes[RINGS], weights[RINGS], field = 0;
    assert_ok(es_gauss_legendre(RINGS, nodes, weights, &error));
    for (int i = 0; i < RINGS * SPOKES; i++) {
        const double rho = shape.radius * (1 + nodes[i % RINGS]) / 2;
        const double psi = 2 * M_PI * floor((double)i / RINGS) / SPOKES;
        const double moment = es_stream_profile(stream, rho) * cos(shape.term.degree * psi) * rho *
                              shape.radius * weights[i % RINGS] * M_PI / SPOKES;
        for (int side = -1; side <= 1; side += 2) {
            const double sign = pow(side, shape.term.order + shape.term.degree);
            es_add_imaged_dipole_field(&field, (es_points){1, &at},
                                       (es_vec3){rho * cos(psi), rho * sin(psi), side * shape.z},
                                       (es_vec3){0, 0, sign * moment}, (es_vec3){0, 0, 1},
                                       shape.pole_gap);
        }
    }
    return field;
}

static void a_square_loop_has_its_exact_field(UNUSED_STATE) {
    es_vec3 corners[] = {{1, 1, 0}, {-1, 1, 0}, {-1, -1, 0}, {1, -1, 0}}, axis[70];
    double field[ES_COUNT(axis)] = {0};
    for (size_t i = 0; i < ES_COUNT(axis); i++) {
        axis[i] = (es_vec3){0, 0, 0.1 * (double)i};
    }
    const es_loop loop = {4, corners};
    es_add_loop_field(field, (es_points){ES_COUNT(axis), axis}, loop, 0);
    for (size_t i = 0; i < ES_COUNT(axis); i++) {
        const double zz = es_square(axis[i].z);
        assert_near(field[i] / (2 * ES_MU0 / (M_PI * (1 + zz) * sqrt(2 + zz))), 1, 1e-12);
    }
    assert_near(es_loop_area(loop), 4, 1e-15);
    assert_near(es_loop_length(loop), 8, 1e-15);
}

static void a_small_loop_between_poles_is_a_dipole_with_its_images(UNUSED_STATE) {
    es_vec3 corners[] = {{0, 0, 0.18}, {1e-4, 0, 0.18}, {0, 1e-4, 0.18}}, at = {0.03, 0.05, -0.1};
    double wire = 0, dipole = 0;
    es_add_loop_field(&wire, (es_points){1, &at}, (es_loop){3, corners}, 0.4);
    es_add_imaged_dipole_field(&dipole, (es_points){1, &at}, corners[0], (es_vec3){0, 0, 5e-9},
                               (es_vec3){0, 0, 1}, 0.4);
    assert_near(wire / dipole, 1, 2e-3);
}

static void equation_20_agrees_with_direct_integration(UNUSED_STATE) {
    const es_vec3 at = {0.15 * 0.48, 0.15 * 0.36, 0.15 * 0.8};
    for (size_t i = 0; i < ES_COUNT(published); i++) {
        const es_stream_model model = model_of(published[i].term, ES_BASIS_SINES, 0);
        const es_stream stream = published_stream(&model, i);
        assert_near(series_field(&model, &stream, at) / integrated_field(&stream, at), 1, 1e-7);
    }
    const es_stream_model model = model_of((es_harmonic){0, 0}, ES_BASIS_COSINES, 0.45);
    const es_stream stream = {model.shape, model.basis, 3, {1, -0.5, 0.2}};
    assert_near(series_field(&model, &stream, at) / integrated_field(&stream, at), 1, 1e-3);
}

static void the_papers_sheets_deviate_as_checked(UNUSED_STATE) {
    es_error error;
    es_points points;
    assert_ok(es_sphere_points(test_arena(), (es_sphere_grid){24, 32}, 0.15, &points, &error));
    for (size_t i = 0; i < ES_COUNT(published); i++) {
        const es_stream_model model = model_of(published[i].term, ES_BASIS_SINES, 0);
        const es_stream stream = published_stream(&model, i);
        const es_harmonic term = published[i].term;
        double field[24 * 32], ideal[24 * 32], values[ES_MAX_HARMONICS], worst = 0, peak = 0;
        for (size_t j = 0; j < points.count; j++) {
            es_harmonic_values(points.at[j], term.order, 0.15, values);
            ideal[j] = values[es_harmonic_index(term)];
            field[j] = series_field(&model, &stream, points.at[j]);
        }
        const double strength =
            es_dot(field, ideal, points.count) / es_dot(ideal, ideal, points.count);
        for (size_t j = 0; j < points.count; j++) {
            worst = fmax(worst, fabs(field[j] / strength - ideal[j]));
            peak = fmax(peak, fabs(ideal[j]));
        }
        assert_near(strength, 1, 0.01);
        assert_near(100 * worst / peak, published[i].deviation_percent, 0.05);
    }
}

static void the_condition_numbers_are_as_checked(UNUSED_STATE) {
    es_error error;
    for (size_t i = 0; i < ES_COUNT(published); i++) {
        const es_stream_model model = model_of(published[i].term, ES_BASIS_SINES, 0);
        double condition = 0;
        assert_ok(es_stream_condition(&model, published[i].terms, &condition, &error));
        assert_near(condition, published[i].condition, 0.55);
    }
}

static void the_papers_efficiencies_imply_8_to_16_turns(UNUSED_STATE) {
    for (size_t i = 0; i < ES_COUNT(published); i++) {
        const es_stream_model model = model_of(published[i].term, ES_BASIS_SINES, 0);
        const es_stream stream = published_stream(&model, i);
        const double per_turn = 1 / pow(0.15, published[i].term.order) / es_stream_peak(&stream);
        assert_between(round(1e-4 * published[i].gauss_efficiency / per_turn), 8, 16);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_square_loop_has_its_exact_field),
        cmocka_unit_test(a_small_loop_between_poles_is_a_dipole_with_its_images),
        cmocka_unit_test(equation_20_agrees_with_direct_integration),
        cmocka_unit_test(the_papers_sheets_deviate_as_checked),
        cmocka_unit_test(the_condition_numbers_are_as_checked),
        cmocka_unit_test(the_papers_efficiencies_imply_8_to_16_turns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
