/* From the words after a command's name to its checked arguments. */
#pragma once

#include "command/call.h"

/* Whether the command's first operand is its job, on this console. */
bool es_takes_job(const es_console *console, const es_command *command);

/* The command's option of that name, which is no operand. */
bool es_find_option(const es_command *command, const char *name, es_option *option);

/* The operand that takes the `index`th plain word after the job. */
bool es_find_operand(const es_command *command, size_t index, es_option *operand);

/* Appends "a, b or c". */
void es_append_choices(const es_option *option, char *text, size_t size);

/* Fills in the call's arguments and job path. Any failure is wrong usage. */
bool es_parse_arguments(es_call *call, size_t count, const char *const words[], es_error *error);
