#include "ui/menu.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum {
    FIRST_ROOM = 16
};

static const char *copy_of(es_menu *menu, const char *text) {
    return text ? es_arena_printf(&menu->arena, "%s", text) : NULL;
}

static const char *clean_copy(es_menu *menu, const char *text) {
    char *copy = es_arena_printf(&menu->arena, "%s", text ? text : "");
    if (!copy) {
        return "";
    }
    es_text_clean(copy, strlen(copy) + 1, copy);
    return copy;
}

void es_menu_close(es_menu *menu) {
    es_arena_free(&menu->arena);
    *menu = (es_menu){0};
}

void es_menu_open(es_menu *menu, es_menu_style style, const char *title, const char *text,
                  const char *next) {
    es_menu_close(menu);
    menu->style = style;
    menu->title = clean_copy(menu, title);
    menu->text = clean_copy(menu, text);
    menu->next = clean_copy(menu, next);
}

void es_menu_add(es_menu *menu, es_choice choice) {
    if (menu->count == menu->room) {
        const size_t room = menu->room ? 2 * menu->room : FIRST_ROOM;
        es_choice *choices = ES_NEW(&menu->arena, es_choice, room);
        if (!choices) {
            return;
        }
        for (size_t i = 0; i < menu->count; i++) {
            choices[i] = menu->choices[i];
        }
        menu->choices = choices;
        menu->room = room;
    }
    choice.label = clean_copy(menu, choice.label);
    choice.detail = clean_copy(menu, choice.detail);
    choice.argument = copy_of(menu, choice.argument);
    choice.preview = copy_of(menu, choice.preview);
    if (!es_menu_chosen(menu)) {
        menu->chosen = menu->count;
    }
    menu->choices[menu->count++] = choice;
}

const es_choice *es_menu_chosen(const es_menu *menu) {
    const bool there = menu->chosen < menu->count && menu->choices[menu->chosen].argument;
    return there ? &menu->choices[menu->chosen] : NULL;
}

void es_menu_move(es_menu *menu, int steps) {
    const int way = steps > 0 ? 1 : -1;
    int left = abs(steps);
    for (int at = (int)menu->chosen + way; left > 0 && at >= 0 && at < (int)menu->count;
         at += way) {
        if (menu->choices[at].argument) {
            menu->chosen = (size_t)at;
            left--;
        }
    }
}

const char *es_menu_wanted_preview(const es_menu *menu) {
    const es_choice *chosen = es_menu_chosen(menu);
    return chosen && chosen->preview != menu->previewed ? chosen->preview : NULL;
}

void es_menu_take_preview(es_menu *menu, const char *command, const char *text, bool failed) {
    const char *wanted = es_menu_wanted_preview(menu);
    if (wanted && strcmp(wanted, command) == 0) {
        menu->previewed = wanted;
        menu->preview_text = copy_of(menu, text);
        menu->preview_failed = failed;
    }
}
