#include "ui/input.h"

#include "ui/actions/actions.h"
#include "ui/menus/menus.h"
#include "ui/prompt.h"
#include "ui/queue.h"
#include "ui/term/terminal.h"
#include "ui/term/utf8.h"

enum {
    MENU_PAGE = 10,
    WHEEL_LINES = 3,
};

static void take_prompt_key(es_app *app, es_key key) {
    /* Where pastes are not marked, more input hard on the heels of Enter must be one. */
    if (key.code == ES_KEY_ENTER && !es_prompt_is_pasting() && !es_terminal_marks_pastes() &&
        es_terminal_has_input()) {
        es_prompt_begin_paste();
    }
    const char *line = es_prompt_key(key);
    if (line) {
        es_menu_close(&app->menu);
        es_perform(app, line);
    } else if (es_prompt_is_pasting() && !es_terminal_marks_pastes() && !es_terminal_has_input()) {
        es_prompt_key((es_key){.code = ES_KEY_PASTE_END});
    }
}

static int menu_steps(uint32_t code) {
    static const struct {
        uint32_t code;
        int steps;
    } moves[] = {{ES_KEY_UP, -1},
                 {ES_KEY_DOWN, 1},
                 {ES_KEY_WHEEL_UP, -1},
                 {ES_KEY_WHEEL_DOWN, 1},
                 {ES_KEY_PAGE_UP, -MENU_PAGE},
                 {ES_KEY_PAGE_DOWN, MENU_PAGE},
                 {ES_KEY_HOME, -INT16_MAX},
                 {ES_KEY_END, INT16_MAX}};
    for (size_t i = 0; i < ES_COUNT(moves); i++) {
        if (moves[i].code == code) {
            return moves[i].steps;
        }
    }
    return 0;
}

/* In a list of files, typing goes on at the prompt, and Tab takes the chosen file there. */
static bool start_typing(es_app *app, es_key key) {
    const es_menu *menu = &app->menu;
    const es_choice *chosen = es_menu_chosen(menu);
    char letter[5];
    if (menu->typing && key.code == ES_KEY_TAB && chosen && chosen->preview) {
        es_prompt_open(
            es_frame_text(app, "%s%s ", menu->typing, es_quoted(&app->frame, chosen->argument)));
    } else if (menu->typing && es_key_is_text(key) && key.code != ':') {
        es_utf8_encode(key.code, letter);
        es_prompt_open(es_frame_text(app, "%s%s", menu->typing, letter));
    }
    return es_prompt_is_open();
}

static void take_menu_key(es_app *app, es_key key) {
    es_menu *menu = &app->menu;
    for (size_t i = 0; i < menu->count; i++) {
        if (menu->choices[i].key == key.code) {
            menu->chosen = i;
            es_take_choice(app);
            return;
        }
    }
    if (key.code == ES_KEY_ENTER) {
        es_take_choice(app);
    } else if (key.code == ES_KEY_ESCAPE && !app->session) {
        es_menu_of_start(app, "", &(es_error){0});
    } else if (key.code == ES_KEY_ESCAPE) {
        es_menu_close(menu);
    } else if (start_typing(app, key)) {
        return;
    } else if (key.code == ':' || key.code == 'q' || key.code == '?') {
        es_menu_close(menu);
        es_press(app, key);
    } else {
        es_menu_move(menu, key.code == 'j' ? 1 : key.code == 'k' ? -1 : menu_steps(key.code));
    }
}

static void take_plain_key(es_app *app, es_key key) {
    if (es_prompt_is_open()) {
        take_prompt_key(app, key);
    } else if (app->menu.style != ES_MENU_CLOSED) {
        take_menu_key(app, key);
    } else {
        es_press(app, key);
    }
}

static void focus_pane_at(es_app *app, es_key key) {
    es_view_state *view = &app->views[app->view];
    for (size_t i = 0; i < ES_MAX_PANES; i++) {
        const es_area area = view->areas[i];
        if (key.x >= area.x && key.x < area.x + area.width && key.y >= area.y &&
            key.y < area.y + area.height) {
            view->focus = i;
            view->scrolled = view->scrolls[i] ? i : view->scrolled;
            app->focus_moved = true;
        }
    }
}

