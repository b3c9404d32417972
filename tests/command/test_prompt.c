/* Commands as the prompt runs them. */
#include "base/text.h"
#include "command/words.h"
#include "job/json.h"
#include "support/program.h"
#include "support/small_job.h"

static json_t *parsed(const char *text) {
    return es_json_keep(test_arena(), json_loads(text, 0, NULL));
}

static const es_plan_request *last_request(const es_session *session) {
    return session->job->log[session->job->log_count - 1]->request;
}

static const char *joined(const char *const words[], size_t count) {
    char text[4000] = "";
    for (size_t i = 0; i < count; i++) {
        es_text_append(text, sizeof text, "[%s]", words[i]);
    }
    return es_arena_printf(test_arena(), "%s", text);
}

static const char *split(const char *line) {
    es_error error;
    es_words words;
    assert_ok(es_split_words(test_arena(), line, &words, &error));
    return joined(words.words, words.count);
}

static void lines_split_as_in_the_shell(UNUSED_STATE) {
    assert_string_equal(split(" a\t'b c' \"d\\\"e\" f\\ g '' h#i # j"),
                        "[a][b c][d\"e][f g][][h#i]");
    assert_string_equal(split("a\u00a0\u201cb c\u201d"), "[a][b c]");
    setenv("HOME", "/home/a b", 1);
    assert_string_equal(split("~/x '~/y' $HOME"), "[/home/a b/x][~/y][$HOME]");
    assert_contains(refusal(NULL, "inspect 'open"), "never closed");
    assert_string_equal(say(NULL, "  # nothing"), "");
}

static void a_note_is_the_rest_of_its_line(UNUSED_STATE) {
    es_session *session = small_job("notes.shim", false);
    say(session, "note it's  pocket #3 --json ");
    say(session, "note \"all in \\\"quotes\\\"\"");
    say(session, "note \"some\" in quotes");
    say(NULL, "note %s from the shell", session->job->path);
    const es_step *const *log = open_job(session->job->path, ES_JOB_READ)->job->log;
    assert_string_equal(log[0]->text, "it's  pocket #3 --json");
    assert_string_equal(log[1]->text, "all in \"quotes\"");
    assert_string_equal(log[2]->text, "\"some\" in quotes");
    assert_string_equal(log[3]->text, "from the shell");
    assert_contains(refusal(session, "note ''"), "empty");
}

static const char *completed(es_session *session, const char *line) {
    es_error error;
    es_completions found;
    assert_ok(es_complete(test_arena(), &(es_console){.session = session}, line, &found, &error));
    return es_arena_printf(test_arena(), "%zu%s%s", found.start, joined(found.words, found.count),
                           found.files ? " files" : "");
}

static void completion_reads_the_table(UNUSED_STATE) {
    es_session *session = small_job("complete.shim", false);
    assert_string_equal(completed(session, "pla"), "0[plan][place]");
    assert_string_equal(completed(session, "plan --me"), "5[--method]");
    assert_string_equal(completed(session, "plan --md 3 --method t"), "21[tsvd][thickness-map]");
    assert_string_equal(completed(session, "tick U-A1 u-b"), "10[U-B5][U-B4][U-B3][U-B2][U-B1]");
    assert_string_equal(completed(session, "measure "), "8 files");
    assert_string_equal(completed(NULL, "tick "), "5 files");
    assert_string_equal(completed(NULL, "new a --magnet open"), "15[open-0.5t] files");
    assert_string_equal(RUN_TEXT("--complete", "replay cl"), "clean\n:files\n");
    const char *line = es_arena_printf(test_arena(), "skip %s L-E5", session->job->path);
    assert_string_equal(RUN_TEXT("--complete", line), "L-E5\n");
}

static void options_choose_the_method(UNUSED_STATE) {
    es_session *session = small_job("methods.shim", true);
    say(session, "measure");
    say(session, "plan --md 4 --b0 500.1 mT --target 50 ppm");
    assert_int_equal(last_request(session)->method, ES_METHOD_TSVD);
    assert_near(last_request(session)->tuning.b0, 0.5001, 1e-15);
    assert_near(es_session_target(session), session->job->magnet.target_ppm, 0);
    say(session, "plan --order=2");
    assert_int_equal(last_request(session)->method, ES_METHOD_HARMONIC);
    assert_contains(say(session, "plan --method lp --md 4"), "lp does without it");
}

