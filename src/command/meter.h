/* Progress for the shell: one line on standard error, if that is a terminal. */
#pragma once

#include "command/command.h"

typedef struct {
    es_progress progress;
    double next_time; /* quick work shows nothing */
    bool showing;
    FILE *out, *messages;
} es_meter;

/* Gives the console the meter, and streams that rub its line out before they write. */
void es_meter_start(es_meter *meter, es_console *console);
void es_meter_stop(es_meter *meter);

/* Seconds, on a clock that never steps. */
double es_seconds_now(void);
