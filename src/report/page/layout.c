#include "report/page/layout.h"

#include <math.h>

#define BODY_TYPE ((es_type){.size = 8, .colour = ES_INK})
#define LEADING 1.45

/* Space that is dropped at the foot of a page. */
static void leave_gap(es_document *document, double height) {
    es_document_take(document, fmin(height, document->rest.height));
}

void es_layout_title(es_document *document, const char *title, const char *subtitle) {
    const es_rectangle box = es_document_take(document, 56);
    es_ink_fitted(document->cr, (es_xy){box.x, box.y + 14},
                  (es_type){.size = 19, .colour = ES_INK, .bold = true}, box.width, title);
    es_ink_fitted(document->cr, (es_xy){box.x, box.y + 37},
                  (es_type){.size = 9, .colour = ES_SOFT_INK}, box.width, subtitle);
}

void es_layout_section(es_document *document, const char *title, double following) {
    const es_colour colour = es_role_colour(ES_ROLE_PRIMARY);
    leave_gap(document, 10);
    es_document_need(document, 28 + following);
    const es_rectangle box = es_document_take(document, 28);
    const double width =
        es_ink_fitted(document->cr, (es_xy){box.x, box.y + 9},
                      (es_type){.size = 12, .colour = colour, .bold = true}, box.width - 10, title);
    es_ink_line(document->cr, (es_xy){box.x + width + 8, box.y + 10},
                (es_xy){box.x + box.width, box.y + 10}, colour, 0.5);
}

void es_layout_heading(es_document *document, const char *title, double following) {
    es_document_need(document, 17 + following);
    const es_rectangle box = es_document_take(document, 17);
    es_ink_fitted(document->cr, (es_xy){box.x, box.y + 6},
                  (es_type){.size = 8.5, .colour = ES_INK, .bold = true}, box.width, title);
}

static void flow_text(es_document *document, es_type type, const char *text) {
    while (*text) {
        char line[ES_LINE_SIZE];
        const es_rectangle box = es_document_take(document, LEADING * type.size);
        text = es_take_line(document->cr, type, box.width, false, text, line);
        es_ink_text(document->cr, (es_xy){box.x, box.y + box.height / 2}, type, line);
    }
    leave_gap(document, 7);
}

void es_layout_paragraph(es_document *document, const char *text) {
    flow_text(document, BODY_TYPE, text);
}

void es_layout_item(es_document *document, const char *text) {
    const double indent = 10;
    for (bool first = true; *text; first = false) {
        char line[ES_LINE_SIZE];
        const es_rectangle box = es_document_take(document, LEADING * BODY_TYPE.size);
        text = es_take_line(document->cr, BODY_TYPE, box.width - indent, false, text, line);
        es_ink_text(document->cr, (es_xy){box.x, box.y + box.height / 2}, BODY_TYPE,
                    first ? "•" : "");
        es_ink_text(document->cr, (es_xy){box.x + indent, box.y + box.height / 2}, BODY_TYPE, line);
    }
    leave_gap(document, 2);
}

void es_layout_remark(es_document *document, const char *text) {
    flow_text(document, (es_type){.size = 7, .colour = ES_SOFT_INK}, text);
}

void es_layout_banner(es_document *document, es_colour colour, const char *headline,
                      const char *text) {
    const double room = document->rest.width - 30, step = LEADING * BODY_TYPE.size;
    char line[ES_LINE_SIZE];
    double height = 37;
    for (const char *rest = text; *rest; height += step) {
        rest = es_take_line(document->cr, BODY_TYPE, room, false, rest, line);
    }
    const es_rectangle box = es_document_take(document, height);
    es_ink_fill(document->cr, box, ES_TINT);
    es_ink_fill(document->cr, (es_rectangle){box.x, box.y, 4, box.height}, colour);
    es_ink_fitted(document->cr, (es_xy){box.x + 16, box.y + 16},
                  (es_type){.size = 12, .colour = colour, .bold = true}, room, headline);
    for (size_t i = 0; *text; i++) {
        text = es_take_line(document->cr, BODY_TYPE, room, false, text, line);
        es_ink_text(document->cr, (es_xy){box.x + 16, box.y + 34 + (double)i * step}, BODY_TYPE,
                    line);
    }
    leave_gap(document, 12);
}

void es_layout_tiles(es_document *document, const es_fact *facts, size_t count) {
    const es_rectangle row = es_document_take(document, 52);
    for (size_t i = 0; i < count; i++) {
        const es_rectangle box = es_box_column(row, i, count);
        if (i > 0) {
            es_ink_line(document->cr, (es_xy){box.x - 10, box.y + 2},
                        (es_xy){box.x - 10, box.y + 34}, ES_RULE, 0.6);
        }
        es_ink_fitted(document->cr, (es_xy){box.x, box.y + 7},
                      (es_type){.size = 7, .colour = ES_SOFT_INK}, box.width, facts[i].label);
        es_ink_fitted(document->cr, (es_xy){box.x, box.y + 24},
                      (es_type){.size = 13, .colour = ES_INK, .bold = true}, box.width,
                      facts[i].value);
    }
}

void es_layout_facts(es_document *document, const es_fact *facts, size_t count, size_t columns) {
    const size_t rows = (count + columns - 1) / columns;
    const es_rectangle block = es_document_take(document, 13 * (double)rows);
    for (size_t i = 0; i < count; i++) {
        const es_rectangle box = es_box_column(block, i / rows, columns);
        const double y = box.y + 13 * (double)(i % rows) + 6, right = box.x + box.width;
        const double used = es_ink_fitted(document->cr, (es_xy){box.x, y},
                                          (es_type){.size = 7.5, .colour = ES_SOFT_INK},
                                          0.66 * box.width, facts[i].label);
        es_ink_fitted(document->cr, (es_xy){right, y},
                      (es_type){7.5, ES_INK, ES_ANCHOR_RIGHT, false}, box.width - used - 8,
                      facts[i].value);
        es_ink_line(document->cr, (es_xy){box.x, y + 6.5}, (es_xy){right, y + 6.5}, ES_RULE, 0.3);
    }
    leave_gap(document, 10);
}

void es_layout_form(es_document *document, const es_fact *facts, size_t count) {
    es_rectangle row = {0};
    for (size_t i = 0; i < count; i++) {
        row = i % 2 ? row : es_document_take(document, 34);
        const es_rectangle box = es_box_column(row, i % 2, 2);
        es_ink_text(document->cr, (es_xy){box.x, box.y + 4},
                    (es_type){.size = 7, .colour = ES_SOFT_INK}, facts[i].label);
        es_ink_fitted(document->cr, (es_xy){box.x, box.y + 17},
                      (es_type){.size = 10, .colour = ES_INK}, box.width, facts[i].value);
        es_ink_line(document->cr, (es_xy){box.x, box.y + 26},
                    (es_xy){box.x + box.width, box.y + 26}, ES_RULE, 0.6);
    }
    leave_gap(document, 10);
}

void es_layout_signatures(es_document *document, const char *const labels[], size_t count) {
    const es_rectangle row = es_document_take(document, 62);
    for (size_t i = 0; i < count; i++) {
        const es_rectangle box = es_box_column(row, i, count);
        es_ink_line(document->cr, (es_xy){box.x, box.y + 42},
                    (es_xy){box.x + box.width, box.y + 42}, ES_SOFT_INK, 0.5);
        es_ink_text(document->cr, (es_xy){box.x, box.y + 50},
                    (es_type){.size = 7, .colour = ES_SOFT_INK}, labels[i]);
    }
}
