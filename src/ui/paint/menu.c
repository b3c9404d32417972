#include "ui/paint/menu.h"

#include <string.h>

#include "base/text.h"

enum {
    QUESTION_WIDTH = 68,
    LIST_WIDTH = 100,
    WIDEST_LABEL = 36,
    SIDE_BY_SIDE = 140, /* from this width, the preview stands beside the list */
    LEAST_PREVIEW_ROWS = 8,
    BANNER_ROWS = 5,
    LABEL_START = 6,
};

static int label_width(const es_menu *menu) {
    int width = 0;
    for (size_t i = 0; i < menu->count; i++) {
        if (menu->choices[i].argument && menu->choices[i].detail[0]) {
            width = es_max(width, es_width(menu->choices[i].label));
        }
    }
    return es_min(width, WIDEST_LABEL);
}

static void paint_choice(es_area row, const es_menu *menu, size_t index, int details) {
    const es_choice *choice = &menu->choices[index];
    if (!choice->argument) {
        const int x = choice->label[0] ? es_print(row, 1, 0, ES_INK_SECONDARY, "%s ", choice->label)
                                       : row.width;
        es_repeat(row, x, 0, row.width - x, u'─', ES_INK_FRAME);
        return;
    }
    const bool here = index == menu->chosen;
    es_clear(row, here ? ES_INK_SELECTED : ES_INK_TEXT);
    es_set_hotspot(row, ES_HOTSPOT_CHOICE, (double)index);
    if (choice->key) {
        es_repeat(row, 1, 0, 1, choice->key, here ? ES_INK_SELECTED : ES_INK_KEY);
    }
    const int x = es_print(row, LABEL_START - 3, 0, here ? ES_INK_SELECTED : ES_INK_STRONG, "%s %s",
                           here ? "▶" : " ", choice->label);
    es_text(row, es_max(x + 2, details), 0, here ? ES_INK_SELECTED : ES_INK_DIM, choice->detail);
}

/* Returns the first one shown. */
static int paint_choices(es_area area, const es_menu *menu) {
    const int count = (int)menu->count, details = LABEL_START + label_width(menu) + 1;
    const int first = es_within((int)menu->chosen - area.height / 2, 0, count - area.height);
    for (int y = 0; y < area.height && first + y < count; y++) {
        paint_choice(es_part(area, 0, y, area.width, 1), menu, (size_t)first + (size_t)y, details);
    }
    return first;
}

static int text_rows(const es_menu *menu, es_area box) {
    return menu->text[0] ? es_paragraph_rows(es_part(box, 0, 0, box.width - 4, 0), menu->text) + 1
                         : 0;
}

static void paint_list(es_area area, const es_menu *menu) {
    es_area inside = es_panel(area, menu->title, true);
    const es_area words = es_cut_top(&inside, text_rows(menu, area));
    es_paragraph(es_part(words, 1, 0, words.width - 2, words.height), 0, ES_INK_TEXT, menu->text);
    es_panel_scrollbar(area, paint_choices(inside, menu), inside.height, (int)menu->count);
}

static void paint_preview(es_area area, const es_menu *menu) {
    const es_choice *chosen = es_menu_chosen(menu);
    const bool wanted = chosen && chosen->preview;
    const bool there = wanted && chosen->preview == menu->previewed && menu->preview_text;
    es_panel(area, wanted ? chosen->label : "", false);
    es_area page = es_part(area, 2, 1, area.width - 4, area.height - 2);
    if (!there) {
        es_text(page, 0, 0, ES_INK_DIM, wanted ? "Reading…" : "");
        return;
    }
    for (const char *rest = menu->preview_text; *rest && page.height > 0;) {
        const size_t length = strcspn(rest, "\n");
        char line[1024];
        snprintf(line, sizeof line, "%.*s", (int)length, rest);
        es_text_clean(line, sizeof line, line);
        rest += length + (rest[length] == '\n');
        const es_ink ink = menu->preview_failed ? ES_INK_WARNING : ES_INK_TEXT;
        if (strstr(line + strspn(line, " "), "  ")) {
            es_text(es_cut_top(&page, 1), 0, 0, ink, line);
        } else {
            es_cut_top(&page, es_max(1, es_paragraph(page, 0, ink, line + strspn(line, " "))));
        }
    }
}

static bool has_previews(const es_menu *menu) {
    for (size_t i = 0; i < menu->count; i++) {
        if (menu->choices[i].preview) {
            return true;
        }
    }
    return false;
}

static void paint_banner(es_area area) {
    static const char *const letters[] = {
        "     ▀                      █    ▀        ",
        "█▀█  █  █▀█  █▀█  █▀█  █▀▀  █▀█  █  █▀█▀█ ",
        "██▄  █  █▄█  ██▄  █ █  ▄▄█  █ █  █  █ █ █ ",
        "        ▄▄█                               ",
    };
    const bool drawn = es_area_theme(area)->glyphs != ES_GLYPHS_ASCII;
    for (int y = 0; drawn && y < (int)ES_COUNT(letters); y++) {
        es_text_styled(area, (area.width - es_width(letters[y])) / 2, y,
                       es_theme_gradient(es_area_theme(area), 0.9 - 0.25 * y), letters[y]);
    }
}

static es_area centred(es_area area, int width, int height) {
    width = es_min(width, area.width);
    height = es_min(height, area.height);
    return es_part(area, (area.width - width) / 2, (area.height - height) / 3, width, height);
}

void es_draw_menu(es_area area, const es_menu *menu) {
    const bool question = menu->style == ES_MENU_QUESTION;
    const int width = es_min(area.width, question ? QUESTION_WIDTH : LIST_WIDTH);
    const int rows = text_rows(menu, es_part(area, 0, 0, width, 0)) + (int)menu->count + 2;
    if (question) {
        paint_list(centred(area, width, rows), menu);
        return;
    }
    es_clear(area, ES_INK_TEXT);
    if (!has_previews(menu)) {
        const int banner =
            menu->style == ES_MENU_START && area.height >= rows + BANNER_ROWS ? BANNER_ROWS : 0;
        es_area box = centred(area, width, rows + banner);
        paint_banner(es_cut_top(&box, banner));
        paint_list(box, menu);
        return;
    }
    const int spare = es_max(area.height - rows, es_max(LEAST_PREVIEW_ROWS, area.height / 2));
    paint_preview(area.width >= SIDE_BY_SIDE ? es_cut_right(&area, area.width * 11 / 20)
                                             : es_cut_bottom(&area, spare),
                  menu);
    paint_list(area, menu);
}
