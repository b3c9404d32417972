/* Every step of the job, the latest first. What was undone stays in the list. */
#include <string.h>

#include "ui/views/view.h"

static bool is_undone(const es_job *job, const es_step *step) {
    return !step->target && !es_job_in_force(job, step);
}

static es_ink ink_of(const es_job *job, const es_step *step) {
    if (is_undone(job, step)) {
        return ES_INK_MUTED;
    }
    switch (step->kind) {
    case ES_STEP_MEASURE:
        return ES_INK_PRIMARY;
    case ES_STEP_PLAN:
    case ES_STEP_PLACE:
        return ES_INK_SECONDARY;
    case ES_STEP_NOTE:
        return ES_INK_STRONG;
    default:
        return ES_INK_TEXT;
    }
}

static int paint_step(const es_job *job, es_area area, int y, const es_step *step) {
    char text[1024];
    es_step_describe(&job->magnet, step, text, sizeof text);
    int x = es_print(area, 1, y, ES_INK_DIM, "%4zu  %.10s %.5s  %2zu  ", step->number, step->time,
                     strnlen(step->time, 11) == 11 ? step->time + 11 : "", step->round);
    x = is_undone(job, step) ? es_text(area, x, y, ES_INK_WARNING, "undone: ") : x;
    if (step->kind != ES_STEP_NOTE) {
        es_text(area, x, y, ink_of(job, step), text);
        return 1;
    }
    return es_max(1, es_paragraph(es_part(area, x, 0, area.width - x, area.height), y,
                                  ink_of(job, step), text));
}

static int step_rows(es_app *app, es_area area, int y) {
    const es_job *job = app->session->job;
    es_text(area, 0, y++, ES_INK_DIM, " Step  Time, UTC     Round");
    for (size_t i = job->position; i-- > 0;) {
        const bool hidden = job->log[i]->kind != ES_STEP_NOTE && (y < 0 || y >= area.height);
        y += hidden ? 1 : paint_step(job, area, y, job->log[i]);
    }
    return y;
}

static void paint(es_app *app, const es_pane *pane) {
    es_draw_rows(app, pane, "History, latest first", step_rows);
}

void es_arrange_history(es_app *app, es_area area, es_pane_list *layout) {
    (void)app;
    es_add_pane(layout, (es_pane){area, paint, .table = "table notes", .scrolls = true});
}
