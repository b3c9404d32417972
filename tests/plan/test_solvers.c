/* The solvers share no arithmetic, so on one program each checks the others. */
#include "support/check.h"

#include "base/numeric.h"
#include "base/random.h"
#include "magnet/response.h"
#include "plan/solve/reach.h"
#include "plan/solve/sifting.h"
#include "support/magnets.h"

typedef struct {
    es_goal goal;
    es_limits limits;
    es_linear_program program;
} setting;

/* A band of `target` ppm around the field of a random change that fits, turned round, and `noise`
 * ppm that nothing fits. */
static setting *random_setting(const char *directions, int pitch, double noise, uint64_t seed) {
    es_error error;
    es_random random = es_random_start(seed, 0);
    const es_magnet *magnet = magnet_from_text(es_arena_printf(
        test_arena(),
        "[magnet]\nfield = 0.3 T\naxis = z\ndsv = 200 mm\ntarget = 20 ppm\n[trays]\nlayout = grid\n"
        "z = 200 mm\nradius = 300 mm\npitch = %d mm\ncapacity = 3 pieces\n[piece p]\n"
        "volume = 0.4 cm3\npolarization = 1.2 T\ndirections = %s\n",
        pitch, directions));
    const es_map map = uniform_map(magnet, 8, 12, 0.3);
    const es_load *empty =
        ES_COPY(test_arena(), es_load, (es_load[]){es_load_new(test_arena(), magnet)}, 1);
    setting *s = ES_NEW(test_arena(), setting, 1);
    assert_ok(es_goal_create(test_arena(), map.points.count, 0, 0, 1, &s->goal, &error));
    assert_ok(es_response_matrix(test_arena(), magnet, map.points, NULL, &s->goal.effect, &error));
    assert_ok(es_limits_create(test_arena(), magnet, empty, false, SIZE_MAX, &s->limits, &error));
    es_scale(s->goal.effect.data, 1e6 / 0.3, map.points.count * es_channel_count(magnet));
    es_goal_add_part(&s->goal,
                     (es_goal_part){ES_PART_BAND, .count = map.points.count, .limit = 20});
    for (size_t n = 0; n < 12; n++) {
        const size_t site = n * magnet->site_count / 12;
        const size_t channel =
            es_channel_of(magnet, site, es_random_below(&random, magnet->kind_count));
        es_add_scaled(s->goal.now, -s->limits.high[channel] * es_random_uniform(&random),
                      es_column(s->goal.effect, channel), map.points.count);
    }
    for (size_t i = 0; i < map.points.count; i++) {
        s->goal.now[i] += noise * es_random_normal(&random);
    }
    assert_ok(
        es_linear_program_create(test_arena(), &s->goal, &s->limits, NULL, &s->program, &error));
    return s;
}

static es_solution solved_by(es_solver *solve, const es_linear_program *program) {
    es_error error;
    es_solution solution;
    assert_ok(solve(test_arena(), program, NULL, &solution, &error));
    assert_string_equal(es_solver_status_name(solution.status), "solved");
    return solution;
}

static void all_solvers_find_the_same_least_material(UNUSED_STATE) {
    const char *const directions[] = {"+z", "+z -z", "+z -z +y -y"};
    for (uint64_t seed = 0; seed < 9; seed++) {
        const setting *s = random_setting(directions[seed % 3], seed % 3 == 2 ? 160 : 120, 1, seed);
        const es_solution lp = solved_by(es_solve_lp, &s->program);
        const es_solution sqp = solved_by(es_solve_sqp, &s->program);
        const es_solution barrier = solved_by(es_solve_barrier, &s->program);
        assert_between(lp.cost, 1, 36);
        assert_near(lp.share, 1, 1e-4);
        assert_near(sqp.share, 1, 1e-3);
        assert_near(sqp.cost / lp.cost, 1, 0.005);
        assert_between(barrier.share, 0.5, 1.003);
        assert_near(barrier.cost / lp.cost, 1, 0.02);
    }
}

/* With several axes at a site, the channels share its room. */
static void the_floor_parts_what_the_simplex_can_solve_from_what_it_cannot(UNUSED_STATE) {
    es_error error;
    setting *s = random_setting("+z -z +y -y +x -x", 160, 30, 1);
    es_floor floor;
    es_solution solution;
    es_scale(s->goal.now, 6, s->goal.effect.rows);
    assert_ok(es_find_floor(test_arena(), &s->program, (es_floor_search){.gap = 0.01}, NULL, &floor,
                            &error));
    assert_int_equal(floor.solution.status, ES_SOLVED);
    assert_between(floor.solution.share / floor.proved, 1, 1.011);
    s->goal.parts[0].limit = 20 * floor.proved * 1.011;
    assert_near(solved_by(es_solve_lp, &s->program).share, 1, 1e-4);
    s->goal.parts[0].limit = 20 * floor.proved * 0.999;
    assert_ok(es_solve_lp(test_arena(), &s->program, NULL, &solution, &error));
    assert_int_equal(solution.status, ES_INFEASIBLE);
    assert_ok(es_solve_barrier(test_arena(), &s->program, NULL, &solution, &error));
    assert_between(solution.share, 1, INFINITY);
    assert_ok(es_solve_sqp(test_arena(), &s->program, NULL, &solution, &error));
    assert_int_not_equal(solution.status, ES_SOLVED);
}

static void a_norm_is_met_by_the_barrier_and_by_its_box(UNUSED_STATE) {
    es_error error;
    setting *s = random_setting("+z", 120, 1, 2);
    es_goal boxed;
    double rows[96];
    s->goal.parts[0] = (es_goal_part){ES_PART_NORM, .count = 96, .limit = 40};
    assert_ok(
        es_linear_program_create(test_arena(), &s->goal, &s->limits, NULL, &s->program, &error));
    const es_solution barrier = solved_by(es_solve_barrier, &s->program);
    assert_near(barrier.share, 1, 0.1);
    assert_ok(es_box_norms(test_arena(), &s->program, NULL, &boxed, &error));
    s->program.goal = &boxed;
    const es_solution lp = solved_by(es_solve_lp, &s->program);
    es_goal_rows(&s->goal, lp.change, rows);
    assert_between(sqrt(es_dot(rows, rows, 96)), 30, 40.001);
    assert_near(lp.cost / barrier.cost, 1, 0.03);
}

static void sifting_a_wide_program_costs_little_material(UNUSED_STATE) {
    const setting *s = random_setting("+z -z", 21, 1, 3);
    assert_true(s->program.segment_count > 2000);
    assert_near(solved_by(es_draft_by_sifting, &s->program).cost /
                    solved_by(es_draft_lp, &s->program).cost,
                1, 0.03);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_solvers_find_the_same_least_material),
        cmocka_unit_test(the_floor_parts_what_the_simplex_can_solve_from_what_it_cannot),
        cmocka_unit_test(a_norm_is_met_by_the_barrier_and_by_its_box),
        cmocka_unit_test(sifting_a_wide_program_costs_little_material),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
