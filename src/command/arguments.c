#include "command/arguments.h"

#include <string.h>

#include "base/text.h"
#include "command/script.h"
#include "formats/map/map_file.h"

/* Every count is exact in a double, and in any reader of JSON. */
#define LARGEST_COUNT 9007199254740991.0

bool es_takes_job(const es_console *console, const es_command *command) {
    return command->job != ES_NO_JOB && !console->script &&
           (!console->session || command->job == ES_MAKES_JOB);
}

bool es_find_option(const es_command *command, const char *name, es_option *option) {
    for (size_t i = 0; es_command_option(command, i, option); i++) {
        if (!option->operand && strcmp(option->name, name) == 0) {
            return true;
        }
    }
    return false;
}

bool es_find_operand(const es_command *command, size_t index, es_option *operand) {
    for (size_t i = 0; es_command_option(command, i, operand); i++) {
        if (operand->operand && (operand->repeats || index-- == 0)) {
            return true;
        }
    }
    return false;
}

void es_append_choices(const es_option *option, char *text, size_t size) {
    char name[ES_NAME_SIZE], next[ES_NAME_SIZE];
    for (size_t i = 0; option->choice(i, name); i++) {
        es_text_append(text, size, "%s%s",
                       i == 0                        ? ""
                       : option->choice(i + 1, next) ? ", "
                                                     : " or ",
                       name);
    }
}

static bool choose(es_call *call, es_argument *argument) {
    char name[ES_NAME_SIZE];
    for (size_t i = 0; argument->option.choice && argument->option.choice(i, name); i++) {
        if (es_same_word(name, argument->text)) {
            argument->number = (double)i;
            argument->text = es_arena_printf(call->arena, "%s", name);
            return true;
        }
    }
    return false;
}

static bool locate(es_call *call, es_argument *argument, es_error *error) {
    const struct es_script *script = call->console->script;
    const char *path = argument->text;
    if (!path[0]) {
        return es_fail(error, "the name is empty");
    }
    if (script && path[0] != '/' && strncmp(path, "builtin:", strlen("builtin:")) != 0) {
        argument->text = es_arena_printf(call->arena, "%s%s", script->folder, path);
    }
    return true;
}

static bool in_ppm(const es_option *option, const char *unit) {
    return strcmp(option->value, "PPM") == 0 && es_same_word(unit, "ppm");
}

static bool read_number(es_argument *argument, es_error *error) {
    const es_option *option = &argument->option;
    const char *text = argument->text;
    if (option->type == ES_VALUE_QUANTITY) {
        if (!es_parse_quantity(text, option->dimension, &argument->number, error)) {
            return false;
        }
    } else {
        const char *rest = es_scan_number(text, &argument->number);
        if (!rest || (*rest && !in_ppm(option, rest + strspn(rest, " ")))) {
            return es_fail(error, "\"%s\" is not a number%s", text,
                           strchr(text, ',') ? "; write it with a decimal point, and no commas"
                                             : "");
        }
    }
    const double number = argument->number;
    if (option->positive ? number <= 0 : number < 0 && option->type != ES_VALUE_QUANTITY) {
        return es_fail(error, "\"%s\" must be %s", text,
                       option->positive ? "above 0" : "0 or more");
    }
    if (option->type == ES_VALUE_COUNT && (number != floor(number) || number > LARGEST_COUNT)) {
        return es_fail(error, "\"%s\" is %s", text,
                       number > LARGEST_COUNT ? "too large" : "not a whole number");
    }
    return true;
}

static bool read_value(es_call *call, es_argument *argument, es_error *error) {
    const es_option *option = &argument->option;
    char choices[400] = "";
    switch (option->type) {
    case ES_VALUE_SOURCE:
        return choose(call, argument) || locate(call, argument, error);
    case ES_VALUE_PATH:
        return locate(call, argument, error);
    case ES_VALUE_CHOICE:
        es_append_choices(option, choices, sizeof choices);
        return choose(call, argument) ||
               es_fail(error, "\"%s\" is not %s", argument->text, choices);
    case ES_VALUE_COUNT:
    case ES_VALUE_NUMBER:
    case ES_VALUE_QUANTITY:
        return read_number(argument, error);
    default:
        return !option->reading ||
               es_reading_check((es_setting){option->name, argument->text}, error);
    }
}

