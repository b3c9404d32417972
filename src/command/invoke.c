#include "command/invoke.h"

#include <string.h>

#include "base/text.h"
#include "command/arguments.h"
#include "command/script.h"
#include "command/words.h"

bool es_unknown_command(const char *name, es_error *error) {
    const char *names[128];
    size_t count = 0;
    for (; count < ES_COUNT(names) && es_command_at(count); count++) {
        names[count] = es_command_at(count)->name;
    }
    if (es_is_job_file(name)) {
        return es_fail(error, "%s is a job; put a command before it, such as `open` or `status`",
                       name);
    }
    const char *near = es_text_nearest(name, names, count);
    return near ? es_fail(error, "there is no command \"%s\"; did you mean `%s`?", name, near)
                : es_fail(error, "there is no command \"%s\"; `help` lists them", name);
}

static bool asks_for_help(size_t count, const char *const words[]) {
    for (size_t i = 1; i < count && strcmp(words[i], "--") != 0; i++) {
        if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0) {
            return true;
        }
    }
    return false;
}

static bool find_job(es_call *call, es_job_opener *open_job, es_error *error) {
    const es_console *console = call->console;
    const es_job_use use = call->command->job;
    if (use == ES_NO_JOB) {
        return true;
    }
    if (use == ES_MAKES_JOB) {
        if (console->script && console->session) {
            return es_fail(error, "%s exists already, and `new` never overwrites a job",
                           console->session->job->path);
        }
        call->job_path = console->script ? console->script->job_path : call->job_path;
        return true;
    }
    if (call->job_path && open_job) {
        return open_job(call, call->job_path, use == ES_READS_JOB ? ES_JOB_READ : ES_JOB_WRITE,
                        &call->session, error);
    }
    if (!console->session) {
        return es_fail(error,
                       "there is no job; start the script with `new`, or name a job after it");
    }
    call->session = console->session;
    call->job_path = call->session->job->path;
    return true;
}

static bool open_outputs(es_call *call, es_error *error) {
    const es_script *script = call->console->script;
    call->wants_json = es_given(call, "json") || (script && script->results);
    call->json = es_json_keep(call->arena, json_object());
    call->out = call->wants_json ? es_open_sink(call->arena) : call->console->out;
    return es_arena_ok(call->arena, error);
}

static void deliver_json(const es_call *call) {
    const es_script *script = call->console->script;
    if (call->session) {
        es_put_flag(call->json, "simulated", call->session->job->origin.simulated);
    }
    if (script && script->results) {
        es_put_text(call->json, "command", call->command->name);
        json_array_append(script->results, call->json);
    } else {
        json_dumpf(call->json, call->console->out, JSON_ENSURE_ASCII);
        fputc('\n', call->console->out);
    }
}

static es_exit misused(const es_call *call, es_error *error) {
    const bool in_shell = !call->console->session && !call->console->script;
    const size_t length = strlen(error->message);
    const char *name = call->command->name;
    es_error_set(error, "%s: %s%s see `%s%s --help`", name, error->message,
                 length && error->message[length - 1] == '?' ? " Or" : ";",
                 in_shell ? "eigenshim " : "", name);
    return ES_EXIT_USAGE;
}

es_exit es_invoke(const es_console *console, es_job_opener *open_job, size_t count,
                  const char *const words[], es_error *error) {
    ES_SCRATCH(arena);
    const es_command *command = count ? es_command_find(words[0]) : NULL;
    const bool checking = console->script && console->script->checking;
    if (!command) {
        es_unknown_command(count ? words[0] : "", error);
        return ES_EXIT_USAGE;
    }
    if (asks_for_help(count, words)) {
        if (!checking && !(console->script && console->script->results)) {
            es_write_command_help(console->out, command, !console->session);
        }
        return ES_EXIT_DONE;
    }
    es_call call = {command, console, &arena, .progress = console->progress};
    if (!es_parse_arguments(&call, count - 1, words + 1, error)) {
        return arena.exhausted ? ES_EXIT_FAILED : misused(&call, error);
    }
    if (command->interactive && console->script) {
        es_error_set(error, "`%s` needs a screen, so a script cannot run it", command->name);
        return ES_EXIT_USAGE;
    }
    if (checking) {
        return ES_EXIT_DONE;
    }
    if (!open_outputs(&call, error) || !find_job(&call, open_job, error) ||
        !command->run(&call, error)) {
        return call.misused ? misused(&call, error) : ES_EXIT_FAILED;
    }
    if (call.wants_json) {
        deliver_json(&call);
    }
    return ES_EXIT_DONE;
}

/* A note is prose: its apostrophes and its # are its own, unless all of it is in quotes. */
static void take_prose(const char *line, es_words *words) {
    const char *rest = strstr(line, "note");
    if (words->count == 0 || strcmp(words->words[0], "note") != 0 || !rest) {
        return;
    }
    rest += strlen("note");
    rest += strspn(rest, ES_BLANKS);
    const bool quoted = words->count == 2 && !words->open_quote && strchr("\"'", *rest);
    const bool has_options = strncmp(rest, "--", 2) == 0 && words->count > 2;
    if (*rest && !has_options && strcmp(rest, "-h") != 0 && strcmp(rest, "--help") != 0) {
        words->words[2] = quoted ? words->words[1] : rest;
        words->words[1] = "--";
        words->count = 3;
        words->open_quote = 0;
    }
}

es_exit es_invoke_line(const es_console *console, es_job_opener *open_job, const char *line,
                       es_error *error) {
    ES_SCRATCH(scratch);
    es_words words;
    if (!es_split_words(&scratch, line, &words, error)) {
        return ES_EXIT_FAILED;
    }
    if (console->session || console->script) {
        take_prose(line, &words);
    }
    if (words.open_quote) {
        es_error_set(error, "a %c is opened and never closed", words.open_quote);
        return ES_EXIT_USAGE;
    }
    return words.count ? es_invoke(console, open_job, words.count, words.words, error)
                       : ES_EXIT_DONE;
}

const es_command *es_command_of_line(const char *line) {
    ES_SCRATCH(scratch);
    es_words words;
    es_error ignored;
    return es_split_words(&scratch, line, &words, &ignored) && words.count
               ? es_command_find(words.words[0])
               : NULL;
}