static void a_tuning_lasts_for_its_round(UNUSED_STATE) {
    es_session *session = small_job("tuning.shim", true);
    say(session, "measure");
    say(session, "tune --b0 0.5002T");
    assert_true(session->tuning.md > 0);
    say(session, "tune --md 9 --off 2-4,7 --on 3 --bounded");
    assert_contains(say(session, "tune"), "B0 0.500200 T");
    assert_contains(say(session, "tune"), "bounded, without 2,4,7");
    assert_int_equal(session->job->log_count, 3);
    say(session, "plan --tuned");
    assert_int_equal(last_request(session)->method, ES_METHOD_BOUNDED);
    assert_true(last_request(session)->tuning.b0 == 0.5002 &&
                es_mode_is_off(&last_request(session)->tuning, 7));
    say(session, "plan --method lp");
    assert_near(last_request(session)->tuning.b0, 0, 0);
    say(session, "place");
    say(session, "measure");
    say(session, "plan --method tsvd");
    assert_true(last_request(session)->tuning.b0 == 0 && last_request(session)->tuning.md == 0);
}

static void a_forgotten_place_is_caught(UNUSED_STATE) {
    es_error error;
    es_session *session = small_job("forgot.shim", false);
    const char *first = small_map("first.csv", 300);
    say(session, "measure %s", first);
    plan_by_hand(session, 0);
    const es_points points = es_present(&session->job->state.problem)->map.points;
    double field[48];
    char text[4000] = "x_mm,y_mm,z_mm,b_T\n";
    const double *before = es_present(&session->job->state.problem)->map.field;
    assert_ok(es_session_predict_field(session, field, &error));
    for (size_t i = 0; i < points.count; i++) {
        const es_vec3 at = es_vec3_scale(points.at[i], 1e3);
        es_text_append(text, sizeof text, "%f,%f,%f,%.12f\n", at.x, at.y, at.z,
                       before[i] + 0.92 * (field[i] - before[i]));
    }
    const char *after = scratch_file("after.csv", text);
    assert_contains(refusal(session, "measure %s", after), "`place` first");
    const char *again = say(session, "measure %s", first);
    assert_contains(again, "never placed");
    assert_contains(again, "very map of round 1");
    assert_null(session->job->state.rounds[0].planned);
    say(session, "undo");
    say(session, "place");
    const json_t *result = parsed(say(session, "measure %s --json", after));
    assert_near(number_at(result, "review.gain"), 0.92, 0.02);
    assert_string_equal(text_at(result, "review.mistake"), "none");
}

static es_next next_of(es_session *session) {
    char sentence[ES_SENTENCE_SIZE];
    return es_session_next(session, sentence);
}

static void a_planted_mistake_is_named_and_corrected(UNUSED_STATE) {
    es_session *session = small_job("mistake.shim", true);
    assert_int_equal(next_of(session), ES_NEXT_MEASURE);
    assert_contains(say(session, "measure"), "(simulated)");
    assert_int_equal(next_of(session), ES_NEXT_PLAN);
    plan_by_hand(session, 0);
    assert_int_equal(next_of(session), ES_NEXT_PLACE);
    assert_contains(refusal(session, "correct"), "no mistake");
    say(session, "mistake swapped-trays");
    say(session, "place");
    assert_contains(say(session, "measure"), "MISTAKE (swapped-trays)");
    assert_int_equal(next_of(session), ES_NEXT_CORRECT);
    say(session, "correct");
    assert_int_equal(next_of(session), ES_NEXT_MEASURE);
    assert_contains(say(session, "measure"), "No sign of a mistake");
    assert_contains(refusal(session, "measure %s", small_map("m.csv", 10)), "simulated");
    assert_contains(refusal(small_job("real.shim", false), "mistake swapped-trays"), "real magnet");
}

