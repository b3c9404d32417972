/* The figures of Sanchez Lopez 2008, with 1 ppm = 1 uT. */
#include "support/check.h"

#include "plan/aim.h"
#include "plan/methods/harmonic_goal.h"
#include "plan/methods/thickness_map.h"
#include "plan/solve/barrier.h"
#include "support/magnets.h"
#include "support/program.h"

static const es_magnet *shallow_magnet(void) {
    es_magnet *magnet = builtin_magnet("sanchez");
    magnet->capacity = 2e-3;
    return magnet;
}

static es_problem with_one_term(const char *name, double ppm) {
    const es_magnet *magnet = shallow_magnet();
    const es_map map = uniform_map(magnet, 24, 32, 1);
    es_expansion field = {.order = 4, .radius = 0.155, .coefficients = {1}};
    es_harmonic term;
    assert_true(es_harmonic_parse(name, &term));
    field.coefficients[es_harmonic_index(term)] = ppm * 1e-6;
    for (size_t i = 0; i < map.points.count; i++) {
        map.field[i] = es_expansion_at(&field, map.points.at[i]);
    }
    return first_round(magnet, map);
}

static es_problem table_one(void) {
    const es_magnet *magnet = shallow_magnet();
    return first_round(magnet, builtin_map(magnet, "sanchez"));
}

static es_task task_on_points(es_problem problem) {
    es_error error;
    es_task task;
    const es_problem *kept = ES_COPY(test_arena(), es_problem, &problem, 1);
    assert_ok(es_task_start(test_arena(), estimate_for(kept),
                            &(es_plan_request){.points_only = true}, NULL, &task, &error));
    assert_ok(es_task_aim(test_arena(), &task, &error));
    return task;
}

/* The paper's continuous LP: every term of orders 0 to 4 within 0.3 ppm. Returns its mass. */
static double order_four_kg(es_problem problem, double *ppm) {
    es_error error;
    const es_task task = task_on_points(problem);
    es_harmonic_model model;
    es_linear_program program;
    es_solution solution;
    es_goal goal;
    assert_ok(es_harmonic_model_create(test_arena(), &task, &model, &error));
    assert_ok(es_goal_create(test_arena(), 25, model.terms.effect.columns, 0, 1, &goal, &error));
    es_goal_copy_part(&goal, &model.terms, &(es_goal_part){ES_PART_BOX, 0, 25, 0.3, false});
    goal.now[0] = 0;
    assert_ok(es_linear_program_create(test_arena(), &goal, &task.limits, NULL, &program, &error));
    assert_ok(es_solve_lp(test_arena(), &program, NULL, &solution, &error));
    assert_int_equal(solution.status, ES_SOLVED);
    assert_ok(es_task_ppm(&task, solution.change, NULL, ppm, &error));
    return 7870 * es_limits_volume(&task.limits, solution.change);
}

static void cancelling_a20_takes_6_05_kg_and_table_one_1_52(UNUSED_STATE) {
    double ppm = 0;
    assert_near(order_four_kg(with_one_term("A20", -275), &ppm), 6.05, 0.01);
    assert_near(order_four_kg(table_one(), &ppm), 1.52, 0.01);
    assert_near(ppm, 700, 70);
}

static void table_one_spans_695_ppm_and_its_floor_is_3_5(UNUSED_STATE) {
    es_error error;
    const es_problem problem = table_one();
    const es_map dense = uniform_map(problem.magnet, 181, 72, 0);
    es_expansion fit;
    es_linear_program program;
    es_floor floor;
    assert_ok(es_expansion_fit(&problem.rounds->map, 4, 0.155, &fit, &error));
    for (size_t i = 0; i < dense.points.count; i++) {
        dense.field[i] = es_expansion_at(&fit, dense.points.at[i]);
    }
    assert_near(es_map_ppm(&dense), 695, 1);
    const es_task task = task_on_points(problem);
    assert_ok(
        es_linear_program_create(test_arena(), &task.goal, &task.limits, NULL, &program, &error));
    assert_ok(es_find_floor(test_arena(), &program, (es_floor_search){.gap = 0.02}, NULL, &floor,
                            &error));
    assert_near(floor.proved * problem.magnet->target_ppm, 3.5, 0.1);
}

