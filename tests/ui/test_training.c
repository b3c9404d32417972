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

static void the_first_lesson_is_finished_by_doing_as_it_says(UNUSED_STATE) {
    const char *const steps[] = {"m",     "]", "+", "p", "3", "Space Space Space",
                                 "Enter", "m", "p", "P", "m", "Enter"};
    tmux_start((tmux_setup){.release = true}, "train");
    tmux_wait("▶ Your first shim");
    tmux_keys("Enter");
    for (size_t i = 0; i < ES_COUNT(steps); i++) {
        const char *badge = TEXT(" %zu/%zu ", i + 1, ES_COUNT(steps));
        const char *screen = TEXT("%s", tmux_wait(badge));
        tmux_keys(steps[i]);
        while (strstr(screen, "Next: hold") &&
               strstr(screen = TEXT("%s", tmux_wait_change(screen)), badge)) {
            tmux_keys(steps[i]);
        }
    }
    assert_contains(tmux_wait("Lesson finished"), "▶ How an operator tunes");
    assert_true(tmux_number("measured") < 15);
    tmux_quit();
}

static void every_other_lesson_can_be_finished_with_enter_alone(UNUSED_STATE) {
    char name[ES_NAME_SIZE], title[ES_NAME_SIZE];
    for (size_t i = 1; es_lesson_names(i, name, title); i++) {
        tmux_start((tmux_setup){.release = true}, TEXT("train %s", name));
        tmux_wait("REPLAY");
        for (int tries = 0; !strstr(tmux_screen(), "Next: choose a lesson"); tries++) {
            tmux_command("lesson next");
            tmux_pause(tries, title);
        }
        assert_contains(tmux_screen(), "SIMULATED");
        tmux_quit();
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_replay_shows_what_was_recorded_and_never_writes),
        cmocka_unit_test(a_branch_is_shimmed_and_compared_with_the_recording),
        cmocka_unit_test(the_first_lesson_is_finished_by_doing_as_it_says),
        cmocka_unit_test(every_other_lesson_can_be_finished_with_enter_alone),
    };
    return cmocka_run_group_tests(tests, record_a_job, NULL);
}
