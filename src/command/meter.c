#include "command/meter.h"

#include <time.h>
#include <unistd.h>

#include "base/numeric.h"

enum {
    STAGE_WIDTH = 32
};

double es_seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void rub_out(es_meter *meter) {
    if (meter->showing) {
        fprintf(stderr, "\r%*s\r", STAGE_WIDTH + 6, "");
        meter->showing = false;
    }
}

static bool report(void *context, const char *stage, double fraction) {
    es_meter *meter = context;
    const double now = es_seconds_now();
    if (now >= meter->next_time) {
        meter->next_time = now + 0.1;
        meter->showing = true;
        fprintf(stderr, "\r%3.0f %% %-*.*s", 100 * es_clamp(fraction, 0, 1), STAGE_WIDTH,
                STAGE_WIDTH, stage);
    }
    return true;
}

static ssize_t write_to(es_meter *meter, FILE *stream, const char *data, size_t size) {
    rub_out(meter);
    meter->next_time = es_seconds_now() + 0.3;
    const size_t written = fwrite(data, 1, size, stream);
    fflush(stream);
    return (ssize_t)written;
}

static ssize_t write_result(void *meter, const char *data, size_t size) {
    return write_to(meter, stdout, data, size);
}

static ssize_t write_message(void *meter, const char *data, size_t size) {
    return write_to(meter, stderr, data, size);
}

void es_meter_start(es_meter *meter, es_console *console) {
    *meter = (es_meter){{report, meter}, es_seconds_now() + 0.3, false, NULL, NULL};
    if (!isatty(STDERR_FILENO)) {
        return;
    }
    meter->out = fopencookie(meter, "w", (cookie_io_functions_t){.write = write_result});
    meter->messages = fopencookie(meter, "w", (cookie_io_functions_t){.write = write_message});
    if (meter->out && meter->messages) {
        setlinebuf(meter->out);
        setlinebuf(meter->messages);
        console->out = meter->out;
        console->messages = meter->messages;
        console->progress = &meter->progress;
    }
}

void es_meter_stop(es_meter *meter) {
    if (meter->out) {
        fclose(meter->out);
    }
    if (meter->messages) {
        fclose(meter->messages);
    }
    rub_out(meter);
}