/* A map of the wrong sign or size would double the terms, or leave them. */
static void the_thickness_map_itself_cancels_the_harmonics(UNUSED_STATE) {
    es_error error;
    const es_task task = task_on_points(trial_start(quick_magnet(), 1)->problem);
    double *map = ES_NEW(test_arena(), double, task.magnet->site_count), rows[15];
    es_harmonic_model model;
    es_relaxation relaxation;
    assert_ok(es_harmonic_model_create(test_arena(), &task, &model, &error));
    assert_ok(es_harmonic_relaxation(test_arena(), &task, &model, 3, &relaxation, &error));
    assert_ok(es_thickness_map(&task, &relaxation.goal, 3, map, &error));
    for (size_t site = 0; site < task.magnet->site_count; site++) {
        map[site] *= task.limits.largest[site];
    }
    es_goal_rows(&relaxation.goal, map, rows);
    assert_between(es_goal_share(&relaxation.goal, rows), 0,
                   0.01 * es_goal_share(&relaxation.goal, relaxation.goal.now));
}

static void holding_higher_orders_down_lowers_the_ppm_on_the_points(UNUSED_STATE) {
    const es_problem problem = trial_start(quick_magnet(), 1)->problem;
    const double *plain =
        plan_for(&problem, (es_plan_request){ES_METHOD_HARMONIC, .order = 2})->figures;
    const double *held = plan_for(&problem, (es_plan_request){ES_METHOD_HARMONIC, .order = 2,
                                                              .hold_order = 6, .hold_ppm = 1})
                             ->figures;
    assert_between(plain[ES_FIGURE_WORST_HARMONIC_PPM], 0, 0.55);
    assert_between(held[ES_FIGURE_WORST_HARMONIC_PPM], 0, 0.55);
    assert_between(held[ES_FIGURE_PREDICTED_PPM], 0, plain[ES_FIGURE_PREDICTED_PPM] / 2);
}

/* The release build, since each is two whole plans on 924 sectors. */
static void the_thickness_map_generates_single_harmonics_within_1_percent(UNUSED_STATE) {
    const char *const terms[] = {"A20", "B33"};
    for (size_t i = 0; i < ES_COUNT(terms); i++) {
        const char *job = scratch_path(terms[i]);
        RUN_TEXT("new", job, "--magnet", "sanchez");
        RUN_TEXT(
            "measure", job,
            scratch_file("list.txt", es_arena_printf(test_arena(), "%s = -275 ppm\n", terms[i])),
            "--generate");
        json_t *plan = json_loads(
            run_program((conditions){.release = true},
                        WORDS("plan", job, "--method", "thickness-map", "--order", "4", "--json"))
                .out,
            0, NULL);
        print_message("%s: worst %.2f ppm, %.2f kg, merit %.3g, on all sites %.3g\n", terms[i],
                      number_at(plan, "worst_harmonic_ppm"), number_at(plan, "iron_kg"),
                      number_at(plan, "merit"), number_at(plan, "unrestricted_merit"));
        assert_between(number_at(plan, "worst_harmonic_ppm"), 0, 2.75);
        assert_between(number_at(plan, "condition_number"), 1, 1e6);
        assert_between(number_at(plan, "merit") / number_at(plan, "unrestricted_merit"), 0.1, 10);
        json_decref(plan);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cancelling_a20_takes_6_05_kg_and_table_one_1_52),
        cmocka_unit_test(table_one_spans_695_ppm_and_its_floor_is_3_5),
        cmocka_unit_test(the_thickness_map_itself_cancels_the_harmonics),
        cmocka_unit_test(holding_higher_orders_down_lowers_the_ppm_on_the_points),
        cmocka_unit_test(the_thickness_map_generates_single_harmonics_within_1_percent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
