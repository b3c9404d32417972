#include "ui/paint/pager.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum {
    LONGEST_LINE = 2048
};

typedef struct {
    int rows, columns;
    bool inked[LONGEST_LINE]; /* by byte, in any of the lines that are set in columns */
    bool drawing;             /* one of those is not ASCII, so bytes are not columns */
} extent;

static void note_ink(extent *size, const char *line) {
    for (size_t i = 0; line[i]; i++) {
        size->inked[i] = size->inked[i] || line[i] != ' ';
        size->drawing = size->drawing || line[i] & 0x80;
    }
}

/* Leaves one blank between a table's columns. */
static void squeeze(char *line, const bool *inked) {
    size_t kept = 0;
    for (size_t i = 0; line[i]; i++) {
        if (inked[i] || (i > 0 && inked[i - 1])) {
            line[kept++] = line[i];
        }
    }
    line[kept] = '\0';
}

/* An area without height only measures. */
static extent paint_lines(es_area area, const char *text, es_scroll scroll, const bool *inked) {
    extent size = {0};
    bool in_columns = false;
    while (*text) {
        const size_t length = strcspn(text, "\n");
        char line[LONGEST_LINE];
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        es_text_clean(line, sizeof line, line);
        text += length + (text[length] == '\n');

        const bool heading = !in_columns && strstr(line, "  ") && !strpbrk(line, ".:");
        in_columns = strstr(line, "  ");
        if (in_columns && inked) {
            squeeze(line, inked);
        } else if (in_columns) {
            note_ink(&size, line);
        }
        const int y = size.rows - scroll.row, width = es_width(line);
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

static extent measure(es_area area, const char *text, const bool *inked) {
    return paint_lines(es_part(area, 2, 0, area.width - 4, 0), text, (es_scroll){0}, inked);
}

int es_pager_rows(es_area area, const char *text) {
    return measure(area, text, NULL).rows + 2;
}

void es_draw_pager(es_area area, const char *title, const char *text, es_scroll *scroll,
                   bool focused) {
    es_panel(area, title, focused);
    const es_area page = es_part(area, 2, 1, area.width - 4, area.height - 2);
    const extent loose = measure(area, text, NULL);
    const bool *inked = loose.columns > page.width && !loose.drawing ? loose.inked : NULL;
    const extent size = inked ? measure(area, text, inked) : loose;
    if (size.columns > page.width) {
        es_panel_caption(area, false, ES_INK_DIM, "← more →");
    }
    scroll->row = es_within(scroll->row, 0, size.rows - page.height);
    scroll->column = es_within(scroll->column, 0, size.columns - page.width);
    paint_lines(page, text, *scroll, inked);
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
