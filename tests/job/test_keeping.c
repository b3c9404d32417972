/* A job is never lost: full disks, second programs, and files that are not what they seem. */
#include <glob.h>
#include <sqlite3.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/random.h"
#include "support/program.h"
#include "support/small_job.h"

static const char *worked_job(const char *name) {
    es_session *session = small_job(name, false);
    say(session, "measure %s", small_map("first.csv", 300));
    plan_by_hand(session, 0);
    say(session, "note before the trouble");
    return session->job->path;
}

static void run_sql(const char *path, const char *statements) {
    sqlite3 *db = NULL;
    assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
    assert_int_equal(sqlite3_exec(db, statements, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(db);
}

static size_t files_starting(const char *path) {
    glob_t found;
    glob(es_arena_printf(test_arena(), "%s*", path), 0, NULL, &found);
    const size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static void assert_refused_untouched(const char *path, const char *reason) {
    const es_bytes before = bytes_of(path);
    const size_t files = files_starting(path);
    assert_contains(refusal(NULL, "undo %s", path), reason);
    assert_contains(refusal(NULL, "check %s", path), reason);
    assert_contains(refusal(NULL, "new %s --magnet %s", path, small_magnet()), "already exists");
    assert_unchanged(path, before);
    assert_int_equal(files_starting(path), files);
}

static void a_job_at_rest_is_one_file(UNUSED_STATE) {
    assert_int_equal(files_starting(worked_job("alone.shim")), 1);
}

static void a_newer_format_is_left_alone(UNUSED_STATE) {
    const char *path = worked_job("newer.shim");
    run_sql(path, "PRAGMA user_version = 3");
    assert_refused_untouched(path, "newer eigenshim");
}

static void other_files_are_left_alone(UNUSED_STATE) {
    const char *theirs = scratch_path("theirs.db");
    run_sql(theirs,
            "PRAGMA journal_mode = WAL; CREATE TABLE step (a); INSERT INTO step VALUES (1)");
    assert_refused_untouched(theirs, "another program's database");
    assert_refused_untouched(small_map("map.csv", 100), "not an eigenshim job");
    assert_refused_untouched(scratch_file("empty", ""), "not an eigenshim job");
    assert_contains(refusal(NULL, "status %s", scratch_path("")), "folder");
    assert_contains(refusal(NULL, "undo %s", scratch_path("absent")), "No such file");
    assert_int_equal(files_starting(scratch_path("absent")), 0);
}

static void tampering_is_found(UNUSED_STATE) {
    static const char *const changes[] = {
        "UPDATE step SET details = replace(details, 'before', 'after') WHERE number = 3",
        "DELETE FROM step WHERE number = 3",
        "DELETE FROM step WHERE number = 1",
        "DELETE FROM attachment WHERE name = 'load'",
        "UPDATE attachment SET bytes = zeroblob(length(bytes)) WHERE name = 'map'",
        "UPDATE head SET count = 3",
        "DELETE FROM head",
        "DROP TABLE attachment",
    };
    const es_bytes sound = bytes_of(worked_job("sound.shim"));
    for (size_t i = 0; i < ES_COUNT(changes); i++) {
        const char *path = scratch_bytes("tampered.shim", sound.data, sound.size);
        run_sql(path, changes[i]);
        assert_refused_untouched(path, "damaged");
    }
    assert_refused_untouched(scratch_bytes("cut.shim", sound.data, sound.size - 4096), "damaged");
    const char *path = scratch_bytes("original.shim", sound.data, sound.size);
    run_sql(path, "UPDATE attachment SET bytes = 'x' WHERE name = 'original'");
    assert_contains(RUN_REFUSED("check", path), "step 1 holds a file that fails its checksum");
}

/* A flipped bit is either found, or lies in space that is not in use. */
static void no_flipped_bit_changes_what_a_job_says(UNUSED_STATE) {
    const char *source = worked_job("unflipped.shim");
    const es_bytes sound = bytes_of(source);
    const char *expected = say(NULL, "pockets %s --json", source);
    char *copy = ES_COPY(test_arena(), char, sound.data, sound.size);
    es_random random = es_random_start(6, 0);
    size_t found = 0;
    for (int trial = 0; trial < 300; trial++) {
        size_t at = 0;
        do {
            at = es_random_below(&random, sound.size);
        } while (sound.data[at] == 0);
        copy[at] = (char)(copy[at] ^ 1 << es_random_below(&random, 8));
        const char *path = scratch_bytes("flipped.shim", copy, sound.size);
        ES_SCRATCH(scratch);
        es_job *job = NULL;
        es_error error;
        if (es_job_open(&scratch, path, ES_JOB_WRITE, &job, &error) && es_job_verify(job, &error)) {
            assert_string_equal(say(NULL, "pockets %s --json", path), expected);
        } else {
            found++;
        }
        assert_unchanged(path, (es_bytes){copy, sound.size});
        copy[at] = sound.data[at];
    }
    assert_true(found > 200);
}

static void a_full_disk_leaves_the_last_step(UNUSED_STATE) {
    const es_bytes sound = bytes_of(worked_job("roomy.shim"));
    const char *map = small_map("second.csv", 250);
    size_t refused = 0, saved = 0;
    for (rlim_t limit = 1024; limit < sound.size + 16000; limit += 2048) {
        const char *path = scratch_bytes("full.shim", sound.data, sound.size);
        const conditions full = {.release = true, .resource = RLIMIT_FSIZE, .limit = limit};
        const outcome result = run_program(full, WORDS("measure", path, map, "--unplaced"));
        if (result.status != 0) {
            assert_int_equal(result.status, 1);
            assert_contains(result.messages, "was not saved");
        }
        assert_contains(say(NULL, "check %s", path), result.status ? "3 steps" : "4 steps");
        assert_int_equal(files_starting(path), 1);
        *(result.status ? &refused : &saved) += 1;
    }
    assert_true(refused > 5 && saved > 0);

    const char *path = scratch_path("unborn.shim");
    const conditions full = {.release = true, .resource = RLIMIT_FSIZE, .limit = 5000};
    assert_int_equal(run_program(full, WORDS("new", path, "--magnet", small_magnet())).status, 1);
    assert_int_equal(files_starting(path), 0);
}

static void a_stale_plan_cannot_be_placed(UNUSED_STATE) {
    es_error error;
    const char *path = worked_job("shared.shim");
    es_session *first = open_job(path, ES_JOB_WRITE), *clone = NULL;
    plan_by_hand(open_job(path, ES_JOB_WRITE), 1);
    assert_contains(refusal(first, "place"), "another program has changed the job");
    assert_ok(es_session_clone(first, &clone, &error));
    assert_contains(refusal(clone, "place"), "another program has changed the job");
    es_session_close(clone);
    assert_contains(RUN_REFUSED("place", path, "--plan", "2"), "plan 2 is not the one");

    assert_ok(es_session_reload(first, &error));
    say(first, "place --plan 4");
    assert_true(es_load_equal(&first->job->state.held, &first->job->log[3]->plan->load));
}

enum {
    WRITERS = 4,
    NOTES_EACH = 15,
};

static void write_notes(const char *path, int writer) {
    es_session *session = NULL;
    es_error error;
    bool ok = es_session_open(path, ES_JOB_WRITE, &session, &error);
    for (int saved = 0; ok && saved < NOTES_EACH;) {
        char text[] = {(char)('a' + writer), (char)('a' + saved), '\0'};
        if (es_session_append(session, &(es_step){.kind = ES_STEP_NOTE, .text = text}, &error)) {
            saved++;
        } else {
            ok = strstr(error.message, "another program") && es_session_reload(session, &error);
        }
    }
    _exit(!ok);
}

static void programs_that_race_lose_nothing(UNUSED_STATE) {
    const char *path = scratch_path("race.shim");
    RUN_TEXT("new", path, "--magnet", small_magnet());
    for (int writer = 0; writer < WRITERS; writer++) {
        if (fork() == 0) {
            write_notes(path, writer);
        }
    }
    for (int writer = 0, status = 0; writer < WRITERS; writer++) {
        assert_true(wait(&status) > 0 && status == 0);
    }
    const es_job *job = open_job(path, ES_JOB_READ)->job;
    int seen[WRITERS] = {0};
    assert_int_equal(job->log_count, WRITERS * NOTES_EACH);
    for (size_t i = 0; i < job->log_count; i++) {
        assert_int_equal(job->log[i]->text[1], 'a' + seen[job->log[i]->text[0] - 'a']++);
    }
    assert_contains(RUN_TEXT("check", path), "is sound");
}

static void any_name_is_a_file(UNUSED_STATE) {
    static const char *const names[] = {":memory:", "file:a?mode=memory", "it's; \"a\" job"};
    const conditions here = {.folder = scratch_path("")};
    for (size_t i = 0; i < ES_COUNT(names); i++) {
        assert_int_equal(
            run_program(here, WORDS("new", names[i], "--magnet", small_magnet())).status, 0);
        assert_int_equal(
            run_program(here, WORDS("note", names[i], "'); DROP TABLE step; --")).status, 0);
        assert_string_equal(open_job(scratch_path(names[i]), ES_JOB_READ)->job->log[0]->text,
                            "'); DROP TABLE step; --");
    }
}

static void no_escape_code_reaches_the_terminal(UNUSED_STATE) {
    const char *path = scratch_path("esc\x1b[2J.shim"), *map = small_map("map\x1b]0;x\a.csv", 300);
    const outcome results[] = {
        RUN("new", path, "--magnet", small_magnet()),
        RUN("measure", path, map),
        RUN("inspect", map),
        RUN("note", path,
            "red \x1b[31m \xc2\x9b"
            "31m \xff \r done"),
        RUN("tick", path, "\x1b[2J"),
        RUN("\x1b[2J"),
        RUN("status", path, "--\x1b[2J"),
        RUN("status", path),
        RUN("history", path),
        RUN("check", path),
        RUN("undo", path),
        RUN("run", scratch_file("esc.script", "note \x1b[31m\n"), path),
    };
    for (size_t i = 0; i < ES_COUNT(results); i++) {
        assert_true(results[i].out[0] || results[i].messages[0]);
        assert_null(strpbrk(results[i].out, "\x1b\a\r\x9b\xff"));
        assert_null(strpbrk(results[i].messages, "\x1b\a\r\x9b\xff"));
    }
    assert_contains(text_at(RUN_JSON("history", path), "steps.1.text"), "red ?[31m");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_at_rest_is_one_file),
        cmocka_unit_test(a_newer_format_is_left_alone),
        cmocka_unit_test(other_files_are_left_alone),
        cmocka_unit_test(tampering_is_found),
        cmocka_unit_test(no_flipped_bit_changes_what_a_job_says),
        cmocka_unit_test(a_full_disk_leaves_the_last_step),
        cmocka_unit_test(a_stale_plan_cannot_be_placed),
        cmocka_unit_test(programs_that_race_lose_nothing),
        cmocka_unit_test(any_name_is_a_file),
        cmocka_unit_test(no_escape_code_reaches_the_terminal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
