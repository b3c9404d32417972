#include "support/tmux.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "support/program.h"

enum {
    PAUSE_US = 25000,
    MOST_TRIES = 3000,
    MOST_WORDS = 64,
    OUTPUT_SIZE = 1 << 19,
};

static char output[OUTPUT_SIZE];
static char socket_path[256];

#define TEXT(...) es_arena_printf(test_arena(), __VA_ARGS__)

/* Leaves what the program printed in `output`. */
static bool run(const char *const words[]) {
    int ends[2];
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
    const int failure =
        posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    size_t size = 0;
    for (ssize_t got = 1; got > 0; size += got > 0 ? (size_t)got : 0) {
        got = read(ends[0], output + size, sizeof output - 1 - size);
    }
    output[size] = '\0';
    close(ends[0]);
    int status = 0;
    return !failure && waitpid(child, &status, 0) == child && status == 0;
}

static bool try_tmux(const char *const arguments[]) {
    const char *words[MOST_WORDS] = {"tmux", "-u", "-f", "/dev/null", "-S", socket_path};
    for (size_t i = 0; arguments[i]; i++) {
        words[6 + i] = arguments[i];
    }
    return run(words);
}

static const char *tmux(const char *const arguments[]) {
    if (!try_tmux(arguments)) {
        FAIL("tmux %s: %s", arguments[0], output);
    }
    return output;
}

#define TMUX(...) tmux((const char *const[]){__VA_ARGS__, NULL})

static void stop_server(void) {
    try_tmux((const char *const[]){"kill-server", NULL});
}

static const char *file_text(const char *name) {
    es_bytes bytes;
    es_error error;
    return es_file_read(test_arena(), scratch_path(name), &bytes, &error) ? bytes.data : "";
}

void tmux_pause(int tries, const char *wanted) {
    if (tries > MOST_TRIES) {
        const char *errors = file_text("errors");
        try_tmux((const char *const[]){"capture-pane", "-p", NULL});
        fprintf(stderr, "%s\n%s\n", output, errors);
        FAIL("waited in vain for %s", wanted);
    }
    usleep(PAUSE_US);
}

void tmux_start(tmux_setup setup, const char *arguments) {
    static unsigned windows;
    const char *folder = scratch_path("");
    if (windows++) {
        stop_server();
    } else {
        atexit(stop_server);
    }
    snprintf(socket_path, sizeof socket_path, "%s", scratch_path(TEXT("tmux%u", windows)));
    /* The script outlasts Ctrl-C and a hang-up, to note how the program ended. */
    scratch_file(
        "start",
        TEXT(
            "trap : INT HUP\nulimit -c 0\nrm -f status\nstty -g >modes-before\n"
            "env LC_ALL=C.UTF-8 TERM=tmux-256color NO_COLOR= COLORFGBG= XDG_DATA_HOME=\"$PWD\" "
            "XDG_STATE_HOME=\"$PWD\" %s sh -c 'echo $$ >pid; exec \"$0\" \"$@\"' '%s' %s 2>errors\n"
            "status=$?\nstty -g >modes-after\necho $status >status\necho \"ended with $status.\"\n",
            setup.environment ? setup.environment : "", program_path(setup.release), arguments));
    TMUX("new-session", "-d", "-c", folder, "-x", TEXT("%d", setup.columns ? setup.columns : 80),
         "-y", TEXT("%d", setup.rows ? setup.rows : 24), "env", "PS1=shell>", "ENV=", "timeout",
         "--foreground", "-s", "HUP", "400", "sh", "-i");
    tmux_wait("shell>");
    tmux_keys("sh Space start Enter");
}

static void expect_no_report(void) {
    const char *errors = file_text("errors");
    if (strstr(errors, "Sanitizer") || strstr(errors, "runtime error")) {
        fputs(errors, stderr);
        FAIL("a sanitizer made the report above");
    }
}

