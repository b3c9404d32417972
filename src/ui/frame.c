#include "ui/frame.h"

#include <string.h>

#include "ui/actions/actions.h"
#include "ui/paint/menu.h"
#include "ui/prompt.h"
#include "ui/queue.h"
#include "ui/term/terminal.h"
#include "ui/views/view.h"

/* "keys label", if it fits; a click on it presses `key`. Returns the column after it. */
static int paint_key(es_area row, int x, const char *entry, uint32_t key, int gap) {
    const int keys = (int)strcspn(entry, " ");
    if (x + es_width(entry) > row.width) {
        return x;
    }
    es_set_hotspot(es_part(row, x, 0, es_width(entry), 1), ES_HOTSPOT_KEY, key);
    x = es_print(row, x, 0, ES_INK_KEY, "%.*s", keys, entry);
    return es_text(row, x, 0, ES_INK_TEXT, entry + keys) + gap;
}

static void paint_key_bar(const es_app *app, es_area row) {
    const int gap = row.width >= ES_ROOMY_COLUMNS ? 2 : 1;
    const char *const always[] = {gap > 1 ? ": command" : ": cmd", "? help", "q quit"};
    es_clear(row, ES_INK_BAR);
    for (size_t i = ES_COUNT(always); i-- > 0 && !app->menu.typing;) {
        paint_key(es_cut_right(&row, es_width(always[i]) + gap), 0, always[i],
                  (uint32_t)always[i][0], 0);
    }
    es_cut_right(&row, 1);
    int x = gap - 1;
    if (app->menu.style != ES_MENU_CLOSED) {
        x = paint_key(row, 1, "↑↓ choose", ES_KEY_DOWN, 2);
        x = paint_key(row, x, "Enter take", ES_KEY_ENTER, 2);
        if (app->session || app->menu.style != ES_MENU_START) {
            paint_key(row, x, "Esc back", ES_KEY_ESCAPE, 2);
        }
        return;
    }
    const es_action *action = NULL;
    for (size_t i = 0; (action = es_action_at(i)); i++) {
        if (action->bar_views & 1U << app->view && es_action_applies(app, action)) {
            x = paint_key(row, x, action->bar, action->keys[0], gap);
        }
    }
}

static void paint_message(const es_app *app, es_area *area) {
    const es_area inner = es_part(*area, 1, 0, area->width - 2, 0);
    const es_area box = es_cut_bottom(area, es_paragraph_rows(inner, app->message));
    const es_ink ink = app->message_ink == ES_INK_BAD ? ES_INK_ALARM : app->message_ink;
    es_clear(box, ink == ES_INK_ALARM ? ink : ES_INK_BAR);
    es_paragraph(es_part(box, 1, 0, inner.width, box.height), 0, ink, app->message);
}

static void paint_progress(es_app *app, es_area *area) {
    const int64_t elapsed = es_now() - app->work.since;
    if (!app->work.running || !es_queue_is_busy(app) || elapsed < ES_PROGRESS_MS) {
        return;
    }
    const es_worker_status status = es_worker_status_of(app->work.worker);
    es_area row = es_cut_bottom(area, 1);
    es_clear(row, ES_INK_BAR);
    const char *tail = es_frame_text(app, " %3.0f %%  %.1f s  `Esc` cancels", 100 * status.fraction,
                                     (double)elapsed / 1000);
    es_paragraph(es_cut_right(&row, es_width(tail) - 1), 0, ES_INK_DIM, tail);
    es_draw_gauge(es_cut_right(&row, row.width / 3), status.fraction, ES_INK_PRIMARY);
    es_print(row, 1, 0, ES_INK_STRONG, "%s…",
             status.cancelled  ? "Cancelling"
             : status.stage[0] ? status.stage
                               : "Working");
}

void es_draw_frame(es_app *app, es_surface *surface) {
    es_area area = es_whole(surface);
    if (area.width < ES_LEAST_COLUMNS || area.height < ES_LEAST_ROWS) {
        const char *plea = es_frame_text(app,
                                         "This window is too small, at %dx%d. Please make it at "
                                         "least %dx%d, or press `q` to quit.",
                                         area.width, area.height, ES_LEAST_COLUMNS, ES_LEAST_ROWS);
        const es_area inner = es_part(area, 1, 0, area.width - 2, area.height);
        es_paragraph(inner, es_max(0, (area.height - es_paragraph_rows(inner, plea)) / 2),
                     ES_INK_TEXT, plea);
        return;
    }
    app->rows = area.height;
    const es_area last_row = es_cut_bottom(&area, 1);
    es_draw_header(app, &area);
    es_draw_guidance(app, &area);
    if (app->menu.style == ES_MENU_CLOSED ||
        (app->menu.style == ES_MENU_QUESTION && app->session)) {
        es_draw_view(app, area);
    }
    if (app->menu.style != ES_MENU_CLOSED) {
        es_draw_menu(area, &app->menu);
    }
    /* These lie over the view, so that it does not jump as they come and go. */
    paint_progress(app, &area);
    paint_message(app, &area);
    if (es_prompt_is_open()) {
        es_prompt_draw(last_row, area);
    } else {
        paint_key_bar(app, last_row);
    }
}
