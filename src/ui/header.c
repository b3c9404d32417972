/* Where the job stands, which view is showing, the tuning, and any mistake that has been found. */
#include <string.h>

#include "command/tuning_words.h"
#include "ui/frame.h"
#include "ui/views/view.h"

enum {
    SHORTEST_NAME = 12, /* less of a name than this says nothing */
    MOST_BANNER_ROWS = 4,
};

/* A label and its value, if both fit. Returns the column after them. */
static int paint_figure(es_area row, int x, const char *label, es_ink ink, const char *value) {
    const int end = x + es_width(label) + es_width(value);
    if (end <= row.width) {
        es_text(row, es_text(row, x, 0, ES_INK_DIM, label), 0, ink, value);
    }
    return end;
}

/* How much of the standing is shown: the first that fits is taken. */
typedef enum {
    SPACED,
    TIGHT,
    WITHOUT_TARGET,
    WITHOUT_RANGE,
} fit;

/* Returns its width, so an area without height measures it. */
static int paint_standing(es_app *app, es_area row, fit fitting) {
    const char *gap = fitting == SPACED ? "  " : " ";
    const es_job_round *round = es_app_round(app);
    const es_interval dsv = app->digest.dsv_ppm;
    const double planned = es_app_planned_ppm(app);
    const es_ink ink = app->digest.next == ES_NEXT_DONE ? ES_INK_GOOD : ES_INK_STRONG;
    int x = 0;
    if (round) {
        x = paint_figure(row, x, "round ", ES_INK_STRONG,
                         es_frame_text(app, "%zu%s", es_app_state(app)->problem.round_count, gap));
        x = paint_figure(row, x, "measured ", ink, es_ppm_text(app, round->measured_ppm));
    }
    if (isfinite(planned)) {
        x = paint_figure(row, x, " → planned ", ES_INK_STRONG,
                         es_frame_text(app, "%.*f", planned < 1000, planned));
    }
    if (round && isfinite(dsv.best)) {
        x = paint_figure(row, x, es_frame_text(app, "%sDSV ", gap), ink,
                         es_frame_text(app, "%.*f", dsv.best < 100, dsv.best));
        if (fitting < WITHOUT_RANGE) {
            x = paint_figure(row, x, "", ES_INK_DIM,
                             es_frame_text(app, " (%s)", es_range_text(app, dsv.low, dsv.high)));
        }
    }
    if (fitting >= WITHOUT_TARGET) {
        return x;
    }
    return paint_figure(
        row, x, es_frame_text(app, "%starget ", gap), ES_INK_TEXT,
        es_frame_text(app, round ? "%g" : "%g ppm", es_session_target(app->session)));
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
    const es_area ruler = es_part(row, 0, 0, 0, 0);
    fit fitting = SPACED;
    while (fitting < WITHOUT_RANGE && paint_standing(app, ruler, fitting) >= row.width) {
        fitting++;
    }
    const es_area standing = es_cut_right(&row, paint_standing(app, ruler, fitting) + 1);
    paint_standing(app, standing, fitting);
    es_set_hotspot(standing, ES_HOTSPOT_KEY, es_view_of(ES_VERDICT_VIEW)->action.keys[0]);
    es_cut_right(&row, 2);
    const char *file = basename(job->path);
    int x = 1;
    if (es_width(job->magnet.name) + es_width(file) + 15 <= row.width) {
        x = es_text(row, x, 0, ES_INK_KEY, "eigenshim  ");
    }
    if (row.width >= SHORTEST_NAME) {
        paint_figure(row, es_text(row, x, 0, ES_INK_STRONG, job->magnet.name), "  ", ES_INK_DIM,
                     file);
    }
}

static const char *tab_name(const es_app *app, es_view_id id, bool roomy) {
    if (id == ES_IRON_VIEW && strcmp(es_material_word(es_app_magnet(app)), "iron") != 0) {
        return roomy || id == app->view ? "Magnets" : "Mag";
    }
    return roomy || id == app->view ? es_view_of(id)->name : es_view_of(id)->short_name;
}

