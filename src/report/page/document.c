#include "report/page/document.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum {
    MARGIN = 44,
    HEAD = 66,
    FOOT = 48,
    FIGURE_MARGIN = 14,
    TALLEST_FIGURE = 8000,
    GUTTER = 20,
    PIXELS_PER_POINT = 3,
};

/* A page is recorded first, so that its foot can say how many there are. */
struct es_page {
    struct es_page *next;
    cairo_t *cr;
};

static void release_context(void *cr) {
    /* cairo keeps a reference to a page that it has written as SVG; this frees the drawing. */
    cairo_surface_finish(cairo_get_target(cr));
    cairo_destroy(cr);
}

static cairo_t *context_on(const es_document *document, cairo_surface_t *surface) {
    cairo_t *cr = cairo_create(surface);
    es_typesetter_attach(document->typesetter, cr);
    return cr;
}

static es_rectangle body_of(const es_document *document) {
    const es_paper paper = document->paper;
    return document->bare
               ? (es_rectangle){FIGURE_MARGIN, FIGURE_MARGIN, paper.width - 2 * FIGURE_MARGIN,
                                paper.height - 2 * FIGURE_MARGIN - 14}
               : (es_rectangle){MARGIN, HEAD, paper.width - 2 * MARGIN, paper.height - HEAD - FOOT};
}

static void add_page(es_document *document) {
    const cairo_rectangle_t extent = {0, 0, ceil(document->paper.width),
                                      ceil(document->paper.height)};
    struct es_page *page = ES_NEW(document->arena, struct es_page, 1);
    cairo_surface_t *recording = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, &extent);
    document->cr = context_on(document, recording);
    cairo_surface_destroy(recording);
    document->rest = body_of(document);
    if (!es_arena_defer(document->arena, release_context, document->cr) || !page) {
        /* cairo's inert context, on which every call does nothing. */
        document->cr = cairo_create(NULL);
        return;
    }
    page->cr = document->cr;
    if (document->last) {
        document->last->next = page;
    } else {
        document->first = page;
    }
    document->last = page;
    document->page_count++;
}

static bool start(es_document *document, es_error *error) {
    if (!es_typesetter_create(document->arena, &document->typesetter, error)) {
        return false;
    }
    add_page(document);
    return true;
}

bool es_document_start(es_arena *arena, es_paper paper, es_masthead masthead, es_document *document,
                       es_error *error) {
    *document = (es_document){.arena = arena, .paper = paper, .masthead = masthead};
    return start(document, error);
}

bool es_document_start_figure(es_arena *arena, double width, es_masthead masthead,
                              es_document *document, es_error *error) {
    const es_paper paper = {ceil(width) + 2 * FIGURE_MARGIN, TALLEST_FIGURE};
    *document = (es_document){.arena = arena, .paper = paper, .masthead = masthead, .bare = true};
    return start(document, error);
}

void es_document_trim(es_document *document) {
    document->paper.height = ceil(document->paper.height - document->rest.height);
    document->rest.height = 0;
}

void es_document_new_page(es_document *document) {
    if (document->rest.y > body_of(document).y && !document->bare) {
        add_page(document);
    }
}

void es_document_need(es_document *document, double height) {
    if (height > document->rest.height) {
        es_document_new_page(document);
    }
}

es_rectangle es_document_take(es_document *document, double height) {
    es_document_need(document, height);
    es_rectangle taken = document->rest;
    taken.height = fmin(height, taken.height);
    document->rest.y += taken.height;
    document->rest.height -= taken.height;
    return taken;
}

es_rectangle es_box_column(es_rectangle row, size_t index, size_t count) {
    const double width = (row.width - GUTTER * (double)(count - 1)) / (double)count;
    return (es_rectangle){row.x + (double)index * (width + GUTTER), row.y, width, row.height};
}

/* Returns the width that it took. */
static double stamp_simulated(cairo_t *cr, es_xy right) {
    const es_type type = {7, ES_PAPER, ES_ANCHOR_RIGHT, true};
    const double width = es_text_width(cr, type, "SIMULATED") + 12;
    es_ink_fill(cr, (es_rectangle){right.x - width, right.y - 6, width, 12},
                es_role_colour(ES_ROLE_WARNING));
    es_ink_text(cr, (es_xy){right.x - 6, right.y}, type, "SIMULATED");
    return width + 10;
}

