/* No file of the user's is written over, and a script makes its job again. */
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "support/program.h"

#define INPUTS "tests/formats/inputs/"

static const char *job;

static int make_job(UNUSED_STATE) {
    setenv("XDG_STATE_HOME", scratch_path("state"), 1);
    job = scratch_path("a.shim");
    RUN_TEXT("new", job, "--magnet", "zhang");
    return 0;
}

static const char *text_in(const char *path) {
    es_bytes bytes;
    es_error error;
    assert_ok(es_file_read(test_arena(), path, &bytes, &error));
    return bytes.data;
}

static void only_an_empty_file_or_our_own_is_replaced(UNUSED_STATE) {
    const char *path = scratch_file("map.csv", "x_mm,y_mm,z_mm,b_T\n");
    assert_contains(RUN_REFUSED("table", job, "notes", "--out", path), "--force");
    assert_string_equal(text_in(path), "x_mm,y_mm,z_mm,b_T\n");
    RUN_TEXT("table", job, "notes", "--out", path, "--force");
    RUN_TEXT("table", job, "rounds", "--out", path);
    assert_contains(RUN_REFUSED("script", job, "--out", path), "is not as `script` wrote it");

    FILE *edited = fopen(path, "a");
    fputs("mine\n", edited);
    fclose(edited);
    RUN_REFUSED("table", job, "rounds", "--out", path);
    assert_contains(text_in(path), "mine");

    RUN_TEXT("script", job, "--out", scratch_file("empty", ""));
    assert_int_equal(chmod(scratch_path("empty"), 0444), 0);
    assert_contains(RUN_REFUSED("script", job, "--out", scratch_path("empty")), "read-only");
    assert_contains(RUN_REFUSED("script", job, "--out", job, "--force"), "never written over");
}

static void a_link_is_written_through(UNUSED_STATE) {
    const char *link = scratch_path("link");
    struct stat status;
    assert_int_equal(symlink("target", link), 0);
    for (int again = 0; again < 2; again++) {
        RUN_TEXT("script", job, "--out", link);
        assert_true(lstat(link, &status) == 0 && S_ISLNK(status.st_mode));
        assert_contains(text_in(scratch_path("target")), "new --magnet zhang");
    }
}

static void a_script_keeps_notes_settings_and_angles(UNUSED_STATE) {
    const char *text = text_in(INPUTS "maps/halbach.ini"),
               *directions = strstr(text, "+y -y +z -z");
    scratch_file("turning.ini",
                 es_arena_printf(test_arena(), "%.*sabout-x\n", (int)(directions - text), text));
    scratch_file("lag.csv", text_in(INPUTS "maps/lag1.csv"));
    scratch_file("angles.csv", text_in(INPUTS "others/free-angles.csv"));
    const char *first = scratch_path("first.shim"), *second = scratch_path("second.shim");
    RUN_TEXT("run",
             scratch_file("typed.script",
                          "new --magnet turning.ini\nnote -- --json\nnote 温度，高\n"
                          "set --site \"Hall 2\" --crop --axes=y,-x,z\nmeasure lag.csv --lag 1\n"
                          "set --clear axes --clear crop\nplace --load angles.csv\n"),
             first);
    RUN_TEXT("script", first, "--out", scratch_path("made.script"));
    RUN_TEXT("run", scratch_path("made.script"), second);
    RUN_TEXT("script", second, "--out", scratch_path("again.script"));
    const char *again = text_in(scratch_path("again.script"));
    assert_contains(
        again,
        "\nnote -- --json\nnote \"温度，高\"\nset \"--site=Hall 2\" --crop=yes --axes=y,-x,z\n");
    assert_contains(again, "round-1.csv --lag=1 ");
    assert_contains(again, "\nset --clear=axes --clear=crop\nplace --load ");
    assert_string_equal(RUN_TEXT("table", first, "load"), RUN_TEXT("table", second, "load"));
}

static void five_points_cannot_meet_a_target(UNUSED_STATE) {
    const char *text = text_in(INPUTS "workbooks/bench.ini"), *target = strstr(text, "20 ppm");
    const char *loose =
        es_arena_printf(test_arena(), "%.*s3%s", (int)(target - text), text, target);
    RUN_TEXT("new", scratch_path("five.shim"), "--magnet", scratch_file("loose.ini", loose));
    const char *map = INPUTS "others/five-points.csv";
    const json_t *result = RUN_JSON("measure", scratch_path("five.shim"), map);
    assert_between(number_at(result, "ppm"), 100, 320);
    assert_true(json_is_false(member_at(result, "reached")));
}

static void a_script_in_a_legacy_encoding_is_refused(UNUSED_STATE) {
    const char *script = INPUTS "others/gbk-note.script";
    assert_contains(RUN_REFUSED("run", script), "GBK");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_an_empty_file_or_our_own_is_replaced),
        cmocka_unit_test(a_link_is_written_through),
        cmocka_unit_test(a_script_keeps_notes_settings_and_angles),
        cmocka_unit_test(five_points_cannot_meet_a_target),
        cmocka_unit_test(a_script_in_a_legacy_encoding_is_refused),
    };
    return cmocka_run_group_tests(tests, make_job, NULL);
}
