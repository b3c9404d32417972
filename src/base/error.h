/* Errors are values: a function that can fail returns false and leaves the reason here. */
#pragma once

#include <stdbool.h>

/* The message names the place, the cause and the way out, and is safe to print. */
typedef struct {
    char message[512];
} es_error;

/* The arguments may include the present message. Control characters become '?'. */
void es_error_set(es_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Sets the message and is false, so that a function can `return es_fail(...)`. */
#define es_fail(error, ...) (es_error_set((error), __VA_ARGS__), es_failed())

static inline bool es_failed(void) {
    return false;
}
