#include "ui/lesson.h"

#include <string.h>

#include "base/assets.h"
#include "base/text.h"

#define FOLDER "lessons/"

static const es_asset *lesson_asset(size_t index) {
    for (const es_asset *asset = es_assets; asset->path; asset++) {
        if (strncmp(asset->path, FOLDER, strlen(FOLDER)) == 0 && index-- == 0) {
            return asset;
        }
    }
    return NULL;
}

static const char *next_paragraph(const char *text) {
    const char *gap = strstr(text, "\n\n");
    return gap ? gap + 2 : NULL;
}

bool es_lesson_at(size_t index, es_lesson *lesson) {
    const es_asset *asset = lesson_asset(index);
    if (!asset) {
        return false;
    }
    *lesson = (es_lesson){.text = asset->data, .index = index, .step = 1};
    for (const char *at = next_paragraph(asset->data); at; at = next_paragraph(at)) {
        lesson->step_count++;
    }
    return true;
}

bool es_lesson_names(size_t index, char name[ES_NAME_SIZE], char title[ES_NAME_SIZE]) {
    es_lesson lesson;
    if (!es_lesson_at(index, &lesson)) {
        return false;
    }
    /* "lessons/1-first.txt": the number only sets the order. */
    const char *path = lesson_asset(index)->path, *start = path + strcspn(path, "-") + 1;
    snprintf(name, ES_NAME_SIZE, "%.*s", (int)strcspn(start, "."), start);
    char value[ES_LESSON_TEXT_SIZE];
    es_lesson_value(&lesson, 0, "title", value);
    es_text_clean(title, ES_NAME_SIZE, value);
    return true;
}

bool es_lesson_value(const es_lesson *lesson, size_t step, const char *key,
                     char value[ES_LESSON_TEXT_SIZE]) {
    const char *line = lesson->text;
    for (; line && step > 0; step--) {
        line = next_paragraph(line);
    }
    const size_t key_length = strlen(key);
    bool within = false;
    value[0] = '\0';
    while (line && *line && *line != '\n') {
        const size_t length = strcspn(line, "\n");
        const bool starts = strncmp(line, key, key_length) == 0 && line[key_length] == ':';
        within = starts || (within && *line == ' ');
        if (within) {
            const size_t skipped = starts ? key_length + 2 : strspn(line, " ") - 1;
            es_text_append(value, ES_LESSON_TEXT_SIZE, "%.*s", (int)(length - skipped),
                           line + skipped);
        }
        line += length + (line[length] == '\n');
    }
    return value[0];
}
