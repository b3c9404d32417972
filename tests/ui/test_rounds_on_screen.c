/* From a map to iron in the trays, without leaving the screen. */
#include <signal.h>

#include "support/program.h"
#include "ui/jobs_on_screen.h"

static double shim_one_round(size_t next_round) {
    tmux_keys("p");
    tmux_wait("Plan by auto");
    assert_contains(tmux_screen(), "(9 in 10)");
    assert_true(tmux_number("planned") < tmux_number("measured"));
    tmux_keys("P");
    tmux_wait("Next: press m to measure");
    tmux_keys("m");
    tmux_wait(TEXT("round %zu", next_round));
    return tmux_number("measured");
}

static void two_rounds_bring_the_open_magnet_down(UNUSED_STATE) {
    const char *path = scratch_path("open.shim");
    say(NULL, "new %s --magnet open-0.5t --simulate --seed 1", path);
    tmux_start((tmux_setup){160, 48, .release = true}, "open open.shim");
    tmux_wait("Next: press m");
    tmux_keys("m");
    const char *screen = tmux_wait("Mode strengths");
    const char *const parts[] = {"SIMULATED",  "B_PP^RE against M_D", "target 10", "Upper tray",
                                 "Lower tray", "seen from above",     "µT",        "cm³",
                                 "▴123"};
    for (size_t i = 0; i < ES_COUNT(parts); i++) {
        assert_contains(screen, parts[i]);
    }
    const double first = tmux_number("measured"), second = shim_one_round(2),
                 third = shim_one_round(3);
    assert_true(first > 300 && second < first / 5 && third < second);
    tmux_quit();
    assert_near(number_at(RUN_JSON("status", path), "rounds.2.measured_ppm"), third, 0.051);
}

static void a_real_map_is_named_at_the_prompt_and_a_bad_one_is_refused(UNUSED_STATE) {
    es_session *session = small_job("real.shim", false);
    small_map("tuesday's map.csv", 300);
    scratch_file("bad.csv", "x_mm,y_mm,z_mm,b_T\n1,2,3,half\n");
    tmux_start((tmux_setup){0}, "open real.shim");
    assert_null(strstr(tmux_wait("map the field, then press m"), "SIMULATED"));
    tmux_command("measure bad.csv");
    tmux_wait("bad.csv:");
    assert_int_equal(state_now(session)->problem.round_count, 0);
    tmux_keys("m t u e Tab");
    tmux_wait("s map.csv");
    tmux_keys("Enter");
    tmux_wait("48 points");
    assert_near(tmux_number("measured"), state_now(session)->rounds[0].measured_ppm, 0.051);
    tmux_quit();
}

static const char *trays_of(const char *screen) {
    return TEXT("%s", strstr(screen, "Upper tray"));
}

static void everything_follows_the_arrows_and_the_tuning_is_kept(UNUSED_STATE) {
    es_session *session = measured_job("tune.shim");
    open_on_screen((tmux_setup){160, 48}, "tune.shim");
    tmux_command("md 1");
    tmux_wait("M_D 1 ");
    const char *before = trays_of(tmux_screen_in_colour());
    tmux_keys("Right Right Right Right");
    const char *screen = tmux_wait_gone("M_D 1 ");
    size_t markers = 0;
    for (const char *at = screen; (at = strstr(at + 1, "│M_D ")) != NULL;) {
        markers++;
    }
    assert_int_equal(markers, 2);
    assert_string_not_equal(trays_of(tmux_screen_in_colour()), before);

    const double start = tmux_number("= mean");
    screen = TEXT("%s", tmux_screen());
    tmux_keys("Up");
    screen = TEXT("%s", tmux_wait_change(screen));
    const double fine = tmux_number("= mean") - start;
    tmux_keys("+");
    tmux_wait_change(screen);
    assert_true(fine > 0);
    assert_near(tmux_number("= mean") - start, 11 * fine, 0.11);

    tmux_keys("b");
    tmux_wait("  plain ");
    const double md = tmux_number("  M_D"), b0 = tmux_number(" B0");
    tmux_quit();
    const es_tuning *kept = state_now(session)->rounds[0].tuned->tuning;
    assert_true(!kept->bounded && (double)kept->md == md);
    assert_near(kept->b0, b0, 1e-7);
}

static void a_tuned_plan_uses_the_tuning_on_screen_and_a_key_restores_the_choice(UNUSED_STATE) {
    es_session *session = measured_job("tuned.shim");
    open_on_screen((tmux_setup){160, 48}, "tuned.shim");
    const double chosen = tmux_number("  M_D");
    tmux_command("md 1");
    tmux_keys("b t");
    tmux_wait("Plan by tsvd");
    assert_near(state_now(session)->plan->figures[ES_FIGURE_MD], 1, 0);
    tmux_keys("1");
    tmux_wait(" plan ─╮");
    tmux_keys("b a");
    assert_contains(tmux_wait(TEXT("  M_D %.0f ", chosen)), " preview ─╮");
    tmux_quit();
}

