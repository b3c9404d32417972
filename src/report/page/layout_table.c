#include "report/page/layout.h"

#include <string.h>

#include "base/numeric.h"

enum {
    PADDING = 4,
    TICK_WIDTH = 16,
    MOST_FLOWS = 3,
};

#define LINE_HEIGHT 9.5

typedef struct {
    es_document *document;
    const es_table *table;
    es_table_look look;
    double widths[ES_MAX_COLUMNS]; /* 0 if left out */
    size_t flows;                  /* how many runs of rows stand side by side */
    double *heights;               /* by line: the headings, then the rows */
} table_plan;

static bool is_large(const table_plan *plan) {
    return plan->look.ticked || plan->look.roles;
}

static es_type type_of(const table_plan *plan, size_t line, size_t column) {
    const es_table_column *about = &plan->table->columns[column];
    const es_anchor anchor = about->type == ES_CELL_TEXT ? ES_ANCHOR_LEFT : ES_ANCHOR_RIGHT;
    const double size = is_large(plan) ? 8 : 7.2;
    if (line == 0) {
        return (es_type){6.5, ES_SOFT_INK, anchor, true};
    }
    if (plan->look.roles && column + 1 == plan->table->column_count) {
        return (es_type){size, es_role_colour(plan->look.roles[line - 1]), anchor, true};
    }
    return (es_type){size, ES_INK, anchor, plan->look.ticked && strcmp(about->key, "pocket") == 0};
}

static double natural_width(const table_plan *plan, size_t column) {
    double width = 0;

    for (size_t line = 0; line <= plan->table->row_count; line++) {
        char text[ES_CELL_SIZE];
        es_table_line_text(plan->table, line, column, text);
        width = fmax(width, es_text_width(plan->document->cr, type_of(plan, line, column), text));
    }
    return es_table_column_is_empty(plan->table, column) ? 0 : width + 2 * PADDING + 0.1;
}

static double total_width(const table_plan *plan, double most) {
    double total = plan->look.ticked ? TICK_WIDTH : 0;
    for (size_t column = 0; column < plan->table->column_count; column++) {
        total += fmin(plan->widths[column], most);
    }
    return total;
}

/* The widest columns give way, and wrap. Spare room is shared out. */
static void choose_widths(table_plan *plan, double width) {
    const es_rectangle page = {.width = width};
    const unsigned hidden = es_table_columns(plan->table, plan->look.hidden);
    double shown = 0, most = page.width;
    size_t last = 0;
    for (size_t column = 0; column < plan->table->column_count; column++) {
        plan->widths[column] = hidden >> column & 1 ? 0 : natural_width(plan, column);
        shown += plan->widths[column] > 0;
        last = plan->widths[column] > 0 ? column : last;
    }
    plan->flows =
        es_min_size(MOST_FLOWS, 1 + plan->table->row_count / (plan->look.ticked ? 4 : 10));
    /* A long list saves pages if its few longest lines wrap. */
    const double squeeze =
        !plan->look.ticked && plan->table->columns[last].type == ES_CELL_TEXT ? 1.25 : 1;
    while (plan->flows > 1 &&
           total_width(plan, INFINITY) > squeeze * es_box_column(page, 0, plan->flows).width) {
        plan->flows--;
    }
    const double room = es_box_column(page, 0, plan->flows).width;
    while (most > 30 && total_width(plan, most) > room) {
        most -= 2;
    }
    const double spare = room - total_width(plan, most);
    /* A list that ends in text reads best with its columns close together. */
    const bool listed = plan->table->columns[last].type == ES_CELL_TEXT && !plan->look.roles;
    const double share = listed ? fmin(spare / shown, 10) : spare / shown;
    for (size_t column = 0; column < plan->table->column_count; column++) {
        if (plan->widths[column] > 0) {
            plan->widths[column] = fmin(plan->widths[column], most) + share;
        }
    }
    plan->widths[last] += spare - share * shown;
}

/* Measures a line of the table and, given a corner, sets it. Returns its height. */
static double set_line(const table_plan *plan, size_t line, const es_xy *corner) {
    cairo_t *cr = plan->document->cr;
    const double margin = plan->look.roles ? 4 : is_large(plan) ? 2.5 : 1.3;
    double x = plan->look.ticked ? TICK_WIDTH : 0, tallest = LINE_HEIGHT;
    for (size_t column = 0; column < plan->table->column_count; x += plan->widths[column++]) {
        const es_type type = type_of(plan, line, column);
        const double room = plan->widths[column] - 2 * PADDING;
        char text[ES_CELL_SIZE], part[ES_LINE_SIZE];
        es_table_line_text(plan->table, line, column, text);
        double height = 0;
        for (const char *rest = text; room > 0 && *rest; height += LINE_HEIGHT) {
            rest = es_take_line(cr, type, room, true, rest, part);
            if (corner) {
                es_ink_text(cr,
                            (es_xy){corner->x + x + PADDING + (type.anchor ? room : 0),
                                    corner->y + margin + height + LINE_HEIGHT / 2},
                            type, part);
            }
        }
        tallest = fmax(tallest, height);
    }
    return tallest + 2 * margin;
}

