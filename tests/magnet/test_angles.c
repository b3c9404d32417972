/* Pieces that turn. Fields are judged by a dipole formula of the test's own, from unit vectors. */
#include "support/check.h"

#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "magnet/response.h"
#include "plan/angles/angles.h"
#include "support/magnets.h"

#define CUBE(name, volume, more)                                                                   \
    "[piece " name "]\nvolume = " volume " mm3\npolarization = 1.3 T\ndirections = "               \
    "about-%c\n" more

static es_magnet *rings(char axis, const char *trays, const char *pieces) {
    const char *format = es_arena_printf(
        test_arena(),
        "[magnet]\nfield = 50 mT\naxis = z\ndsv = 100 mm\ntarget = 100 ppm\n[trays]\nlayout = "
        "arcs\n"
        "axis = %c\nradius = 150 mm\nrings = 6\npitch = 35 mm\narcs = 4\nper-arc = 4\n"
        "arc-span = 66 deg\n%s\n%s",
        axis, trays, pieces);
    return magnet_from_text(es_arena_printf(test_arena(), format, axis, axis));
}

static void add_field(const es_magnet *magnet, const es_load *load, double sign, es_map map) {
    for (size_t i = 0; i < magnet->site_count * magnet->kind_count; i++) {
        const size_t site = i / magnet->kind_count, kind = i % magnet->kind_count;
        const es_vec3 unit = es_load_unit(magnet, load, site, kind);
        const double strength =
            sign * load->counts[i] * magnet->pieces[kind].volume * 1.3 / (4 * M_PI);
        for (size_t p = 0; load->counts[i] && p < map.points.count; p++) {
            const es_vec3 d = es_vec3_sub(map.points.at[p], magnet->sites[site].position);
            const double r = es_vec3_norm(d);
            map.field[p] +=
                strength * (3 * es_vec3_dot(unit, d) * d.z / (r * r) - unit.z) / pow(r, 3);
        }
    }
}

/* A cube at some angle in every pocket of the carriers whose bits are set. */
static es_load scattered(const es_magnet *magnet, unsigned carriers, uint64_t seed) {
    const es_load load = es_load_new(test_arena(), magnet);
    es_random random = es_random_start(seed, 0);
    const double start = 7 * es_random_uniform(&random);
    for (size_t site = 0; site < magnet->site_count; site++) {
        const double around = es_angle_about(magnet->turning.axis, magnet->sites[site].position);
        es_load_site(&load, site)[0] = (int32_t)(carriers >> magnet->sites[site].carrier & 1);
        es_load_set_angle(&load, site, start + 3 * around + 0.5 * es_random_normal(&random));
    }
    return load;
}

/* The trays hold `held`, and `cure` would make the field even. */
typedef struct {
    es_angle_problem problem;
    es_map map;
    es_goal_part parts[2];
} task;

static task *task_for(const es_magnet *magnet, es_load held, es_load cure, double share) {
    es_error error;
    task *t = ES_NEW(test_arena(), task, 1);
    t->map = uniform_map(magnet, 7, 12, 0.05);
    add_field(magnet, &cure, -1, t->map);
    add_field(magnet, &held, 1, t->map);
    const size_t rows = t->map.points.count;
    es_matrix effect;
    assert_ok(es_response_matrix(test_arena(), magnet, t->map.points, NULL, &effect, &error));
    es_scale(effect.data, 1e6 / 0.05, rows * effect.columns);
    double *now = ES_NEW(test_arena(), double, rows);
    for (size_t i = 0; i < rows; i++) {
        now[i] = (t->map.field[i] / 0.05 - 1) * 1e6;
    }
    t->parts[0] = (es_goal_part){ES_PART_BAND, 0, rows, share * es_peak_to_peak(now, rows)};
    t->problem = (es_angle_problem){magnet,
                                    held,
                                    effect,
                                    now,
                                    t->parts,
                                    1,
                                    .aim = 1,
                                    .max_pieces = SIZE_MAX,
                                    .max_carriers = SIZE_MAX};
    return t;
}

/* Returns the peak to peak that is left, as a share of what it was. */
static double solve(const task *t, es_load *load) {
    es_error error;
    const es_magnet *magnet = t->problem.magnet;
    const size_t count = t->map.points.count;
    const es_map after = {t->map.points, ES_COPY(test_arena(), double, t->map.field, count)};
    assert_ok(es_find_angles(test_arena(), &t->problem, load, &error));
    assert_ok(es_load_check(magnet, load, &error));
    add_field(magnet, load, 1, after);
    add_field(magnet, &t->problem.held, -1, after);
    return es_peak_to_peak(after.field, count) / es_peak_to_peak(t->map.field, count);
}

