/* The library inside a program that has its own use for GLPK. */
#include "support/check.h"

#include <eigenshim/eigenshim.h>
#include <glpk.h>

static void plan_by(const char *method) {
    eigenshim_error error;
    eigenshim_magnet *magnet = eigenshim_magnet_open("jin", &error);
    eigenshim_map *map = eigenshim_map_open(magnet, "builtin:jin", &error);
    eigenshim_plan *plan = eigenshim_plan_make(magnet, map, NULL, method, 100, &error);
    assert_ok(plan);
    assert_between(eigenshim_plan_figure(plan, "predicted_ppm"), 1, 1000);
    eigenshim_plan_free(plan);
    eigenshim_map_free(map);
    eigenshim_magnet_free(magnet);
}

static int count_lines(void *context, const char *text) {
    (void)text;
    ++*(int *)context;
    return 1;
}

static void the_hosts_hook_and_problems_survive_every_solver(UNUSED_STATE) {
    int lines = 0;
    glp_term_hook(count_lines, &lines);
    glp_prob *own = glp_create_prob();
    glp_add_rows(own, 3);
    const char *const methods[] = {"auto", "lp", "harmonic", "thickness-map"};
    for (size_t i = 0; i < ES_COUNT(methods); i++) {
        plan_by(methods[i]);
    }
    assert_int_equal(lines, 0);
    glp_printf("the host speaks\n");
    assert_int_equal(lines, 1);
    assert_int_equal(glp_get_num_rows(own), 3);
    glp_delete_prob(own);
    glp_free_env();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hosts_hook_and_problems_survive_every_solver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
