/* Odd terminals, signals and the prompt. */
#include <signal.h>

#include "support/program.h"
#include "ui/jobs_on_screen.h"

static es_session *job;

static int make_job(UNUSED_STATE) {
    job = measured_job("job.shim");
    return 0;
}

static const char *last_note(void) {
    const es_job_state *state = state_now(job);
    for (size_t i = state->step_count; i-- > 0;) {
        if (state->steps[i]->kind == ES_STEP_NOTE) {
            return state->steps[i]->text;
        }
    }
    return "";
}

static void await_note(const char *text) {
    for (int tries = 0; strcmp(last_note(), text) != 0; tries++) {
        tmux_pause(tries, text);
    }
}

static void a_small_window_gets_a_polite_message_until_it_grows(UNUSED_STATE) {
    tmux_start((tmux_setup){40, 10}, "open job.shim");
    assert_contains(tmux_wait("too small"), "Please");
    tmux_resize(2, 2);
    tmux_wait_gone("too small");
    tmux_resize(72, 20);
    tmux_wait("Lower tray");
    tmux_quit();
}

static void a_resize_keeps_the_open_prompt_and_its_cursor(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "job.shim");
    tmux_type(":note größe 磁石");
    tmux_keys("Left Left");
    tmux_wait(":note größe 磁石");
    tmux_resize(160, 48);
    assert_contains(tmux_wait("Homogeneity"), ":note größe 磁石");
    tmux_type("é\r");
    await_note("größe é磁石");
    tmux_quit();
}

static void assert_plain_ascii(const char *screen) {
    for (const char *at = screen; *at; at++) {
        assert_true((unsigned char)*at < 0x80);
    }
}

static void the_c_locale_gets_ascii(UNUSED_STATE) {
    open_on_screen((tmux_setup){.environment = "LC_ALL=C"}, "job.shim");
    const char *screen = tmux_screen();
    assert_plain_ascii(screen);
    assert_contains(screen, "<> M_D ^v B0");
    assert_contains(screen, " uT");
    assert_null(strstr(screen, "??"));
    tmux_command("note größe");
    await_note("größe");
    tmux_quit();
}

static bool is_coloured(const char *screen) {
    return strstr(screen, "\033[3") && (strstr(screen, "38;5;") || strstr(screen, "\033[36m"));
}

static void no_color_is_obeyed_and_signs_still_show(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "job.shim");
    assert_true(is_coloured(tmux_screen_in_colour()));
    tmux_quit();
    open_on_screen((tmux_setup){.environment = "NO_COLOR=1"}, "job.shim");
    tmux_keys("6");
    const char *screen = tmux_wait("Residual field");
    assert_contains(screen, "−−−−");
    assert_contains(screen, "++++");
    assert_false(is_coloured(tmux_screen_in_colour()));
    tmux_quit();
}

static void a_vt100_works_and_its_pastes_wait_too(UNUSED_STATE) {
    open_on_screen((tmux_setup){.environment = "TERM=vt100"}, "job.shim");
    assert_plain_ascii(tmux_screen());
    tmux_command("md 1");
    tmux_wait("M_D 1 ");
    tmux_keys("Right");
    tmux_wait_gone("M_D 1 ");
    tmux_paste(":note one\nquit\n");
    tmux_wait("More pasted lines wait");
    tmux_keys("Escape");
    tmux_wait("q quit");
    tmux_quit();
}

static void a_pasted_block_runs_only_as_it_is_entered(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "job.shim");
    tmux_paste("note first\nnote second\nplan\n");
    assert_contains(tmux_wait("More pasted lines wait"), ":note first");
    assert_string_not_equal(last_note(), "first");
    tmux_keys("Enter");
    tmux_wait(":note second");
    tmux_keys("Escape");
    tmux_wait("q quit");
    tmux_quit();
    assert_string_equal(last_note(), "first");
    assert_int_equal(state_now(job)->stage, ES_STAGE_MEASURED);
}