/* Where they do not all fit, the row starts late enough to show the one in view. */
static void paint_tabs(es_app *app, es_area row) {
    const bool roomy = row.width >= ES_ROOMY_COLUMNS;
    const char *pad = roomy ? " " : "";
    int starts[ES_TAB_COUNT + 1] = {0};
    for (es_view_id id = 0; id < ES_TAB_COUNT; id++) {
        starts[id + 1] = starts[id] + es_width(tab_name(app, id, roomy)) + (roomy ? 4 : 3);
    }
    es_view_id first = 0;
    while (starts[app->tab + 1] - starts[first] > row.width + 1) {
        first++;
    }
    for (es_view_id id = first; id < ES_TAB_COUNT; id++) {
        const bool here = id == app->view;
        const uint32_t key = es_view_of(id)->action.keys[0];
        const int width = starts[id + 1] - starts[id] - !roomy, left = starts[id] - starts[first];
        if (left + width > row.width) {
            break;
        }
        const es_area tab = es_part(row, left, 0, width, 1);
        es_set_hotspot(tab, ES_HOTSPOT_KEY, key);
        const int x =
            es_print(tab, 0, 0, here ? ES_INK_SELECTED : ES_INK_KEY, "%s%c ", pad, (char)key);
        es_print(tab, x, 0, here ? ES_INK_SELECTED : ES_INK_DIM, "%s%s", tab_name(app, id, roomy),
                 pad);
        es_text(row, left + width, 0, ES_INK_FRAME, roomy ? "" : "│");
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
    const bool fine = es_b0_step(&preview->spectrum) < 0.9e-7,
               roomy = row.width >= ES_ROOMY_COLUMNS;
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
                     preview->ppm <= es_session_target(app->session) ? ES_INK_STRONG
                                                                     : ES_INK_WARNING,
                     es_ppm_text(app, preview->ppm));
    if (preview->negative > 0 || roomy) {
        x = paint_figure(row, x, "  negative ", preview->negative > 0 ? ES_INK_BAD : ES_INK_TEXT,
                         es_volume_text(app, preview->negative));
    }
    x = paint_figure(row, x, "  add ", ES_INK_POSITIVE, es_volume_text(app, preview->add));
    paint_figure(row, x, "  remove ", ES_INK_NEGATIVE, es_volume_text(app, preview->remove));
}

/* What a key would give, in whole pieces. */
static void paint_forecast(es_app *app, es_area row, es_forecast_kind kind) {
    const bool tuned = kind == ES_FORECAST_TUNED, roomy = 2 * row.width >= ES_ROOMY_COLUMNS + 20;
    const es_forecast *forecast = es_app_forecast(app, kind);
    int x = 1;
    if (!es_app_replays(app)) {
        es_set_hotspot(row, ES_HOTSPOT_KEY, tuned ? 't' : 'p');
        x = es_text(row, x, 0, ES_INK_KEY, tuned ? "t " : "p ");
    }
    x = es_text(row, x, 0, ES_INK_DIM, tuned ? "tuned plan " : "auto plan ");
    if (!forecast || forecast->failed) {
        es_text(row, x, 0, ES_INK_DIM,
                forecast                       ? "cannot be made"
                : tuned && app->tuning.md == 0 ? "needs a mode"
                                               : "…");
        return;
    }
    const es_plan_summary *plan = &forecast->plan;
    const bool active = isfinite(plan->dsv_ppm);
    x = es_text(row, x, 0, active ? ES_INK_TEXT : es_plan_ink(plan), es_ppm_text(app, plan->ppm));
    if (!plan->helps) {
        es_text(row, x + 1, 0, ES_INK_ALARM,
                roomy ? " no better than the present field " : " no better ");
        return;
    }
    if (active) {
        x = paint_figure(row, x, " DSV ", es_plan_ink(plan),
                         es_frame_text(app, "%.1f", plan->dsv_ppm));
    }
    const char *pieces = active ? "pcs" : "pieces";
    x = paint_figure(
        row, x, ", ", ES_INK_TEXT,
        es_frame_text(app, "%.0f %s", plan->handled, roomy ? "pieces to handle" : pieces));
    if (isfinite(plan->low)) {
        paint_figure(row, x, "; expect ", ES_INK_TEXT, es_range_text(app, plan->low, plan->high));
    }
}

static void paint_banner(es_area *area, es_ink ink, const char *text) {
    const es_area inner = es_part(*area, 1, 0, area->width - 2, 0);
    const es_area box = es_cut_top(area, es_min(es_paragraph_rows(inner, text), MOST_BANNER_ROWS));
    es_clear(box, ink);
    es_paragraph(es_part(box, 1, 0, inner.width, box.height), 0, ink, text);
}

void es_draw_header(es_app *app, es_area *area) {
    paint_title(app, es_cut_top(area, 1));
    if (!app->session || app->menu.style > ES_MENU_QUESTION) {
        return;
    }
    paint_tabs(app, es_cut_top(area, 1));
    if (app->preview && es_view_of(app->view)->follows_tuning) {
        paint_tuning(app, es_cut_top(area, 1));
        if (es_app_forecasts(app)) {
            es_area row = es_cut_top(area, 1);
            if (!es_app_replays(app)) {
                paint_forecast(app, es_cut_right(&row, row.width / 2), ES_FORECAST_AUTO);
            }
            paint_forecast(app, row, ES_FORECAST_TUNED);
        }
    }
    if (app->view >= ES_TAB_COUNT) {
        return;
    }
    if (app->digest.next == ES_NEXT_CORRECT) {
        paint_banner(
            area, ES_INK_ALARM,
            es_frame_text(app, "CHECK THE LAST PLACEMENT: %s", app->digest.review.message));
    } else if (app->digest.next == ES_NEXT_CHECK_TRAYS) {
        paint_banner(area, ES_INK_BADGE,
                     es_frame_text(app,
                                   "Only the record of the placement was undone. The %s may "
                                   "still be in the trays.",
                                   es_material_word(es_app_magnet(app))));
    }
}
