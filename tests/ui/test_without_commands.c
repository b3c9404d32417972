/* The workbench is enough by itself: keys, menus and the mouse, and never a typed command. */
#include "ui/jobs_on_screen.h"

static void start_a_job_on_the_small_magnet(void) {
    tmux_start((tmux_setup){0}, "");
    tmux_wait("▶ New job");
    tmux_keys("Enter");
    tmux_wait("▶ My own magnet");
    tmux_keys("Enter");
    tmux_wait(TEXT("▶ %s", basename(small_magnet())));
    tmux_keys("Enter");
    tmux_wait("Where do the maps come from?");
    tmux_keys("r");
    tmux_wait("Name of the job: small-job.shim");
    tmux_keys("Enter");
    tmux_wait("Next: map the field");
}

static void a_whole_job_needs_no_command(UNUSED_STATE) {
    small_magnet();
    small_map("tuesday's map.csv", 300);
    start_a_job_on_the_small_magnet();
    es_session *session = open_job(scratch_path("small-job.shim"), ES_JOB_READ);
    tmux_keys("m");
    while (!strstr(tmux_wait("Maps in "), "▶ tuesday")) {
        const char *before = TEXT("%s", tmux_wait_gone("Reading"));
        tmux_keys("Down");
        tmux_wait_change(before);
    }
    tmux_wait("at 48 points");
    assert_int_equal(state_now(session)->problem.round_count, 0);
    tmux_keys("Enter");
    const double md = tmux_number("  M_D");
    assert_contains(tmux_screen(), "  bounded ");
    tmux_keys("Left");
    tmux_wait_gone(TEXT("  M_D %.0f ", md));
    const double shown = forecast_on_screen("tuned plan ");
    tmux_keys("t");
    tmux_wait("Plan by bounded");
    assert_near(state_now(session)->plan->figures[ES_FIGURE_PREDICTED_PPM], shown, 0.051);
    assert_true(state_now(session)->plan->figures[ES_FIGURE_MD] < md);
    tmux_keys("3 Space Space");
    tmux_wait("2 of ");
    tmux_quit();

    tmux_start((tmux_setup){0}, "");
    tmux_wait("▶ small-job.shim");
    tmux_keys("Enter");
    tmux_wait(TEXT("Next: load pocket %s ", pocket_at(session, 2)));
    tmux_keys("P");
    assert_null(strstr(tmux_wait("What went into the trays?"), "--"));
    tmux_keys("t");
    tmux_wait("Next: map the field");
    assert_int_equal(es_load_amount(&session->job->magnet, &state_now(session)->held, NULL).sites,
                     2);
    tmux_keys("r");
    tmux_wait("small-job-report.pdf");
    tmux_keys("Enter");
    tmux_wait("Wrote ");
    assert_memory_equal(bytes_of(scratch_path("small-job-report.pdf")).data, "%PDF", 4);
    tmux_quit();
}

static void a_file_is_replaced_only_after_a_yes(UNUSED_STATE) {
    planned_job("replace.shim");
    const char *path = scratch_file("mine.csv", "my own figures\n");
    open_on_screen((tmux_setup){0}, "replace.shim");
    const char *const answers[] = {"Enter", "y"};
    for (size_t i = 0; i < ES_COUNT(answers); i++) {
        assert_string_equal(bytes_of(path).data, "my own figures\n");
        tmux_keys("S");
        tmux_wait("replace-chart.svg");
        tmux_type("mine.csv\r");
        assert_null(strstr(tmux_wait("Replace this file?"), "--force"));
        tmux_keys(answers[i]);
        tmux_wait_gone("Replace this file?");
    }
    tmux_wait("Wrote mine.csv");
    assert_contains(bytes_of(path).data, "Singular value");
    tmux_quit();
}

