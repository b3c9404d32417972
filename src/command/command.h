/* The one table of commands. The shell, the prompt, scripts, help and completion all read it.
 * To write a command, see command/call.h. */
#pragma once

#include "base/units.h"
#include "command/session.h"

typedef enum {
    ES_VALUE_SWITCH,
    ES_VALUE_TEXT,
    ES_VALUE_PATH,     /* in a script, relative to the script */
    ES_VALUE_SOURCE,   /* one of the choices, or else a path */
    ES_VALUE_CHOICE,   /* one of the choices */
    ES_VALUE_POCKET,   /* a label, in any case */
    ES_VALUE_COUNT,    /* a whole number from 0 */
    ES_VALUE_NUMBER,   /* from 0 */
    ES_VALUE_QUANTITY, /* a number of either sign with a unit of `dimension` */
} es_value_type;

/* --NAME VALUE, or an operand, which is given by its place. Values are checked before a command
 * runs, and a bad one is wrong usage. */
typedef struct {
    const char *name;  /* "max-pieces" */
    const char *value; /* "N"; NULL for a switch */
    const char *help;  /* a short phrase, in lower case */
    es_value_type type;
    es_dimension dimension;
    /* Writes a choice; false past the last. */
    bool (*choice)(size_t index, char name[ES_NAME_SIZE]);
    bool operand;
    bool required;
    bool repeats;  /* may be given many times; as an operand, it takes all that are left */
    bool positive; /* a count, number or quantity must be above 0 */
    bool reading;  /* one of es_reading_options */
} es_option;

typedef enum {
    ES_NO_JOB,
    ES_READS_JOB,  /* JOB comes first in the shell, and is left out at the prompt and in scripts */
    ES_WRITES_JOB, /* the same */
    ES_MAKES_JOB,  /* the same, and the command makes the file */
} es_job_use;

typedef struct es_call es_call;

typedef struct {
    const char *name;
    const char *summary;      /* one short line, in lower case */
    const char *details;      /* sentences for --help, which wraps them; may be NULL */
    const es_option *options; /* ended by one without a name; may be NULL */
    es_job_use job;
    bool reads_map;   /* takes es_reading_options too */
    bool slow;        /* may take more than a frame or two: keep it off the screen's thread */
    bool interactive; /* goes to the front end, and takes no --json */
    bool (*run)(es_call *call, es_error *error);
} es_command;

typedef struct {
    const char *title;
    const es_command *commands; /* ended by one without a name */
} es_command_group;

/* NULL past the last. */
const es_command_group *es_command_group_at(size_t index);
const es_command *es_command_at(size_t index);
const es_command *es_command_find(const char *name);

/* A command's own options, then the reading options, --json and --help. False past the last. */
bool es_command_option(const es_command *command, size_t index, es_option *option);

typedef enum {
    ES_LAUNCH_OPEN,
    ES_LAUNCH_REPLAY,
    ES_LAUNCH_TRAIN,
    ES_LAUNCH_START, /* the start screen */
} es_launch_kind;

typedef struct {
    es_launch_kind kind;
    const char *path;   /* the job, for the front end to open; otherwise NULL */
    const char *lesson; /* one that the front end names; NULL lets the trainee choose */
} es_launch;

/* What the interactive commands go to. The workbench may give its prompt one of its own, which
 * changes the job on the screen. */
typedef struct {
    bool (*launch)(void *context, const es_launch *launch, es_error *error);
    /* Writes the name and the title of a lesson; false past the last. */
    bool (*lesson)(size_t index, char name[ES_NAME_SIZE], char title[ES_NAME_SIZE]);
    void *context;
    bool on_screen; /* it has the terminal already */
} es_front_end;

/* Where commands run. */
typedef struct {
    es_session *session;           /* the prompt's job; NULL in the shell */
    FILE *out, *messages;          /* results; warnings */
    const es_progress *progress;   /* may be NULL */
    const es_front_end *front_end; /* may be NULL */
    struct es_script *script;      /* set while a script runs */
} es_console;

typedef enum {
    ES_EXIT_DONE,
    ES_EXIT_FAILED,
    ES_EXIT_USAGE,
} es_exit;

/* Runs one command. Unless it is done, the reason is in `error` and has not been printed. */
es_exit es_run_words(const es_console *console, size_t count, const char *const words[],
                     es_error *error);

/* The same for a line with quotes as in the shell; a blank line or a # comment does nothing. The
 * text of a `note` is the rest of its line. */
es_exit es_run_line(const es_console *console, const char *line, es_error *error);

/* The command that a line starts with, or NULL. */
const es_command *es_command_of_line(const char *line);

typedef struct {
    size_t start; /* the byte of the line where the word being completed starts */
    const char **words;
    size_t count;
    bool files; /* a path would do too; completing it is left to the caller */
} es_completions;

/* The words that could end `line`, which is cut at the cursor. */
bool es_complete(es_arena *arena, const es_console *console, const char *line,
                 es_completions *completions, es_error *error);

/* `with_job` gives the shell's form. */
void es_write_command_list(FILE *out, bool with_job);
void es_write_command_help(FILE *out, const es_command *command, bool with_job);
