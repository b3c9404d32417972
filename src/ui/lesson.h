/* The guided lessons under assets/lessons. A lesson is paragraphs of "key: value" lines, where a
 * line that starts with a space goes on with the one before. The first paragraph has
 *     title, about     for the menu
 *     replay           the recording that it opens, or else
 *     simulate         the options of `new` for a simulated job
 * and each of the others is a step, with
 *     do               prompt lines, between semicolons, to run as the step begins
 *     say, ask         what it teaches, and what the trainee is to do
 *                      {QUANTITY} in them stands for the job's own figure
 *     shows            words, between semicolons, that the screen must have meanwhile: for the test
 *     until            "QUANTITY >= NUMBER", or <=; without it, the step waits for Enter
 *     answer           the prompt line that Enter runs to get there */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "magnet/magnet.h"

enum {
    ES_LESSON_TEXT_SIZE = 400
};

typedef struct {
    const char *text;               /* NULL if no lesson is going on */
    size_t index, step, step_count; /* steps count from 1 */
    bool begun;                     /* this step's `do` has been run */
    bool settled;                   /* and what that asked for has been done */
    bool hurried;                   /* the trainee has asked to go on */
} es_lesson;

/* False past the last. */
bool es_lesson_at(size_t index, es_lesson *lesson);
bool es_lesson_names(size_t index, char name[ES_NAME_SIZE], char title[ES_NAME_SIZE]);

/* The value of a key in a step, or at the head for step 0. False, and "", if it has none. */
bool es_lesson_value(const es_lesson *lesson, size_t step, const char *key,
                     char value[ES_LESSON_TEXT_SIZE]);

static inline void es_lesson_end(es_lesson *lesson) {
    lesson->text = NULL;
}
