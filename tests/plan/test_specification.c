/* Targets, active shims and carriers: from the magnet file to the table and the plan. */
#include "support/check.h"

#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "field/dipole.h"
#include "formats/magnet/magnet_file.h"
#include "magnet/response.h"
#include "support/magnets.h"

static const char *bore_text(const char *sections) {
    return es_arena_printf(
        test_arena(),
        "[magnet]\nfield = 1.5 T\naxis = z\ndsv = 300 mm\ntarget = 8 ppm\n[trays]\nlayout = bore\n"
        "axis = z\nradius = 360 mm\nrings = 9\npitch = 100 mm\nper-ring = 12\ncapacity = 24 cm3\n"
        "[piece big]\nvolume = 1.6 cm3\npolarization = 2 T\ndirections = +z\ntolerance = 1 %%\n"
        "[piece small]\nvolume = 0.16 cm3\npolarization = 2 T\ndirections = +z\ntolerance = 1 "
        "%%\n%s",
        sections);
}

static void add_flaws(double *field, es_points points, uint64_t seed, double strength) {
    es_random random = es_random_start(seed, 0);
    for (size_t n = 0; n < 20; n++) {
        const double angle = 2 * M_PI * es_random_uniform(&random);
        const es_vec3 at = {0.55 * cos(angle), 0.55 * sin(angle), es_random_uniform(&random) - 0.5};
        es_add_dipole_field(field, points, at,
                            (es_vec3){0, 0, strength * es_random_normal(&random)},
                            (es_vec3){0, 0, 1});
    }
}

typedef struct {
    const es_magnet *magnet;
    uint64_t seed;
    const es_plan *plan;
} truth;

/* In ppm from 1.5 T, with the plan's pieces and settings. */
static double *true_field(truth t, es_points points) {
    double *field = ES_NEW(test_arena(), double, points.count);
    double *moments = ES_NEW(test_arena(), double, t.magnet->site_count);
    add_flaws(field, points, t.seed, 25);
    es_load_moments(t.magnet, &t.plan->load, moments);
    es_add_moments_field(field, points, t.magnet, moments);
    for (size_t k = 0; k < t.plan->acceptance.active_count; k++) {
        const es_active_setting *active = &t.plan->acceptance.active[k];
        assert_between(active->value, -active->limit, active->limit);
        for (size_t i = 0; i < points.count; i++) {
            const es_vec3 p = points.at[i];
            const double terms[] = {0, p.z, p.x, p.y, p.z * p.z - (p.x * p.x + p.y * p.y) / 2};
            field[i] += active->value * terms[es_harmonic_index(active->term)];
        }
    }
    es_scale(field, 1e6 / 1.5, points.count);
    return field;
}

static es_problem flawed(const es_magnet *magnet, uint64_t seed) {
    const es_map map = uniform_map(magnet, 12, 20, 1.5);
    add_flaws(map.field, map.points, seed, 25);
    return first_round(magnet, map);
}

/* The midpoint rule in cylindrical coordinates; with `skin`, only the outermost points, moved out
 * to the surface. */
static double integrate(truth t, const es_target_volume *volume, bool skin) {
    enum {
        STEPS = 24
    };
    es_points points = {0, ES_NEW(test_arena(), es_vec3, (size_t)4 * STEPS * STEPS * STEPS)};
    double *weights = ES_NEW(test_arena(), double, (size_t)4 * STEPS * STEPS * STEPS);
    for (int i = 0; i < 2 * STEPS; i++) {
        const double height = skin ? cos(M_PI * i / (2 * STEPS - 1)) : (i + 0.5) / STEPS - 1;
        const double edge = volume->shape == ES_SHAPE_CYLINDER ? 1 : sqrt(1 - height * height);
        for (int k = 1; k <= STEPS; k++) {
            const double radius = edge * (skin ? k : k - 0.5) / STEPS;
            for (int j = 0; j < 2 * STEPS && (!skin || k == STEPS || fabs(height) == 1); j++) {
                weights[points.count] = edge * radius;
                points.at[points.count++] =
                    (es_vec3){radius * cos(M_PI * j / STEPS) * volume->size[0] / 2,
                              radius * sin(M_PI * j / STEPS) * volume->size[1] / 2,
                              height * volume->size[2] / 2};
            }
        }
    }
    const double *field = true_field(t, points);
    const double total = es_mean(weights, points.count) * (double)points.count;
    const double mean = es_dot(weights, field, points.count) / total;
    double square = 0;
    for (size_t i = 0; i < points.count; i++) {
        square += weights[i] * es_square(field[i] - mean) / total;
    }
    return skin ? es_peak_to_peak(field, points.count) : sqrt(square);
}