static void the_channels_carry_the_angle_about_each_axis(UNUSED_STATE) {
    static const es_vec3 quarter_turns[] = {{0, 0, 1}, {1, 0, 0}, {0, 1, 0}};
    for (int axis = 0; axis < 3; axis++) {
        const es_magnet *magnet = rings("xyz"[axis], "capacity = 1 piece", CUBE("a", "216", ""));
        const es_load load = scattered(magnet, 5, 1);
        const es_map map = uniform_map(magnet, 4, 6, 0);
        double *moments = ES_NEW(test_arena(), double, es_channel_count(magnet));
        es_load_set_angle(&load, 0, -1.5 * M_PI);
        assert_near(es_vec3_distance(es_load_unit(magnet, &load, 0, 0), quarter_turns[axis]), 0, 0);
        add_field(magnet, &load, -1, map);
        const double spread = es_peak_to_peak(map.field, map.points.count);
        es_load_moments(magnet, &load, moments);
        es_add_moments_field(map.field, map.points, magnet, moments);
        assert_between(es_peak_to_peak(map.field, map.points.count), 0, 1e-9 * spread);
    }
}

static void a_turned_piece_is_one_out_and_one_in(UNUSED_STATE) {
    const es_magnet *magnet =
        rings('x', "capacity = 1 piece",
              CUBE("a", "216", "tolerance = 3 %%\nangle-tolerance = 0.01 rad\n"));
    const es_load from = es_load_new(test_arena(), magnet), to = es_load_new(test_arena(), magnet);
    double *variances = ES_NEW(test_arena(), double, es_channel_count(magnet));
    const double square = es_square(es_kind_moment(magnet, 0, 0));
    es_load_set_angle(&to, 0, M_PI / 2);
    assert_true(es_load_equal(&from, &to));
    to.counts[0] = 1;
    es_handling_variances(magnet, &from, &to, 0, variances);
    assert_near(variances[0] / square, 1e-4, 1e-12);
    assert_near(variances[1] / square, 9e-4, 1e-12);
    from.counts[0] = 1;
    es_handling_variances(magnet, &from, &to, 0, variances);
    assert_near(variances[0] / square, 10e-4, 1e-12);
    assert_int_equal(es_changed_carriers(magnet, &from, &to), 1);
}

static void the_rings_that_would_cure_the_field_are_found(UNUSED_STATE) {
    const es_magnet *magnet =
        rings('x', "capacity = 1 piece\nfill = carrier", CUBE("a", "216", ""));
    for (uint64_t seed = 0; seed < 3; seed++) {
        const es_load cure = scattered(magnet, 0x0A >> seed % 2, seed);
        task *t = task_for(magnet, es_load_new(test_arena(), magnet), cure, 1e-3);
        es_load load;
        t->problem.max_carriers = 2;
        assert_between(solve(t, &load), 0, 0.03);
        assert_memory_equal(load.counts, cure.counts, magnet->site_count * sizeof *load.counts);
    }
}

static void a_later_round_turns_few_pieces(UNUSED_STATE) {
    const es_magnet *magnet =
        rings('x', "capacity = 1 piece\nfill = carrier", CUBE("a", "216", ""));
    const es_load cure = scattered(magnet, 0x1E, 3), held = es_load_copy(test_arena(), &cure);
    es_load load;
    es_load_set_angle(&held, 35, es_load_angle(&held, 35) + 1);
    es_load_set_angle(&held, 42, es_load_angle(&held, 42) - 1);
    assert_between(solve(task_for(magnet, held, cure, 0.25), &load), 0, 0.251);
    assert_between((double)es_load_amount(magnet, &load, &held).pieces, 1, 8);
    assert_int_equal(es_changed_carriers(magnet, &load, &held), 1);
}

/* A cube in the middle rings of this magnet makes many times the field that is to be corrected. */
static void strong_pieces_are_not_set_against_each_other(UNUSED_STATE) {
    es_magnet *magnet = builtin_magnet("osii-mini");
    magnet->pieces[0].polarization = 1.3;
    const es_load empty = es_load_new(test_arena(), magnet);
    es_load load;
    assert_between(solve(task_for(magnet, empty, scattered(magnet, 0x8002, 4), 0.3), &load), 0,
                   0.3);
    for (size_t site = 0; site < magnet->site_count; site++) {
        assert_true(es_load_site_is_empty(&load, site) ||
                    fabs(magnet->sites[site].position.x) > 0.04);
    }
}

static void assert_within_limits(const task *t, const es_load *load) {
    const es_magnet *magnet = t->problem.magnet;
    const es_load *held = &t->problem.held;
    assert_true(es_load_amount(magnet, load, NULL).pieces <= t->problem.max_pieces);
    assert_true(es_changed_carriers(magnet, load, held) <= t->problem.max_carriers);
    for (size_t site = 0; site < magnet->site_count; site++) {
        const size_t index = magnet->sites[site].carrier;
        const bool same = es_load_site_equal(load, held, site);
        const double volume = es_carrier_volume(magnet, load, index);
        assert_true(same || !magnet->sites[site].blocked);
        assert_true(same || magnet->turning.step == 0 ||
                    fabs(remainder(es_load_angle(load, site), magnet->turning.step)) < 1e-5);
        assert_true(magnet->carrier_volume == 0 ||
                    volume <= fmax(magnet->carrier_volume, es_carrier_volume(magnet, held, index)) *
                                  ES_FULL);
        assert_true(!magnet->fill_carriers || magnet->sites[site].blocked || volume == 0 ||
                    !es_load_site_is_empty(load, site));
    }
}

