/* What each view shows, at the smallest size and at a large one. */
#include "ui/jobs_on_screen.h"

static es_session *job;

static int make_job(UNUSED_STATE) {
    job = planned_job("views.shim");
    say(job, "place");
    say(job, "note the lower tray \033[31msticks");
    say(job, "measure");
    say(job, "plan --target 1");
    return 0;
}

static const struct {
    const char *key, *parts[4];
} views[] = {
    {"2", {"Plan by auto", "Predicts", "(9 in 10)", "Lower tray"}},
    {"3", {"Put in", "Take out", "0 of ", "seen from above"}},
    {"4", {"eigenmodes", "Field of mode 1", "at mean field", "Lower tray"}},
    {"5", {"at mean field", "round 1", "● round 2", "µT"}},
    {"6", {"Measured field, round 2", "Residual field", "Longitude", "180"}},
    {"7", {"Spherical harmonics", "Round 1", "ZX", "Smaller spheres"}},
    {"8", {"Homogeneity by round", "● measured", "M_D ", "target"}},
    {"9", {"Iron against B0", "negative", "cm³", "µT"}},
    {"0", {"History, latest first", "the lower tray ?[31msticks", "plan by auto", "UTC"}},
    {"i", {"Acceptance", "DSV peak to peak", "9 in 10", "What the maps have told"}},
    {"?", {"Help", "Tuning", "md +1", "b0 up"}},
    {"1", {"Mode strengths", "B_PP^RE against M_D", "Upper tray", "Holds"}},
};

static void visit_every_view(int columns, int rows) {
    open_on_screen((tmux_setup){columns, rows}, "views.shim");
    for (size_t i = 0; i < ES_COUNT(views); i++) {
        tmux_keys(views[i].key);
        const char *screen = tmux_wait(views[i].parts[0]);
        for (size_t part = 1; part < ES_COUNT(views[i].parts); part++) {
            assert_contains(screen, views[i].parts[part]);
        }
        assert_contains(screen, "Next: ");
        assert_contains(screen, "q quit");
    }
}

static void every_view_works_at_80x24(UNUSED_STATE) {
    visit_every_view(80, 24);
    tmux_quit();
}

static void every_view_works_at_200x60_and_the_screen_is_filled(UNUSED_STATE) {
    visit_every_view(200, 60);
    const char *line = tmux_screen();
    for (int row = 0; row < 58; row++, line = strchr(line, '\n') + 1) {
        size_t width = 0;
        for (const char *at = line; *at != '\n'; at++) {
            width += (*at & 0xC0) != 0x80;
        }
        assert_true(row < 3 || width == 200);
    }
    tmux_quit();
}

static void the_cursor_shows_a_pocket_and_a_full_screen_tray_shows_numbers(UNUSED_STATE) {
    const es_magnet *magnet = &job->job->magnet;
    size_t site = 0;
    char held[100] = "";
    for (; !held[0]; site++) {
        es_load_describe(magnet, &job->job->state.held, NULL, site, held, sizeof held);
    }
    open_on_screen((tmux_setup){0}, "views.shim");
    tmux_command(TEXT("cursor %s", magnet->sites[site - 1].label));
    tmux_wait(TEXT("Holds  %s", held));
    tmux_command("cursor u-d2");
    tmux_keys("j l");
    tmux_wait("Pocket U-E3");
    tmux_keys("l");
    tmux_wait("Pocket L-A3");
    tmux_keys("y z");
    assert_null(strstr(tmux_wait("plus is add"), "Mode strengths"));
    assert_contains(tmux_screen(), "A       B       C");
    tmux_keys("v");
    assert_contains(tmux_wait("on the bench, gap side up (mirrored)"), "E       D       C");
    tmux_keys("Escape");
    tmux_wait("Mode strengths");
    tmux_quit();
}

static void a_mode_is_switched_off_and_on(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "views.shim");
    tmux_keys("4 Down Space");
    assert_contains(tmux_wait("Field of mode 2"), "(1 off)");
    tmux_keys("A");
    tmux_wait_gone("(1 off)");
    tmux_quit();
}

static void another_job_is_laid_over_this_one(UNUSED_STATE) {
    measured_job("other.shim");
    open_on_screen((tmux_setup){120, 36}, "views.shim");
    tmux_command("overlay other.shim");
    tmux_wait("round 1 of simulated other.shim");
    tmux_command("overlay 7");
    tmux_wait("no round 7");
    tmux_quit();
}

static void what_is_on_screen_can_be_saved(UNUSED_STATE) {
    const char *const saves[][2] = {{"1", "1.svg"}, {"f f", "tray.png"}, {"2", "2.csv"},
                                    {"3", "3.csv"}, {"4", "4.png"},      {"5", "5.svg"},
                                    {"6", "6.png"}, {"7", "7.csv"},      {"8", "8.svg"},
                                    {"9", "9.svg"}, {"0", "0.csv"}};
    /* cairo keeps a reference to whatever it has written as SVG. */
    scratch_file("cairo.supp", TEXT("%sleak:libcairo\nleak:libpixman\n",
                                    bytes_of("tests/support/leaks.supp").data));
    open_on_screen((tmux_setup){.environment = "LSAN_OPTIONS=suppressions=cairo.supp"},
                   "views.shim");
    for (size_t i = 0; i < ES_COUNT(saves); i++) {
        tmux_keys(TEXT("%s S", saves[i][0]));
        tmux_wait("Save as");
        tmux_wait_gone("Working");
        tmux_type(TEXT("%s\r", saves[i][1]));
        tmux_wait(TEXT("Wrote %s", saves[i][1]));
        assert_true(bytes_of(scratch_path(saves[i][1])).size > 40);
        tmux_keys("Escape");
        tmux_wait_gone("Wrote");
    }
    assert_contains(bytes_of(scratch_path("7.csv")).data, "A20");
    tmux_quit();
}

static void long_output_scrolls_in_a_pane(UNUSED_STATE) {
    open_on_screen((tmux_setup){0}, "views.shim");
    tmux_command("table modes");
    tmux_wait("Eigenmodes");
    tmux_keys("J J J J");
    assert_null(strstr(tmux_wait("is what remains"), "Eigenmodes"));
    tmux_command("coil --order 1 --degree 0 --z 250mm --radius 400mm --dsv 200mm --turns 6");
    tmux_wait("+y");
    tmux_keys("J J J J");
    tmux_wait("fficiency");
    tmux_keys("Escape");
    tmux_wait("Mode strengths");
    tmux_quit();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_view_works_at_80x24),
        cmocka_unit_test(every_view_works_at_200x60_and_the_screen_is_filled),
        cmocka_unit_test(the_cursor_shows_a_pocket_and_a_full_screen_tray_shows_numbers),
        cmocka_unit_test(a_mode_is_switched_off_and_on),
        cmocka_unit_test(another_job_is_laid_over_this_one),
        cmocka_unit_test(what_is_on_screen_can_be_saved),
        cmocka_unit_test(long_output_scrolls_in_a_pane),
    };
    return cmocka_run_group_tests(tests, make_job, NULL);
}
