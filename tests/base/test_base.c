#include "support/check.h"

#include <unistd.h>

#include "base/file.h"
#include "base/linalg.h"
#include "base/random.h"
#include "base/statistics.h"
#include "base/text.h"
#include "base/units.h"

static void quantities_become_si(UNUSED_STATE) {
    es_error error;
    double value = 0;
    assert_ok(es_parse_quantity("200mm", ES_LENGTH, &value, &error));
    assert_near(value, 0.2, 1e-15);
    assert_ok(es_parse_quantity("42.576255 MHz", ES_FIELD, &value, &error));
    assert_near(value, 1, 1e-15);
    assert_false(es_parse_quantity("6.25", ES_VOLUME, &value, &error));
    assert_contains(error.message, "needs a unit");
    const char *const not_numbers[] = {"nan", "inf", "1e999", "0x10", ".", "", "1.2.3"};
    for (size_t i = 0; i < ES_COUNT(not_numbers); i++) {
        assert_false(es_parse_number(not_numbers[i], &value));
    }
}

static void text_loses_controls_and_keeps_whole_characters(UNUSED_STATE) {
    char text[16];
    es_text_clean(text, sizeof text, "a\033[2J\xc2\x9b\xff µ");
    assert_string_equal(text, "a?[2J??? µ");
    es_text_clean(text, 4, "µµ");
    assert_string_equal(text, "µ");
}

static void csv_cells_are_never_formulas(UNUSED_STATE) {
    char text[64] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    es_csv_write_text(out, "=SUM(\"a\")");
    fclose(out);
    assert_string_equal(text, "\"'=SUM(\"\"a\"\")\"");
}

static void a_misspelling_finds_its_word(UNUSED_STATE) {
    const char *const words[] = {"capacity", "field", "target"};
    assert_string_equal(es_text_nearest("feild", words, 3), "field");
    assert_null(es_text_nearest("colour", words, 3));
}

static bool write_then_fail(FILE *out, const void *text, es_error *error) {
    fputs(text, out);
    return es_fail(error, "stopped");
}

static void a_failed_write_leaves_the_old_file(UNUSED_STATE) {
    es_error error;
    es_bytes bytes;
    const char *path = scratch_file("kept", "old");
    assert_false(es_file_write(path, write_then_fail, "new", &error));
    assert_ok(es_file_read(test_arena(), path, &bytes, &error));
    assert_string_equal(bytes.data, "old");
    assert_int_equal(truncate(path, 65L << 20), 0);
    assert_false(es_file_read(test_arena(), path, &bytes, &error));
    assert_contains(error.message, "64 MiB");
}

static void a_relative_user_folder_is_ignored(UNUSED_STATE) {
    setenv("HOME", scratch_path("home"), 1);
    setenv("XDG_DATA_HOME", "relative", 1);
    assert_string_equal(es_user_folder(test_arena(), "XDG_DATA_HOME", ".data"),
                        scratch_path("home/.data/eigenshim"));
    setenv("XDG_DATA_HOME", scratch_path("data"), 1);
    assert_string_equal(es_user_folder(test_arena(), "XDG_DATA_HOME", ".data"),
                        scratch_path("data/eigenshim"));
}

static void words_are_compared_and_counted_in_any_script(UNUSED_STATE) {
    assert_true(es_same_word("AXIS", "axis") && !es_same_word("axis", "axi") &&
                !es_same_word("axi", "axis"));
    assert_string_equal(es_find_word("the ORIGIN is", "origin"), "ORIGIN is");
    assert_int_equal(es_text_length("上盘é7"), 4);
}

static void qr_first_gives_the_same_svd(UNUSED_STATE) {
    es_error error;
    es_random random = es_random_start(1, 0);
    const es_matrix tall = es_matrix_new(test_arena(), 40, 7);
    for (size_t i = 0; i < 280; i++) {
        tall.data[i] = es_random_normal(&random);
    }
    es_svd direct, left;
    assert_ok(es_svd_of(test_arena(), tall, &direct, &error));
    assert_ok(es_left_svd(test_arena(), tall, &left, &error));
    for (size_t k = 0; k < 7; k++) {
        assert_near(left.values[k], direct.values[k], 1e-12);
        assert_near(fabs(es_column(left.u, k)[0]), fabs(direct.vt.data[k]), 1e-10);
    }
    tall.data[3] = INFINITY;
    assert_false(es_svd_of(test_arena(), tall, &direct, &error));
}

static void ppm_is_spread_over_mean(UNUSED_STATE) {
    assert_near(es_ppm((double[]){-0.999, -1.001, -1}, 3), 2000, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quantities_become_si),
        cmocka_unit_test(text_loses_controls_and_keeps_whole_characters),
        cmocka_unit_test(csv_cells_are_never_formulas),
        cmocka_unit_test(a_misspelling_finds_its_word),
        cmocka_unit_test(a_failed_write_leaves_the_old_file),
        cmocka_unit_test(a_relative_user_folder_is_ignored),
        cmocka_unit_test(words_are_compared_and_counted_in_any_script),
        cmocka_unit_test(qr_first_gives_the_same_svd),
        cmocka_unit_test(ppm_is_spread_over_mean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
