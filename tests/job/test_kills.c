/* The real program, traced, and killed on the threshold of a system call that changes a file. */
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/random.h"
#include "support/program.h"
#include "support/small_job.h"

enum {
    KILLS = 200,
    NEVER = INT32_MAX,
};

#define ON_CALL(number, action)                                                                    \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (number), 0, 1), BPF_STMT(BPF_RET | BPF_K, (action))

/* Stopping at these calls alone keeps the test quick, and so does skipping the wait for the disk,
 * which guards against a loss of power and not against a kill. */
static bool stop_at_changes(void) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
#ifdef SYS_unlink
        ON_CALL(SYS_unlink, SECCOMP_RET_TRACE),
#endif
        ON_CALL(SYS_unlinkat, SECCOMP_RET_TRACE),
        ON_CALL(SYS_pwrite64, SECCOMP_RET_TRACE),
        ON_CALL(SYS_ftruncate, SECCOMP_RET_TRACE),
        ON_CALL(SYS_renameat2, SECCOMP_RET_TRACE),
        ON_CALL(SYS_fsync, SECCOMP_RET_ERRNO),
        ON_CALL(SYS_fdatasync, SECCOMP_RET_ERRNO),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog filter = {ES_COUNT(rules), rules};
    return ptrace(PTRACE_TRACEME, 0, 0, 0) == 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}

/* Returns how many such calls the program came to. */
static size_t run_until(const char *script, const char *job, size_t moment, int signal_number) {
    const char *program = program_path(true), *out = scratch_file("out", "");
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGHUP, SIG_DFL);
        if (dup2(open(out, O_WRONLY), STDOUT_FILENO) >= 0 && stop_at_changes()) {
            execl(program, program, "run", script, job, NULL);
        }
        _exit(126);
    }
    int status = 0;
    size_t calls = 0;
    if (waitpid(child, &status, 0) != child || !WIFSTOPPED(status)) {
        FAIL("the program cannot be traced here");
    }
    ptrace(PTRACE_SETOPTIONS, child, 0, PTRACE_O_TRACESECCOMP | PTRACE_O_EXITKILL);
    for (long pending = 0; WIFSTOPPED(status);) {
        ptrace(PTRACE_CONT, child, 0, pending);
        assert_int_equal(waitpid(child, &status, 0), child);
        const bool at_call = WIFSTOPPED(status) && status >> 16 == PTRACE_EVENT_SECCOMP;
        pending = at_call ? 0 : WSTOPSIG(status);
        if (at_call && calls++ == moment) {
            kill(child, signal_number);
        }
    }
    assert_true(moment == NEVER ? status == 0 : WIFSIGNALED(status));
    return calls;
}

static size_t commands_begun(void) {
    size_t count = 0;
    const char *out = es_arena_printf(test_arena(), "\n%s", bytes_of(scratch_path("out")).data);
    while ((out = strstr(out, "\n> "))) {
        count++;
        out++;
    }
    return count;
}

/* Every command but `new` is one step. Those that ended are there, and the last may be. */
static void assert_whole(const char *path, const es_job *reference, es_job_access access) {
    ES_SCRATCH(scratch);
    es_error error;
    es_job *job = NULL;
    const size_t begun = commands_begun();
    if (begun == 1 && !es_is_job_file(path)) {
        assert_int_not_equal(faccessat(AT_FDCWD, path, F_OK, 0), 0);
        return;
    }
    assert_ok(es_job_open(&scratch, path, access, &job, &error) && es_job_verify(job, &error));
    assert_between((double)job->log_count, (double)begun - 2, (double)begun - 1);
    for (size_t i = 0; i < job->log_count; i++) {
        char seen[ES_SENTENCE_SIZE], wanted[ES_SENTENCE_SIZE];
        es_step_describe(&job->magnet, job->log[i], seen, sizeof seen);
        es_step_describe(&job->magnet, reference->log[i], wanted, sizeof wanted);
        assert_string_equal(seen, wanted);
    }
    const es_step note = {.kind = ES_STEP_NOTE, .text = "and on we go"};
    assert_ok(es_job_open(&scratch, path, ES_JOB_WRITE, &job, &error) &&
              es_job_append(job, &note, &error));
    assert_int_not_equal(
        faccessat(AT_FDCWD, es_arena_printf(&scratch, "%s-journal", path), F_OK, 0), 0);
}

static const char *session_script(void) {
    small_magnet();
    small_map("first.csv", 300);
    small_map("second.csv", 40);
    return scratch_file("session.script", "new --magnet small.ini\nmeasure first.csv\n"
                                          "tune --md 4\nedit U-A1 0.5\nnote half way\nundo\n"
                                          "place\nmeasure second.csv\n");
}

static void a_job_survives_a_kill_at_any_moment(UNUSED_STATE) {
    const char *script = session_script(), *path = scratch_path("killed.shim");
    RUN_TEXT("run", script, scratch_path("reference.shim"));
    const es_job *reference = open_job(scratch_path("reference.shim"), ES_JOB_READ)->job;
    run_until(script, scratch_path("warm.shim"), NEVER, 0);
    const size_t moments = run_until(script, path, NEVER, 0);
    assert_true(moments > 100);
    size_t journals = 0;
    /* A seeded start and a prime stride, so that no moment comes twice before all have come. */
    es_random random = es_random_start(6, 0);
    const size_t start = es_random_below(&random, moments);
    for (size_t trial = 0; trial < KILLS; trial++) {
        unlink(path);
        run_until(script, path, (start + 7919 * trial) % moments, trial % 4 ? SIGKILL : SIGHUP);
        journals += access(scratch_path("killed.shim-journal"), F_OK) == 0;
        assert_whole(path, reference, trial % 3 ? ES_JOB_READ : ES_JOB_WRITE);
    }
    assert_true(journals > KILLS / 2);
}

static void the_journal_of_a_deleted_job_does_no_harm(UNUSED_STATE) {
    const char *script = session_script(), *path = scratch_path("reborn.shim");
    run_until(script, scratch_path("warm-again.shim"), NEVER, 0);
    const size_t moments = run_until(script, path, NEVER, 0);
    unlink(path);
    run_until(script, path, moments - 1, SIGKILL);
    assert_int_equal(access(scratch_path("reborn.shim-journal"), F_OK), 0);
    unlink(path);
    RUN_TEXT("new", path, "--magnet", small_magnet());
    assert_contains(RUN_TEXT("check", path), "is sound: 0 steps");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_survives_a_kill_at_any_moment),
        cmocka_unit_test(the_journal_of_a_deleted_job_does_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
