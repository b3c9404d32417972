#include "support/check.h"

#include "base/statistics.h"
#include "field/basis.h"
#include "field/dipole.h"
#include "magnet/response.h"
#include "support/magnets.h"

static const es_vec3 source = {0.1, -0.25, 0.3}, moment = {0.3, 1, -0.6}, along_z = {0, 0, 1};

static double dipole_at(es_vec3 point) {
    double field = 0;
    es_add_dipole_field(&field, (es_points){1, &point}, source, moment, along_z);
    return field;
}

static double series_at(const es_basis *basis, es_matrix coefficients, es_vec3 point) {
    es_error error;
    double field = 0;
    assert_ok(es_basis_add_fields(basis, coefficients, (es_points){1, &point},
                                  (es_matrix){1, 1, &field}, &error));
    return field;
}

static void a_dipole_and_its_motions_come_back_from_the_coefficients(UNUSED_STATE) {
    const es_vec3 point = {0.05, -0.06, 0.04};
    for (unsigned pole = 0; pole < 3; pole++) {
        es_error error;
        es_basis basis;
        es_matrix motions;
        assert_ok(es_basis_create(test_arena(), 16, pole, 0.1, &basis, &error));
        const es_matrix on_grid = es_matrix_new(test_arena(), basis.grid.count, 1);
        es_add_dipole_field(on_grid.data, basis.grid, source, moment, along_z);
        const es_matrix coefficients = es_basis_project(test_arena(), &basis, on_grid);
        assert_near(series_at(&basis, coefficients, point) / dipole_at(point), 1, 1e-7);
        assert_ok(es_basis_motions(test_arena(), &basis, coefficients.data, &motions, &error));
        for (size_t i = 0; i < ES_MOTIONS; i++) {
            double motion[ES_MOTIONS] = {0};
            motion[i] = 1e-6;
            const double slope =
                (dipole_at(es_moved_point(point, motion)) - dipole_at(point)) / 1e-6;
            assert_near(series_at(&basis, es_columns(motions, i, 1), point) / slope, 1, 1e-3);
        }
    }
}

static void partial_images_are_the_sum_of_their_reflections(UNUSED_STATE) {
    es_vec3 point = {0.02, 0.03, 0.1};
    double field = 0, sum = 0;
    es_add_dipole_between_poles(&field, (es_points){1, &point}, source, along_z, along_z,
                                (es_poles){0.7, 0.4});
    for (int k = -30; k <= 30; k++) {
        const es_vec3 image = {source.x, source.y, k * 0.7 + (k % 2 ? -source.z : source.z)};
        es_add_dipole_field(&sum, (es_points){1, &point}, image,
                            es_vec3_scale(along_z, pow(0.4, abs(k))), along_z);
    }
    assert_near(field / sum, 1, 1e-6);
}

static void a_plate_is_the_sum_of_its_parts_and_no_point(UNUSED_STATE) {
    const es_magnet *magnet =
        magnet_from_text("[magnet]\nfield = 1.5 T\naxis = z\ndsv = 450 mm\ntarget = 15 ppm\n"
                         "[trays]\nlayout = bore\naxis = z\nradius = 360 mm\nrings = 1\npitch = 55 "
                         "mm\nper-ring = 4\ncapacity = 8 mm\n"
                         "[piece p]\nwidth = 30 mm\nlength = 60 mm\nthickness = 1 mm\npolarization "
                         "= 2 T\ndirections = +z\n");
    const es_map plate = uniform_map(magnet, 12, 16, 0), parts = uniform_map(magnet, 12, 16, 0),
                 point = uniform_map(magnet, 12, 16, 0);
    es_add_channel_field(plate.field, plate.points, magnet, 0, 1);
    es_add_dipole_field(point.field, point.points, (es_vec3){0.36, 0, 0}, along_z, along_z);
    for (int i = 0; i < 40; i++) {
        for (int j = 0; j < 40; j++) {
            const es_vec3 at = {0.36, 0.03 * (i - 19.5) / 40, 0.06 * (j - 19.5) / 40};
            es_add_dipole_field(parts.field, parts.points, at, es_vec3_scale(along_z, 1.0 / 1600),
                                along_z);
        }
    }
    const size_t count = parts.points.count;
    es_add_scaled(plate.field, -1, parts.field, count);
    es_add_scaled(point.field, -1, parts.field, count);
    assert_between(es_peak_to_peak(plate.field, count) / es_peak_to_peak(parts.field, count), 0,
                   1e-3);
    assert_between(es_peak_to_peak(point.field, count) / es_peak_to_peak(parts.field, count), 0.03,
                   0.3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dipole_and_its_motions_come_back_from_the_coefficients),
        cmocka_unit_test(partial_images_are_the_sum_of_their_reflections),
        cmocka_unit_test(a_plate_is_the_sum_of_its_parts_and_no_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
