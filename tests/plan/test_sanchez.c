/* The figures of Sanchez Lopez 2008, with 1 ppm = 1 uT. */
#include "support/check.h"

#include "plan/methods/harmonic_goal.h"
#include "plan/solve/floor.h"
#include "plan/solve/linear_program.h"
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

/* The paper's continuous LP: every term of orders 0 to 4 within 0.3 ppm. Returns its mass. */
static double order_four_kg(es_problem problem, double *ppm) {
    es_error error;
    es_task task;
    es_harmonic_model model;
    es_linear_program program;
    es_solution solution;
    assert_ok(es_task_create(test_arena(), &problem, &(es_plan_request){0}, NULL, &task, &error));
    assert_ok(es_harmonic_model_create(test_arena(), &task, &model, &error));
    es_goal goal = task.points;
    goal.effect = es_matrix_new(test_arena(), 25, model.effect.columns);
    goal.now = model.now;
    goal.floating = false;
    model.now[0] = 0;
    for (size_t i = 0; i < model.effect.columns; i++) {
        memcpy(es_column(goal.effect, i), es_column(model.effect, i), 25 * sizeof(double));
    }
    assert_ok(
        es_linear_program_create(test_arena(), &goal, &task.limits, NULL, 0.6, &program, &error));
    assert_ok(es_solve_lp(test_arena(), &program, NULL, &solution, &error));
    assert_ok(es_task_ppm(&task, solution.change, ppm, &error));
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
    es_task task;
    double floor = 0;
    assert_ok(es_expansion_fit(&problem.rounds->map, 4, 0.155, &fit, &error));
    for (size_t i = 0; i < dense.points.count; i++) {
        dense.field[i] = es_expansion_at(&fit, dense.points.at[i]);
    }
    assert_near(es_map_ppm(&dense), 695, 1);
    assert_ok(es_task_create(test_arena(), &problem, &(es_plan_request){0}, NULL, &task, &error));
    assert_ok(es_find_floor(&task.points, &task.limits, 0, NULL, &floor, &error));
    assert_near(floor, 3.5, 0.08);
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
    const char *const terms[] = {"A20", "A31", "A32", "B33"};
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
        json_decref(plan);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cancelling_a20_takes_6_05_kg_and_table_one_1_52),
        cmocka_unit_test(table_one_spans_695_ppm_and_its_floor_is_3_5),
        cmocka_unit_test(holding_higher_orders_down_lowers_the_ppm_on_the_points),
        cmocka_unit_test(the_thickness_map_generates_single_harmonics_within_1_percent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
