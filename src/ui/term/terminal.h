/* The one terminal of the process: its modes, signals, input and output. However the program ends,
 * the terminal is left as it was found. */
#pragma once

#include "base/error.h"
#include "ui/term/keys.h"
#include "ui/term/surface.h"

typedef enum {
    ES_INPUT_NONE, /* the time ran out, or the screen needs drawing again */
    ES_INPUT_KEY,
    ES_INPUT_INTERRUPT,
    ES_INPUT_HANG_UP, /* also the end of input, and a request to terminate */
} es_input;

/* Whether standard input and output are a terminal that can show the workbench. */
bool es_terminal_is_usable(void);

/* Until it is closed, what libraries print is kept off the screen. */
bool es_terminal_open(es_theme *theme, es_error *error);
void es_terminal_close(void);

/* Sleeps until something happens, or for `milliseconds` unless that is negative. Resizing and
 * suspension are dealt with here. */
es_input es_terminal_wait(int milliseconds, es_key *key);
/* Whether another key has already come. */
bool es_terminal_has_input(void);
/* Whether pasted text comes between ES_KEY_PASTE_BEGIN and ES_KEY_PASTE_END. */
bool es_terminal_marks_pastes(void);
/* Without the mouse, the terminal selects text as it does in the shell. */
bool es_terminal_has_mouse(void);
void es_terminal_use_mouse(bool on);
/* What the last frame has at a cell. */
es_hotspot es_terminal_hotspot(int x, int y);
/* Ends a wait, from any thread. */
void es_terminal_wake(void);

/* A blank surface of the terminal's size, or NULL for want of memory. */
es_surface *es_terminal_begin_frame(const es_theme *theme);
void es_terminal_show_frame(void);
/* Has the next frame sent whole, over whatever else was written to the terminal. */
void es_terminal_repaint(void);

/* A steady clock, in milliseconds. */
int64_t es_now(void);
