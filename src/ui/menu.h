/* A list to choose from, which lies over the view: the start screen, a folder or a question. */
#pragma once

#include "base/arena.h"
#include "ui/term/keys.h"
#include "ui/term/surface.h"

struct es_app;

/* Takes the rest of a line, or the argument of a choice. */
typedef bool es_handler(struct es_app *app, const char *argument, es_error *error);

typedef struct {
    const char *label;
    const char *argument; /* NULL in a heading */
    es_handler *run;      /* NULL if the argument is a line for the prompt */
    const char *detail;   /* may be NULL */
    const char *preview;  /* a command whose output is shown beside the list; may be NULL */
    uint32_t key;         /* takes it at once; may be 0 */
} es_choice;

typedef enum {
    ES_MENU_CLOSED,
    ES_MENU_QUESTION, /* a small box */
    ES_MENU_LIST,
    ES_MENU_START, /* a list under the program's name */
} es_menu_style;

typedef struct {
    es_arena arena;
    es_menu_style style;
    const char *title, *text, *next; /* `next` is for the line of guidance */
    const char *typing;              /* a line that a typed character goes on with; may be NULL */
    bool preview_in_shell;           /* previews are run without the open job */
    es_choice *choices;
    size_t count, room, chosen;
    const char *previewed, *preview_text; /* the command last run, and what it said */
    bool preview_failed;
} es_menu;

/* In place of the one that was open. All texts are copied, and made safe to show. */
void es_menu_open(es_menu *menu, es_menu_style style, const char *title, const char *text,
                  const char *next);
void es_menu_add(es_menu *menu, es_choice choice);
void es_menu_close(es_menu *menu);

/* NULL if the menu is closed, or has no choice. */
const es_choice *es_menu_chosen(const es_menu *menu);

/* Moves by `steps` choices, passing over headings. */
void es_menu_move(es_menu *menu, int steps);

/* The command to run for the chosen line's preview, or NULL if it has none or it is there. */
const char *es_menu_wanted_preview(const es_menu *menu);
void es_menu_take_preview(es_menu *menu, const char *command, const char *text, bool failed);
