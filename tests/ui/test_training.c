/* Replays, branches and lessons. */
#include "ui/jobs_on_screen.h"
#include "ui/lesson.h"

static es_session *recording;

static int record_a_job(UNUSED_STATE) {
    recording = measured_job("recording.shim");
    say(recording, "tune --b0 0.50004T --md 1");
    say(recording, "note too few modes");
    say(recording, "plan");
    say(recording, "tick %s", pocket_at(recording, 0));
    say(recording, "tick %s", pocket_at(recording, 1));
    say(recording, "place --all");
    say(recording, "measure");
    return 0;
}

static void a_replay_shows_what_was_recorded_and_never_writes(UNUSED_STATE) {
    const es_bytes before = bytes_of(scratch_path("recording.shim"));
    const es_job_round *rounds = recording->job->state.rounds;
    tmux_start((tmux_setup){0}, "replay recording.shim");
    tmux_wait("REPLAY 1/8");
    assert_near(tmux_number("measured"), rounds[0].measured_ppm, 0.051);
    tmux_keys(".");
    assert_contains(tmux_wait("M_D 1 "), "B0 0.500040 T");
    tmux_keys("Right");
    tmux_wait_gone("M_D 1  ");
    tmux_keys(".");
    assert_contains(tmux_wait("too few modes"), "M_D 1  ");
    tmux_keys("p");
    tmux_wait("never changes the recording");
    tmux_command("note graffiti");
    tmux_wait_gone("never changes the recording");
    tmux_keys(".");
    assert_near(tmux_number("planned"), rounds[0].planned->plan->figures[ES_FIGURE_PREDICTED_PPM],
                0.051);
    tmux_keys("Space");
    tmux_wait("that was the last step");
    assert_near(tmux_number("measured"), rounds[1].measured_ppm, 0.051);
    tmux_keys(", ,");
    assert_contains(tmux_wait("REPLAY 6/8"), "round 1");
    tmux_keys(",");
    tmux_wait("REPLAY 4/8");
    tmux_quit();
    assert_unchanged(scratch_path("recording.shim"), before);
}

static void a_branch_is_shimmed_and_compared_with_the_recording(UNUSED_STATE) {
    const es_bytes before = bytes_of(scratch_path("recording.shim"));
    const double start = recording->job->state.rounds[1].measured_ppm;
    tmux_start((tmux_setup){160, 48}, "replay recording.shim");
    tmux_wait("Mode strengths");
    tmux_keys(">");
    tmux_wait("round 2");
    tmux_keys("B");
    assert_contains(tmux_wait("practice-1.shim"), "SIMULATED");
    assert_near(tmux_number("measured"), start, 0.1 * start);
    tmux_command("plan --target 5");
    tmux_wait("Plan by auto");
    tmux_keys("P m");
    tmux_wait("round 2");
    tmux_keys("V");
    assert_contains(tmux_wait("The branch beside its recording"), "after 1 placement");
    tmux_keys("R");
    tmux_wait("REPLAY 8/8");
    tmux_quit();
    assert_unchanged(scratch_path("recording.shim"), before);
}

/* The screen without the lesson's own words, which end just above the line of guidance. */
static const char *outside_lesson(const char *screen, const char *badge) {
    const char *box = strstr(screen, badge);
    return TEXT("%.*s", box ? (int)(box - screen) : 0, screen);
}

static void expect_what_it_speaks_of(const es_lesson *lesson, size_t step, const char *badge) {
    char wanted[ES_LESSON_TEXT_SIZE];
    assert_true(es_lesson_value(lesson, step, "shows", wanted));
    for (char *rest = wanted; rest;) {
        const char *words = strsep(&rest, ";");
        words += words[0] == ' ';
        for (int tries = 0; !strstr(outside_lesson(tmux_wait(badge), badge), words); tries++) {
            tmux_pause(tries, words);
        }
    }
    for (int tries = 0; strstr(strstr(tmux_wait(badge), badge), "…"); tries++) {
        tmux_pause(tries, "every figure to be filled in");
    }
    const bool speaks_of_banner = strstr(wanted, "CHECK");
    assert_int_equal(strstr(tmux_screen(), "CHECK THE LAST") != NULL, speaks_of_banner);
}

/* What a key that is pressed again and again changes each time. */
static const char *gauge_of(const char *key) {
    const char *label = strcmp(key, ".") == 0   ? "REPLAY "
                        : strcmp(key, "+") == 0 ? " B0 "
                                                : "  M_D ";
    return TEXT("%s%.9s", label, strstr(tmux_wait(label), label) + strlen(label));
}

static void do_as_it_asks(const es_lesson *lesson, size_t step, const char *badge) {
    char ask[ES_LESSON_TEXT_SIZE];
    assert_true(es_lesson_value(lesson, step, "ask", ask));
    char *rest = strchr(ask, '`') + 1;
    const bool repeated = strstr(ask, "until");
    const char *key = strsep(&rest, "`");
    do {
        const char *before = repeated ? gauge_of(key) : badge;
        tmux_keys(key);
        tmux_wait_gone(before);
    } while (strstr(tmux_screen(), badge));
}

static void each_lesson_matches_its_screen_and_ends_if_it_is_followed(UNUSED_STATE) {
    es_lesson lesson;
    tmux_start((tmux_setup){120, 30, .release = true}, "train");
    for (size_t i = 0; es_lesson_at(i, &lesson); i++) {
        char name[ES_NAME_SIZE], title[ES_NAME_SIZE];
        es_lesson_names(i, name, title);
        tmux_wait(TEXT("▶ %s", title));
        tmux_keys("Enter");
        for (size_t step = 1; step <= lesson.step_count; step++) {
            const char *badge = TEXT("\n %zu/%zu ", step, lesson.step_count);
            tmux_wait(badge);
            tmux_wait_gone("wait a moment");
            expect_what_it_speaks_of(&lesson, step, badge);
            do_as_it_asks(&lesson, step, badge);
        }
        assert_contains(tmux_wait("Lesson finished"), "SIMULATED");
    }
    tmux_quit();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_replay_shows_what_was_recorded_and_never_writes),
        cmocka_unit_test(a_branch_is_shimmed_and_compared_with_the_recording),
        cmocka_unit_test(each_lesson_matches_its_screen_and_ends_if_it_is_followed),
    };
    return cmocka_run_group_tests(tests, record_a_job, NULL);
}