static void paint_tick_box(cairo_t *cr, es_xy corner, bool ticked) {
    cairo_rectangle(cr, corner.x + 4, corner.y + 3, 8.5, 8.5);
    es_ink_colour(cr, ES_PAPER);
    cairo_fill_preserve(cr);
    es_ink_stroke(cr, ES_INK, 0.6, 0);
    if (ticked) {
        es_ink_text(cr, (es_xy){corner.x + 8.3, corner.y + 7.2},
                    (es_type){9, ES_INK, ES_ANCHOR_CENTRE, true}, "✓");
    }
}

/* Sets the headings and the rows from `*line` that fit, and returns the height used. */
static double set_flow(const table_plan *plan, es_rectangle box, size_t *line) {
    cairo_t *cr = plan->document->cr;
    const size_t first = *line;
    double y = box.y + set_line(plan, 0, &(es_xy){box.x, box.y});
    const double rule = y;
    for (; *line <= plan->table->row_count; y += plan->heights[(*line)++]) {
        if (*line > first && y + plan->heights[*line] > box.y + box.height + 0.01) {
            break;
        }
        if ((*line - first) % 2) {
            es_ink_fill(cr, (es_rectangle){box.x, y, box.width, plan->heights[*line]}, ES_TINT);
        }
        if (plan->look.ticked) {
            paint_tick_box(cr, (es_xy){box.x, y}, plan->look.ticked[*line - 1]);
        }
        set_line(plan, *line, &(es_xy){box.x, y});
    }
    es_ink_line(cr, (es_xy){box.x, rule}, (es_xy){box.x + box.width, rule}, ES_SOFT_INK, 0.6);
    es_ink_line(cr, (es_xy){box.x, y}, (es_xy){box.x + box.width, y}, ES_RULE, 0.5);
    return y - box.y;
}

/* The least height at which the flows hold all the rows from `first`. */
static double balanced_height(const table_plan *plan, size_t first) {
    double total = 0, tallest = 0, least = INFINITY;
    for (size_t line = first; line <= plan->table->row_count; line++) {
        total += plan->heights[line];
        tallest = fmax(tallest, plan->heights[line]);
        least = fmin(least, plan->heights[line]);
    }
    const double flows = (double)plan->flows;
    return plan->heights[0] + total / flows + tallest * (tallest > least ? 1 : 1 - 1 / flows);
}

/* False for want of memory, which the document reports when it is saved. */
static bool plan_table(es_document *document, const es_table *table, es_table_look look,
                       double width, table_plan *plan) {
    *plan = (table_plan){document, table, look,
                         .heights = ES_NEW(document->arena, double, table->row_count + 1)};
    if (!plan->heights) {
        return false;
    }
    choose_widths(plan, width);
    for (size_t line = 0; line <= table->row_count; line++) {
        plan->heights[line] = set_line(plan, line, NULL);
    }
    return true;
}

/* Returns the height used. */
static double set_flows(const table_plan *plan, es_rectangle box, size_t *line) {
    double used = 0;
    for (size_t flow = 0; flow < plan->flows && *line <= plan->table->row_count; flow++) {
        used = fmax(used, set_flow(plan, es_box_column(box, flow, plan->flows), line));
    }
    return used;
}

double es_table_height(es_document *document, const es_table *table, es_table_look look,
                       double width) {
    table_plan plan;
    return plan_table(document, table, look, width, &plan) ? balanced_height(&plan, 1) : 0;
}

void es_paint_table(es_document *document, es_rectangle box, const es_table *table,
                    es_table_look look) {
    table_plan plan;
    size_t line = 1;
    if (plan_table(document, table, look, box.width, &plan)) {
        set_flows(&plan, box, &line);
    }
}

void es_layout_table(es_document *document, const es_table *table, es_table_look look) {
    table_plan plan;
    if (!plan_table(document, table, look, document->rest.width, &plan)) {
        return;
    }
    if (table->row_count == 0) {
        es_layout_heading(document, table->title, 20);
    }
    for (size_t line = 1; line <= table->row_count;) {
        char title[ES_CAPTION_SIZE + 16];
        const double wanted = balanced_height(&plan, line);
        snprintf(title, sizeof title, line > 1 ? "%s, continued" : "%s", table->title);
        es_document_need(document, line > 1 ? INFINITY : 0);
        const double kept =
            wanted < 150 ? wanted + (table->note[0] ? 26 : 0) : fmax(80, plan.heights[line] + 30);
        if (line > 1 || !look.untitled || kept > document->rest.height) {
            es_layout_heading(document, title, kept);
        }
        es_rectangle free = document->rest;
        free.height = fmin(free.height, wanted);
        const double used = set_flows(&plan, free, &line);
        es_document_take(document, fmin(used + 5, document->rest.height));
    }
    es_layout_remark(document, table->row_count || table->note[0] ? table->note : "None.");
}
