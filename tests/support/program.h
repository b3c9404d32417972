/* Runs the real program, $EIGENSHIM, as a user would from the shell. */
#pragma once

#include <jansson.h>
#include <sys/resource.h>

#include "support/check.h"

/* The text lives until the test program ends. */
typedef struct {
    int status; /* 128 plus the signal, if one ended it */
    const char *out, *messages;
} outcome;

typedef struct {
    bool release;         /* run $EIGENSHIM_RELEASE, which is quicker and has no sanitizers */
    const char *folder;   /* to run in */
    const char *out_path; /* takes standard output */
    int resource;         /* an RLIMIT_, which holds if there is a limit */
    rlim_t limit;
} conditions;

const char *program_path(bool release);

/* `words` ends with NULL. A program that hangs is ended by SIGALRM. */
outcome run_program(conditions how, const char *const words[]);

/* These fail the test unless the program exits as they expect. */
const char *program_text(const char *const words[]);
json_t *program_json(const char *const words[]);
const char *program_refusal(int status, const char *const words[]);

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define RUN(...) run_program((conditions){0}, WORDS(__VA_ARGS__))
/* Standard output, as text or, with --json added, parsed. */
#define RUN_TEXT(...) program_text(WORDS(__VA_ARGS__))
#define RUN_JSON(...) program_json(WORDS(__VA_ARGS__, "--json"))
/* The message, after status 1 or 2. */
#define RUN_REFUSED(...) program_refusal(1, WORDS(__VA_ARGS__))
#define RUN_MISUSED(...) program_refusal(2, WORDS(__VA_ARGS__))

/* A member by its path, such as "rounds.0.measured_ppm". It must be there. */
json_t *member_at(const json_t *value, const char *path);
double number_at(const json_t *value, const char *path);
const char *text_at(const json_t *value, const char *path);