static void paint_furniture(cairo_t *cr, const es_document *document, size_t number) {
    const es_masthead *masthead = &document->masthead;
    const es_rectangle body = body_of(document);
    const double right = body.x + body.width,
                 line = document->bare ? body.y + body.height + 12 : 38;
    const es_type soft = {.size = 7, .colour = ES_SOFT_INK};
    const double stamp = masthead->simulated ? stamp_simulated(cr, (es_xy){right, line}) : 0;
    const double kind =
        es_ink_text(cr, (es_xy){body.x, line},
                    (es_type){7, es_role_colour(ES_ROLE_PRIMARY), ES_ANCHOR_LEFT, true},
                    masthead->kind) +
        10;
    es_ink_fitted(cr, (es_xy){body.x + kind, line}, soft, body.width - kind - stamp,
                  masthead->subject);
    if (document->bare) {
        return;
    }
    char count[48];
    const double foot = document->paper.height - 30;
    snprintf(count, sizeof count, "Page %zu of %zu", number, document->page_count);
    es_ink_line(cr, (es_xy){body.x, line + 10}, (es_xy){right, line + 10}, ES_RULE, 0.6);
    es_ink_text(cr, (es_xy){body.x, foot}, soft, "eigenshim " ES_VERSION);
    es_ink_text(cr, (es_xy){right, foot}, (es_type){7, ES_SOFT_INK, ES_ANCHOR_RIGHT, false}, count);
}

static cairo_status_t write_bytes(void *out, const unsigned char *data, unsigned size) {
    /* es_file_write finds any failure, and knows its cause. */
    fwrite(data, 1, size, out);
    return CAIRO_STATUS_SUCCESS;
}

typedef enum {
    FORMAT_PDF,
    FORMAT_SVG,
    FORMAT_PNG,
} format;

typedef struct {
    const es_document *document;
    format format;
} output;

static cairo_surface_t *open_surface(FILE *out, const output *wanted) {
    const es_paper paper = wanted->document->paper;
    if (wanted->format == FORMAT_SVG) {
        return cairo_svg_surface_create_for_stream(write_bytes, out, paper.width, paper.height);
    }
    if (wanted->format == FORMAT_PNG) {
        cairo_surface_t *image =
            cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(paper.width * PIXELS_PER_POINT),
                                       (int)(paper.height * PIXELS_PER_POINT));
        cairo_surface_set_device_scale(image, PIXELS_PER_POINT, PIXELS_PER_POINT);
        return image;
    }
    cairo_surface_t *pdf =
        cairo_pdf_surface_create_for_stream(write_bytes, out, paper.width, paper.height);
    char subject[ES_LINE_SIZE];
    es_text_clean(subject, sizeof subject, wanted->document->masthead.subject);
    cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_TITLE, wanted->document->masthead.kind);
    cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_SUBJECT, subject);
    cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_CREATOR, "eigenshim " ES_VERSION);
    return pdf;
}

static bool write_pages(FILE *out, const void *context, es_error *error) {
    const output *wanted = context;
    cairo_surface_t *surface = open_surface(out, wanted);
    cairo_t *cr = context_on(wanted->document, surface);
    size_t number = 1;
    for (const struct es_page *page = wanted->document->first; page;
         page = wanted->format == FORMAT_PDF ? page->next : NULL) {
        es_ink_colour(cr, ES_PAPER);
        cairo_paint(cr);
        cairo_set_source_surface(cr, cairo_get_target(page->cr), 0, 0);
        cairo_paint(cr);
        paint_furniture(cr, wanted->document, number++);
        cairo_show_page(cr);
    }
    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    if (!status && wanted->format == FORMAT_PNG) {
        status = cairo_surface_write_to_png_stream(surface, write_bytes, out);
    }
    cairo_surface_finish(surface);
    status = status ? status : cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return !status || es_fail(error, "cannot draw the page: %s", cairo_status_to_string(status));
}

bool es_document_save(const es_document *document, const char *path, es_error *error) {
    const char *ending = strrchr(path, '.');
    const output wanted = {document, ending && strcasecmp(ending, ".svg") == 0   ? FORMAT_SVG
                                     : ending && strcasecmp(ending, ".png") == 0 ? FORMAT_PNG
                                                                                 : FORMAT_PDF};
    if (!es_arena_ok(document->arena, error)) {
        return false;
    }
    for (const struct es_page *page = document->first; page; page = page->next) {
        const cairo_status_t status = cairo_status(page->cr);
        if (status) {
            return es_fail(error, "%s: cannot draw the page: %s", path,
                           cairo_status_to_string(status));
        }
    }
    return es_file_write(path, write_pages, &wanted, error);
}
