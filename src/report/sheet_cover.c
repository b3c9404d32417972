/* The sheet's first page: what to fetch, what to take out of the magnet, and how it is drawn. */
#include "report/sheet.h"

#include "base/text.h"
#include "plot/tables.h"
#include "report/report_parts.h"

static bool has_polarity(const es_magnet *magnet) {
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        if (es_piece_has_polarity(magnet, &magnet->pieces[piece])) {
            return true;
        }
    }
    return false;
}

/* The plan's range holds only while the sheet is the plan. */
static es_fact expectation(es_arena *arena, const es_sheet *sheet, double predicted) {
    const es_plan *plan = sheet->study->job->state.plan;
    if (!plan || !es_load_equal(&plan->load, sheet->after) ||
        !isfinite(plan->figures[ES_FIGURE_EXPECTED_HIGH_PPM])) {
        return (es_fact){"Predicted", es_words(arena, "%.1f ppm", predicted)};
    }
    const double low = plan->figures[ES_FIGURE_EXPECTED_LOW_PPM],
                 high = plan->figures[ES_FIGURE_EXPECTED_HIGH_PPM];
    const int decimals = high < 20;
    return (es_fact){"Expect next (ppm)",
                     es_words(arena, "%.*f to %.*f", decimals, low, decimals, high)};
}

static bool add_tiles(es_document *document, const es_sheet *sheet, es_error *error) {
    es_arena *arena = document->arena;
    es_study *study = sheet->study;
    const es_magnet *magnet = &study->job->magnet;
    const es_amount in = es_load_amount(magnet, sheet->after, sheet->before);
    es_fact tiles[5] = {
        {"Pockets", es_words(arena, "%zu", sheet->steps.row_count)},
        {sheet->before ? "Pieces to put in" : "Pieces", es_words(arena, "%zu", in.pieces)},
    };
    size_t count = 2;
    double predicted = NAN;
    if (sheet->before) {
        const es_amount out = es_load_amount(magnet, sheet->before, sheet->after);
        tiles[count++] = (es_fact){"Pieces to take out", es_words(arena, "%zu", out.pieces)};
    }
    if (study->round > 0) {
        const double measured = study->job->state.rounds[study->round - 1].measured_ppm;
        tiles[count++] = (es_fact){"Latest map", es_words(arena, "%.1f ppm", measured)};
        if (sheet->before && !es_study_predicted_ppm(study, study->round, &predicted, error)) {
            return false;
        }
    }
    if (isfinite(predicted)) {
        tiles[count++] = expectation(arena, sheet, predicted);
    }
    es_layout_tiles(document, tiles, count);
    return true;
}

static const char *how_drawn(es_arena *arena, const es_carrier *carrier, bool bench) {
    const char end = "xyz"[carrier->axis];
    if (es_is_seen_end_on(carrier)) {
        return es_words(arena,
                        "Each %s is drawn as you see it from the +%c end of the bore, with +%c to "
                        "the right and +%c up. Lay it on the bench with its +%c face toward you. "
                        "Angles run anticlockwise from the right.",
                        es_carrier_kind_name(carrier->kind), end, "yzx"[carrier->axis],
                        "zxy"[carrier->axis], end);
    }
    if (carrier->kind == ES_CARRIER_RAIL) {
        return es_words(
            arena,
            "Each rail is drawn with its +%c end to the right and %s. The circle beside "
            "it shows its place round the bore, from the +%c end. A bold outline marks a pocket to "
            "change.",
            end, bench ? "the side that faces the bore upward" : "seen from outside", end);
    }
    return bench ? "Each tray is drawn as it lies on the bench, with the side that faces the gap "
                   "upward. One that was turned over is mirrored, so line up its axis marks with "
                   "the drawing before you start."
                 : "Each tray is drawn as it sits in the magnet. A tray that you turn over on the "
                   "bench will be the mirror image of its drawing; the bench sheet (sheet --bench) "
                   "allows for that.";
}

static void add_orientation(es_document *document, const es_study *study) {
    const es_magnet *magnet = &study->job->magnet;
    const es_carrier *carrier = &magnet->carriers[0];
    const bool bench = study->view == ES_VIEW_BENCH, end_on = es_is_seen_end_on(carrier);
    const char *north =
        !has_polarity(magnet) ? ""
        : end_on              ? " An arrow points the way of its magnet's north pole."
        : bench ? " \"N up\" means that the north pole faces you, and \"N away\" that it points to "
                  "the top of the drawing."
                : " A direction is the way that the north pole points, in the magnet's axes.";
    es_layout_banner(
        document, es_role_colour(ES_ROLE_PRIMARY),
        end_on  ? es_words(document->arena, "Seen from the +%c end", "xyz"[carrier->axis])
        : bench ? "Bench view"
                : "Magnet view",
        es_words(document->arena, "%s%s", how_drawn(document->arena, carrier, bench), north));
}

static void add_departures(es_document *document, const es_job_state *state) {
    static const struct {
        es_mark mark;
        const char *word;
    } departures[] = {
        {ES_MARK_SKIPPED, "skipped"}, {ES_MARK_EDITED, "edited"}, {ES_MARK_BLOCKED, "blocked"}};
    char list[160] = "";
    for (size_t i = 0; i < ES_COUNT(departures); i++) {
        const size_t count = state->mark_counts[departures[i].mark];
        if (count > 0) {
            es_text_append(list, sizeof list, "%s%s %s", list[0] ? ", " : "",
                           es_counted(document->arena, "pocket", count), departures[i].word);
        }
    }
    if (list[0]) {
        es_layout_paragraph(document,
                            es_words(document->arena,
                                     "Since the plan was made: %s. This sheet and its prediction "
                                     "follow those changes; the plan's own figures below do not.",
                                     list));
    }
}

bool es_sheet_cover(es_document *document, const es_sheet *sheet, es_error *error) {
    static const char *const signatures[] = {"Placed by", "Checked by", "Date"};
    es_arena *arena = document->arena;
    const es_job *job = sheet->study->job;
    const es_plan *plan = sheet->before ? job->state.plan : NULL;
    const es_step *planned = plan ? job->state.rounds[sheet->study->round - 1].planned : NULL;
    es_table picks, carriers;
    es_layout_title(document, document->masthead.kind,
                    planned ? es_words(arena, "%s · planned by %s, %s UTC (step %zu)",
                                       job->magnet.name, es_method_name(plan->method),
                                       es_short_time(arena, planned->time), planned->number)
                            : job->magnet.name);
    if (!es_table_pieces(arena, &job->magnet, sheet->after, sheet->before, &picks, error) ||
        !es_table_carriers(arena, &job->magnet, sheet->after, sheet->before, &carriers, error) ||
        !add_tiles(document, sheet, error)) {
        return false;
    }
    if (plan && plan->worsens && plan->note_count > 0) {
        es_layout_banner(document, es_role_colour(ES_ROLE_WARNING), "This plan worsens the field",
                         plan->notes[0]);
    }
    add_orientation(document, sheet->study);
    if (plan) {
        add_departures(document, &job->state);
    }
    es_layout_table(document, &picks, ES_PLAIN_TABLE);
    if (job->magnet.carrier_count > job->magnet.tray_count) {
        es_layout_table(document, &carriers,
                        (es_table_look){.hidden = "pockets volume_m3",
                                        .ticked = ES_NEW(arena, bool, carriers.row_count)});
    }
    if (plan) {
        es_layout_heading(document, "The plan", 70);
        es_layout_plan(document, plan);
    }
    es_layout_signatures(document, signatures, ES_COUNT(signatures));
    return true;
}