/* A choice with a preview is looked at with one click, and taken with a second. */
static void click_in_menu(es_app *app, size_t index) {
    es_menu *menu = &app->menu;
    if (index < menu->count) {
        const bool taken = index == menu->chosen || !menu->choices[index].preview;
        menu->chosen = index;
        if (taken) {
            es_take_choice(app);
        }
    }
}

static void click_in_view(es_app *app, es_hotspot spot) {
    const double whole = fmax(round((double)spot.value), 0);
    if (spot.kind == ES_HOTSPOT_POCKET && app->session &&
        whole < (double)es_app_magnet(app)->site_count) {
        app->cursor = (size_t)whole;
        app->cursor_moved = true;
    } else if (spot.kind == ES_HOTSPOT_MODE || spot.kind == ES_HOTSPOT_MD) {
        es_perform(
            app, es_frame_text(app, "%s %.0f", spot.kind == ES_HOTSPOT_MD ? "md" : "mode", whole));
    } else if (spot.kind == ES_HOTSPOT_B0_SHIFT && app->preview) {
        es_perform(app,
                   es_frame_text(app, "b0 %.9fT", app->preview->spectrum.mean + spot.value * 1e-6));
    }
}

/* The wheel does what the arrows would, and over a chart of the modes it moves M_D. */
static void turn_wheel(es_app *app, es_hotspot spot, bool up) {
    const es_view_state *view = &app->views[app->view];
    if (spot.kind == ES_HOTSPOT_MD) {
        es_press(app, (es_key){.code = up ? ES_KEY_RIGHT : ES_KEY_LEFT});
        return;
    }
    for (int i = 0; i < (view->scrolls[view->scrolled] ? WHEEL_LINES : 1); i++) {
        es_press(app, (es_key){.code = up ? ES_KEY_UP : ES_KEY_DOWN});
    }
}

static void take_mouse(es_app *app, es_key key) {
    const es_hotspot spot = es_terminal_hotspot(key.x, key.y);
    const bool click = key.code == ES_KEY_CLICK;
    /* Behind a menu, a tab's key or a forecast's could be taken for an answer. */
    const bool behind_menu = app->menu.style != ES_MENU_CLOSED && key.y + 1 < app->rows;
    if (click && spot.kind == ES_HOTSPOT_KEY && !behind_menu) {
        take_plain_key(app, (es_key){.code = (uint32_t)spot.value});
    } else if (app->menu.style == ES_MENU_CLOSED) {
        focus_pane_at(app, key);
        if (click) {
            click_in_view(app, spot);
        } else {
            turn_wheel(app, spot, key.code == ES_KEY_WHEEL_UP);
        }
    } else if (click && spot.kind == ES_HOTSPOT_CHOICE) {
        click_in_menu(app, (size_t)spot.value);
    } else {
        es_menu_move(&app->menu, menu_steps(key.code));
    }
}

void es_take_key(es_app *app, es_key key) {
    if (key.code == ES_KEY_LIGHT_BACKGROUND || key.code == ES_KEY_DARK_BACKGROUND) {
        app->theme.light = key.code == ES_KEY_LIGHT_BACKGROUND;
        return;
    }
    if (key.code == ES_KEY_NONE || (es_key_is_mouse(key) && es_prompt_is_open())) {
        return;
    }
    es_queue_watch_file(app);
    if (!es_prompt_is_open() || key.code == ES_KEY_ENTER || key.code == ES_KEY_ESCAPE) {
        app->message[0] = '\0';
    }
    if (key.code == ES_KEY_PASTE_BEGIN) {
        if (app->menu.typing && !es_prompt_is_open()) {
            es_prompt_open(app->menu.typing);
        }
        es_prompt_begin_paste();
    } else if (key.code == ES_CONTROL('L')) {
        es_terminal_repaint();
    } else if (es_key_is_mouse(key)) {
        take_mouse(app, key);
    } else if (key.alt && !es_prompt_is_open()) {
        /* A quick Esc and a key come as one. */
        take_plain_key(app, (es_key){.code = ES_KEY_ESCAPE});
        take_plain_key(app, (es_key){.code = key.code});
    } else {
        take_plain_key(app, key);
    }
}

void es_take_interrupt(es_app *app) {
    if (es_prompt_is_open()) {
        es_prompt_close();
        app->message[0] = '\0';
    } else if (app->menu.style != ES_MENU_CLOSED && app->session) {
        es_menu_close(&app->menu);
    } else if (!es_queue_cancel(app)) {
        app->quitting = true;
    }
}
