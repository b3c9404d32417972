/* The program from the shell: what it prints, where, and how it exits. */
#include <sys/stat.h>

#include "support/program.h"
#include "support/small_job.h"

static const char *measured_job(const char *name) {
    es_session *session = small_job(name, false);
    say(session, "measure %s", small_map("first.csv", 300));
    return session->job->path;
}

static void a_round_in_json(UNUSED_STATE) {
    const char *job = scratch_path("json.shim"), *map = small_map("first.csv", 300);
    assert_near(number_at(RUN_JSON("new", job, "--magnet", small_magnet()), "magnet.pockets"), 50,
                0);
    assert_int_equal(json_array_size(member_at(RUN_JSON("status", job), "rounds")), 0);
    const json_t *seen = RUN_JSON("inspect", map), *measured = RUN_JSON("measure", job, map);
    const double ppm = number_at(measured, "ppm");
    assert_between(ppm, 200, 300);
    assert_near(number_at(seen, "ppm"), ppm, 0);
    assert_near(number_at(measured, "points") + number_at(measured, "rejected"), 48, 0);
    assert_near(number_at(measured, "mean_t"), 0.5, 1e-4);
    assert_true(json_is_false(member_at(measured, "simulated")));

    const json_t *modes = RUN_JSON("modes", job, "--b0", "21.29MHz");
    const size_t rank = (size_t)number_at(modes, "rank");
    assert_near(number_at(modes, "b0_t"), 21.29 / 42.576255, 1e-12);
    assert_near(number_at(modes, "curve_ppm.0"), ppm, 0.1);
    assert_int_equal(json_array_size(member_at(modes, "curve_ppm")), rank + 1);
    assert_int_equal(json_array_size(member_at(modes, "strengths_t")), rank);
    assert_int_equal(json_array_size(member_at(modes, "singular_values")), rank);

    const json_t *plan = RUN_JSON("plan", job, "--method", "lp", "--max-pieces", "12");
    assert_string_equal(text_at(plan, "method"), "lp");
    assert_between(number_at(plan, "predicted_ppm"), 0, ppm / 2);
    assert_near(fabs(number_at(plan, "load.0.z")), 0.16, 1e-12);
    assert_string_equal(text_at(plan, "load.0.pieces.0.direction"), "+z");
    const json_t *placed = RUN_JSON("place", job);
    assert_between(number_at(placed, "pieces"), 1, 12);
    assert_true(json_equal(member_at(placed, "load"), member_at(plan, "load")));
    assert_near(number_at(RUN_JSON("status", job), "rounds.0.measured_ppm"), ppm, 0);
}

static void a_target_out_of_reach_is_a_result(UNUSED_STATE) {
    const char *job = measured_job("reach.shim");
    const json_t *plan = RUN_JSON("plan", job, "--target", "0.001", "--max-pieces", "0");
    assert_true(json_is_false(member_at(plan, "reached")));
    assert_int_equal(json_array_size(member_at(plan, "load")), 0);
}

static void wrong_usage_exits_2(UNUSED_STATE) {
    const char *job = measured_job("usage.shim");
    assert_int_equal(run_program((conditions){0}, (const char *const[]){NULL}).status, 2);
    assert_contains(RUN_MISUSED("paln", job), "did you mean `plan`?");
    assert_contains(RUN_MISUSED(job), "put a command before it");
    assert_contains(RUN_MISUSED("plan"), "JOB is missing");
    assert_contains(RUN_MISUSED("measure", job), "MAP is missing");
    assert_contains(RUN_MISUSED("plan", job, "--b0", "0.5"), "needs a unit");
    assert_contains(refusal(NULL, "new %s", scratch_path("x")), "--magnet is missing");
    assert_contains(refusal(NULL, "plan %s --metod lp", job), "did you mean --method?");
    assert_contains(refusal(NULL, "plan %s --method best", job), "harmonic or thickness-map");
    assert_contains(refusal(NULL, "plan %s --md", job), "needs a value");
    assert_contains(refusal(NULL, "plan %s --md --json", job), "needs a value");
    assert_contains(refusal(NULL, "plan %s --md 1.5", job), "whole number");
    assert_contains(refusal(NULL, "plan %s --md 1e30", job), "too large");
    assert_contains(refusal(NULL, "plan %s --md 3 --md 4", job), "twice");
    assert_contains(refusal(NULL, "plan %s --target -1", job), "above 0");
    assert_contains(refusal(NULL, "plan %s --target nan", job), "not a number");
    assert_contains(refusal(NULL, "plan %s --target 1,5", job), "decimal point");
    assert_contains(refusal(NULL, "plan %s --order 4294967297", job), "highest order");
    assert_contains(refusal(NULL, "plan %s --b0 0.5mT", job), "check its unit");
    assert_contains(refusal(NULL, "plan %s --coarse=no", job), "takes no value");
    assert_contains(refusal(NULL, "tune %s --off 0-3", job), "list of modes");
    assert_contains(refusal(NULL, "status %s again", job), "one word too many");
    assert_contains(refusal(NULL, "inspect x --field-unit furlong"), "--field-unit");
    assert_int_equal(open_job(job, ES_JOB_READ)->job->log_count, 1);
}

