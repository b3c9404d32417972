#include "support/check.h"

#include "base/numeric.h"
#include "magnet/coupling.h"
#include "magnet/coupling_prism.h"

#define PLANE 0.2
#define APPLIED (0.3 / ES_MU0)

typedef struct {
    es_magnet magnet;
    es_load load;
    double *moments;
} bench;

static es_piece iron(double volume, double thickness, double permeability, es_direction direction) {
    return (es_piece){.volume = volume,
                      .thickness = thickness,
                      .permeability = permeability,
                      .polarization = 2.15,
                      .directions = 1U << direction};
}

/* Every site holds one of the first piece. */
static bench set_up(const es_piece *pieces, size_t piece_count, const es_site *sites,
                    size_t count) {
    es_error error;
    bench made = {.magnet = {.dsv = 0.1,
                             .axis = ES_AXIS_Z,
                             .applied_field = APPLIED,
                             .image_strength = 1,
                             .sites = ES_COPY(test_arena(), es_site, sites, count),
                             .site_count = count,
                             .pieces = ES_COPY(test_arena(), es_piece, pieces, piece_count),
                             .piece_count = piece_count}};
    assert_ok(es_magnet_finish(test_arena(), &made.magnet, &error));
    made.load = es_load_new(test_arena(), &made.magnet);
    made.moments = ES_NEW(test_arena(), double, es_channel_count(&made.magnet));
    for (size_t site = 0; site < count; site++) {
        es_load_site(&made.load, site)[0] = 1;
    }
    return made;
}

static bench alone(es_piece piece) {
    return set_up(&piece, 1, &(es_site){.position = {0, 0, PLANE}}, 1);
}

static bench pair(es_piece piece, es_vec3 step) {
    const es_vec3 first = {0, 0, PLANE};
    return set_up(&piece, 1,
                  (es_site[]){{.position = first}, {.position = es_vec3_add(first, step)}}, 2);
}

static const double *settled(const bench *at, es_interaction interaction) {
    es_error error;
    assert_ok(es_settled_moments(&at->magnet, &at->load, interaction, at->moments, &error));
    return at->moments;
}

static double linear_moment(double volume, double permeability, double factor) {
    return volume * APPLIED / (1 / (permeability - 1) + factor);
}

static void one_sphere_is_exact(UNUSED_STATE) {
    const double permeabilities[] = {1.5, 10, 4000, 1e7};
    for (size_t i = 0; i < ES_COUNT(permeabilities); i++) {
        const double mu = permeabilities[i];
        const bench sphere = alone(iron(1e-6, 0, mu, ES_PLUS_Z));
        assert_near(settled(&sphere, ES_COUPLED)[0] / (1e-6 * 3 * APPLIED * (mu - 1) / (mu + 2)), 1,
                    1e-12);
    }
}

static void two_distant_spheres_are_exact_along_and_across_the_field(UNUSED_STATE) {
    const double single = linear_moment(1e-6, 500, 1.0 / 3), polarisability = single / APPLIED;
    for (int centimetres = 3; centimetres < 20; centimetres += 5) {
        const double d = 0.01 * centimetres, pull = polarisability / (4 * M_PI * d * d * d);
        const bench along = pair(iron(1e-6, 0, 500, ES_PLUS_Z), (es_vec3){0, 0, d});
        const bench across = pair(iron(1e-6, 0, 500, ES_PLUS_Z), (es_vec3){d, 0, 0});
        assert_near(settled(&along, ES_COUPLED)[1] / single, 1 / (1 - 2 * pull), 1e-9);
        assert_near(settled(&across, ES_COUPLED)[0] / single, 1 / (1 + pull), 1e-9);
        assert_near(settled(&along, ES_ISOLATED)[0] / single, 1, 1e-12);
    }
}

static void a_sphere_saturates_at_a_third_of_its_polarization(UNUSED_STATE) {
    bench sphere = alone(iron(1e-6, 0, 1e7, ES_PLUS_Z));
    const double applied[] = {0.70, 0.72, 3}, wanted[] = {2.10, 2.15, 2.15};
    for (size_t i = 0; i < ES_COUNT(applied); i++) {
        sphere.magnet.applied_field = applied[i] / ES_MU0;
        assert_near(settled(&sphere, ES_COUPLED)[0] * ES_MU0 / 1e-6, wanted[i], 1e-5);
    }
}

