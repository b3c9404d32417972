/* Headings, text and tables that flow down a document's pages. */
#pragma once

#include "report/page/document.h"

void es_layout_title(es_document *document, const char *title, const char *subtitle);

/* Each stays on one page with the `following` height of what comes after it. */
void es_layout_section(es_document *document, const char *title, double following);
void es_layout_heading(es_document *document, const char *title, double following);

void es_layout_paragraph(es_document *document, const char *text);
/* One of a list, behind a bullet. */
void es_layout_item(es_document *document, const char *text);
/* In smaller, softer type, for what explains a figure or a table. */
void es_layout_remark(es_document *document, const char *text);
/* A tinted box with a bar of that colour at its side. */
void es_layout_banner(es_document *document, es_colour colour, const char *headline,
                      const char *text);

typedef struct {
    const char *label, *value;
} es_fact;

/* A row of large figures. */
void es_layout_tiles(es_document *document, const es_fact *facts, size_t count);
/* Labels and short values, in `columns` columns. */
void es_layout_facts(es_document *document, const es_fact *facts, size_t count, size_t columns);

/* Two to a row, each above a line that is left for a pen if it has no value. */
void es_layout_form(es_document *document, const es_fact *facts, size_t count);
/* A row of lines to sign on. */
void es_layout_signatures(es_document *document, const char *const labels[], size_t count);

/* A table with ticks or roles is read at arm's length, and is set larger. */
typedef struct {
    const char *hidden;   /* the keys of the columns to leave out; empty ones are left out anyway */
    const bool *ticked;   /* by row: each then starts with a box */
    const es_role *roles; /* by row: the colour of its last cell */
    bool untitled;        /* on its first page, where a picture's title serves for both */
} es_table_look;

#define ES_PLAIN_TABLE ((es_table_look){.hidden = ""})

/* With its title and note. A narrow table is set in several columns, and a long one repeats its
 * headings. */
void es_layout_table(es_document *document, const es_table *table, es_table_look look);

/* The height of its rows, headings and all, if it had that width. */
double es_table_height(es_document *document, const es_table *table, es_table_look look,
                       double width);
/* Sets those alone in a box of that size. */
void es_paint_table(es_document *document, es_rectangle box, const es_table *table,
                    es_table_look look);
