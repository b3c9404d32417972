/* The command line: readline, fed from the event loop and drawn by us. There is one in a process.
 */
#pragma once

#include "command/command.h"
#include "ui/term/keys.h"
#include "ui/term/surface.h"

/* `line` is cut at the cursor. */
typedef bool (*es_completer)(void *context, es_arena *arena, const char *line,
                             es_completions *completions);

/* Reads the history. The locale must be set by now. */
void es_prompt_start(es_completer complete, void *context);
void es_prompt_stop(void);

void es_prompt_open(const char *text);
/* Asks for a name or a value, which then ends the line `command`. Typing replaces the suggestion.
 */
void es_prompt_ask(const char *label, const char *suggestion, const char *command);
/* Drops the line, and any that wait from a paste. */
void es_prompt_close(void);
bool es_prompt_is_open(void);

/* Returns a line once it is entered, else NULL. The line lasts until the next key. */
const char *es_prompt_key(es_key key);

/* Until the paste ends, keys are only text. Its lines then come into the prompt one at a time, and
 * each waits for Enter. */
void es_prompt_begin_paste(void);
bool es_prompt_is_pasting(void);

/* Draws the line in `row`, and any completions at the foot of `above`. */
void es_prompt_draw(es_area row, es_area above);