static void a_thin_sheet_reaches_b_across_the_field_and_saturates_along_it(UNUSED_STATE) {
    const es_site sector = {.position = {0.3, 0, PLANE}, .dr = 0.03, .dphi = 0.25};
    const double volume = 0.3 * 0.03 * 0.25 * 5e-5;
    const bench across = set_up((es_piece[]){iron(0, 5e-5, 4000, ES_PLUS_Z)}, 1, &sector, 1);
    const bench along = set_up((es_piece[]){iron(0, 5e-5, 4000, ES_PLUS_Y)}, 1, &sector, 1);
    const bench disc = alone(iron(volume, 5e-5, 4000, ES_PLUS_Z));
    assert_between(settled(&across, ES_COUPLED)[0] / volume / APPLIED, 1, 1.01);
    assert_between(settled(&disc, ES_COUPLED)[0] / volume / APPLIED, 1, 1.01);
    assert_near(settled(&along, ES_COUPLED)[0] * ES_MU0 / volume, 2.15, 1e-9);
}

static void a_stack_has_the_factor_of_its_whole_height(UNUSED_STATE) {
    const double volume = M_PI / 4 * 1e-6; /* ten discs, as tall as they are wide: N = 0.3116 */
    const bench axial = alone(iron(volume / 10, 1e-3, 50, ES_PLUS_Z));
    const bench sideways = alone(iron(volume / 10, 1e-3, 50, ES_PLUS_X));
    axial.load.counts[0] = sideways.load.counts[0] = 10;
    assert_near(settled(&axial, ES_COUPLED)[0] / linear_moment(volume, 50, 0.3116), 1, 2e-4);
    assert_near(settled(&sideways, ES_COUPLED)[0] / linear_moment(volume, 50, 0.3442), 1, 2e-4);
}

static void a_curve_is_followed_to_its_load_line(UNUSED_STATE) {
    static const es_bh_point curve[] = {{200, 0.5}, {1000, 1.3}, {2e4, 1.9}, {1e5, 2.2}};
    es_piece steel = iron(1e-6, 0, 0, ES_PLUS_Z);
    steel.curve = curve;
    steel.curve_count = ES_COUNT(curve);
    bench sphere = alone(steel);
    const double h = 10500, m = 1.6 / ES_MU0 - h; /* halfway along the third part */
    sphere.magnet.applied_field = h + m / 3;
    assert_near(settled(&sphere, ES_COUPLED)[0] / (1e-6 * m), 1, 1e-10);
    sphere.magnet.applied_field = 1e7;
    assert_near(settled(&sphere, ES_COUPLED)[0] / (1e-6 * (2.2 / ES_MU0 - 1e5)), 1, 1e-10);
}

static void boxes_far_apart_are_dipoles_and_a_cube_has_a_third(UNUSED_STATE) {
    const es_prism a = {{1, 2, 0.5}, {0.6, 0, 0.8}}, b = {{1.5, 1, 1}, {0.48, -0.8, 0.36}};
    const es_vec3 r = {-20, 25, 14};
    const double r2 = es_vec3_dot(r, r);
    const double dipole = 1.5 / (4 * M_PI * pow(r2, 2.5)) *
                          (3 * es_vec3_dot(a.direction, r) * es_vec3_dot(b.direction, r) -
                           es_vec3_dot(a.direction, b.direction) * r2);
    assert_near(es_prism_interaction(a, b, r) / dipole, 1, 2e-3);
    const es_prism cube = {{1, 1, 1}, b.direction};
    assert_near(es_prism_interaction(cube, cube, (es_vec3){0, 0, 0}), -1.0 / 3, 1e-12);
}

/* Weak iron is magnetised evenly, so touching sectors must add up to the disc that they tile. */
static double tiled_disc_factor(size_t rings, size_t spokes, es_direction direction) {
    const double dr = 0.1 / (double)rings, dphi = 2 * M_PI / (double)spokes, chi = 1e-3;
    es_site *sites = ES_NEW(test_arena(), es_site, rings * spokes);
    for (size_t i = 0; i < rings * spokes; i++) {
        const size_t ring = i / spokes;
        const double r = dr * ((double)ring + 0.5), phi = dphi * (double)i + 0.1 * (double)ring;
        sites[i] =
            (es_site){.position = {r * cos(phi), r * sin(phi), PLANE}, .dr = dr, .dphi = dphi};
    }
    const bench disc =
        set_up((es_piece[]){iron(0, 2e-3, 1 + chi, direction)}, 1, sites, rings * spokes);
    const double *moments = settled(&disc, ES_COUPLED);
    double total = 0;
    for (size_t i = 0; i < rings * spokes; i++) {
        total += moments[i];
    }
    return M_PI * 0.01 * 2e-3 * APPLIED / total - 1 / chi;
}

static void touching_sectors_add_up_to_their_disc(UNUSED_STATE) {
    const double axial = es_cylinder_factor(0.2, 2e-3);
    const size_t tilings[][2] = {{8, 22}, {5, 36}, {4, 6}, {3, 1}};
    for (size_t i = 0; i < ES_COUNT(tilings); i++) {
        assert_near(tiled_disc_factor(tilings[i][0], tilings[i][1], ES_PLUS_Z), axial, 1e-3);
        assert_near(tiled_disc_factor(tilings[i][0], tilings[i][1], ES_PLUS_X), (1 - axial) / 2,
                    4e-3);
    }
}

