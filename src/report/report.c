#include "report/report.h"

#include "base/numeric.h"
#include "base/text.h"
#include "report/report_parts.h"

enum {
    /* The table of every term belongs in a CSV file. */
    PRINTED_ORDER = 8,
    /* Enough for a heading to keep a pair of charts with it. */
    CHART_ROOM = 200,
};

typedef struct {
    es_document *document;
    es_study *present, *first; /* the same in a job of one round */
} composer;

static void excuse(const composer *c, const char *name, const es_error *why) {
    es_layout_remark(c->document,
                     es_words(c->document->arena, "\"%s\" is left out: %s.", name, why->message));
}

/* A chart that cannot be made is empty, and the page says why. */
static es_job_chart figure_of(const composer *c, es_study *study, es_job_chart_kind kind) {
    es_job_chart figure;
    es_error why;
    if (es_job_chart_make(study, (es_job_chart_request){.kind = kind, .against = c->first}, &figure,
                          &why)) {
        return figure;
    }
    excuse(c, es_job_chart_name(kind), &why);
    return (es_job_chart){0};
}

static void add_figure(const composer *c, es_study *study, es_job_chart_kind kind) {
    const es_job_chart figure = figure_of(c, study, kind);
    es_layout_job_chart(c->document, &figure);
}

static void add_pair(const composer *c, es_study *left_study, es_job_chart_kind left_kind,
                     es_study *right_study, es_job_chart_kind right_kind) {
    const es_job_chart left = figure_of(c, left_study, left_kind);
    const es_job_chart right = figure_of(c, right_study, right_kind);
    es_layout_job_chart_pair(c->document, &left, &right);
}

static bool table_of(const composer *c, es_job_table kind, es_table *table) {
    es_error why;
    const bool made = es_job_table_make(c->present, kind, table, &why);
    if (!made) {
        excuse(c, es_job_table_name(kind), &why);
    }
    return made;
}

static void add_table(const composer *c, es_job_table kind, const char *hidden) {
    es_table table;
    if (table_of(c, kind, &table)) {
        es_layout_table(c->document, &table, (es_table_look){.hidden = hidden});
    }
}

static void add_rounds(const composer *c) {
    es_layout_section(c->document, "The rounds", CHART_ROOM);
    es_report_figures(c->document, c->present);
    add_figure(c, c->present, ES_JOB_CHART_ROUNDS);
    add_table(c, ES_JOB_TABLE_ROUNDS, "pieces");
    es_report_findings(c->document, c->present->estimate);
}

static void add_notes(const composer *c) {
    es_table notes;
    if (!table_of(c, ES_JOB_TABLE_NOTES, &notes) || notes.row_count == 0) {
        return;
    }
    es_layout_section(c->document, "Notes", 40);
    for (size_t i = 0; i < notes.row_count; i++) {
        const es_table_cell *note = es_table_row(&notes, i);
        es_layout_heading(c->document,
                          es_words(c->document->arena, "%s, %s UTC",
                                   note[0].number > 0
                                       ? es_words(c->document->arena, "Round %.0f", note[0].number)
                                       : "Before the first map",
                                   note[1].text),
                          14);
        es_layout_paragraph(c->document, note[2].text);
    }
}

static void add_field(const composer *c) {
    es_layout_section(c->document, "The field", CHART_ROOM);
    add_pair(c, c->first, ES_JOB_CHART_FIELD, c->first, ES_JOB_CHART_RESIDUAL);
    if (c->first != c->present) {
        add_pair(c, c->present, ES_JOB_CHART_FIELD, c->present, ES_JOB_CHART_RESIDUAL);
    }
    add_figure(c, c->present, ES_JOB_CHART_HARMONICS);
    add_table(c, ES_JOB_TABLE_SPHERES, "");
}

static void add_modes(const composer *c) {
    es_error why;
    if (!es_study_preview(c->first, &why)) {
        es_layout_section(c->document, "Eigenmodes", 20);
        excuse(c, "modes", &why);
        return;
    }
    es_layout_section(c->document, "Eigenmodes", 2 * CHART_ROOM);
    add_pair(c, c->first, ES_JOB_CHART_STRENGTHS, c->first, ES_JOB_CHART_CURVE);
    if (c->first != c->present) {
        add_pair(c, c->present, ES_JOB_CHART_SPECTRA, c->present, ES_JOB_CHART_CURVE);
    }
    add_pair(c, c->first, ES_JOB_CHART_IRON, c->present, ES_JOB_CHART_SINGULAR);
    es_layout_remark(c->document,
                     "These charts are of truncated SVD, whichever method made the plans. B_PP^RE "
                     "is the peak to peak that is left once the first M_D modes are cancelled. "
                     "What is negative would have to come out of pockets that hold nothing.");
    es_layout_section(c->document, "The strongest mode of round 1", 3 * CHART_ROOM);
    add_figure(c, c->first, ES_JOB_CHART_MODE);
}

static void share_raster(const composer *c, es_study *study) {
    if (es_points_equal(es_present(&study->problem)->map.points,
                        es_present(&c->first->problem)->map.points)) {
        study->raster = c->first->raster;
    }
}

