/* Each target with its pass or fail, and what the maps have told of the magnet. */
#include <string.h>

#include "plot/acceptance_table.h"
#include "ui/views/view.h"

enum {
    MOST_COLUMNS = 8,
    LOWEST_CHART = 10,
    SIDE_BY_SIDE = 140, /* from this width, what was learnt has a panel of its own */
};

static const struct {
    const char *sign;
    es_ink ink;
} looks[ES_JUDGEMENT_COUNT] = {[ES_JUDGED_PASS] = {"✓", ES_INK_GOOD},
                               [ES_JUDGED_CANNOT_TELL] = {"?", ES_INK_WARNING},
                               [ES_JUDGED_FAIL] = {"✗", ES_INK_BAD}};

static int column_width(const es_table *table, size_t column) {
    int width = 0;
    for (size_t line = 0; line <= table->row_count; line++) {
        char text[ES_CELL_SIZE];
        es_table_line_text(table, line, column, text);
        width = es_max(width, es_width(text));
    }
    return width;
}

/* Columns are left out in the order of `spared` until the rest fit. `rows` may be NULL. */
static int paint_table(es_area area, int y, const es_table *table, const char *const spared[],
                       const es_acceptance_row *rows) {
    int widths[MOST_COLUMNS] = {0}, total = 0;
    for (size_t column = 0; column < table->column_count && column < MOST_COLUMNS; column++) {
        widths[column] = column_width(table, column) + 2;
        total += widths[column];
    }
    for (; total > area.width && *spared; spared++) {
        for (size_t column = 0; column < MOST_COLUMNS; column++) {
            if (es_table_columns(table, *spared) & 1U << column) {
                total -= widths[column];
                widths[column] = 0;
            }
        }
    }
    widths[0] -= es_max(0, total - area.width);
    for (size_t line = 0; line <= table->row_count; line++, y++) {
        const es_judgement verdict = rows && line ? rows[line - 1].verdict : ES_JUDGED_PASS;
        const es_ink ink = line == 0 ? ES_INK_DIM : rows ? looks[verdict].ink : ES_INK_TEXT;
        int x = es_text(area, 0, y, ink, rows && line ? looks[verdict].sign : " ") + 1;
        for (size_t column = 0; column < MOST_COLUMNS; x += widths[column++]) {
            char text[ES_CELL_SIZE];
            if (widths[column] > 0) {
                es_table_line_text(table, line, column, text);
                es_text(es_part(area, x, 0, widths[column] - 2, area.height), 0, y,
                        line && column == 0 ? ES_INK_STRONG : ink, es_unit_sign(text));
            }
        }
    }
    return y;
}

int es_draw_acceptance(es_app *app, es_area area, int y, const es_acceptance *acceptance) {
    static const char *const spared[] = {"size", "verdict", "range", "limit", NULL};
    static const char *const spared_of_active[] = {"term", "limit", NULL};
    es_table table;
    es_error error;
    if (es_table_acceptance(&app->frame, acceptance, &table, &error)) {
        y = paint_table(area, y, &table, spared, acceptance->rows);
    }
    if (acceptance->active_count > 0 && es_table_active(&app->frame, acceptance, &table, &error)) {
        y = paint_table(area, y + 1, &table, spared_of_active, NULL);
        y += es_paragraph(area, y, ES_INK_DIM, table.note);
    }
    return y;
}

static int paint_item(es_area area, int y, es_ink ink, const char *text) {
    es_text(area, 0, y, ES_INK_DIM, "·");
    return y + es_paragraph(es_part(area, 2, 0, area.width - 2, area.height), y, ink, text);
}

static int learnt_rows(es_app *app, es_area area, int y) {
    const es_review *review = &app->digest.review;
    const int first = y;
    if (review->unsure) {
        y = paint_item(area, y, ES_INK_WARNING, review->message);
    } else if (review->compared && review->mistake == ES_MISTAKE_NONE) {
        y = paint_item(area, y, ES_INK_TEXT, "The last placement shows no sign of a mistake.");
    }
    for (const char *rest = app->surveys[ES_SURVEY_VERDICT].texts[0]; *rest;) {
        const size_t length = strcspn(rest, "\n");
        y = paint_item(area, y, ES_INK_TEXT, es_frame_text(app, "%.*s", (int)length, rest));
        rest += length + 1;
    }
    return y > first
               ? y
               : paint_item(area, y, ES_INK_DIM,
                            "A placement and the map after it show how the pieces really act.");
}

static int target_rows(es_app *app, es_area area, int y) {
    const es_survey *survey = &app->surveys[ES_SURVEY_VERDICT];
    char sentence[ES_SENTENCE_SIZE];
    es_acceptance_sentence(&survey->acceptance, sentence, sizeof sentence);
    if (app->digest.next == ES_NEXT_CORRECT) {
        return y + es_paragraph(area, y, ES_INK_BAD,
                                "There is no verdict until the last placement has been checked.");
    }
    if (es_app_state(app)->stage == ES_STAGE_PLACED) {
        y += es_paragraph(area, y, ES_INK_WARNING,
                          "This is from the map before the last placement.");
    } else {
        y += es_paragraph(area, y, looks[survey->acceptance.verdict].ink, sentence);
    }
    if (survey->texts[1][0]) {
        y += es_paragraph(area, y, ES_INK_WARNING, survey->texts[1]);
    }
    return es_draw_acceptance(app, area, y + 1, &survey->acceptance);
}

static int all_rows(es_app *app, es_area area, int y) {
    y = target_rows(app, area, y) + 1;
    es_text(area, 0, y, ES_INK_SECONDARY, "What the maps have told");
    return learnt_rows(app, area, y + 1);
}

static void paint_targets(es_app *app, const es_pane *pane) {
    es_draw_rows(app, pane, "Acceptance", pane->index ? all_rows : target_rows);
}

static void paint_learnt(es_app *app, const es_pane *pane) {
    es_draw_rows(app, pane, "What the maps have told", learnt_rows);
}

void es_arrange_verdict(es_app *app, es_area area, es_pane_list *layout) {
    const bool alone = area.width < SIDE_BY_SIDE;
    const es_area ruler = es_part(area, 2, 0, (alone ? area.width : area.width * 9 / 20) - 4, 0);
    const int rows = alone ? all_rows(app, ruler, 0)
                           : es_max(target_rows(app, ruler, 0), learnt_rows(app, ruler, 0));
    const int spare = area.height - rows - 2;
    const es_area chart = es_cut_bottom(&area, spare < LOWEST_CHART ? 0 : spare);
    const es_area learnt = es_cut_right(&area, alone ? 0 : area.width * 9 / 20);
    es_add_pane(layout, (es_pane){area, paint_targets, .table = "table acceptance", .scrolls = true,
                                  .index = alone});
    if (!alone) {
        es_add_pane(layout, (es_pane){learnt, paint_learnt, .scrolls = true});
    }
    if (chart.height > 0) {
        es_add_pane(layout, (es_pane){chart, es_draw_survey_chart, .chart = "chart rounds",
                                      .index = ES_SURVEY_VERDICT});
    }
}
