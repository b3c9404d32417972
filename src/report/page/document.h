/* Pages that are filled from the top down, and saved together. */
#pragma once

#include "plot/table.h"
#include "report/page/ink.h"
#include "report/page/typesetter.h"

typedef struct {
    double width, height;
} es_paper;

#define ES_PAPER_A4 ((es_paper){595.28, 841.89})
#define ES_PAPER_LETTER ((es_paper){612, 792})

/* What every page says of itself. */
typedef struct {
    const char *kind;    /* "Shimming report" */
    const char *subject; /* the job and its magnet */
    bool simulated;
} es_masthead;

typedef struct {
    es_arena *arena;
    es_typesetter *typesetter;
    es_paper paper;
    es_masthead masthead;
    bool bare; /* a single figure, with no margins, head or page number */
    struct es_page *first, *last;
    size_t page_count;
    cairo_t *cr;       /* of the last page; it changes with each page */
    es_rectangle rest; /* what is still free of that page */
} es_document;

/* Both start the first page. The arena holds the pages. A failure while drawing is reported when
 * the document is saved. */
bool es_document_start(es_arena *arena, es_paper paper, es_masthead masthead, es_document *document,
                       es_error *error);
bool es_document_start_figure(es_arena *arena, double width, es_masthead masthead,
                              es_document *document, es_error *error);
/* Cuts a figure's page to the height that was taken. */
void es_document_trim(es_document *document);

/* Does nothing on a page that is still empty. */
void es_document_new_page(es_document *document);
/* Starts a new page unless that much height is free. */
void es_document_need(es_document *document, double height);
/* The next `height` of the full width, on one page. */
es_rectangle es_document_take(es_document *document, double height);

/* One of `count` boxes side by side in a row. */
es_rectangle es_box_column(es_rectangle row, size_t index, size_t count);

/* By the ending of the path: PDF, or SVG or PNG of the first page. */
bool es_document_save(const es_document *document, const char *path, es_error *error);
