/* The real program on a real screen: one tmux window, on a server of this test program's own, with
 * a shell in it. Anything that is waited for in vain fails the test and shows the screen. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    int columns, rows;       /* 80 x 24 if left out */
    const char *environment; /* "NO_COLOR=1", or NULL */
    bool release;            /* the fast build, for tests that make many plans */
} tmux_setup;

/* Types `eigenshim ARGUMENTS` into a new window, in the scratch folder. */
void tmux_start(tmux_setup setup, const char *arguments);

/* Waits for the program to end, and fails on any other status, on a sanitizer's report, and if the
 * terminal is not left as it was found. */
void tmux_expect_exit(int status);
/* Presses q and expects a clean end. */
void tmux_quit(void);
/* Closes the window under the program, and expects it to end cleanly. */
void tmux_hang_up(void);

/* Keys by tmux's names, between spaces: "Right Right m Enter". */
void tmux_keys(const char *keys);
void tmux_type(const char *text);
/* A whole line at the prompt. */
void tmux_command(const char *line);
void tmux_paste(const char *text);
/* The mouse, on the first cell of `text` or that many columns and rows from it. */
typedef enum {
    TMUX_CLICK = 0,
    TMUX_WHEEL_UP = 64,
    TMUX_WHEEL_DOWN = 65,
} tmux_button;
void tmux_mouse(tmux_button button, const char *text, int right, int down);
/* Whether the program has asked the terminal for the mouse. */
bool tmux_has_mouse(void);
void tmux_resize(int columns, int rows);

/* These return the screen as text, which lasts until the next call. */
const char *tmux_screen(void);
const char *tmux_screen_in_colour(void);
const char *tmux_wait(const char *text);
const char *tmux_wait_gone(const char *text);
/* For a screen that differs from `before`. */
const char *tmux_wait_change(const char *before);

/* Waits for `label`, and reads the number after it. */
double tmux_number(const char *label);

pid_t tmux_pid(void);

/* Between two looks at something that is waited for; fails when `tries` have been too many. */
void tmux_pause(int tries, const char *wanted);