static void a_bad_file_exits_1_and_changes_nothing(UNUSED_STATE) {
    const char *job = measured_job("bad.shim");
    const es_bytes before = bytes_of(job);
    const outcome result = RUN("measure", job, scratch_file("bad.csv", "nothing here\n"), "--json");
    assert_int_equal(result.status, 1);
    assert_string_equal(result.out, "");
    assert_contains(result.messages, "bad.csv");
    assert_unchanged(job, before);
    const char *never = scratch_path("never.shim");
    assert_contains(
        RUN_REFUSED("new", never, "--magnet", scratch_file("bad.ini", "[magnet]\nfield 1 T\n")),
        "bad.ini:2");
    assert_int_not_equal(stat(never, &(struct stat){0}), 0);
}

static void a_result_that_cannot_be_printed_is_a_failure(UNUSED_STATE) {
    const outcome result = run_program((conditions){.out_path = "/dev/full"}, WORDS("magnets"));
    assert_int_equal(result.status, 1);
    assert_contains(result.messages, "could not be printed");
}

static void the_version_names_the_blas(UNUSED_STATE) {
    assert_contains(RUN_TEXT("--version"), "eigenshim " ES_VERSION "\nBLAS: OpenBLAS");
}

static void every_command_has_help_that_fits(UNUSED_STATE) {
    const char *list = RUN_TEXT("--help");
    const es_command *command = NULL;
    for (size_t i = 0; (command = es_command_at(i)); i++) {
        const char *help = say(NULL, "%s --help", command->name);
        assert_ptr_equal(es_command_find(command->name), command);
        assert_contains(list, command->summary);
        es_option option;
        for (size_t k = 0; es_command_option(command, k, &option); k++) {
            assert_contains(help, option.operand ? option.value : option.name);
            assert_true((option.value == NULL) == (option.type == ES_VALUE_SWITCH));
        }
        for (const char *line = help; *line; line += strcspn(line, "\n") + 1) {
            assert_true(strcspn(line, "\n") < 80);
        }
    }
}

static void a_tight_limit_on_memory_gives_a_message(UNUSED_STATE) {
    static const int resources[] = {RLIMIT_AS, RLIMIT_DATA};
    const es_bytes job = bytes_of(measured_job("memory.shim"));
    unsetenv("OPENBLAS_NUM_THREADS");
    for (size_t i = 0; i < ES_COUNT(resources); i++) {
        size_t refused = 0, done = 0;
        for (rlim_t mebibytes = 20; mebibytes < 500; mebibytes += 16) {
            const char *path = scratch_bytes("limited.shim", job.data, job.size);
            const conditions tight = {
                .release = true, .resource = resources[i], .limit = mebibytes << 20};
            const outcome result = run_program(tight, WORDS("plan", path, "--md", "4", "--json"));
            if (result.status == 0) {
                done++;
            } else if (result.status == 127) {
                assert_contains(result.messages, "shared libraries");
            } else {
                assert_int_equal(result.status, 1);
                assert_contains(result.messages, "ulimit");
                refused++;
            }
        }
        assert_true(refused > 0 && done > 0);
    }
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
}

static void the_demo_prints_a_run_without_a_terminal(UNUSED_STATE) {
    const outcome result = run_program((conditions){.release = true}, WORDS("demo"));
    assert_int_equal(result.status, 0);
    assert_contains(result.out, "Round 2 (simulated)");
    assert_contains(result.out, "meets the target");
    assert_string_equal(result.messages, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_round_in_json),
        cmocka_unit_test(a_target_out_of_reach_is_a_result),
        cmocka_unit_test(wrong_usage_exits_2),
        cmocka_unit_test(a_bad_file_exits_1_and_changes_nothing),
        cmocka_unit_test(a_result_that_cannot_be_printed_is_a_failure),
        cmocka_unit_test(the_version_names_the_blas),
        cmocka_unit_test(every_command_has_help_that_fits),
        cmocka_unit_test(a_tight_limit_on_memory_gives_a_message),
        cmocka_unit_test(the_demo_prints_a_run_without_a_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
