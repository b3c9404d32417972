/* Changing to another job, a replay or a lesson. */
#pragma once

#include "ui/app.h"

/* Queues what a command asks for, or opens the menu that it stands for. */
bool es_launch_job(es_app *app, const es_launch *launch, es_error *error);

/* A file in the user's data folder that is not there yet. */
const char *es_practice_path(es_arena *arena, es_error *error);

/* False, with the reason, if there is no lesson of that name. */
bool es_launch_lesson(es_app *app, const char *name, es_error *error);