static void compare_records_nothing(UNUSED_STATE) {
    es_session *session = small_job("compare.shim", true);
    say(session, "measure");
    const es_bytes before = bytes_of(session->job->path);
    const json_t *result = parsed(say(session, "compare --target 60 --json"));
    assert_unchanged(session->job->path, before);
    assert_int_equal(json_array_size(member_at(result, "methods")) +
                         json_object_size(member_at(result, "left_out")),
                     ES_METHOD_COUNT);
    const json_t *plan = parsed(say(session, "plan --method lp --target 60 --json"));
    assert_string_equal(text_at(result, "methods.3.method"), "lp");
    assert_near(number_at(result, "methods.3.predicted_ppm"), number_at(plan, "predicted_ppm"), 0);
    assert_near(number_at(result, "methods.3.pieces"), number_at(plan, "pieces"), 0);
}

static bool cancel(void *context, const char *stage, double fraction) {
    (void)context, (void)stage, (void)fraction;
    return false;
}

static void a_cancelled_plan_records_nothing(UNUSED_STATE) {
    es_error error;
    es_session *session = small_job("cancel.shim", true);
    say(session, "measure");
    const es_console console = {session, stdout, stdout, &(es_progress){cancel, NULL}};
    assert_int_equal(es_run_line(&console, "plan", &error), ES_EXIT_FAILED);
    assert_int_equal(es_run_line(&console, "compare", &error), ES_EXIT_FAILED);
    assert_string_equal(error.message, "cancelled");
    assert_int_equal(session->job->log_count, 1);
}

static void a_branch_starts_from_the_recorded_round(UNUSED_STATE) {
    es_session *recording = small_job("recording.shim", true);
    say(recording, "block U-C3");
    say(recording, "measure");
    plan_by_hand(recording, 1);
    say(recording, "place");
    say(recording, "measure");
    const es_bytes before = bytes_of(recording->job->path);
    const char *path = scratch_path("branch.shim");
    assert_contains(refusal(recording, "branch %s --round 3", path), "no round 3");
    say(NULL, "branch %s %s --round 2", recording->job->path, path);
    es_session *branch = open_job(path, ES_JOB_WRITE);
    const double start = recording->job->state.rounds[1].measured_ppm;
    assert_near(branch->job->state.rounds[0].measured_ppm, start, 2);
    assert_true(es_load_equal(&branch->job->state.held, &recording->job->state.held));
    assert_true(branch->job->magnet.sites[es_site_by_label(&branch->job->magnet, "U-C3")].blocked);
    say(branch, "plan --method lp");
    say(branch, "place");
    say(branch, "measure");
    const json_t *result = parsed(say(branch, "versus --json"));
    assert_near(number_at(result, "recording.ppm"), start, 0);
    assert_between(number_at(result, "branch.ppm"), 0, start / 2);
    assert_near(number_at(result, "branch.placements"), 1, 0);
    assert_near(number_at(result, "rounds.1.round"), 3, 0);
    assert_unchanged(recording->job->path, before);
}

static void a_branch_keeps_the_mistake_that_its_round_shows(UNUSED_STATE) {
    es_session *session = small_job("mistaken.shim", true);
    const char *const lines[] = {"measure", "plan",   "mistake swapped-trays", "place", "measure",
                                 "correct", "measure"};
    for (size_t i = 0; i < ES_COUNT(lines); i++) {
        say(session, "%s", lines[i]);
    }
    say(session, "branch %s --round 2", scratch_path("with.shim"));
    es_session *branch = open_job(scratch_path("with.shim"), ES_JOB_WRITE);
    assert_int_equal(next_of(branch), ES_NEXT_CORRECT);
    say(branch, "correct");
    say(branch, "measure");
    assert_int_not_equal(next_of(branch), ES_NEXT_CORRECT);
    say(session, "branch %s --round 3", scratch_path("without.shim"));
    assert_int_equal(
        open_job(scratch_path("without.shim"), ES_JOB_READ)->job->state.problem.round_count, 1);
}