static void a_disc_on_a_pole_acts_as_one_twice_as_thick(UNUSED_STATE) {
    const double volume = M_PI / 4 * 1e-4 * 2e-3;
    bench disc = alone(iron(volume, 2e-3, 1000, ES_PLUS_Z));
    disc.magnet.pole_gap = 2 * PLANE + 2e-3;
    const double wanted = linear_moment(volume, 1000, es_cylinder_factor(0.01, 4e-3));
    assert_near(settled(&disc, ES_ISOLATED)[0] / wanted, 1, 0.01);
}

static void a_sphere_between_poles_feels_all_its_images(UNUSED_STATE) {
    bench sphere = alone(iron(1e-6, 0, 1000, ES_PLUS_Z));
    sphere.magnet.sites[0].position.z = 0.005;
    sphere.magnet.pole_gap = 0.05;
    double images = 0;
    for (int k = -2000; k <= 2000; k++) {
        images += k ? 2e-6 / (4 * M_PI * pow(fabs(0.05 * k - (k % 2 ? 0.01 : 0)), 3)) : 0;
    }
    assert_between(images, 3e-3, 4e-3);
    assert_near(settled(&sphere, ES_COUPLED)[0] / linear_moment(1e-6, 1000, 1.0 / 3 - images), 1,
                5e-5);
}

static void a_permanent_magnet_keeps_its_moment_and_acts_on_iron(UNUSED_STATE) {
    const es_piece pieces[] = {iron(1e-6, 0, 500, ES_PLUS_Z), iron(1e-6, 0, 0, ES_MINUS_Z)};
    const es_site sites[] = {{.position = {0, 0, PLANE}}, {.position = {0.04, 0, PLANE}}};
    const bench mixed = set_up(pieces, 2, sites, 2);
    memcpy(es_load_site(&mixed.load, 1), (int32_t[]){0, 1}, 2 * sizeof(int32_t));
    const double fixed = -1e-6 * 2.15 / ES_MU0, field = -fixed / (4 * M_PI * pow(0.04, 3));
    const double *moments = settled(&mixed, ES_COUPLED);
    assert_near(moments[1], fixed, 1e-12);
    assert_near(moments[0] / linear_moment(1e-6, 500, 1.0 / 3), 1 + field / APPLIED, 1e-9);
}

static void a_thin_magnet_barely_acts_on_the_sheet_under_it(UNUSED_STATE) {
    const es_piece pieces[] = {iron(1e-7, 1e-5, 500, ES_PLUS_Z), iron(1e-7, 1e-5, 0, ES_PLUS_Z)};
    const bench stack = set_up(pieces, 2, &(es_site){.position = {0, 0, PLANE}}, 1);
    stack.load.counts[1] = 1;
    assert_near((settled(&stack, ES_COUPLED)[0] / 1e-7 - 2.15 / ES_MU0) / APPLIED, 1, 0.01);
}

static void failure_to_converge_is_reported(UNUSED_STATE) {
    es_error error;
    /* Two sheets in nearly one place can trade their flux at almost no cost. */
    const es_site sites[] = {{.position = {0.3, 0, PLANE}, .dr = 0.03, .dphi = 0.25},
                             {.position = {0.3, 1e-5, PLANE}, .dr = 0.03, .dphi = 0.25}};
    const bench twins = set_up((es_piece[]){iron(0, 1e-3, 1e7, ES_PLUS_Z)}, 1, sites, 2);
    assert_false(es_settled_moments(&twins.magnet, &twins.load, ES_COUPLED, twins.moments, &error));
    assert_contains(error.message, "did not converge");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_sphere_is_exact),
        cmocka_unit_test(two_distant_spheres_are_exact_along_and_across_the_field),
        cmocka_unit_test(a_sphere_saturates_at_a_third_of_its_polarization),
        cmocka_unit_test(a_thin_sheet_reaches_b_across_the_field_and_saturates_along_it),
        cmocka_unit_test(a_stack_has_the_factor_of_its_whole_height),
        cmocka_unit_test(a_curve_is_followed_to_its_load_line),
        cmocka_unit_test(boxes_far_apart_are_dipoles_and_a_cube_has_a_third),
        cmocka_unit_test(touching_sectors_add_up_to_their_disc),
        cmocka_unit_test(a_disc_on_a_pole_acts_as_one_twice_as_thick),
        cmocka_unit_test(a_sphere_between_poles_feels_all_its_images),
        cmocka_unit_test(a_permanent_magnet_keeps_its_moment_and_acts_on_iron),
        cmocka_unit_test(a_thin_magnet_barely_acts_on_the_sheet_under_it),
        cmocka_unit_test(failure_to_converge_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
