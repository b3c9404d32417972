/* What a command is given. It writes its result twice, as text and as JSON, and the caller shows
 * the one that was asked for. */
#pragma once

#include "command/command.h"
#include "job/json.h"
#include "plot/table.h"

typedef struct {
    es_option option;
    const char *text; /* "yes" for a switch; a path is ready to open */
    double number;    /* of a count, number or quantity, in SI; of a choice, its index */
} es_argument;

struct es_call {
    const es_command *command;
    const es_console *console;
    es_arena *arena;     /* freed after the call */
    es_session *session; /* open, if the command reads or writes a job */
    const char *job_path;
    const es_progress *progress;
    FILE *out;    /* text; clean what came from users (es_clean) */
    json_t *json; /* an object */
    bool wants_json;
    bool misused; /* the failure is wrong usage */
    es_argument *arguments;
    size_t argument_count;
};

/* The `index`th value given for an option, or NULL. */
const es_argument *es_argument_at(const es_call *call, const char *name, size_t index);

bool es_given(const es_call *call, const char *name);
/* NULL if it was not given. */
const char *es_given_text(const es_call *call, const char *name);
/* All the values of an operand that repeats, with spaces between. Check the arena before use. */
const char *es_given_words(const es_call *call, const char *name);
/* A number or a quantity. */
double es_given_number(const es_call *call, const char *name, double otherwise);
/* A count, or the index of a choice. */
size_t es_given_count(const es_call *call, const char *name, size_t otherwise);

/* Fails as wrong usage: `return es_misuse(call, error, ...)`. */
#define es_misuse(call, error, ...) ((call)->misused = true, es_fail((error), __VA_ARGS__))

/* One clean line on the message stream, and in the JSON under "warnings". */
void es_warn(es_call *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A copy that is safe on a terminal and in JSON. Never NULL. */
const char *es_clean(const es_call *call, const char *text);

/* Appends a step to the job, and shows it as the history would. */
bool es_record_step(es_call *call, const es_step *step, es_error *error);

/* Writes a table that has rows as text, and puts its rows under `key`, which it returns. */
json_t *es_show_table(es_call *call, const char *key, const es_table *table);

/* Ends a result with what to do next. */
void es_say_next(es_call *call);

/* "1060 cm3" from m^3. Never NULL. */
const char *es_shown_volume(const es_call *call, double volume);

/* " (simulated)" for a simulated job, and otherwise "". */
const char *es_simulated_mark(const es_job *job);

/* Writes words that start at column `column` and go on at `indent`, and ends the line. */
void es_write_wrapped(FILE *out, size_t column, size_t indent, const char *text);

/* A stream that throws away what it is given. Check the arena before use. */
FILE *es_open_sink(es_arena *arena);

/* Ask before es_file_write. Refuses a job, or a file that this call reads. Without --force it also
 * refuses a read-only file, and any that is neither empty nor just as this command once wrote it.
 */
bool es_check_output(const es_call *call, const char *path, es_error *error);

/* Whether a command failed only for want of --force, so that a screen can ask and run it again. */
bool es_force_would_do(const es_error *error);

/* For the options of a command that calls es_check_output. */
#define ES_FORCE_OPTION                                                                            \
    { "force", NULL, "replace a file that this command did not write", .type = ES_VALUE_SWITCH }

/* The choices of an ES_VALUE_SOURCE that is a job: the recordings that the program ships. */
bool es_recording_name(size_t index, char name[ES_NAME_SIZE]);

/* The file of a job given by path or by a recording's name. A recording is made on first use. */
bool es_job_locate(es_arena *arena, const char *name_or_path, const es_progress *progress,
                   const char **path, es_error *error);

/* Opens a job for the length of the call. One that is only read may be a recording, by name. */
bool es_open_beside(const es_call *call, const char *name_or_path, es_job_access access,
                    es_session **session, es_error *error);

bool es_launch_front_end(const es_call *call, es_launch launch, es_error *error);

/* The commands, as choices. */
bool es_command_name(size_t index, char name[ES_NAME_SIZE]);

/* Fails, and suggests the command that was meant. */
bool es_unknown_command(const char *name, es_error *error);

/* The groups that the table is made of. */
extern const es_command_group es_measuring_commands, es_planning_commands, es_placing_commands,
    es_record_commands, es_report_commands, es_coil_commands, es_training_commands,
    es_script_commands, es_general_commands;
