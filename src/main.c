#include <errno.h>
#include <fcntl.h>
#include <gsl/gsl_errno.h>
#include <jansson.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "command/command.h"
#include "command/meter.h"
#include "command/startup.h"
#include "ui/term/terminal.h"
#include "ui/ui.h"

enum {
    WORKBENCH_THREADS = 2 /* the screen and its worker */
};

__attribute__((section(".preinit_array"),
               used)) static void (*const preinit)(int, char **, char **) = es_before_libraries;

/* A file opened in the place of a closed stream would be written over by what is printed. */
static void occupy_standard_streams(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) {
            exit(ES_EXIT_FAILED);
        }
    }
}

/* Jansson would otherwise leave members out of what is printed, in silence. */
static void *allocate_or_exit(size_t size) {
    void *memory = malloc(size);
    if (!memory) {
        fputs("eigenshim: out of memory; close other programs or raise `ulimit -v`\n", stderr);
        exit(ES_EXIT_FAILED);
    }
    return memory;
}

/* For shell completion: a candidate on each line, and then ":files" if a path would do. */
static es_exit print_completions(const es_console *console, const char *line, es_error *error) {
    ES_SCRATCH(scratch);
    es_completions completions;
    if (!es_complete(&scratch, console, line, &completions, error)) {
        return ES_EXIT_FAILED;
    }
    for (size_t i = 0; i < completions.count; i++) {
        puts(completions.words[i]);
    }
    fputs(completions.files ? ":files\n" : "", stdout);
    return ES_EXIT_DONE;
}

static es_exit show_start_screen(es_error *error) {
    const es_launch launch = {.kind = ES_LAUNCH_START};
    return es_after_libraries(WORKBENCH_THREADS, error) &&
                   es_workbench.launch(es_workbench.context, &launch, error)
               ? ES_EXIT_DONE
               : ES_EXIT_FAILED;
}

static es_exit run(size_t count, const char **words, es_error *error) {
    es_console console = {.out = stdout, .messages = stderr, .front_end = &es_workbench};
    if (strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0) {
        words[0] = "help";
    } else if (strcmp(words[0], "--version") == 0) {
        words[0] = "version";
    }
    const es_command *command = es_command_find(words[0]);
    const bool interactive = command && command->interactive;
    if (!es_after_libraries(interactive ? WORKBENCH_THREADS : 1, error)) {
        return ES_EXIT_FAILED;
    }
    if (count == 2 && strcmp(words[0], "--complete") == 0) {
        return print_completions(&console, words[1], error);
    }
    if (!interactive) {
        json_set_alloc_funcs(allocate_or_exit, free);
    }
    es_meter meter;
    es_meter_start(&meter, &console);
    const es_exit status = es_run_words(&console, count, words, error);
    es_meter_stop(&meter);
    return status;
}

int main(int argc, char **argv) {
    occupy_standard_streams();
    es_use_terminal_locale();
    gsl_set_error_handler_off();
    signal(SIGXFSZ, SIG_IGN);
    if (argc < 2 && !es_terminal_is_usable()) {
        es_write_command_list(stderr, true);
        return ES_EXIT_USAGE;
    }
    es_error error = {""};
    es_exit status = argc < 2 ? show_start_screen(&error)
                              : run((size_t)argc - 1, (const char **)argv + 1, &error);
    errno = 0;
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == ES_EXIT_DONE) {
        es_error_set(&error, "the result could not be printed%s%s", errno ? ": " : "",
                     errno ? strerror(errno) : "");
        status = ES_EXIT_FAILED;
    }
    if (status != ES_EXIT_DONE) {
        fprintf(stderr, "eigenshim: %s\n", error.message);
    }
    return (int)status;
}