static void placing_is_recorded_as_it_was_done_and_survives_a_kill(UNUSED_STATE) {
    es_session *session = planned_job("place.shim");
    const char *labels[4];
    for (size_t i = 0; i < ES_COUNT(labels); i++) {
        labels[i] = pocket_at(session, i);
    }
    open_on_screen((tmux_setup){0}, "place.shim");
    tmux_keys("3");
    tmux_wait(TEXT("Next: load pocket %s ", labels[0]));
    const double planned = tmux_number("Predicted");
    tmux_keys("Space s");
    tmux_wait("as planned");
    assert_true(tmux_number("Predicted") != planned);
    tmux_keys("u");
    tmux_wait_gone("as planned");
    tmux_wait(TEXT("Pocket %s,", labels[1]));
    tmux_keys("e");
    tmux_type("3x0.1\r");
    tmux_wait("To hold   3 x 0.1");
    kill(tmux_pid(), SIGKILL);
    tmux_wait("137.");

    tmux_start((tmux_setup){0}, "open place.shim");
    assert_contains(tmux_wait(TEXT("Pocket %s,", labels[2])), "2 of ");
    tmux_keys("x");
    assert_null(strstr(tmux_wait(TEXT("X %-7s blocked", labels[2])), "skipped"));
    tmux_command(TEXT("cursor %s", labels[1]));
    tmux_keys("2");
    tmux_wait("Holds  3 x 0.1");
    tmux_command("place --all");
    tmux_wait("Next: press m");
    tmux_keys("u");
    tmux_wait("The iron may still be in the");
    tmux_keys("U");
    tmux_wait("Next: press m");
    tmux_quit();
    const es_magnet *magnet = &session->job->magnet;
    const es_load *held = &state_now(session)->held;
    char text[100];
    es_load_describe(magnet, held, NULL, es_site_by_label(magnet, labels[1]), text, sizeof text);
    assert_string_equal(text, "3 x 0.1 cm3");
    es_load_describe(magnet, held, NULL, es_site_by_label(magnet, labels[2]), text, sizeof text);
    assert_string_equal(text, "");
    assert_true(magnet->sites[es_site_by_label(magnet, labels[2])].blocked);
}

static void a_mistake_is_named_in_every_view_until_it_is_corrected(UNUSED_STATE) {
    es_session *session = planned_job("mistake.shim");
    say(session, "mistake swapped-trays");
    say(session, "place");
    open_on_screen((tmux_setup){0}, "mistake.shim");
    tmux_keys("m");
    assert_contains(tmux_wait("CHECK THE LAST PLACEMENT"), "Next: press M");
    tmux_keys("0");
    assert_contains(tmux_wait("History, latest first"), "CHECK THE LAST PLACEMENT");
    tmux_keys("M m");
    assert_null(strstr(tmux_wait("round 3"), "CHECK THE LAST PLACEMENT"));
    tmux_quit();
}

static void a_tuning_that_would_not_help_is_warned_of(UNUSED_STATE) {
    measured_job("useless.shim");
    open_on_screen((tmux_setup){0}, "useless.shim");
    assert_true(forecast_on_screen("tuned plan ") < tmux_number("measured"));
    assert_null(strstr(tmux_screen(), "no better"));
    tmux_keys("b");
    tmux_command("b0 0.499T");
    assert_contains(tmux_wait("no better"), "Next: this tuning would not help");
    assert_true(forecast_on_screen("auto plan ") < tmux_number("measured"));
    tmux_quit();
}

static void the_bench_view_is_kept_with_the_job_for_the_sheet(UNUSED_STATE) {
    es_session *session = planned_job("bench.shim");
    open_on_screen((tmux_setup){0}, "bench.shim");
    tmux_keys("v");
    tmux_wait("on the bench");
    tmux_quit();
    state_now(session);
    assert_string_equal(es_job_setting(session->job, "view"), "bench");
    open_on_screen((tmux_setup){0}, "bench.shim");
    tmux_wait("on the bench");
    tmux_quit();
}

static void another_programs_plan_is_shown_before_it_can_be_placed(UNUSED_STATE) {
    es_session *session = planned_job("shared.shim");
    open_on_screen((tmux_setup){0}, "shared.shim");
    say(session, "plan --method tsvd --md 1");
    tmux_keys("P");
    tmux_wait("Another program changed this job");
    assert_int_equal(state_now(session)->stage, ES_STAGE_PLACING);
    tmux_keys("2");
    tmux_wait("Plan by tsvd");
    tmux_quit();
}

static void slow_work_shows_progress_leaves_the_keys_free_and_can_be_cancelled(UNUSED_STATE) {
    const char *path = scratch_path("slow.shim");
    RUN_TEXT("new", path, "--magnet", "sanchez", "--simulate");
    RUN_TEXT("measure", path);
    run_program((conditions){.release = true}, WORDS("tune", path, "--choose"));
    open_on_screen((tmux_setup){0}, "slow.shim");
    tmux_keys("c");
    tmux_wait("Esc cancels");
    tmux_command("md 1");
    assert_contains(tmux_wait("M_D 1 "), "Esc cancels");
    tmux_keys("Escape");
    tmux_wait("Cancelled.");
    tmux_keys("p");
    tmux_wait("Esc cancels");
    tmux_keys("P");
    tmux_wait("a new plan is being made");
    tmux_keys("C-c");
    tmux_wait("Cancelled.");
    tmux_quit();
    assert_int_equal(open_job(path, ES_JOB_READ)->job->state.stage, ES_STAGE_MEASURED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_rounds_bring_the_open_magnet_down),
        cmocka_unit_test(a_real_map_is_named_at_the_prompt_and_a_bad_one_is_refused),
        cmocka_unit_test(everything_follows_the_arrows_and_the_tuning_is_kept),
        cmocka_unit_test(a_tuned_plan_uses_the_tuning_on_screen_and_a_key_restores_the_choice),
        cmocka_unit_test(placing_is_recorded_as_it_was_done_and_survives_a_kill),
        cmocka_unit_test(a_mistake_is_named_in_every_view_until_it_is_corrected),
        cmocka_unit_test(a_tuning_that_would_not_help_is_warned_of),
        cmocka_unit_test(the_bench_view_is_kept_with_the_job_for_the_sheet),
        cmocka_unit_test(another_programs_plan_is_shown_before_it_can_be_placed),
        cmocka_unit_test(slow_work_shows_progress_leaves_the_keys_free_and_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
