#pragma once

#include "ui/app.h"
#include "ui/term/keys.h"

/* Hands a key or a click to the prompt, the menu or the view. */
void es_take_key(es_app *app, es_key key);

/* Ctrl-C: closes the prompt or the menu, cancels slow work, or quits. */
void es_take_interrupt(es_app *app);
