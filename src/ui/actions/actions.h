/* The one table of actions. Keys, the key bar, help and completion all read it, and every key
 * stands for a line that could be typed at the prompt. */
#pragma once

#include "ui/app.h"
#include "ui/term/keys.h"

typedef enum {
    ES_ALWAYS,
    ES_WHEN_WRITING,
    ES_WHEN_TURNING, /* writing, on a magnet whose pieces turn */
    ES_WHEN_REPLAYING,
    ES_WHEN_BRANCHED,
    ES_WHEN_LEARNING,
} es_when;

/* A row without a line is a heading, which has `views` if its keys are for general use. */
typedef struct {
    uint32_t keys[4];
    const char *line; /* if it is empty or ends in a space, the key opens the prompt with it */
    es_handler *run;  /* of the line's first word; NULL for a command of the command table */
    unsigned views;   /* bit 1 << es_view_id: where the keys work */
    es_when when;
    const char *help;
    const char *bar;    /* the keys, a space, and a word or two; may be NULL */
    unsigned bar_views; /* where that is shown */
} es_action;

/* NULL past the last. */
const es_action *es_action_at(size_t index);

bool es_action_applies(const es_app *app, const es_action *action);

/* dispatch.c. What goes wrong is said on the screen. */
void es_press(es_app *app, es_key key);
void es_perform(es_app *app, const char *line);
/* Closes the menu, and carries out what was chosen in it. */
void es_take_choice(es_app *app);

/* An es_completer whose context is the es_app. */
bool es_complete_action(void *context, es_arena *arena, const char *line,
                        es_completions *completions);

/* arguments.c */

/* A whole number, which with a sign is a step from `present`. The result is within the bounds. */
bool es_read_step(const char *text, size_t present, size_t low, size_t high, size_t *value);

/* "on", "off", or "" for the other of the two. */
bool es_read_switch(const char *text, bool *on, es_error *error);

/* tuning.c */
es_handler es_do_md, es_do_b0, es_do_bounded, es_do_threshold, es_do_band, es_do_mode, es_do_choose;

/* looking.c */
es_handler es_do_view, es_do_help, es_do_focus, es_do_zoom, es_do_scroll, es_do_show, es_do_bench,
    es_do_overlay, es_do_theme, es_do_mouse, es_do_cancel, es_do_quit;

/* placing.c */
es_handler es_do_cursor, es_do_tick, es_do_untick, es_do_skip, es_do_block, es_do_edit, es_do_angle;

/* replaying.c */
es_handler es_do_step, es_do_play, es_do_practise, es_do_return;
/* Takes the next step if it is due. */
void es_replay_advance(es_app *app);

/* files.c: without a name, each suggests one. */
es_handler es_do_create, es_do_measure, es_do_sheet, es_do_report, es_do_template, es_do_save;

/* learning.c */
es_handler es_do_lesson;
