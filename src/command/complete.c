#include <string.h>
#include <strings.h>

#include "command/arguments.h"
#include "command/words.h"

typedef struct {
    es_arena *arena;
    const es_console *console;
    const char *typed; /* the word so far */
    const char *job_path;
    es_completions *found;
} completer;

enum {
    MOST_WORDS = ES_MAX_SITES
};

static void offer(const completer *c, const char *prefix, const char *name) {
    char word[ES_NAME_SIZE + 2];
    snprintf(word, sizeof word, "%s%s", prefix, name);
    if (c->found->count < MOST_WORDS && strncasecmp(word, c->typed, strlen(c->typed)) == 0) {
        c->found->words[c->found->count++] = es_arena_printf(c->arena, "%s", word);
    }
}

static void offer_choices(const completer *c, bool (*choice)(size_t, char[ES_NAME_SIZE])) {
    char name[ES_NAME_SIZE];
    for (size_t i = 0; choice && choice(i, name); i++) {
        offer(c, "", name);
    }
}

static void offer_pockets(const completer *c) {
    ES_SCRATCH(scratch);
    es_job *job = c->console->session ? c->console->session->job : NULL;
    es_error ignored;
    if (!job && !(c->job_path && es_job_open(&scratch, c->job_path, ES_JOB_READ, &job, &ignored))) {
        return;
    }
    for (size_t site = 0; site < job->magnet.site_count; site++) {
        offer(c, "", job->magnet.sites[site].label);
    }
}

static void offer_values(const completer *c, const es_option *option) {
    const es_front_end *front_end = c->console->front_end;
    char name[ES_NAME_SIZE], title[ES_NAME_SIZE];
    c->found->files = option->type == ES_VALUE_PATH || option->type == ES_VALUE_SOURCE;
    offer_choices(c, option->choice);
    if (option->type == ES_VALUE_POCKET) {
        offer_pockets(c);
    }
    const bool lessons = strcmp(option->name, "lesson") == 0 && front_end && front_end->lesson;
    for (size_t i = 0; lessons && front_end->lesson(i, name, title); i++) {
        offer(c, "", name);
    }
}

static void offer_options(const completer *c, const es_command *command) {
    es_option option;
    for (size_t i = 0; es_command_option(command, i, &option); i++) {
        if (!option.operand) {
            offer(c, "--", option.name);
        }
    }
}

static void offer_after(completer *c, const es_command *command, size_t count,
                        const char *const words[]) {
    const bool takes_job = es_takes_job(c->console, command);
    size_t operands = 0;
    es_option option;
    for (size_t i = 0; i < count; i++) {
        if (strncmp(words[i], "--", 2) != 0) {
            c->job_path = takes_job && operands == 0 ? words[i] : c->job_path;
            operands++;
        } else if (es_find_option(command, words[i] + 2, &option) && option.value && ++i == count) {
            offer_values(c, &option);
            return;
        }
    }
    if (c->typed[0] != '-' && takes_job && operands == 0) {
        c->found->files = true;
    } else if (c->typed[0] != '-' && es_find_operand(command, operands - takes_job, &option)) {
        offer_values(c, &option);
    } else {
        offer_options(c, command);
    }
}

bool es_complete(es_arena *arena, const es_console *console, const char *line,
                 es_completions *completions, es_error *error) {
    es_words words;
    *completions = (es_completions){.words = ES_NEW(arena, const char *, MOST_WORDS)};
    if (!es_split_words(arena, line, &words, error)) {
        return false;
    }
    const size_t before = words.count - words.last_open;
    completer c = {arena, console, words.last_open ? words.words[before] : "", NULL, completions};
    completions->start = words.last_open ? words.last_start : strlen(line);
    const es_command *command = before ? es_command_find(words.words[0]) : NULL;
    if (before == 0) {
        offer_choices(&c, es_command_name);
    } else if (command) {
        offer_after(&c, command, before - 1, words.words + 1);
    }
    return es_arena_ok(arena, error);
}
