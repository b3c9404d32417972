#include "support/program.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "job/json.h"
#include "support/small_job.h"

enum {
    MOST_WORDS = 64,
    PATIENCE_SECONDS = 200,
};

const char *program_path(bool release) {
    const char *variable = release ? "EIGENSHIM_RELEASE" : "EIGENSHIM", *path = getenv(variable);
    if (!path) {
        FAIL("%s is not set; run the tests with `make unit`", variable);
    }
    return path;
}

static void redirect(int stream, const char *path, int flags) {
    if (dup2(open(path, flags | O_CLOEXEC, 0666), stream) < 0) {
        _exit(126);
    }
}

outcome run_program(conditions how, const char *const words[]) {
    const char *argv[MOST_WORDS + 2] = {program_path(how.release)};
    const char *out = scratch_file(".out", ""), *messages = scratch_path(".messages");
    for (size_t i = 0; words[i]; i++) {
        assert_true(i < MOST_WORDS);
        argv[i + 1] = words[i];
    }
    const pid_t child = fork();
    if (child == 0) {
        redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
        redirect(STDOUT_FILENO, how.out_path ? how.out_path : out, O_WRONLY | O_CREAT | O_TRUNC);
        redirect(STDERR_FILENO, messages, O_WRONLY | O_CREAT | O_TRUNC);
        const struct rlimit limit = {how.limit, how.limit};
        if ((!how.folder || chdir(how.folder) == 0) &&
            (!how.limit || setrlimit(how.resource, &limit) == 0)) {
            alarm(PATIENCE_SECONDS);
            execv(argv[0], (char *const *)argv);
        }
        _exit(126);
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    return (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     bytes_of(out).data, bytes_of(messages).data};
}

static outcome run_expecting(int status, const char *const words[]) {
    const outcome result = run_program((conditions){0}, words);
    if (result.status != status) {
        FAIL("`%s` exited %d, not %d:\n%s%s", words[0], result.status, status, result.out,
             result.messages);
    }
    return result;
}

const char *program_text(const char *const words[]) {
    return run_expecting(0, words).out;
}

json_t *program_json(const char *const words[]) {
    const char *text = program_text(words);
    json_t *value = es_json_keep(test_arena(), json_loads(text, 0, NULL));
    if (!json_is_object(value)) {
        FAIL("`%s` did not print one JSON object:\n%s", words[0], text);
    }
    return value;
}

const char *program_refusal(int status, const char *const words[]) {
    const char *messages = run_expecting(status, words).messages;
    /* A sanitizer exits with 1 too. */
    if (strstr(messages, "Sanitizer") || strstr(messages, "runtime error")) {
        FAIL("`%s`: %s", words[0], messages);
    }
    return messages;
}

json_t *member_at(const json_t *value, const char *path) {
    json_t *member = NULL;
    char *rest = es_arena_printf(test_arena(), "%s", path);
    for (const char *key; (key = strsep(&rest, ".")); value = member) {
        member = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                      : json_object_get(value, key);
        if (!member) {
            FAIL("the JSON has no %s", path);
        }
    }
    return member;
}

double number_at(const json_t *value, const char *path) {
    const json_t *member = member_at(value, path);
    if (!json_is_number(member)) {
        FAIL("%s is not a number", path);
    }
    return json_number_value(member);
}

const char *text_at(const json_t *value, const char *path) {
    const char *text = json_string_value(member_at(value, path));
    if (!text) {
        FAIL("%s is not text", path);
    }
    return text;
}
