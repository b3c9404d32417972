/* Replays the fuzzer's seeds, which must be accepted, and its finds, which must do no harm. */
#include <glob.h>

#include "fuzz/targets.h"
#include "support/check.h"

static void the_corpus_is_handled(UNUSED_STATE) {
    for (size_t target = 0; target < ES_COUNT(fuzz_targets); target++) {
        glob_t found;
        assert_int_equal(
            glob(es_arena_printf(test_arena(), "tests/fuzz/corpus/%s/*", fuzz_targets[target].name),
                 0, NULL, &found),
            0);
        for (size_t i = 0; i < found.gl_pathc; i++) {
            es_error error;
            es_bytes bytes;
            assert_ok(es_file_read(test_arena(), found.gl_pathv[i], &bytes, &error));
            if (!fuzz_targets[target].run(test_arena(), bytes) &&
                !strstr(found.gl_pathv[i], "/find-")) {
                FAIL("%s is refused", found.gl_pathv[i]);
            }
        }
        globfree(&found);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_corpus_is_handled)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