/* What the placement should give, beside what it gave if that is known. */
static void add_outcome(const composer *c, es_study *study) {
    if (study->round == c->present->round) {
        add_figure(c, study, ES_JOB_CHART_PREDICTED);
        return;
    }
    es_study next = es_study_of(study->arena, study->job, study->round + 1, study->progress);
    share_raster(c, &next);
    add_pair(c, study, ES_JOB_CHART_PREDICTED, &next, ES_JOB_CHART_FIELD);
}

static void add_departure(const composer *c, size_t round) {
    const double ppm = c->present->figures ? c->present->figures[round - 1].predicted_ppm : NAN;
    es_layout_paragraph(
        c->document,
        es_words(c->document->arena,
                 "Those figures are the plan's as it was made. The load below differs from it%s.",
                 isfinite(ppm) ? es_words(c->document->arena, ", and predicts %.1f ppm", ppm)
                               : ""));
}

static void add_placements(const composer *c) {
    const es_job *job = c->present->job;
    for (size_t round = 1; round <= c->present->round; round++) {
        es_study study = es_study_of(c->present->arena, job, round, c->present->progress);
        const es_plan *plan = es_round_plan(job, round);
        if (!plan && !study.after) {
            continue;
        }
        share_raster(c, &study);
        const bool moves = study.after && !es_load_equal(study.before, study.after);
        const es_job_chart change =
            moves ? figure_of(c, &study, ES_JOB_CHART_CHANGE) : (es_job_chart){0};
        es_layout_section(c->document,
                          plan ? es_words(study.arena, "Plan of round %zu: %s, %s", round,
                                          es_method_name(plan->method), es_plan_state(job, round))
                               : es_words(study.arena, "Changes by hand in round %zu", round),
                          80 + es_job_chart_lead(&change, c->document->rest.width));
        if (plan) {
            es_layout_plan(c->document, plan);
        }
        if (plan && study.after && !es_load_equal(&plan->load, study.after)) {
            add_departure(c, round);
        }
        es_layout_job_chart(c->document, &change);
        if (moves) {
            add_outcome(c, &study);
        }
    }
}

static void add_trays(const composer *c) {
    const es_magnet *magnet = &c->present->job->magnet;
    if (es_load_amount(magnet, c->present->load, NULL).pieces == 0) {
        es_layout_section(c->document, "What the trays hold", 20);
        es_layout_paragraph(c->document, "They are empty.");
        return;
    }
    const es_job_chart load = figure_of(c, c->present, ES_JOB_CHART_LOAD);
    es_layout_section(c->document, "What the trays hold",
                      es_job_chart_lead(&load, c->document->rest.width));
    es_layout_job_chart(c->document, &load);

    add_table(c, ES_JOB_TABLE_PIECES, "");
    if (magnet->carrier_count > magnet->tray_count) {
        add_table(c, ES_JOB_TABLE_CARRIERS, "pockets");
    }
    add_table(c, ES_JOB_TABLE_POCKETS, "step x y z carrier angle_deg");
}

static void add_harmonics(const composer *c) {
    es_table table;
    if (!table_of(c, ES_JOB_TABLE_HARMONICS, &table)) {
        return;
    }
    if (table.row_count > es_harmonic_count(PRINTED_ORDER)) {
        table.row_count = es_harmonic_count(PRINTED_ORDER);
        es_text_append(table.note, sizeof table.note,
                       " Printed to order %d; `eigenshim table JOB harmonics` has the rest.",
                       PRINTED_ORDER);
    }
    es_layout_section(c->document, "Harmonics", 100 + 6.2 * (double)table.row_count);
    es_layout_table(c->document, &table, (es_table_look){.hidden = "order degree coefficient_t"});
}

bool es_report_compose(es_study *present, es_paper paper, es_document *document, es_error *error) {
    static const struct {
        void (*add)(const composer *c);
        bool needs_map;
    } parts[] = {{add_rounds, true},   {add_notes, false},     {add_field, true},
                 {add_modes, true},    {add_placements, true}, {add_trays, false},
                 {add_harmonics, true}};
    const es_job *job = present->job;
    es_study first = es_study_of(present->arena, job, present->round > 1, present->progress);
    const composer c = {document, present, present->round > 1 ? &first : present};
    if (!es_document_start(present->arena, paper,
                           (es_masthead){"Shimming report", es_job_subject(present->arena, job),
                                         job->origin.simulated},
                           document, error)) {
        return false;
    }
    if (!es_report_acceptance(document, present, error)) {
        return false;
    }
    if (c.first != present && document->rest.height > ES_SIGNATURES_HEIGHT + CHART_ROOM) {
        add_pair(&c, c.first, ES_JOB_CHART_FIELD, present, ES_JOB_CHART_FIELD);
    }
    es_report_signatures(document);
    es_document_new_page(document);
    /* The report sets the end of the job beside its start. */
    present->compared = present->round > 1;
    for (size_t i = 0; i < ES_COUNT(parts); i++) {
        if (present->round > 0 || !parts[i].needs_map) {
            parts[i].add(&c);
        }
        const size_t count = ES_COUNT(parts);
        if (!es_progress_step(present->progress, "Writing the report",
                              (double)(i + 1) / (double)count, error)) {
            return false;
        }
    }
    return es_report_inputs(document, present, error);
}
