/* cmocka, and the assertions and scratch files that most tests need. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"

/* Fails the test. Unlike cmocka's own, the linter knows that it does not return. */
#define FAIL(...)                                                                                  \
    do {                                                                                           \
        fail_msg(__VA_ARGS__);                                                                     \
        abort();                                                                                   \
    } while (0)

/* For a call that reports through a local `es_error error`. */
#define assert_ok(call)                                                                            \
    do {                                                                                           \
        if (!(call)) {                                                                             \
            FAIL("%s: %s", #call, error.message);                                                  \
        }                                                                                          \
    } while (0)

#define assert_between(value, low, high)                                                           \
    do {                                                                                           \
        const double seen_ = (value), low_ = (low), high_ = (high);                                \
        if (!(seen_ >= low_ && seen_ <= high_)) {                                                  \
            FAIL("%s is %.10g, outside %.10g to %.10g", #value, seen_, low_, high_);               \
        }                                                                                          \
    } while (0)

#define assert_near(value, wanted, tolerance)                                                      \
    assert_between(value, (wanted) - (tolerance), (wanted) + (tolerance))

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        const char *text_ = (text), *part_ = (part);                                               \
        if (!strstr(text_, part_)) {                                                               \
            FAIL("no \"%s\" in:\n%s", part_, text_);                                               \
        }                                                                                          \
    } while (0)

#define UNUSED_STATE __attribute__((unused)) void **state // NOLINT(bugprone-macro-parentheses)

/* Lives until the test program ends. */
es_arena *test_arena(void);

/* A path in this program's own scratch folder. */
const char *scratch_path(const char *name);

/* Writes a scratch file and returns its path. */
const char *scratch_bytes(const char *name, const void *data, size_t size);
const char *scratch_file(const char *name, const char *text);