void tmux_expect_exit(int status) {
    const double seen = tmux_number("ended with ");
    expect_no_report();
    assert_int_equal((int)seen, status);
    assert_string_equal(file_text("modes-after"), file_text("modes-before"));
    assert_string_equal(TMUX("display-message", "-p", "#{alternate_on} #{cursor_flag}"), "0 1\n");
    assert_false(tmux_has_mouse());
}

void tmux_quit(void) {
    tmux_keys("q");
    tmux_expect_exit(0);
}

void tmux_hang_up(void) {
    stop_server();
    for (int tries = 0; !file_text("status")[0]; tries++) {
        tmux_pause(tries, "the program to end");
    }
    expect_no_report();
    assert_string_equal(file_text("status"), "0\n");
}

void tmux_keys(const char *keys) {
    const char *words[MOST_WORDS - 6] = {"send-keys", "--"};
    char *rest = TEXT("%s", keys);
    for (size_t count = 2; rest && count + 1 < ES_COUNT(words); count++) {
        words[count] = strsep(&rest, " ");
    }
    tmux(words);
}

void tmux_type(const char *text) {
    TMUX("send-keys", "-l", "--", text);
}

void tmux_command(const char *line) {
    tmux_type(TEXT(":%s\r", line));
}

void tmux_paste(const char *text) {
    TMUX("set-buffer", "--", text);
    TMUX("paste-buffer", "-p");
}

void tmux_mouse(tmux_button button, const char *text, int right, int down) {
    const char *screen = tmux_wait(text), *found = strstr(screen, text);
    int column = 1, row = 1;
    for (const char *at = screen; at < found; at++) {
        row += *at == '\n';
        column = *at == '\n' ? 1 : column + ((*at & 0xC0) != 0x80);
    }
    const char *report = TEXT("\033[<%d;%d;%d", (int)button, column + right, row + down);
    tmux_type(button == TMUX_CLICK ? TEXT("%sM%sm", report, report) : TEXT("%sM", report));
}

bool tmux_has_mouse(void) {
    return TMUX("display-message", "-p", "#{mouse_any_flag}")[0] == '1';
}

void tmux_resize(int columns, int rows) {
    TMUX("resize-window", "-x", TEXT("%d", columns), "-y", TEXT("%d", rows));
}

const char *tmux_screen_in_colour(void) {
    return TMUX("capture-pane", "-p", "-e");
}

/* A frame is drawn from the top and leaves the cursor on the last row; until then, NULL. */
static const char *whole_screen(void) {
    const char *answer = TMUX("display-message", "-p", "#{e|-:#{pane_height},#{cursor_y}}", ";",
                              "capture-pane", "-p");
    const bool whole = strncmp(answer, "1\n", 2) == 0 || strstr(answer, "shell>");
    return whole ? strchr(answer, '\n') + 1 : NULL;
}

static const char *wait_until(const char *text, bool present, bool exact) {
    for (int tries = 0;; tries++) {
        const char *screen = whole_screen();
        if (screen &&
            present == (exact ? strcmp(screen, text) == 0 : strstr(screen, text) != NULL)) {
            return screen;
        }
        const bool hopeless = screen && strstr(screen, "ended with ");
        tmux_pause(hopeless ? MOST_TRIES + 1 : tries, exact ? "a change" : text);
    }
}

const char *tmux_screen(void) {
    return wait_until("", true, false);
}

const char *tmux_wait(const char *text) {
    return wait_until(text, true, false);
}

const char *tmux_wait_gone(const char *text) {
    return wait_until(text, false, false);
}

const char *tmux_wait_change(const char *before) {
    return wait_until(TEXT("%s", before), false, true);
}

double tmux_number(const char *label) {
    const char *word = strstr(tmux_wait(label), label) + strlen(label);
    char *end = NULL;
    const double number = strtod(word, &end);
    if (end == word) {
        FAIL("no number after \"%s\" in:\n%s", label, tmux_screen());
    }
    return number;
}

pid_t tmux_pid(void) {
    const pid_t pid = (pid_t)strtol(file_text("pid"), NULL, 10);
    assert_true(pid > 1);
    return pid;
}
