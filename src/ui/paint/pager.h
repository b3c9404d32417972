/* Text in a panel that scrolls. Prose is wrapped; lines set in columns keep their shape. */
#pragma once

#include "plot/table.h"
#include "ui/term/surface.h"

typedef struct {
    int row, column;
} es_scroll;

/* Brings `scroll` within the text. */
void es_draw_pager(es_area area, const char *title, const char *text, es_scroll *scroll,
                   bool focused);

/* The rows of a panel this wide that would show all of the text. */
int es_pager_rows(es_area area, const char *text);

/* A table as text, without the title, which its panel has. Never NULL. */
const char *es_table_body(es_arena *arena, const es_table *table);
