/* Every key with its command, then every command. */
#include "base/text.h"
#include "ui/actions/actions.h"
#include "ui/views/view.h"

enum {
    KEYS_WIDTH = 11,
    LINE_WIDTH = 20,
    COLUMN_WIDTH = 76,
};

static const char *const introduction =
    "A round is: `m` measure, tune M_D and B0 with the arrows, `t` take that plan (or `p` auto's), "
    "`3` "
    "place the pieces, `P` record that, and `m` again. The mouse clicks on tabs, keys, pockets and "
    "curves; hold Shift to select text. Each key stands "
    "for the command beside it, which you can type after `:`. `L` lists the lessons.";

static int paint_heading(es_area area, int y, const char *title) {
    const int x = es_print(area, 0, y + 1, ES_INK_SECONDARY, "%s ", title);
    es_repeat(area, x, y + 1, area.width - x - 2, u'─', ES_INK_FRAME);
    return y + 2;
}

static int paint_entry(es_area area, int y, const char *keys, const char *line, const char *help) {
    const int start = KEYS_WIDTH + LINE_WIDTH;
    es_text(area, 0, y, ES_INK_KEY, keys);
    es_text(area, KEYS_WIDTH, y, ES_INK_STRONG, line);
    return y + es_paragraph(es_part(area, start, 0, area.width - start, area.height), y,
                            ES_INK_TEXT, help);
}

static int paint_action(es_area area, int y, const es_action *action) {
    char keys[3 * ES_KEY_NAME_SIZE + 3] = "";
    for (size_t i = 0; i < ES_COUNT(action->keys) && action->keys[i]; i++) {
        char name[ES_KEY_NAME_SIZE];
        es_key_name(action->keys[i], name);
        if (es_width(keys) + es_width(name) < KEYS_WIDTH) {
            es_text_append(keys, sizeof keys, "%s ", name);
        }
    }
    return paint_entry(area, y, keys, action->line, action->help);
}

static int group_rows(es_area area, int y, bool general) {
    bool wanted = false;
    const es_action *action = NULL;
    for (size_t i = 0; (action = es_action_at(i)); i++) {
        wanted = action->line ? wanted : general == (action->views != 0);
        if (wanted) {
            y = action->line ? paint_action(area, y, action) : paint_heading(area, y, action->help);
        }
    }
    return y;
}

static int command_rows(es_area area, int y) {
    const es_command_group *group = NULL;
    for (size_t i = 0; (group = es_command_group_at(i)); i++) {
        y = paint_heading(area, y, group->title);
        for (const es_command *command = group->commands; command->name; command++) {
            y = paint_entry(area, y, ":", command->name, command->summary);
        }
    }
    return y;
}

static int help_rows(es_app *app, es_area area, int y) {
    (void)app;
    y += es_paragraph(area, y, ES_INK_TEXT, introduction);
    if (area.width < 2 * COLUMN_WIDTH) {
        return command_rows(area, group_rows(area, group_rows(area, y, true), false));
    }
    const es_area left = es_cut_left(&area, area.width / 2 + 2);
    return es_max(group_rows(left, y, true), command_rows(area, group_rows(area, y, false)));
}

static void paint(es_app *app, const es_pane *pane) {
    es_draw_rows(app, pane, "Help", help_rows);
}

void es_arrange_help(es_app *app, es_area area, es_pane_list *layout) {
    (void)app;
    es_add_pane(layout, (es_pane){area, paint, .scrolls = true});
}
