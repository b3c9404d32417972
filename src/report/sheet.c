#include "report/sheet.h"

#include "base/text.h"
#include "plot/tables.h"
#include "report/page/paint.h"
#include "report/report_parts.h"

static bool order_held(const es_study *present, es_sheet *sheet, es_error *error) {
    const es_magnet *magnet = &present->job->magnet;
    const es_load empty = es_load_new(present->arena, magnet);
    size_t *order = es_sorted_pockets(present->arena, magnet);
    if (!es_arena_ok(present->arena, error)) {
        return false;
    }
    *sheet = (es_sheet){.study = present, .after = present->load, .order = order};
    for (size_t i = 0; i < magnet->site_count; i++) {
        if (!es_load_site_equal(sheet->after, &empty, order[i])) {
            order[sheet->count++] = order[i];
        }
    }
    return true;
}

bool es_sheet_make(const es_study *present, bool held, es_sheet *sheet, es_error *error) {
    const es_job_state *state = &present->job->state;
    *sheet = (es_sheet){.study = present,
                        .before = &state->held,
                        .after = &state->pending,
                        .order = state->order,
                        .count = state->order_count};
    if (!held && state->stage != ES_STAGE_PLACING) {
        return es_fail(error,
                       "no plan waits to be placed; %s, or give --held for a sheet of what "
                       "the trays hold",
                       state->stage == ES_STAGE_MEASURED ? "make one with `plan`"
                                                         : "`measure` and then `plan`");
    }
    return (!held || order_held(present, sheet, error)) &&
           es_table_pockets(present->arena, &present->job->magnet, sheet->after, sheet->before,
                            sheet->order, sheet->count, present->view, &sheet->steps, error);
}

static size_t site_of_row(const es_sheet *sheet, const es_table *steps, size_t row) {
    return sheet->order[(size_t)es_table_row(steps, row)[0].number - 1];
}

static bool has_polarity(const es_magnet *magnet) {
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        if (es_piece_has_polarity(magnet, &magnet->pieces[piece])) {
            return true;
        }
    }
    return false;
}

static void add_tiles(es_document *document, const es_sheet *sheet) {
    es_arena *arena = document->arena;
    const es_job *job = sheet->study->job;
    const es_amount in = es_load_amount(&job->magnet, sheet->after, sheet->before);
    es_fact tiles[5] = {
        {"Pockets", es_words(arena, "%zu", sheet->steps.row_count)},
        {sheet->before ? "Pieces to put in" : "Pieces", es_words(arena, "%zu", in.pieces)},
    };
    size_t count = 2;
    if (sheet->before) {
        const es_amount out = es_load_amount(&job->magnet, sheet->before, sheet->after);
        tiles[count++] = (es_fact){"Pieces to take out", es_words(arena, "%zu", out.pieces)};
    }
    if (sheet->study->round > 0) {
        tiles[count++] = (es_fact){
            "Latest map", es_figure_words(arena, ES_FIGURE_PREDICTED_PPM,
                                          job->state.rounds[sheet->study->round - 1].measured_ppm)};
    }
    if (sheet->before && job->state.plan) {
        tiles[count++] = (es_fact){
            "Planned", es_figure_words(arena, ES_FIGURE_PREDICTED_PPM,
                                       job->state.plan->figures[ES_FIGURE_PREDICTED_PPM])};
    }
    es_layout_tiles(document, tiles, count);
}

static void add_orientation(es_document *document, const es_study *study) {
    const es_magnet *magnet = &study->job->magnet;
    const bool bench = study->view == ES_VIEW_BENCH;
    char text[800] = "";
    es_text_append(text, sizeof text, "%s",
                   bench ? "Each tray is drawn as it lies on the bench, with the side that faces "
                           "the gap or the bore upward. One that was turned over is mirrored, so "
                           "line up its axis marks with the drawing before you start."
                         : "Each tray is drawn as it sits in the magnet. A tray that you turn over "
                           "on the bench will be the mirror image of its drawing; the bench sheet "
                           "(sheet --bench) allows for that.");
    if (has_polarity(magnet)) {
        es_text_append(text, sizeof text, "%s",
                       bench
                           ? " \"N up\" means that the north pole faces you, and \"N away\" that "
                             "it points to the top of the drawing."
                           : " A direction is the way that the north pole points, in the magnet's "
                             "axes.");
    }
    es_layout_banner(document, es_role_colour(ES_ROLE_PRIMARY),
                     bench ? "Bench view" : "Magnet view", text);
}

static void add_signatures(es_document *document) {
    static const char *const labels[] = {"Placed by", "Checked by", "Date"};
    const es_rectangle row = es_document_take(document, 62);
    for (size_t i = 0; i < ES_COUNT(labels); i++) {
        const es_rectangle box = es_box_column(row, i, ES_COUNT(labels));
        es_ink_line(document->cr, (es_xy){box.x, box.y + 42},
                    (es_xy){box.x + box.width, box.y + 42}, ES_SOFT_INK, 0.5);
        es_ink_text(document->cr, (es_xy){box.x, box.y + 50}, ES_SMALL_TYPE(ES_ANCHOR_LEFT),
                    labels[i]);
    }
}

