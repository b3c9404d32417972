#include "support/check.h"

#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "magnet/response.h"
#include "support/magnets.h"

static es_points points_of(const es_magnet *magnet) {
    return uniform_map(magnet, 8, 12, 0).points;
}

static es_simulation simulation_of(const es_magnet *magnet, uint64_t seed, es_realism realism,
                                   const es_load *load, es_mistake mistake) {
    const es_placement placement = {*load, mistake};
    return (es_simulation){.magnet = magnet,
                           .seed = seed,
                           .start_load = es_load_new(test_arena(), magnet),
                           .placements = ES_COPY(test_arena(), es_placement, &placement, 1),
                           .placement_count = 1,
                           .realism = realism};
}

/* What the one placement does to the true field. */
static double *change_on(es_simulation simulation, es_points points) {
    es_error error;
    double *after = ES_NEW(test_arena(), double, points.count);
    double *before = ES_NEW(test_arena(), double, points.count);
    assert_ok(es_true_field(&simulation, points, after, &error));
    simulation.placement_count = 0;
    assert_ok(es_true_field(&simulation, points, before, &error));
    es_add_scaled(after, -1, before, points.count);
    return after;
}

static double *real_change(const es_magnet *magnet, uint64_t seed, const es_load *load) {
    return change_on(simulation_of(magnet, seed, ES_SIMULATED_IMPERFECT, load, ES_MISTAKE_NONE),
                     points_of(magnet));
}

/* The share of `real` that no multiple of `model` explains. */
static double misfit(double *real, double *model, size_t count) {
    es_remove_mean(real, count);
    es_remove_mean(model, count);
    const double cosine =
        es_dot(real, model, count) / sqrt(es_dot(real, real, count) * es_dot(model, model, count));
    return sqrt(fmax(1 - cosine * cosine, 0));
}

static es_load scattered_load(const es_magnet *magnet) {
    const es_load load = es_load_new(test_arena(), magnet);
    es_random random = es_random_start(1, 0);
    for (int i = 0; i < 40; i++) {
        es_load_site(&load, es_random_below(&random, magnet->site_count))[0] = 1;
    }
    return load;
}

static void every_kind_of_magnet_differs_from_its_file_by_more_than_a_gain(UNUSED_STATE) {
    const char *names[] = {"open-0.5t", "bore-1.5t", "halbach-50mt", "zhang", "sanchez", "jin"};
    for (size_t i = 0; i < ES_COUNT(names); i++) {
        const es_magnet *magnet = builtin_magnet(names[i]);
        const es_load load = scattered_load(magnet);
        const es_points points = points_of(magnet);
        double *moments = ES_NEW(test_arena(), double, es_channel_count(magnet));
        double *stated = ES_NEW(test_arena(), double, points.count);
        es_load_moments(magnet, &load, moments);
        es_add_moments_field(stated, points, magnet, moments);
        double *real = real_change(magnet, 2, &load);
        assert_between(misfit(real, stated, points.count), 0.03, 0.35);
        assert_between(es_dot(real, stated, points.count) / es_dot(stated, stated, points.count),
                       0.7, 1.7);
    }
}

static void a_full_pocket_is_no_multiple_of_one_piece(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    const es_load one = es_load_new(test_arena(), magnet), full = es_load_new(test_arena(), magnet);
    es_load_site(&one, es_site_by_label(magnet, "U-L11"))[0] = 1;
    es_load_site(&full, es_site_by_label(magnet, "U-L11"))[0] = 6;
    assert_between(misfit(real_change(magnet, 1, &one), real_change(magnet, 1, &full),
                          points_of(magnet).count),
                   0.003, 0.05);
}

/* The mean of a harmonic field over a sphere is its value at the centre. */
static void the_true_field_obeys_laplace(UNUSED_STATE) {
    es_error error;
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    const es_load load = scattered_load(magnet);
    const es_simulation s = simulation_of(magnet, 3, ES_SIMULATED_IMPERFECT, &load, 0);
    const double h = 1e-3;
    es_vec3 at[7] = {{0}, {h, 0, 0}, {-h, 0, 0}, {0, h, 0}, {0, -h, 0}, {0, 0, h}, {0, 0, -h}};
    double field[7];
    for (size_t i = 0; i < 7; i++) {
        at[i] = es_vec3_add(at[i], (es_vec3){0.05, -0.02, 0.17});
    }
    assert_ok(es_true_field(&s, (es_points){7, at}, field, &error));
    assert_near(es_mean(field + 1, 6), field[0], 1e-3 * fabs(field[5] + field[6] - 2 * field[0]));
}