static void every_limit_holds_and_every_plan_helps(UNUSED_STATE) {
    for (uint64_t seed = 0; seed < 24; seed++) {
        es_random random = es_random_start(seed, 1);
        es_magnet *magnet =
            rings(seed % 4 ? 'x' : 'y', seed % 3 ? "capacity = 1 piece" : "capacity = 450 mm3",
                  CUBE("a", "216", "") CUBE("b", "64", ""));
        const bool later = es_random_below(&random, 2);
        magnet->fill_carriers = es_random_below(&random, 2);
        magnet->turning.step = (double)es_random_below(&random, 3) * M_PI / 8;
        magnet->carrier_volume = es_random_below(&random, 3) ? 0 : 2.5e-6;
        magnet->pieces[0].stock = es_random_below(&random, 2) ? SIZE_MAX : 24;
        magnet->sites[es_random_below(&random, magnet->site_count)].blocked = true;
        task *t = task_for(magnet, scattered(magnet, later ? 4 : 0, seed + 99),
                           scattered(magnet, 0x1A, seed), 0.15);
        t->problem.max_pieces = es_random_below(&random, 2) ? SIZE_MAX : 34;
        t->problem.max_carriers = es_random_below(&random, 2) ? SIZE_MAX : 2;
        es_load load;
        assert_between(solve(t, &load), 0, 0.8);
        assert_within_limits(t, &load);
    }
}

static void more_pieces_than_allowed_come_out(UNUSED_STATE) {
    const es_magnet *magnet = rings('x', "capacity = 1 piece", CUBE("a", "216", ""));
    task *t = task_for(magnet, scattered(magnet, 0x0C, 1), scattered(magnet, 0x04, 2), 0.1);
    es_load load;
    t->problem.max_pieces = 20;
    assert_between(solve(t, &load), 0, 0.2);
    assert_within_limits(t, &load);
}

/* The last row is the mean field, which the cure would shift far outside its window. */
static void a_firm_window_holds_and_an_active_term_does_its_part(UNUSED_STATE) {
    const es_magnet *magnet = rings('x', "capacity = 1 piece", CUBE("a", "216", ""));
    const es_load empty = es_load_new(test_arena(), magnet),
                  cure = es_load_new(test_arena(), magnet);
    for (size_t site = 16; site < 24; site++) {
        cure.counts[site] = 1;
        es_load_set_angle(&cure, site, M_PI / 2);
    }
    task *t = task_for(magnet, empty, cure, 1e-3);
    const es_matrix plain = t->problem.effect,
                    effect = es_matrix_new(test_arena(), plain.rows + 1, plain.columns + 1);
    double *now = ES_NEW(test_arena(), double, effect.rows),
           *moments = ES_NEW(test_arena(), double, plain.columns);
    double *levels = ES_NEW(test_arena(), double, plain.columns);
    memcpy(now, t->problem.now, plain.rows * sizeof *now);
    for (size_t i = 0; i < plain.columns; i++) {
        memcpy(es_column(effect, i), es_column(plain, i), plain.rows * sizeof *now);
        levels[i] = es_column(effect, i)[plain.rows] = es_mean(es_column(plain, i), plain.rows);
    }
    es_load_moments(magnet, &cure, moments);
    const double window = fabs(es_dot(levels, moments, plain.columns)) / 10;
    t->parts[1] = (es_goal_part){ES_PART_BOX, plain.rows, 1, window};
    t->problem.effect = effect, t->problem.now = now, t->problem.part_count = 2,
    t->problem.firm_count = 1;
    es_load load;
    assert_between(solve(t, &load), 0, 0.2);
    es_load_moments(magnet, &load, moments);
    assert_near(es_dot(levels, moments, plain.columns), 0, window);

    es_add_scaled(es_column(effect, plain.columns), 2, now, plain.rows);
    solve(t, &load);
    assert_true(es_load_equal(&load, &empty));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_channels_carry_the_angle_about_each_axis),
        cmocka_unit_test(a_turned_piece_is_one_out_and_one_in),
        cmocka_unit_test(the_rings_that_would_cure_the_field_are_found),
        cmocka_unit_test(a_later_round_turns_few_pieces),
        cmocka_unit_test(strong_pieces_are_not_set_against_each_other),
        cmocka_unit_test(every_limit_holds_and_every_plan_helps),
        cmocka_unit_test(more_pieces_than_allowed_come_out),
        cmocka_unit_test(a_firm_window_holds_and_an_active_term_does_its_part),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