static bool add_cover(es_document *document, const es_sheet *sheet, es_error *error) {
    es_arena *arena = document->arena;
    const es_job *job = sheet->study->job;
    const es_plan *plan = sheet->before ? job->state.plan : NULL;
    es_table picks;
    if (!es_table_pieces(arena, &job->magnet, sheet->after, sheet->before, &picks, error)) {
        return false;
    }
    const es_step *planned = plan ? job->state.rounds[sheet->study->round - 1].planned : NULL;
    es_layout_title(document, document->masthead.kind,
                    planned ? es_words(arena, "%s · planned by %s, %s UTC (step %zu)",
                                       job->magnet.name, es_method_name(plan->method),
                                       es_short_time(arena, planned->time), planned->number)
                            : job->magnet.name);
    add_tiles(document, sheet);
    add_orientation(document, sheet->study);
    if (plan && !es_load_equal(&plan->load, sheet->after)) {
        es_layout_paragraph(document,
                            "Pockets have been skipped or edited since the plan was made. "
                            "This sheet follows those changes; the plan's figures do not.");
    }
    es_layout_table(document, &picks, "", NULL);
    if (plan) {
        es_layout_heading(document, "The plan", 70);
        es_layout_plan(document, plan);
    }
    add_signatures(document);
    return true;
}

static bool add_drawing(es_document *document, const es_sheet *sheet, size_t tray,
                        const bool *ringed, es_error *error) {
    const es_magnet *magnet = &sheet->study->job->magnet;
    es_tray_picture picture;
    if (!es_picture_of_load(document->arena, magnet, tray, sheet->after, NULL, sheet->study->view,
                            &picture, error)) {
        return false;
    }
    es_text_append(picture.title, sizeof picture.title,
                   sheet->before ? ", as it should be afterwards" : ", as it is");
    if (sheet->study->view == ES_VIEW_BENCH && !magnet->trays[tray].unrolled) {
        char words[ES_DIRECTION_WORDS_SIZE];
        const size_t site = picture.pockets[0].site;
        es_north_words(es_as_seen(es_tray_bearings(magnet, site, ES_VIEW_BENCH),
                                  es_direction_at(magnet, site, (es_direction)(2 * magnet->axis))),
                       "", words);
        es_text_append(picture.seen_from, sizeof picture.seen_from, "; along B0 is %s", words);
    }
    es_document_new_page(document);
    const es_rectangle box = es_document_take(
        document, fmin(es_tray_height(&picture, document->rest.width), document->rest.height - 12));
    es_paint_tray(document->cr, box, &picture, ringed);
    es_document_take(document, 8);
    return true;
}

/* `steps` is that tray's run of the sheet's rows. */
static bool add_tray(es_document *document, const es_sheet *sheet, size_t tray, es_table steps,
                     es_error *error) {
    const es_job *job = sheet->study->job;
    bool *ticked = ES_NEW(document->arena, bool, steps.row_count);
    bool *ringed = ES_NEW(document->arena, bool, job->magnet.site_count);
    if (!es_arena_ok(document->arena, error)) {
        return false;
    }
    for (size_t row = 0; row < steps.row_count; row++) {
        const size_t site = site_of_row(sheet, &steps, row);
        ringed[site] = sheet->before != NULL;
        ticked[row] = sheet->before && job->state.marks[site] != ES_MARK_OPEN;
    }
    if (!add_drawing(document, sheet, tray, ringed, error)) {
        return false;
    }
    const bool was_empty =
        sheet->before && es_load_amount(&job->magnet, sheet->before, NULL).pieces == 0;
    snprintf(steps.title, sizeof steps.title, "%s, %s", job->magnet.trays[tray].name,
             sheet->study->view == ES_VIEW_BENCH ? "bench view" : "magnet view");
    steps.note[0] = '\0';
    es_layout_table(document, &steps, was_empty ? "x y z holds" : "x y z", ticked);
    return true;
}

bool es_sheet_compose(const es_sheet *sheet, es_paper paper, es_document *document,
                      es_error *error) {
    es_arena *arena = sheet->study->arena;
    const es_job *job = sheet->study->job;
    const char *kind = sheet->before ? es_words(arena, "Work sheet, round %zu", sheet->study->round)
                                     : "Tray contents";
    bool whole =
        es_document_start(arena, paper,
                          (es_masthead){kind, es_job_subject(arena, job), job->origin.simulated},
                          document, error) &&
        add_cover(document, sheet, error);
    for (size_t row = 0; whole && row < sheet->steps.row_count;) {
        const size_t tray = job->magnet.sites[site_of_row(sheet, &sheet->steps, row)].tray;
        es_table steps = sheet->steps;
        steps.cells += row * steps.column_count;
        for (steps.row_count = 0;
             row < sheet->steps.row_count &&
             job->magnet.sites[site_of_row(sheet, &sheet->steps, row)].tray == tray;
             row++) {
            steps.row_count++;
        }
        whole = add_tray(document, sheet, tray, steps, error);
    }
    return whole;
}
