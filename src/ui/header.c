/* Where the job stands, which view is showing, the tuning, and any mistake that has been found. */
#include <string.h>

#include "command/tuning_words.h"
#include "ui/frame.h"
#include "ui/views/view.h"

/* A label and its value, if both fit. Returns the column after them. */
static int paint_figure(es_area row, int x, const char *label, es_ink ink, const char *value) {
    const int end = x + es_width(label) + es_width(value);
    if (end <= row.width) {
        es_text(row, es_text(row, x, 0, ES_INK_DIM, label), 0, ink, value);
    }
    return end;
}

/* Returns its width, so an area without height measures it. */
static int paint_standing(es_app *app, es_area row) {
    const es_job_round *round = es_app_round(app);
    const double target = es_session_target(app->session), planned = es_app_planned_ppm(app);
    int x = 0;
    if (round) {
        x = paint_figure(row, x, "round ", ES_INK_STRONG,
                         es_frame_text(app, "%zu", es_app_state(app)->problem.round_count));
        x = paint_figure(row, x, "  measured ",
                         round->measured_ppm <= target ? ES_INK_GOOD : ES_INK_STRONG,
                         es_ppm_text(app, round->measured_ppm));
    }
    if (isfinite(planned)) {
        x = paint_figure(row, x, " → planned ", planned <= target ? ES_INK_GOOD : ES_INK_WARNING,
                         es_frame_text(app, "%.*f", planned < 1000, planned));
    }
    return paint_figure(row, x, "  target ", ES_INK_TEXT,
                        es_frame_text(app, round ? "%g" : "%g ppm", target));
}

static void paint_title(es_app *app, es_area row) {
    es_clear(row, ES_INK_BAR);
    if (!app->session) {
        es_text(row, es_text(row, 1, 0, ES_INK_KEY, "eigenshim"), 0, ES_INK_DIM,
                "  passive shimming of MRI magnets");
        return;
    }
    const es_job *job = app->session->job;
    if (job->origin.simulated) {
        es_text(es_cut_right(&row, 11), 0, 0, ES_INK_BADGE, " SIMULATED ");
    }
    paint_standing(app, es_cut_right(&row, paint_standing(app, es_part(row, 0, 0, 0, 0)) + 1));
    es_cut_right(&row, 2);
    const char *file = basename(job->path);
    int x = 1;
    if (es_width(job->magnet.name) + es_width(file) + 15 <= row.width) {
        x = es_text(row, x, 0, ES_INK_KEY, "eigenshim  ");
    }
    x = es_text(row, x, 0, ES_INK_STRONG, job->magnet.name);
    paint_figure(row, x, "  ", ES_INK_DIM, file);
}

static void paint_tabs(const es_app *app, es_area row) {
    const bool roomy = row.width >= 110;
    int x = 0;
    for (es_view_id id = 0; id < ES_TAB_COUNT; id++) {
        const bool here = id == app->view;
        const char *gap = roomy ? " " : "";
        x = es_print(row, x + (row.width >= 77 && !roomy && id == 0), 0,
                     here ? ES_INK_SELECTED : ES_INK_KEY, "%s%u%s", gap, (id + 1) % 10, gap);
        x = es_print(row, x, 0, here ? ES_INK_SELECTED : ES_INK_DIM, "%s%s", es_view_of(id)->name,
                     gap) +
            1;
    }
}

static const char *restrictions(es_app *app) {
    const es_tuning *tuning = &app->tuning;
    size_t off = 0;
    for (size_t i = 0; i < sizeof tuning->off; i++) {
        off += (size_t)__builtin_popcount(tuning->off[i]);
    }
    return es_frame_text(
        app, "%s%s%s", tuning->first > 1 ? es_frame_text(app, " from %zu", tuning->first) : "",
        tuning->threshold > 0 ? es_frame_text(app, " over %g µT", tuning->threshold * 1e6) : "",
        off ? es_frame_text(app, " (%zu off)", off) : "");
}

static void paint_tuning(es_app *app, es_area row) {
    const es_preview *preview = app->preview;
    const bool fine = es_b0_step(&preview->spectrum) < 0.9e-7, roomy = row.width >= 110;
    const double shift = (app->tuning.b0 - preview->spectrum.mean) * 1e6;
    int x = paint_figure(row, 1, "B0 ", ES_INK_STRONG,
                         es_frame_text(app, "%.*f T", 6 + roomy, app->tuning.b0));
    x = paint_figure(row, x, roomy ? " = mean " : " ", ES_INK_TEXT,
                     es_frame_text(app, "%+.*f µT", 1 + fine, shift));
    x = paint_figure(row, x, "  M_D ", ES_INK_STRONG, es_frame_text(app, "%zu", app->tuning.md));
    x = paint_figure(row, x, "", ES_INK_WARNING, restrictions(app));
    x = paint_figure(row, x, "  ", ES_INK_PRIMARY, app->tuning.bounded ? "bounded" : "plain");
    if (!preview->feasible) {
        es_text(row, x + 1, 0, ES_INK_ALARM, " no fit: change B0, or lower M_D ");
        return;
    }
    x = paint_figure(row, x, roomy ? " TSVD previews " : " → ",
                     preview->ppm <= es_session_target(app->session) ? ES_INK_GOOD : ES_INK_WARNING,
                     es_ppm_text(app, preview->ppm));
    if (preview->negative > 0 || roomy) {
        x = paint_figure(row, x, "  negative ", preview->negative > 0 ? ES_INK_BAD : ES_INK_TEXT,
                         es_volume_text(app, preview->negative));
    }
    x = paint_figure(row, x, "  add ", ES_INK_POSITIVE, es_volume_text(app, preview->add));
    paint_figure(row, x, "  remove ", ES_INK_NEGATIVE, es_volume_text(app, preview->remove));
}

static void paint_alarm(es_app *app, es_area *area) {
    const char *text =
        es_frame_text(app, "CHECK THE LAST PLACEMENT: %s", app->digest.review.message);
    const es_area inner = es_part(*area, 1, 0, area->width - 2, 0);
    const es_area box = es_cut_top(area, es_min(es_paragraph_rows(inner, text), 4));
    es_clear(box, ES_INK_ALARM);
    es_paragraph(es_part(box, 1, 0, inner.width, box.height), 0, ES_INK_ALARM, text);
}

void es_draw_header(es_app *app, es_area *area) {
    paint_title(app, es_cut_top(area, 1));
    if (!app->session) {
        return;
    }
    paint_tabs(app, es_cut_top(area, 1));
    const unsigned tuned =
        1 << ES_TUNE_VIEW | 1 << ES_MODES_VIEW | 1 << ES_FIELD_VIEW | 1 << ES_IRON_VIEW;
    if (app->preview && tuned & 1U << app->view) {
        paint_tuning(app, es_cut_top(area, 1));
    }
    const bool placed_since = es_app_state(app)->stage == ES_STAGE_PLACED;
    if (app->digest.review.mistake != ES_MISTAKE_NONE && app->view < ES_TAB_COUNT &&
        !placed_since) {
        paint_alarm(app, area);
    }
}
