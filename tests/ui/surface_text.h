/* A surface to draw on in a test, and what it then shows. */
#pragma once

#include "support/check.h"
#include "ui/term/surface.h"
#include "ui/term/utf8.h"

static inline es_area test_surface(int width, int height, es_theme theme) {
    es_arena *arena = test_arena();
    const es_surface surface = {ES_COPY(arena, es_theme, &theme, 1),
                                width,
                                height,
                                ES_NEW(arena, es_screen_cell, (size_t)(width * height)),
                                -1,
                                -1};
    const es_area all = es_whole(ES_COPY(arena, es_surface, &surface, 1));
    es_clear(all, ES_INK_TEXT);
    return all;
}

/* A line for each row, without the blanks at its end. */
static inline const char *surface_text(es_area all) {
    char *text = ES_NEW(test_arena(), char, (size_t)((4 * all.width + 1) * all.height + 1));
    char *end = text;
    for (int y = 0; y < all.height; y++) {
        for (int x = 0; x < all.width; x++) {
            es_utf8_encode(all.surface->cells[y * all.width + x].code, end);
            end += strlen(end);
        }
        while (end > text && end[-1] == ' ') {
            end--;
        }
        end = stpcpy(end, "\n");
    }
    return text;
}