static void the_prompt_completes_and_remembers(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "job.shim");
    tmux_type(":pla\t");
    tmux_wait("place  plan  play");
    tmux_type("n --me\tthi\t");
    tmux_wait(":plan --method thickness-map");
    tmux_keys("C-u");
    tmux_type("vi\tharm\t\r");
    tmux_wait("Spherical harmonics");
    tmux_command("plna");
    tmux_wait("did you mean plan?");
    tmux_quit();
    open_on_screen((tmux_setup){0}, "job.shim");
    tmux_keys(": Up Up");
    tmux_wait(":view harmonics");
    tmux_keys("C-r p l");
    tmux_wait("reverse-i-search");
    tmux_keys("C-c");
    tmux_wait("q quit");
    tmux_command("view iron");
    tmux_wait("Iron against B0");
    tmux_keys("C-c");
    tmux_expect_exit(0);
}

static void control_z_gives_the_shell_back_and_fg_repaints(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "job.shim");
    tmux_keys("C-z");
    tmux_wait("shell>sh start");
    tmux_type("echo $((6 * 7))nd\r");
    tmux_wait("42nd");
    tmux_resize(160, 48);
    tmux_type("fg\r");
    tmux_wait("Homogeneity");
    tmux_keys("9");
    tmux_wait("Iron against B0");
    tmux_quit();
}

static void a_hang_up_ends_it_with_the_tuning_saved(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "job.shim");
    tmux_command("threshold 0.25uT");
    tmux_wait("over 0.25");
    tmux_hang_up();
    assert_near(state_now(job)->rounds[0].tuned->tuning->threshold, 0.25e-6, 1e-12);
}

static void the_terminal_is_restored_after_any_signal(UNUSED_STATE) {
    const int signals[][2] = {{SIGTERM, 0}, {SIGSEGV, 128 + SIGSEGV}, {SIGABRT, 128 + SIGABRT}};
    for (size_t i = 0; i < ES_COUNT(signals); i++) {
        open_on_screen((tmux_setup){.release = true}, "job.shim");
        kill(tmux_pid(), signals[i][0]);
        tmux_expect_exit(signals[i][1]);
    }
}

/* How often the screen's thread has gone to sleep, and the processor time of all threads. */
static const char *activity(void) {
    char text[4096] = "";
    const char *parts[2];
    for (size_t i = 0; i < ES_COUNT(parts); i++) {
        FILE *in = fopen(TEXT("/proc/%d/%s", tmux_pid(), i ? "status" : "stat"), "r");
        assert_non_null(in);
        text[fread(text, 1, sizeof text - 1, in)] = '\0';
        fclose(in);
        parts[i] = TEXT("%s", i ? strstr(text, "voluntary_ctxt_switches") : text);
    }
    return TEXT("%s%s", parts[0], parts[1]);
}

static void an_idle_workbench_never_wakes(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "job.shim");
    tmux_keys("Right");
    const char *last = "";
    for (int tries = 0, still = 0; still < 80; tries++) {
        const char *now = activity();
        still = strcmp(now, last) == 0 ? still + 1 : 0;
        last = now;
        tmux_pause(tries, "two seconds without any activity");
    }
    tmux_quit();
}

static void without_a_terminal_or_a_job_it_says_so_in_the_shell(UNUSED_STATE) {
    assert_contains(RUN_REFUSED("open", scratch_path("job.shim")), "needs a terminal");
    tmux_start((tmux_setup){0}, "open missing.shim");
    tmux_expect_exit(1);
    tmux_start((tmux_setup){.environment = "TERM=no-such-terminal"}, "open job.shim");
    tmux_expect_exit(1);
    assert_contains(bytes_of(scratch_path("errors")).data, "no-such-terminal");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_small_window_gets_a_polite_message_until_it_grows),
        cmocka_unit_test(a_resize_keeps_the_open_prompt_and_its_cursor),
        cmocka_unit_test(the_c_locale_gets_ascii),
        cmocka_unit_test(no_color_is_obeyed_and_signs_still_show),
        cmocka_unit_test(a_vt100_works_and_its_pastes_wait_too),
        cmocka_unit_test(a_pasted_block_runs_only_as_it_is_entered),
        cmocka_unit_test(the_prompt_completes_and_remembers),
        cmocka_unit_test(control_z_gives_the_shell_back_and_fg_repaints),
        cmocka_unit_test(a_hang_up_ends_it_with_the_tuning_saved),
        cmocka_unit_test(the_terminal_is_restored_after_any_signal),
        cmocka_unit_test(an_idle_workbench_never_wakes),
        cmocka_unit_test(without_a_terminal_or_a_job_it_says_so_in_the_shell),
    };
    return cmocka_run_group_tests(tests, make_job, NULL);
}