static double direct_value(truth t, const es_requirement *wanted) {
    es_error error;
    if (wanted->criterion == ES_CRITERION_FREQUENCY) {
        return 1.5 * (1 + ES_PPM * true_field(t, (es_points){1, &(es_vec3){0}})[0]);
    }
    if (wanted->criterion != ES_CRITERION_HARMONIC) {
        return integrate(t, &wanted->volume, wanted->criterion == ES_CRITERION_PEAK_TO_PEAK);
    }
    es_map map = uniform_map(t.magnet, 14, 28, 0);
    es_expansion fit;
    map.field = true_field(t, map.points);
    assert_ok(es_expansion_fit(&map, 10, wanted->volume.size[0] / 2, &fit, &error));
    return fit.coefficients[es_harmonic_index(wanted->term)];
}

static void every_row_is_met_and_equals_a_direct_integration(UNUSED_STATE) {
    const es_magnet *magnet = magnet_from_text(bore_text(
        "[target ball]\nsize = 240 mm\nvrms = 0.25 ppm\nA40 = 0.3 ppm\nZX = 0.1 ppm\n"
        "[target egg]\nsize = 22 x 18 x 12 cm\nvrms = 0.1 ppm\npeak-to-peak = 1.2 ppm\n"
        "[target can]\nshape = cylinder\nsize = 160 x 200 mm\nvrms = 0.2 ppm\npeak-to-peak = 3 "
        "ppm\n"
        "frequency = 63.862 MHz +/- 3 kHz\n[active]\norder-1 = 40 uT/m\nZ2 = 0.2 mT/m2\n"));
    for (uint64_t seed = 1; seed <= 2; seed++) {
        const es_problem problem = flawed(magnet, seed);
        const es_method method = seed == 1 ? ES_METHOD_AUTO : ES_METHOD_LP;
        const truth t = {magnet, seed, plan_for(&problem, (es_plan_request){.method = method})};
        assert_int_equal(t.plan->acceptance.row_count, 9);
        assert_true(t.plan->reached);
        for (size_t i = 0; i < 9; i++) {
            const es_acceptance_row *row = &t.plan->acceptance.rows[i];
            const double place =
                es_place_in_limit(&row->requirement, direct_value(t, &row->requirement));
            assert_near(place, es_place_in_limit(&row->requirement, row->planned), 0.03);
            assert_between(place, -1.02, 1.02);
        }
    }
}

static void gradients_save_iron(UNUSED_STATE) {
    const es_problem plain = flawed(magnet_from_text(bore_text("")), 1);
    const es_problem helped =
        flawed(magnet_from_text(bore_text("[active]\norder-1 = 2 mT/m\n")), 1);
    const es_plan *plan = plan_for(&helped, (es_plan_request){0});
    assert_true(plan->reached);
    assert_between(plan->figures[ES_FIGURE_IRON_VOLUME], 0,
                   0.85 * plan_for(&plain, (es_plan_request){0})->figures[ES_FIGURE_IRON_VOLUME]);
}

static void a_row_out_of_reach_is_named_and_the_others_are_kept(UNUSED_STATE) {
    const es_problem problem =
        flawed(magnet_from_text(bore_text("[target wild]\nsize = 280 mm\nvrms = 0.0002 ppm\n")), 1);
    const es_plan *plan = plan_for(&problem, (es_plan_request){0});
    assert_false(plan->reached);
    assert_int_equal(plan->acceptance.binding, 1);
    assert_int_equal(plan->acceptance.rows[0].verdict, ES_JUDGED_PASS);
    assert_contains(notes_of(plan), "wild vrms binds");
}

static void a_service_visit_takes_out_few_rails(UNUSED_STATE) {
    const es_magnet *magnet = magnet_from_text(bore_text(""));
    const es_problem first = flawed(magnet, 1);
    es_round visit = {uniform_map(magnet, 12, 20, 1.5),
                      plan_for(&first, (es_plan_request){0})->load};
    double *moments = ES_NEW(test_arena(), double, magnet->site_count);
    es_load_moments(magnet, &visit.load, moments);
    es_add_moments_field(visit.map.field, visit.map.points, magnet, moments);
    add_flaws(visit.map.field, visit.map.points, 1, 25);
    es_add_dipole_field(visit.map.field, visit.map.points, (es_vec3){1.2, 0.3, -0.6},
                        (es_vec3){0, 0, 900}, (es_vec3){0, 0, 1});
    const es_problem problem = {magnet, &visit, 1};
    assert_between(es_map_ppm(&visit.map), 15, 100);
    const es_plan *plan = plan_for(&problem, (es_plan_request){0});
    assert_true(plan->reached);
    assert_between((double)es_changed_carriers(magnet, &visit.load, &plan->load), 1, 6);
    plan = plan_for(&problem, (es_plan_request){.limit_carriers = true, .max_carriers = 1});
    assert_int_equal(es_changed_carriers(magnet, &visit.load, &plan->load), 1);
    assert_between(plan->figures[ES_FIGURE_PREDICTED_PPM], 0, 0.9 * es_map_ppm(&visit.map));
}