static void a_mistake_outranks_a_target_that_is_met_and_so_does_an_undo(UNUSED_STATE) {
    /* A target so loose that it is met whether or not the pieces went in. */
    const char *text = bytes_of(small_magnet()).data, *target = strstr(text, "target = ");
    const char *loose = es_arena_printf(test_arena(), "%.*starget = 5000 ppm%s",
                                        (int)(target - text), text, strchr(target, '\n'));
    say(NULL, "new %s --magnet %s", scratch_path("outrank.shim"), scratch_file("loose.ini", loose));
    es_session *session = open_job(scratch_path("outrank.shim"), ES_JOB_WRITE);
    const char *flat = small_map("flat.csv", 1);
    const es_acceptance *acceptance = NULL;
    es_error error;
    say(session, "measure %s", flat);
    assert_int_equal(next_of(session), ES_NEXT_DONE);
    plan_by_hand(session, 0);
    say(session, "place");
    say(session, "undo");
    assert_int_equal(next_of(session), ES_NEXT_CHECK_TRAYS);
    say(session, "redo");
    say(session, "measure %s", small_map("flat-again.csv", 2));
    assert_ok(es_session_acceptance(session, &acceptance, &error));
    assert_true(es_is_met(acceptance));
    assert_int_equal(next_of(session), ES_NEXT_CORRECT);
}

static void a_map_that_cannot_tell_asks_for_a_better_one(UNUSED_STATE) {
    es_session *session = small_job("thin.shim", false);
    say(session, "measure %s",
        scratch_file("thin.csv", "x_mm,y_mm,z_mm,b_T\n60,0,0,0.5\n-60,0,0,0.500001\n0,60,0,0.5\n"
                                 "0,-60,0,0.500002\n0,0,60,0.500001\n0,0,-60,0.5\n"));
    const es_estimate *estimate = NULL;
    char sentence[ES_SENTENCE_SIZE];
    es_error error;
    assert_ok(es_session_estimate(session, NULL, &estimate, &error));
    assert_int_equal(es_session_next(session, sentence), ES_NEXT_BETTER_MAP);
    assert_true(estimate->advice[0] && strstr(sentence, estimate->advice));
}

static void a_choice_is_bounded_and_its_plan_is_the_one_that_was_kept(UNUSED_STATE) {
    es_session *session = small_job("choice.shim", true);
    const es_plan *kept = NULL, *again = NULL;
    es_error error;
    say(session, "measure");
    say(session, "tune --choose");
    assert_true(session->tuning.bounded);
    const es_plan_request request = {.method = ES_METHOD_BOUNDED, .tuning = session->tuning};
    assert_ok(es_session_plan(session, &request, NULL, &kept, &error));
    const es_load shown = es_load_copy(test_arena(), &kept->load);
    say(session, "plan --tuned");
    assert_int_equal(session->job->state.plan->method, ES_METHOD_BOUNDED);
    assert_true(es_load_equal(&session->job->state.plan->load, &shown));
    es_plan_request other = request;
    other.tuning.md = 1;
    assert_ok(es_session_plan(session, &other, NULL, &again, &error));
    assert_false(es_load_equal(&again->load, &shown));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_split_as_in_the_shell),
        cmocka_unit_test(a_note_is_the_rest_of_its_line),
        cmocka_unit_test(completion_reads_the_table),
        cmocka_unit_test(options_choose_the_method),
        cmocka_unit_test(a_tuning_lasts_for_its_round),
        cmocka_unit_test(a_forgotten_place_is_caught),
        cmocka_unit_test(a_branch_keeps_the_mistake_that_its_round_shows),
        cmocka_unit_test(a_mistake_outranks_a_target_that_is_met_and_so_does_an_undo),
        cmocka_unit_test(a_map_that_cannot_tell_asks_for_a_better_one),
        cmocka_unit_test(a_choice_is_bounded_and_its_plan_is_the_one_that_was_kept),
        cmocka_unit_test(a_planted_mistake_is_named_and_corrected),
        cmocka_unit_test(compare_records_nothing),
        cmocka_unit_test(a_cancelled_plan_records_nothing),
        cmocka_unit_test(a_branch_starts_from_the_recorded_round),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
