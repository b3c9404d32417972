#include "ui/term/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "base/arena.h"

static const int events[] = {SIGINT, SIGTERM, SIGHUP, SIGWINCH, SIGTSTP, SIGCONT};
static const int fatal[] = {SIGQUIT, SIGILL,  SIGABRT, SIGBUS,  SIGFPE,  SIGSEGV, SIGPIPE,
                            SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ, SIGSYS,  SIGTRAP};

static int pipe_ends[2] = {-1, -1};
static struct sigaction previous[NSIG];
static void (*rescue_terminal)(void);

void es_signals_post(int number) {
    const int saved = errno;
    const unsigned char byte = (unsigned char)number;
    if (write(pipe_ends[1], &byte, 1) < 0) {
        errno = saved;
    }
}

static void die(int number) {
    rescue_terminal();
    sigaction(number, &previous[number], NULL);
    raise(number);
}

static void handle(int number, void (*handler)(int)) {
    const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | SA_ONSTACK};
    sigaction(number, NULL, &previous[number]);
    if (handler != die || previous[number].sa_handler != SIG_IGN) {
        sigaction(number, &action, NULL);
    }
}

int es_signals_catch(void (*rescue)(void)) {
    if (pipe2(pipe_ends, O_NONBLOCK | O_CLOEXEC) != 0) {
        return -1;
    }
    rescue_terminal = rescue;
    for (size_t i = 0; i < ES_COUNT(events); i++) {
        handle(events[i], es_signals_post);
    }
    for (size_t i = 0; i < ES_COUNT(fatal); i++) {
        handle(fatal[i], die);
    }
    return pipe_ends[0];
}

void es_signals_release(void) {
    for (size_t i = 0; i < ES_COUNT(events); i++) {
        sigaction(events[i], &previous[events[i]], NULL);
    }
    for (size_t i = 0; i < ES_COUNT(fatal); i++) {
        sigaction(fatal[i], &previous[fatal[i]], NULL);
    }
    for (size_t i = 0; i < ES_COUNT(pipe_ends); i++) {
        close(pipe_ends[i]);
        pipe_ends[i] = -1;
    }
}

int es_signals_next(void) {
    unsigned char byte = 0;
    return read(pipe_ends[0], &byte, 1) == 1 ? byte : -1;
}

void es_signals_stop(void) {
    struct sigaction ours;
    sigaction(SIGTSTP, &previous[SIGTSTP], &ours);
    raise(SIGTSTP);
    sigaction(SIGTSTP, &ours, NULL);
}
