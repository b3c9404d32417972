#include "command/shorthand.h"

#include <ctype.h>
#include <string.h>

#include "base/numeric.h"
#include "command/words.h"

static const struct {
    const char *word, *value, *options;
} whole_lines[] = {
    {"choose", "", "--choose"},        {"bounded", "on", "--bounded"},
    {"bounded", "off", "--unbounded"}, {"threshold", "0", "--threshold 0T"},
    {"mode", "all", "--on all"},
};

static const struct {
    const char *word, *option;
} settings[] = {{"md", "--md"}, {"b0", "--b0"}, {"threshold", "--threshold"}, {"band", "--first"}};

bool es_expand_shorthand(es_arena *arena, const es_session *session, const char **line,
                         es_error *error) {
    es_words words;
    if (!es_split_words(arena, *line, &words, &(es_error){0}) || words.count == 0) {
        return true;
    }
    const char *word = words.words[0], *value = words.count > 1 ? words.words[1] : "";
    if (strcmp(word, "bounded") == 0 && words.count == 1) {
        value = session && session->tuning.bounded ? "off" : "on";
    }
    for (size_t i = 0; words.count <= 2 && i < ES_COUNT(whole_lines); i++) {
        if (strcmp(word, whole_lines[i].word) == 0 && strcmp(value, whole_lines[i].value) == 0) {
            *line = es_arena_printf(arena, "tune %s", whole_lines[i].options);
            return es_arena_ok(arena, error);
        }
    }
    for (size_t i = 0; i < ES_COUNT(settings); i++) {
        if (strcmp(word, settings[i].word) != 0) {
            continue;
        }
        /* `tune` would take the step +1 for the value 1. */
        if (!isdigit((unsigned char)value[0]) && value[0] != '.') {
            return es_fail(error, "%s: a script needs the value itself, and not a step", word);
        }
        *line =
            es_arena_printf(arena, "tune %s%s", settings[i].option, *line + strcspn(*line, " \t"));
        return es_arena_ok(arena, error);
    }
    return true;
}
