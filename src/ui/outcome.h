#pragma once

#include "ui/app.h"

/* Brings the screen into line with a task that has ended. The worker must be idle. */
void es_take_outcome(es_app *app, es_errand *task);

/* Frees all that was worked out from the job on the screen. */
void es_forget_surveys(es_app *app);
