#include "report/job_charts.h"

#include "report/page/layout.h"
#include "report/page/paint.h"

enum {
    GAP = 10,
    FIGURE_WIDTH = 520,
    WIDE_HEIGHT = 250,
    MOST_POCKETS_THREE_ABREAST = 40,
    PAIR_HEIGHT = 190,
    SPHERE_PAIR_HEIGHT = 162,
    BARS_HEIGHT = 170,
};

/* Flat trays stand two abreast, and an unrolled one takes the width. Rings go by their pockets. */
static size_t trays_abreast(const es_job_chart *figure) {
    if (figure->tray_count > 0 && figure->trays->form == ES_PICTURE_RING) {
        return figure->trays->pocket_count > MOST_POCKETS_THREE_ABREAST || figure->tray_count < 3
                   ? 2
                   : 3;
    }
    return figure->tray_count > 1 && figure->trays->form == ES_PICTURE_FLAT ? 2 : 1;
}

static double tray_row_height(const es_job_chart *figure, size_t first, double width) {
    const size_t abreast = trays_abreast(figure);
    const double each = es_box_column((es_rectangle){.width = width}, 0, abreast).width;
    double height = 0;
    for (size_t tray = first; tray < first + abreast && tray < figure->tray_count; tray++) {
        height = fmax(height, es_tray_height(&figure->trays[tray], each));
    }
    return fmin(height, 0.7 * width);
}

double es_job_chart_lead(const es_job_chart *figure, double width) {
    return GAP +
           (figure->chart || figure->sphere ? WIDE_HEIGHT : tray_row_height(figure, 0, width));
}

static es_rectangle take_row(es_document *document, double height) {
    es_rectangle row = es_document_take(document, height + GAP);
    row.height -= GAP;
    return row;
}

static void paint_panel(cairo_t *cr, es_rectangle box, const es_job_chart *figure) {
    if (figure->chart) {
        es_paint_chart(cr, box, figure->chart);
    } else if (figure->sphere) {
        es_paint_sphere_map(cr, box, figure->sphere);
    }
}

static void add_remark(es_document *document, const es_job_chart *figure) {
    if (figure->remark) {
        es_layout_remark(document, figure->remark);
    }
}

static bool is_of_bars(const es_job_chart *figure) {
    return figure->chart && figure->chart->series[0].style == ES_SERIES_BARS;
}

void es_layout_job_chart(es_document *document, const es_job_chart *figure) {
    if (figure->chart || figure->sphere) {
        const es_rectangle row = take_row(document, is_of_bars(figure) ? BARS_HEIGHT : WIDE_HEIGHT);
        paint_panel(document->cr, row, figure);
    }
    const size_t abreast = trays_abreast(figure);
    for (size_t first = 0; first < figure->tray_count; first += abreast) {
        const es_rectangle row =
            take_row(document, tray_row_height(figure, first, document->rest.width));
        for (size_t i = 0; i < abreast && first + i < figure->tray_count; i++) {
            es_paint_tray(document->cr, es_box_column(row, i, abreast), &figure->trays[first + i],
                          figure->changed);
        }
    }
    add_remark(document, figure);
}

void es_layout_job_chart_pair(es_document *document, const es_job_chart *left,
                              const es_job_chart *right) {
    const bool empty = !left->chart && !left->sphere && !right->chart && !right->sphere;
    const es_rectangle row = take_row(document, empty          ? 0
                                                : left->sphere ? SPHERE_PAIR_HEIGHT
                                                               : PAIR_HEIGHT);
    paint_panel(document->cr, es_box_column(row, 0, 2), left);
    paint_panel(document->cr, es_box_column(row, 1, 2), right);
    add_remark(document, left);
    add_remark(document, right);
}

bool es_job_chart_save(const es_study *study, const es_job_chart *figure, const char *path,
                       es_error *error) {
    ES_SCRATCH(scratch);
    const es_masthead masthead = {"eigenshim " ES_VERSION, es_job_subject(&scratch, study->job),
                                  study->job->origin.simulated};
    /* Trays alone are drawn large enough to show their labels. */
    const double width = figure->chart || figure->sphere ? FIGURE_WIDTH : 2 * FIGURE_WIDTH;
    es_document document;
    if (!es_document_start_figure(&scratch, width, masthead, &document, error)) {
        return false;
    }
    es_layout_job_chart(&document, figure);
    es_document_trim(&document);
    return es_document_save(&document, path, error);
}
