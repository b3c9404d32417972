/* Signals as events of the main loop, and a last tidying of the terminal when one is fatal. */
#pragma once

#include <stdbool.h>

/* `rescue` must be safe in a signal handler. Returns a descriptor that is readable when a signal is
 * waiting, or -1. */
int es_signals_catch(void (*rescue)(void));
void es_signals_release(void);

/* Makes the descriptor readable. A signal of 0 only wakes the reader. */
void es_signals_post(int number);
/* The next signal, or -1 if there is none. */
int es_signals_next(void);

/* Stops the process as Ctrl-Z would have, and returns when it is continued. */
void es_signals_stop(void);
