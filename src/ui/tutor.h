/* Following the trainee through a lesson. */
#pragma once

#include "ui/app.h"

/* Begins the step, or goes on from one whose aim is met. */
void es_lesson_advance(es_app *app);

/* A text of the present step, with the job's own figures in it. It lasts for the frame. */
const char *es_lesson_words(es_app *app, const char *key);