static void a_map_shows_the_probes_seating_and_misses_the_peaks_between_its_points(UNUSED_STATE) {
    es_error error;
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    const es_points points = points_of(magnet);
    const es_load empty = es_load_new(test_arena(), magnet);
    es_simulation s = simulation_of(magnet, 3, ES_SIMULATED_IMPERFECT, &empty, 0);
    double *read = ES_NEW(test_arena(), double, points.count), ppm = 0;
    double *truth = ES_NEW(test_arena(), double, points.count);
    assert_ok(es_true_field(&s, points, truth, &error) && es_true_ppm(&s, &ppm, &error) &&
              es_simulate_readings(&s, 0, points, read, &error));
    assert_between(ppm / es_ppm(truth, points.count), 1.005, 1.5);
    es_add_scaled(read, -1, truth, points.count);
    assert_between(es_deviation(read, points.count), 6e-8, 1e-6);
}

static void siblings_are_more_alike_than_magnets_of_other_designs(UNUSED_STATE) {
    const es_magnet *magnet = quick_magnet();
    const es_load load = es_load_new(test_arena(), magnet);
    const size_t count = points_of(magnet).count;
    for (size_t site = 0; site < magnet->site_count; site++) {
        es_load_site(&load, site)[0] = 20;
    }
    double sibling = 0, other = 0;
    for (uint64_t seed = 1; seed <= 6; seed++) {
        double *own = real_change(magnet, seed, &load);
        sibling += misfit(own, real_change(magnet, seed + 1000, &load), count);
        other += misfit(own, real_change(magnet, seed + 1, &load), count);
    }
    assert_between(sibling / other, 0.01, 0.8);
}

/* One cube, by ring and by eighth of a turn, at an angle in degrees. */
typedef struct {
    int ring, eighth;
    double degrees;
} cube;

static double *cube_change(const es_magnet *magnet, cube at, es_mistake mistake) {
    const es_load load = es_load_new(test_arena(), magnet);
    const double angle = at.eighth * M_PI_4;
    const size_t site =
        es_site_near(magnet, (es_vec3){0.03 * at.ring, 0.15 * cos(angle), 0.15 * sin(angle)}, 1e-4);
    es_load_site(&load, site)[0] = 1;
    es_load_set_angle(&load, site, at.degrees * M_PI / 180);
    return change_on(simulation_of(magnet, 1, ES_SIMULATED_IDEAL, &load, mistake),
                     points_of(magnet));
}

static bool same_change(const es_magnet *magnet, const double *made, cube honest) {
    double *difference = cube_change(magnet, honest, ES_MISTAKE_NONE);
    const size_t count = points_of(magnet).count;
    es_add_scaled(difference, -1, made, count);
    return es_deviation(difference, count) < 1e-6 * es_deviation(made, count);
}

static void a_mistake_with_rings_is_an_honest_placement_of_something_else(UNUSED_STATE) {
    const es_magnet *magnet = magnet_from_text(
        "[magnet]\nname = Rings\nfield = 50 mT\naxis = z\ndsv = 180 mm\ntarget = 1000 ppm\n"
        "[trays]\nlayout = bore\naxis = x\nradius = 150 mm\nrings = 3\npitch = 30 mm\n"
        "per-ring = 8\ncapacity = 1 piece\n"
        "[piece cube]\nvolume = 216 mm3\npolarization = 1.3 T\ndirections = about-x\n");
    const cube meant = {1, 1, 30};
    assert_true(same_change(magnet, cube_change(magnet, meant, ES_MISTAKE_MIRRORED_ANGLES),
                            (cube){1, 1, -30}));
    assert_true(same_change(magnet, cube_change(magnet, meant, ES_MISTAKE_REVERSED_POLARITY),
                            (cube){1, 1, 210}));
    assert_true(same_change(magnet, cube_change(magnet, meant, ES_MISTAKE_EXCHANGED_CARRIERS),
                            (cube){0, 1, 30}));
    assert_true(same_change(magnet, cube_change(magnet, meant, ES_MISTAKE_BACK_TO_FRONT),
                            (cube){1, -1, -30}));
    const double *turned = cube_change(magnet, meant, ES_MISTAKE_TURNED_RING);
    assert_true(same_change(magnet, turned, (cube){1, 3, 120}) ||
                same_change(magnet, turned, (cube){1, -1, -60}));
    assert_false(same_change(magnet, turned, meant));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_magnet_differs_from_its_file_by_more_than_a_gain),
        cmocka_unit_test(a_full_pocket_is_no_multiple_of_one_piece),
        cmocka_unit_test(the_true_field_obeys_laplace),
        cmocka_unit_test(a_map_shows_the_probes_seating_and_misses_the_peaks_between_its_points),
        cmocka_unit_test(siblings_are_more_alike_than_magnets_of_other_designs),
        cmocka_unit_test(a_mistake_with_rings_is_an_honest_placement_of_something_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
