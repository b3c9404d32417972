/* Files written for release 1.0, with the figures that it gave. Never bring them up to date. */
#include "support/program.h"

#define FOLDER "tests/api/release-1.0/"

static void its_magnet_files_lay_out_the_same_pockets(UNUSED_STATE) {
    const struct {
        const char *name;
        double pockets, points, ppm;
    } magnets[] = {{"bore-1.5t", 504, 576, 808.601685},
                   {"halbach-50mt", 416, 384, 2496.476373},
                   {"sanchez", 924, 768, 541.246862},
                   {"jin", 144, 768, 1082.513539}};
    for (size_t i = 0; i < ES_COUNT(magnets); i++) {
        const char *job = scratch_path(magnets[i].name);
        const char *file = es_arena_printf(test_arena(), FOLDER "%s.ini", magnets[i].name);
        const json_t *made = RUN_JSON("new", job, "--magnet", file, "--simulate", "--ideal");
        const json_t *measured = RUN_JSON("measure", job);
        assert_true(number_at(made, "magnet.pockets") == magnets[i].pockets);
        assert_true(number_at(measured, "points") == magnets[i].points);
        assert_near(number_at(measured, "ppm"), magnets[i].ppm, 1e-5);
    }
}

static void its_script_runs_to_the_end(UNUSED_STATE) {
    const char *job = scratch_path("rounds.shim");
    RUN_TEXT("run", FOLDER "rounds.script", job);
    const json_t *status = RUN_JSON("status", job);
    assert_near(number_at(status, "rounds.0.measured_ppm"), 1243.2, 0.5);
    assert_true(number_at(status, "rounds.1.points") == 312 && number_at(status, "pieces") == 3);
    assert_string_equal(text_at(status, "notes.0"), "The upper tray was mirrored.");
    assert_contains(RUN_TEXT("history", job), "M_D 40, threshold 0.01 uT, without 3-4");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_magnet_files_lay_out_the_same_pockets),
        cmocka_unit_test(its_script_runs_to_the_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
