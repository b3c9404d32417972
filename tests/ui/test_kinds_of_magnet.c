/* Tuning and placing on the built-in biplanar, bore and Halbach magnets. */
#include "support/program.h"
#include "ui/jobs_on_screen.h"

/* Takes the plan for a tuning near the choice, and leaves the screen on the first pocket. */
static es_session *take_what_is_shown(const char *magnet) {
    const char *name = TEXT("%s.shim", magnet), *path = scratch_path(name);
    run_program((conditions){.release = true},
                WORDS("new", path, "--magnet", magnet, "--simulate"));
    tmux_start((tmux_setup){.release = true}, TEXT("open %s", name));
    tmux_wait("Next: press m");
    tmux_keys("m");
    const double chosen = tmux_number("  M_D");
    assert_contains(tmux_screen(), "  bounded ");
    tmux_keys("Left Up");
    tmux_wait_gone(TEXT("  M_D %.0f ", chosen));
    const double shown = forecast_on_screen("tuned plan "), md = tmux_number("  M_D");
    assert_true(shown < tmux_number("measured") / 2);
    tmux_keys("t");
    tmux_wait("Plan by bounded");
    es_session *session = open_job(path, ES_JOB_READ);
    const double *figures = session->job->state.plan->figures;
    assert_near(figures[ES_FIGURE_PREDICTED_PPM], shown, shown < 1000 ? 0.051 : 0.51);
    assert_near(figures[ES_FIGURE_MD], md, 0);
    tmux_keys("3");
    tmux_wait(TEXT("Pocket %s,", pocket_at(session, 0)));
    return session;
}

static void a_biplanar_tray_has_its_rows_and_columns_named(UNUSED_STATE) {
    take_what_is_shown("open-0.5t");
    assert_contains(tmux_screen(), "ABCDEFGHIJKLMNOPQRSTUV");
    assert_contains(tmux_screen(), " cm3");
    tmux_quit();
}

static void a_bore_is_placed_rail_by_rail(UNUSED_STATE) {
    es_session *session = take_what_is_shown("bore-1.5t");
    const es_magnet *magnet = &session->job->magnet;
    const size_t rail = magnet->sites[session->job->state.order[0]].carrier;
    assert_contains(tmux_wait("rail 1 of "), TEXT("╭ %s ", magnet->carriers[rail].name));
    tmux_keys("A");
    tmux_wait("rail 2 of ");
    tmux_keys("[");
    tmux_wait(TEXT("%s: done", magnet->carriers[rail].name));
    const es_job_state *now = state_now(session);
    for (size_t i = 0; i < now->order_count; i++) {
        const size_t site = now->order[i];
        assert_int_equal(now->marks[site] == ES_MARK_TICKED, magnet->sites[site].carrier == rail);
    }
    tmux_keys("i");
    assert_contains(tmux_wait("✗ DSV peak to peak"), "fail");
    tmux_quit();
}

static void a_ring_is_seen_end_on_and_an_angle_is_edited(UNUSED_STATE) {
    es_session *session = take_what_is_shown("osii-mini");
    const size_t site = session->job->state.order[0];
    assert_contains(tmux_wait("arrows: north pole"), "seen from the +x end");
    assert_null(strcasestr(tmux_screen(), "iron"));
    tmux_keys("a");
    tmux_wait("in degrees:");
    tmux_type("137.5\r");
    tmux_wait("To hold   1 x cube at 137.5 deg");
    assert_near(es_load_angle(&state_now(session)->pending, site), 137.5 * M_PI / 180, 1e-9);
    tmux_quit();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_biplanar_tray_has_its_rows_and_columns_named),
        cmocka_unit_test(a_bore_is_placed_rail_by_rail),
        cmocka_unit_test(a_ring_is_seen_end_on_and_an_angle_is_edited),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