static es_judgement verdict_on(const char *sections, size_t latitudes, double gradient) {
    es_error error;
    const es_magnet *magnet = magnet_from_text(bore_text(sections));
    const es_map map = uniform_map(magnet, latitudes, latitudes + 1, 1.5);
    for (size_t i = 0; i < map.points.count; i++) {
        map.field[i] += gradient * map.points.at[i].x;
    }
    const es_problem problem = first_round(magnet, map);
    es_acceptance table;
    assert_ok(es_acceptance_now(test_arena(), estimate_for(&problem), &table, &error));
    return table.verdict;
}

/* 40 uT/m is 8 ppm. */
static void the_verdict_needs_every_row_and_enough_points(UNUSED_STATE) {
    assert_int_equal(verdict_on("", 12, 30e-6), ES_JUDGED_PASS);
    assert_int_equal(verdict_on("", 12, 50e-6), ES_JUDGED_FAIL);
    assert_int_equal(verdict_on("[active]\nX = 20 uT/m\n", 12, 50e-6), ES_JUDGED_PASS);
    assert_int_equal(verdict_on("[active]\nY = 20 uT/m\n", 12, 50e-6), ES_JUDGED_FAIL);
    assert_int_equal(verdict_on("[target a]\nvrms = 1 ppm\n", 12, 30e-6), ES_JUDGED_FAIL);
    assert_int_equal(verdict_on("[target a]\nfrequency = 64 to 65 MHz\n", 12, 0), ES_JUDGED_FAIL);
    assert_int_not_equal(verdict_on("", 2, 5e-6), ES_JUDGED_PASS);
}

static void bad_sections_are_refused_with_their_line(UNUSED_STATE) {
    static const char *const cases[][2] = {
        {"[target a]\nsize = 300\nvrms = 1 ppm\n", "with a unit"},
        {"[target a]\nsize = 300 x 200 mm\nvrms = 1 ppm\n", "one diameter or three"},
        {"[target a]\nsize = 3 x 3 x 3 x 3 cm\nvrms = 1 ppm\n", "one diameter or three"},
        {"[target a]\nsize = 800 mm\nvrms = 1 ppm\n", "takes in pocket"},
        {"[target a]\nsize = 200 mm\n", "sets no limit"},
        {"[target a]\nvrsm = 1 ppm\n", "did you mean \"vrms\""},
        {"[target a]\nvrms = 1 ppm\n[target a]\nvrms = 2 ppm\n", "already"},
        {"[target a]\nshape = cylinder\nA20 = 1 ppm\n", "a sphere"},
        {"[target a]\nA20 = 1 ppm\nZ2 = 2 ppm\n", "has a line already"},
        {"[target a]\nfrequency = 63.8 MHz\n", "must be a window"},
        {"[target a]\nfrequency = 63.9 to 63.8 MHz\n", "empty window"},
        {"[target a]\nfrequency = 63.8 to 63.9 kHz\n", "far from"},
        {"[active]\norder-2 = 3 mT/m\n", "uT/m2"},
        {"[active]\norder-1 = -3 mT/m\n", "0 or more"},
        {"[active]\norder-9 = 3 mT/m9\n", "unknown key"},
    };
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        const char *text = bore_text(cases[i][0]);
        const es_magnet_source source = {.name = "m.ini", .description = {text, strlen(text)}};
        es_magnet magnet;
        es_error error;
        assert_false(es_magnet_parse(test_arena(), &source, &magnet, &error));
        assert_contains(error.message, "m.ini:2");
        assert_contains(error.message, cases[i][1]);
    }
}

static void units_and_single_terms_are_read(UNUSED_STATE) {
    const es_specification *sheet =
        &magnet_from_text(bore_text("[active]\nA21 = 0\nZ2 = 1 uT/cm^2\norder-2 = 3 mT/m²\n"))
             ->specification;
    assert_int_equal(sheet->active_count, 4);
    assert_near(sheet->active[0].limit, 1e-2, 1e-12);
    assert_near(sheet->active[3].limit, 3e-3, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_is_met_and_equals_a_direct_integration),
        cmocka_unit_test(gradients_save_iron),
        cmocka_unit_test(a_row_out_of_reach_is_named_and_the_others_are_kept),
        cmocka_unit_test(a_service_visit_takes_out_few_rails),
        cmocka_unit_test(the_verdict_needs_every_row_and_enough_points),
        cmocka_unit_test(bad_sections_are_refused_with_their_line),
        cmocka_unit_test(units_and_single_terms_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
