/* Scripts: running them, writing a job out as one, and the recordings that are made from them. */
#include <sys/stat.h>
#include <unistd.h>

#include "command/call.h"
#include "support/program.h"
#include "support/small_job.h"

static void assert_same_course(const es_job *a, const es_job *b) {
    assert_int_equal(a->state.step_count, b->state.step_count);
    for (size_t i = 0; i < a->state.step_count; i++) {
        const es_step *x = a->state.steps[i], *y = b->state.steps[i];
        assert_int_equal(x->kind, y->kind);
        if (x->measurement) {
            const es_map *map = &x->measurement->map;
            assert_int_equal(map->points.count, y->measurement->map.points.count);
            assert_memory_equal(map->field, y->measurement->map.field,
                                map->points.count * sizeof(double));
        } else {
            char first[ES_SENTENCE_SIZE], second[ES_SENTENCE_SIZE];
            es_step_describe(&a->magnet, x, first, sizeof first);
            es_step_describe(&b->magnet, y, second, sizeof second);
            assert_string_equal(first, second);
        }
    }
    assert_true(es_load_equal(&a->state.held, &b->state.held));
}

static void assert_reruns(es_session *session, const char *name) {
    const char *folder = scratch_path(name);
    assert_int_equal(mkdir(folder, 0700), 0);
    say(session, "script --out '%s/my job.script'", folder);
    unlink(scratch_path("small.ini"));
    unlink(scratch_path("small.sites.csv"));
    unlink(scratch_path("first.csv"));
    RUN_TEXT("run", es_arena_printf(test_arena(), "%s/my job.script", folder),
             es_arena_printf(test_arena(), "%s/again.shim", folder));
    assert_same_course(
        session->job,
        open_job(es_arena_printf(test_arena(), "%s/again.shim", folder), ES_JOB_READ)->job);
}

static void a_real_job_is_made_again_from_its_script(UNUSED_STATE) {
    const char *path = scratch_path("real.shim");
    say(NULL, "new %s --magnet %s --load %s", path, small_magnet(),
        scratch_file("load.csv", "pocket,piece,direction,count\nL-B2,0.5,+z,2\n"));
    es_session *session = open_job(path, ES_JOB_WRITE);
    assert_int_equal(es_load_amount(&session->job->magnet, &session->job->state.held, NULL).pieces,
                     2);
    say(session, "measure %s --length-unit mm", small_map("first.csv", 300));
    say(session, "note -- --\"odd\" \\\\ it\\'s \\# 1");
    say(session, "block U-E5 L-A1");
    say(session, "tune --md 12 --first 2 --threshold 0.01uT --off 5");
    say(session, "plan --tuned --max-pieces 30 --seed 4");
    say(session, "note taken back");
    say(session, "undo");
    say(session, "tick %s %s", pocket_at(session, 0), pocket_at(session, 1));
    say(session, "skip %s", pocket_at(session, 2));
    say(session, "edit U-C3 2x0.5 0.1");
    say(session, "edit L-B2 empty");
    say(session, "place --ticked");
    say(session, "measure %s", small_map("second.csv", 200));
    say(session, "plan --method lp --b0-window 1mT --coarse");
    say(session, "measure %s --unplaced", small_map("third.csv", 30));
    assert_contains(refusal(session, "script"), "--out");
    assert_contains(refusal(session, "script --out %s", path), "is a job");
    assert_contains(refusal(session, "script --out %s", scratch_path("second.csv")), "is an input");
    assert_reruns(session, "real");
}

static void a_simulated_job_is_made_again_from_its_script(UNUSED_STATE) {
    es_session *session = small_job("simulated.shim", true);
    say(session, "measure");
    say(session, "undo");
    say(session, "measure");
    say(session, "plan --order 2");
    say(session, "place");
    /* These two are the names of release 1.0. */
    say(session, "slip turned-tray");
    say(session, "measure");
    say(session, "mend");
    say(session, "measure");
    assert_reruns(session, "simulated");
}

static void a_script_is_checked_before_it_runs(UNUSED_STATE) {
    const char *job = scratch_path("unmade.shim");
    small_magnet();
    const char *typo = scratch_file("typo.script", "new --magnet small.ini\n\nplan --mdd 3\n");
    assert_contains(RUN_REFUSED("run", typo, job), "typo.script:3: plan: there is no option --mdd");
    assert_int_not_equal(access(job, F_OK), 0);
    assert_contains(refusal(NULL, "run %s", scratch_file("a.script", "open x\n")),
                    "needs a screen");
    assert_contains(refusal(NULL, "run %s", scratch_file("b.script", "status\n")), "with `new`");
    assert_contains(refusal(NULL, "run %s", scratch_file("c.script", "run c.script\n")), "deep");
}

static void a_failure_stops_a_script(UNUSED_STATE) {
    es_session *session = small_job("stopped.shim", false);
    const char *script =
        scratch_file("stop.script", "\xEF\xBB\xBFnote one\r\nplace\r\nnote two\r\n");
    assert_contains(refusal(session, "run %s", script), "stop.script:2: there is no plan");
    assert_int_equal(session->job->log_count, 1);
    assert_string_equal(session->job->log[0]->text, "one");
}

static void a_script_gives_one_json_object(UNUSED_STATE) {
    small_magnet();
    small_map("first.csv", 300);
    scratch_file("start.script", "new --magnet small.ini\n");
    const json_t *result = RUN_JSON(
        "run", scratch_file("json.script",
                            "run start.script\nmeasure first.csv\nhelp plan\nplan --help\n"));
    assert_string_equal(text_at(result, "results.0.results.0.command"), "new");
    assert_near(number_at(result, "results.1.points"), 48, 0);
}

