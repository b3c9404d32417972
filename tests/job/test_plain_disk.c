/* A file system with neither hard links nor an exclusive rename, such as exFAT through FUSE. */
#include <errno.h>
#include <glob.h>
#include <unistd.h>

#include "support/small_job.h"

/* Another program takes the name just before the job does. */
static bool racing;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
int renameat2(int from_folder, const char *from, int to_folder, const char *to, unsigned flags) {
    (void)from_folder, (void)from, (void)to_folder, (void)to, (void)flags;
    errno = EINVAL;
    return -1;
}

int link(const char *from, const char *to) {
    (void)from;
    FILE *theirs = racing ? fopen(to, "w") : NULL;
    if (theirs) {
        fputs("theirs", theirs);
        fclose(theirs);
    }
    errno = EPERM;
    return -1;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

static void a_job_is_made_there_and_replaces_nothing(UNUSED_STATE) {
    glob_t found;
    assert_contains(say(small_job("stick.shim", false), "check"), "is sound");
    racing = true;
    const char *path = scratch_path("raced.shim");
    assert_contains(refusal(NULL, "new %s --magnet %s", path, small_magnet()), "already exists");
    assert_string_equal(bytes_of(path).data, "theirs");
    assert_int_equal(glob(scratch_path("*.new"), 0, NULL, &found), GLOB_NOMATCH);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_job_is_made_there_and_replaces_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