static void a_map_of_a_plan_that_was_never_recorded_brings_a_question(UNUSED_STATE) {
    es_session *session = small_job("forgot.shim", false);
    say(session, "measure %s", small_map("before.csv", 300));
    say(session, "plan");
    const es_points points = es_present(&session->job->state.problem)->map.points;
    double *field = ES_NEW(test_arena(), double, points.count);
    es_error error;
    assert_ok(es_session_predict_field(session, field, &error));
    const char *map = "x_m,y_m,z_m,b_T\n";
    for (size_t i = 0; i < points.count; i++) {
        const es_vec3 at = points.at[i];
        map = TEXT("%s%.9f,%.9f,%.9f,%.12f\n", map, at.x, at.y, at.z, field[i]);
    }
    scratch_file("after.csv", map);
    open_on_screen((tmux_setup){0}, "forgot.shim");
    tmux_keys("m");
    tmux_wait("used in round 1");
    tmux_type("after.csv\r");
    tmux_wait("Did the plan go in?");
    tmux_keys("y");
    tmux_wait("round 2");
    assert_non_null(state_now(session)->rounds[0].placed);
    tmux_quit();
}

static void the_mouse_works_tabs_curves_pockets_and_lists(UNUSED_STATE) {
    es_session *session = measured_job("mouse.shim");
    open_on_screen((tmux_setup){160, 48}, "mouse.shim");
    assert_true(tmux_has_mouse());
    tmux_command("md 1");
    tmux_wait("M_D 1 ");
    tmux_mouse(TMUX_CLICK, "B_PP^RE against M_D", 40, 5);
    tmux_wait_gone("  M_D 1 ");
    const double md = tmux_number("  M_D");
    /* The marker now stands under the pointer, give or take a pair of modes. */
    tmux_mouse(TMUX_CLICK, "│M_D ", 0, 2);
    tmux_mouse(TMUX_WHEEL_DOWN, "B_PP^RE against M_D", 40, 5);
    tmux_wait_gone(TEXT("  M_D %.0f ", md));
    assert_in_range((size_t)(md - tmux_number("  M_D")), 1, 2);

    tmux_mouse(TMUX_CLICK, "auto plan", 0, 0);
    tmux_wait("Plan by auto");
    tmux_mouse(TMUX_CLICK, "3 Place", 3, 0);
    state_now(session);
    tmux_wait(TEXT("Pocket %s,", pocket_at(session, 0)));
    tmux_mouse(TMUX_WHEEL_DOWN, "Pockets", 0, 4);
    tmux_wait(TEXT("Pocket %s,", pocket_at(session, 1)));
    tmux_mouse(TMUX_CLICK, TEXT("○ %s ", pocket_at(session, 3)), 0, 0);
    tmux_wait(TEXT("Pocket %s,", pocket_at(session, 3)));
    tmux_mouse(TMUX_CLICK, "Space done", 0, 0);
    tmux_wait(TEXT("✓ %s ", pocket_at(session, 3)));
    tmux_mouse(TMUX_CLICK, "B     C", 6, 1);
    tmux_wait("Pocket U-C1,");
    tmux_mouse(TMUX_CLICK, "P placed", 0, 0);
    tmux_mouse(TMUX_CLICK, "All of the plan", 0, 0);
    tmux_wait("Next: press m");

    tmux_keys("Z");
    tmux_wait("dragging selects text");
    assert_false(tmux_has_mouse());
    tmux_keys("Z");
    tmux_wait("Hold Shift");
    tmux_quit();
}

static void the_start_screen_leads_to_every_list_and_back(UNUSED_STATE) {
    const char *const lists[][2] = {
        {"l", "Your first shim"}, {"r", "mirrored-tray"}, {"n", "osi2-one"}, {"o", "Jobs in "}};
    tmux_start((tmux_setup){.environment = "EIGENSHIM_MOUSE=off"}, "");
    for (size_t i = 0; i < ES_COUNT(lists); i++) {
        tmux_wait("Recordings…");
        tmux_keys(lists[i][0]);
        tmux_wait(lists[i][1]);
        tmux_keys("Escape");
    }
    tmux_wait("Recordings…");
    assert_false(tmux_has_mouse());
    tmux_quit();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_job_needs_no_command),
        cmocka_unit_test(a_file_is_replaced_only_after_a_yes),
        cmocka_unit_test(a_map_of_a_plan_that_was_never_recorded_brings_a_question),
        cmocka_unit_test(the_mouse_works_tabs_curves_pockets_and_lists),
        cmocka_unit_test(the_start_screen_leads_to_every_list_and_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
