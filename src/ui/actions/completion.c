/* What could come next at the prompt: the command table's words, and the actions' own. */
#include <string.h>

#include "ui/actions/actions.h"

enum {
    MOST_OWN_WORDS = 192
};

/* Words that a handler takes and no key stands for. */
static const char *const other_lines[] = {
    "show preview",  "show plan",    "show held",  "theme light", "theme dark", "theme ascii",
    "theme braille", "theme blocks", "bounded on", "bounded off", "bench on",   "bench off",
    "step first",    "step last",    "mouse on",   "mouse off",
};

static void offer(es_arena *arena, const char *line, const char *whole, es_completions *found) {
    if (!whole || strncmp(whole, line, strlen(line)) != 0 || strlen(whole) <= found->start) {
        return;
    }
    const char *word = whole + found->start;
    if (!strchr("+-", word[0])) {
        found->words[found->count++] =
            es_arena_printf(arena, "%.*s", (int)strcspn(word, " "), word);
    }
}

/* Some actions take the same operand as a command, and borrow its completions. */
static const char *borrowed_line(es_arena *arena, const char *line, es_completions *found) {
    static const char *const loans[][2] = {
        {"cursor ", "tick   "}, {"overlay ", "replay  "}, {"lesson ", "train  "}};
    for (size_t i = 0; i < ES_COUNT(loans); i++) {
        const size_t length = strlen(loans[i][0]);
        if (strncmp(line, loans[i][0], length) == 0) {
            return es_arena_printf(arena, "%s%s", loans[i][1], line + length);
        }
    }
    found->files = strncmp(line, "save ", strlen("save ")) == 0;
    return line;
}

bool es_complete_action(void *context, es_arena *arena, const char *line,
                        es_completions *completions) {
    es_app *app = context;
    const es_front_end lessons = {.lesson = es_lesson_names};
    const es_console console = {.session = app->session, .front_end = &lessons};
    const char *space = strrchr(line, ' ');
    es_completions own = {.start = space ? (size_t)(space + 1 - line) : 0};
    const char *asked = borrowed_line(arena, line, &own);
    es_error error;
    if (!asked || !es_complete(arena, &console, asked, completions, &error)) {
        return false;
    }
    own.words = ES_NEW(arena, const char *, completions->count + MOST_OWN_WORDS);
    if (!own.words) {
        return false;
    }
    for (; own.count < completions->count; own.count++) {
        own.words[own.count] = completions->words[own.count];
    }
    const es_action *action = NULL;
    for (size_t i = 0; (action = es_action_at(i)); i++) {
        offer(arena, line, action->run ? action->line : NULL, &own);
    }
    for (size_t i = 0; i < ES_COUNT(other_lines); i++) {
        offer(arena, line, other_lines[i], &own);
    }
    own.files = own.files || completions->files;
    own.start = completions->count ? completions->start : 0;
    *completions = own;
    return es_arena_ok(arena, &error);
}