static bool add_argument(es_call *call, const es_option *option, const char *text,
                         es_error *error) {
    if (!option->repeats && option->value && es_given(call, option->name)) {
        return es_fail(error, "--%s is given twice", option->name);
    }
    es_argument *argument = &call->arguments[call->argument_count++];
    *argument = (es_argument){*option, text, NAN};
    if (!es_arena_ok(call->arena, error)) {
        return false;
    }
    if (!read_value(call, argument, error)) {
        return es_fail(error, "%s%s: %s", option->operand ? "" : "--",
                       option->operand ? option->value : option->name, error->message);
    }
    return es_arena_ok(call->arena, error);
}

static bool unknown_option(const es_command *command, const char *name, es_error *error) {
    const char *names[128];
    size_t count = 0;
    es_option option;
    for (size_t i = 0; count < ES_COUNT(names) && es_command_option(command, i, &option); i++) {
        if (!option.operand) {
            names[count++] = option.name;
        }
    }
    const char *near = es_text_nearest(name, names, count);
    return near ? es_fail(error, "there is no option --%s; did you mean --%s?", name, near)
                : es_fail(error, "there is no option --%s", name);
}

/* Whether "0.5" "T" is one value that lost its quotes. */
static bool unit_follows(const es_option *option, const char *value, const char *next) {
    double number = 0;
    return es_parse_number(value, &number) &&
           (option->type == ES_VALUE_QUANTITY
                ? es_unit_find(next, option->dimension) != NULL
                : option->type == ES_VALUE_NUMBER && in_ppm(option, next));
}

/* Reads the option at words[*at], and leaves *at on its last word. */
static bool read_option(es_call *call, size_t count, const char *const words[], size_t *at,
                        es_error *error) {
    const char *word = words[*at] + 2, *equals = strchr(word, '=');
    char name[64];
    es_option option;
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    if (!es_find_option(call->command, name, &option)) {
        return unknown_option(call->command, name, error);
    }
    const char *value = equals ? equals + 1 : "yes";
    if (!option.value && equals && !option.reading) {
        return es_fail(error, "--%s takes no value", name);
    }
    if (option.value && !equals) {
        if (*at + 1 == count || strncmp(words[*at + 1], "--", 2) == 0) {
            return es_fail(error, "--%s needs a value, %s: %s", name, option.value, option.help);
        }
        value = words[++*at];
    }
    if (option.value && *at + 1 < count && unit_follows(&option, value, words[*at + 1])) {
        value = es_arena_printf(call->arena, "%s %s", value, words[++*at]);
    }
    return add_argument(call, &option, value, error);
}

static bool read_operand(es_call *call, const char *word, size_t *operands, es_error *error) {
    if (es_takes_job(call->console, call->command) && !call->job_path) {
        call->job_path = word;
        return word[0] || es_fail(error, "the name of the job is empty");
    }
    es_option operand;
    if (!es_find_operand(call->command, (*operands)++, &operand)) {
        return es_fail(error, "\"%s\" is one word too many", word);
    }
    return add_argument(call, &operand, word, error);
}

static bool check_required(const es_call *call, es_error *error) {
    if (es_takes_job(call->console, call->command) && !call->job_path) {
        return es_fail(error, "JOB is missing: the name of the job file");
    }
    es_option option;
    for (size_t i = 0; es_command_option(call->command, i, &option); i++) {
        if (option.required && !es_given(call, option.name)) {
            return es_fail(error, "%s%s is missing: %s", option.operand ? "" : "--",
                           option.operand ? option.value : option.name, option.help);
        }
    }
    return true;
}

bool es_parse_arguments(es_call *call, size_t count, const char *const words[], es_error *error) {
    call->arguments = ES_NEW(call->arena, es_argument, count);
    bool ok = es_arena_ok(call->arena, error), options_ended = false;
    size_t operands = 0;
    for (size_t at = 0; ok && at < count; at++) {
        if (options_ended || strncmp(words[at], "--", 2) != 0) {
            ok = read_operand(call, words[at], &operands, error);
        } else if (words[at][2]) {
            ok = read_option(call, count, words, &at, error);
        } else {
            options_ended = true;
        }
    }
    return ok && check_required(call, error);
}
