/* The menu of lessons. */
#include "ui/views/view.h"

enum {
    MENU_WIDTH = 74
};

static void paint(es_app *app, const es_pane *pane) {
    const es_area inside = es_panel(pane->area, "Lessons", false);
    const int width = es_min(MENU_WIDTH, inside.width - 2), pitch = inside.height >= 22 ? 3 : 2;
    es_area menu = es_part(inside, (inside.width - width) / 2, es_max(0, (inside.height - 15) / 3),
                           width, inside.height);
    es_paragraph(es_cut_top(&menu, 3), 0, ES_INK_TEXT,
                 "Each lesson takes a few minutes, on a simulated magnet or a recording of one. "
                 "Nothing that you do here can harm a real job.");
    es_lesson lesson;
    for (size_t i = 0; es_lesson_at(i, &lesson); i++) {
        char title[ES_LESSON_TEXT_SIZE], about[ES_LESSON_TEXT_SIZE];
        es_lesson_value(&lesson, 0, "title", title);
        es_lesson_value(&lesson, 0, "about", about);
        const es_area entry = es_cut_top(&menu, pitch), row = es_part(entry, 0, 0, width, 1);
        const bool chosen = i == app->lesson_choice;
        es_clear(row, chosen ? ES_INK_SELECTED : ES_INK_TEXT);
        es_print(row, 1, 0, chosen ? ES_INK_SELECTED : ES_INK_STRONG, "%s %s", chosen ? "▶" : " ",
                 title);
        es_text(entry, 3, 1, ES_INK_DIM, about);
    }
}

static void arrange(es_app *app, es_area area, es_pane_list *layout) {
    (void)app;
    es_add_pane(layout, (es_pane){area, .paint = paint});
}

const es_view es_lessons_view = {"Lessons", ES_NEEDS_NOTHING, ES_SURVEY_NONE, arrange};