static json_t *course_of(const char *recording) {
    const outcome result =
        run_program((conditions){.release = true}, WORDS("status", recording, "--json"));
    assert_int_equal(result.status, 0);
    json_t *status = es_json_keep(test_arena(), json_loads(result.out, 0, NULL));
    assert_true(json_is_true(member_at(status, "simulated")));
    const json_t *rounds = member_at(status, "rounds");
    const json_t *last = json_array_get(rounds, json_array_size(rounds) - 1);
    assert_between(number_at(last, "measured_ppm"), 0, 2 * number_at(status, "target_ppm"));
    assert_true(json_array_size(member_at(status, "notes")) >= 3);
    return status;
}

static es_session *recording_named(const char *name) {
    es_error error;
    const char *path = NULL;
    assert_ok(es_job_locate(test_arena(), name, NULL, &path, &error));
    return open_job(path, ES_JOB_READ);
}

static double first_figure(const char *recording, es_figure figure) {
    return recording_named(recording)->job->state.rounds[0].planned->plan->figures[figure];
}

/* The figures must bear out what their notes say. */
static void the_recordings_show_what_they_are_named_for(UNUSED_STATE) {
    const double clean = number_at(course_of("clean"), "rounds.1.measured_ppm");
    assert_true(number_at(course_of("b0-too-low"), "rounds.1.measured_ppm") > 1.5 * clean);
    assert_true(first_figure("b0-too-low", ES_FIGURE_NEGATIVE_VOLUME) >
                2 * first_figure("clean", ES_FIGURE_NEGATIVE_VOLUME));
    assert_true(number_at(course_of("md-too-high"), "rounds.1.measured_ppm") > 1.5 * clean);
    assert_true(number_at(course_of("mirrored-tray"), "rounds.1.measured_ppm") > 1.5 * clean);

    assert_true(number_at(course_of("md-too-high"), "iron_volume_m3") >
                1.3 * number_at(course_of("clean"), "iron_volume_m3"));

    es_error error;
    es_session *mirrored = recording_named("mirrored-tray");
    const es_review *review = NULL;
    assert_ok(es_session_seek(mirrored, mirrored->job->state.rounds[1].measured->number, &error) &&
              es_session_review(mirrored, &review, &error));
    assert_int_equal(review->mistake, ES_MISTAKE_MIRRORED_TRAY);

    const char *branch = scratch_path("branch.shim");
    assert_contains(RUN_REFUSED("plan", "clean"), "is a recording");
    RUN_TEXT("branch", "clean", branch);
    assert_string_equal(open_job(branch, ES_JOB_READ)->job->origin.branch_of, "clean");
}

static void a_script_takes_the_workbenchs_words_for_tuning(UNUSED_STATE) {
    const char *path = scratch_path("words.shim");
    const char *start =
        es_arena_printf(test_arena(), "new --magnet %s --simulate\nmeasure\n", small_magnet());
    const char *lines = "choose\nb0 0.5002T\nmd 1 # few\nthreshold 1uT\nthreshold 0\nbounded "
                        "on\nbounded\nbounded\n";
    RUN_TEXT("run",
             scratch_file("words.script", es_arena_printf(test_arena(), "%s%s", start, lines)),
             path);
    const es_tuning *tuning = &open_job(path, ES_JOB_READ)->tuning;
    assert_near(tuning->b0, 0.5002, 1e-12);
    assert_true(tuning->md == 1 && tuning->threshold == 0 && tuning->bounded);
    RUN_TEXT("run", scratch_file("toggle.script", "bounded\n"), path);
    assert_false(open_job(path, ES_JOB_READ)->tuning.bounded);
    RUN_TEXT("run", scratch_file("step.script", "md +1\nb0 -100uT\n"), path);
    tuning = &open_job(path, ES_JOB_READ)->tuning;
    assert_true(tuning->md > 1 && tuning->md <= 3 && !tuning->bounded);
    assert_near(tuning->b0, 0.5001, 1e-12);
    assert_contains(RUN_REFUSED("run", scratch_file("far.script", "b0 0.7T\n"), path), "unit");
    assert_contains(RUN_REFUSED("run", scratch_file("far.script", "b0 +0.2T\n"), path), "unit");
}

static void a_script_of_the_first_release_means_what_it_meant(UNUSED_STATE) {
    const char *const releases[] = {"1.0.0", "1.1.0"};
    for (size_t i = 0; i < ES_COUNT(releases); i++) {
        const char *path = scratch_path(releases[i]);
        const char *text = es_arena_printf(test_arena(),
                                           "# old.shim, started 2026-03-01 with eigenshim %s\nnew "
                                           "--magnet %s --simulate\nnote --json\n",
                                           releases[i], small_magnet());
        RUN_TEXT("run", scratch_file("release.script", text), path);
        const es_job *job = open_job(path, ES_JOB_READ)->job;
        assert_int_equal(job->origin.realism, i == 0 ? ES_SIMULATED_IDEAL : ES_SIMULATED_IMPERFECT);
        assert_string_equal(job->log[0]->text, "--json");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_real_job_is_made_again_from_its_script),
        cmocka_unit_test(a_simulated_job_is_made_again_from_its_script),
        cmocka_unit_test(a_script_is_checked_before_it_runs),
        cmocka_unit_test(a_script_takes_the_workbenchs_words_for_tuning),
        cmocka_unit_test(a_script_of_the_first_release_means_what_it_meant),
        cmocka_unit_test(a_failure_stops_a_script),
        cmocka_unit_test(a_script_gives_one_json_object),
        cmocka_unit_test(the_recordings_show_what_they_are_named_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
