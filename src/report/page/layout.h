/* Headings, text and tables that flow down a document's pages. */
#pragma once

#include "report/page/document.h"

void es_layout_title(es_document *document, const char *title, const char *subtitle);

/* Each stays on one page with the `following` height of what comes after it. */
void es_layout_section(es_document *document, const char *title, double following);
void es_layout_heading(es_document *document, const char *title, double following);

void es_layout_paragraph(es_document *document, const char *text);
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

/* With its title and note. A narrow table is set in several columns, and a long one repeats its
 * headings. `hidden` has the keys of the columns to leave out; empty ones are left out anyway.
 * Given `ticked`, by row, each row starts with a box. */
void es_layout_table(es_document *document, const es_table *table, const char *hidden,
                     const bool *ticked);
