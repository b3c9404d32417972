/* Where the job stands, what it has learnt, and a plan's figures. */
#include "report/report_parts.h"

#include "plot/acceptance_table.h"

void es_report_figures(es_document *document, const es_study *present) {
    es_arena *arena = present->arena;
    const es_job *job = present->job;
    const es_amount amount = es_load_amount(&job->magnet, &job->state.held, NULL);
    const es_interval dsv = present->acceptance->rows[0].value;
    size_t placements = 0;
    for (size_t i = 0; i < job->state.step_count; i++) {
        placements += job->state.steps[i]->kind == ES_STEP_PLACE;
    }
    const es_fact tiles[] = {
        {"First map's points", es_words(arena, "%.1f ppm", job->state.rounds[0].measured_ppm)},
        {"Latest map's points",
         es_words(arena, "%.1f ppm", job->state.rounds[present->round - 1].measured_ppm)},
        {es_words(arena, "DSV: %.1f to %.1f", dsv.low, dsv.high),
         es_words(arena, "%.1f ppm", dsv.best)},
        {"Placements", es_words(arena, "%zu", placements)},
        {es_words(arena, "%s in place", es_counted(arena, "piece", amount.pieces)),
         amount.mass < 1 ? es_words(arena, "%.1f g", amount.mass * 1e3)
                         : es_words(arena, "%.2f kg", amount.mass)},
    };
    es_layout_tiles(document, tiles, ES_COUNT(tiles));
}

static void add_review(es_document *document, const es_review *review) {
    if (review->mistake != ES_MISTAKE_NONE) {
        es_layout_banner(document, es_role_colour(ES_ROLE_WARNING),
                         "The latest map disagrees with the placement", review->message);
    } else if (review->unsure) {
        es_layout_paragraph(document, review->message);
    } else if (review->compared) {
        es_layout_paragraph(document, "The latest map agrees with the placement before it.");
    }
}

void es_report_findings(es_document *document, const es_estimate *estimate) {
    es_layout_section(document, "What the maps show", 50);
    add_review(document, &estimate->review);
    if (estimate->thin) {
        es_layout_banner(document, es_role_colour(ES_ROLE_SECONDARY), "The map is too thin",
                         estimate->advice);
    }
    for (size_t i = 0; i < estimate->finding_count; i++) {
        es_layout_item(document, estimate->findings[i]);
    }
    if (!estimate->review.compared) {
        es_layout_item(document, "No placement lies between two maps yet, so the pieces are taken "
                                 "to act as the magnet file says.");
    }
}

void es_layout_plan(es_document *document, const es_plan *plan) {
    es_fact facts[ES_FIGURE_COUNT];
    es_table planned;
    es_error unused;
    size_t count = 0;
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        if (isfinite(plan->figures[figure])) {
            facts[count++] =
                (es_fact){es_figure_describe(figure)->label,
                          es_figure_words(document->arena, figure, plan->figures[figure])};
        }
    }
    es_layout_facts(document, facts, count, 3);
    /* It fails only for want of memory, which the document reports when it is saved. */
    if (plan->acceptance.row_count > 0 &&
        es_table_acceptance(document->arena, &plan->acceptance, &planned, &unused)) {
        es_layout_table(document, &planned, ES_PLAIN_TABLE);
    }
    for (size_t i = 0; i < plan->note_count; i++) {
        es_layout_paragraph(document, plan->notes[i]);
    }
}
