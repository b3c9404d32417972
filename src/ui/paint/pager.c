#include "ui/paint/pager.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum {
    LONGEST_LINE = 2048
};

typedef struct {
    int rows, columns;
} extent;

/* An area without height only measures. */
static extent paint_lines(es_area area, const char *text, es_scroll scroll) {
    extent size = {0};
    bool in_columns = false;
    while (*text) {
        const size_t length = strcspn(text, "\n");
        char line[LONGEST_LINE];
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        es_text_clean(line, sizeof line, line);
        text += length + (text[length] == '\n');
        const int y = size.rows - scroll.row, width = es_width(line);
        const bool heading = !in_columns && strstr(line, "  ") && !strpbrk(line, ".:");
        in_columns = strstr(line, "  ");
        if (width > area.width && !in_columns && strchr(line, ' ')) {
            size.rows += es_paragraph(area, y, ES_INK_TEXT, line);
            continue;
        }
        if (y >= 0 && y < area.height) {
            es_text(area, -scroll.column, y, heading ? ES_INK_SECONDARY : ES_INK_TEXT, line);
        }
        size.rows++;
        size.columns = es_max(size.columns, width);
    }
    return size;
}

static extent measure(es_area area, const char *text) {
    return paint_lines(es_part(area, 2, 0, area.width - 4, 0), text, (es_scroll){0});
}

int es_pager_rows(es_area area, const char *text) {
    return measure(area, text).rows + 2;
}

void es_draw_pager(es_area area, const char *title, const char *text, es_scroll *scroll,
                   bool focused) {
    es_panel(area, title, focused);
    const es_area page = es_part(area, 2, 1, area.width - 4, area.height - 2);
    const extent size = measure(area, text);
    scroll->row = es_within(scroll->row, 0, size.rows - page.height);
    scroll->column = es_within(scroll->column, 0, size.columns - page.width);
    paint_lines(page, text, *scroll);
    es_panel_scrollbar(area, scroll->row, page.height, size.rows);
}

const char *es_table_body(es_arena *arena, const es_table *table) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out) {
        return "";
    }
    es_table_write_text(out, table);
    fclose(out);
    const char *body = text ? strchr(text, '\n') : NULL;
    return es_arena_defer(arena, free, text) && body ? body + 1 : "";
}
