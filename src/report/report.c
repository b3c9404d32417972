#include "report/report.h"

#include "base/numeric.h"
#include "base/text.h"
#include "plot/tables.h"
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

/* An exhibit that cannot be made is empty, and the page says why. */
static es_job_chart exhibit_of(const composer *c, es_study *study, es_job_chart_kind kind) {
    es_job_chart exhibit;
    es_error why;
    if (es_job_chart_make(study, (es_job_chart_request){.kind = kind, .against = c->first},
                          &exhibit, &why)) {
        return exhibit;
    }
    excuse(c, es_job_chart_name(kind), &why);
    return (es_job_chart){0};
}

static void add_exhibit(const composer *c, es_study *study, es_job_chart_kind kind) {
    const es_job_chart exhibit = exhibit_of(c, study, kind);
    es_layout_job_chart(c->document, &exhibit);
}

/* Two of one kind share a scale. */
static void add_pair(const composer *c, es_study *left_study, es_job_chart_kind left_kind,
                     es_study *right_study, es_job_chart_kind right_kind) {
    const es_job_chart left = exhibit_of(c, left_study, left_kind);
    const es_job_chart right = exhibit_of(c, right_study, right_kind);
    if (left_kind == right_kind && left.chart && right.chart) {
        es_chart_axis *a = &left.chart->y, *b = &right.chart->y;
        a->low = b->low = fmin(a->low, b->low);
        a->high = b->high = fmax(a->high, b->high);
    }
    es_layout_job_chart_pair(c->document, &left, &right);
}

static bool table_of(const composer *c, es_job_table listing, es_table *table) {
    es_error why;
    const bool made = es_job_table_make(c->present, listing, table, &why);
    if (!made) {
        excuse(c, es_job_table_name(listing), &why);
    }
    return made;
}

static void add_table(const composer *c, es_job_table listing, const char *hidden) {
    es_table table;
    if (table_of(c, listing, &table)) {
        es_layout_table(c->document, &table, hidden, NULL);
    }
}

static void add_rounds(const composer *c) {
    add_exhibit(c, c->present, ES_JOB_CHART_ROUNDS);
    add_table(c, ES_JOB_TABLE_ROUNDS, "");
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
        add_pair(c, c->first, ES_JOB_CHART_HARMONICS, c->present, ES_JOB_CHART_HARMONICS);
    } else {
        add_exhibit(c, c->present, ES_JOB_CHART_HARMONICS);
    }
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
                     "Negative iron would have to come out of pockets that hold none.");
    es_layout_section(c->document, "The strongest mode of round 1", 3 * CHART_ROOM);
    add_exhibit(c, c->first, ES_JOB_CHART_MODE);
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
        add_exhibit(c, study, ES_JOB_CHART_PREDICTED);
        return;
    }
    es_study next = es_study_of(study->arena, study->job, study->round + 1, study->progress);
    share_raster(c, &next);
    add_pair(c, study, ES_JOB_CHART_PREDICTED, &next, ES_JOB_CHART_FIELD);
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
        const es_job_chart change =
            study.after ? exhibit_of(c, &study, ES_JOB_CHART_CHANGE) : (es_job_chart){0};
        es_layout_section(c->document,
                          plan ? es_words(study.arena, "Plan of round %zu: %s, %s", round,
                                          es_method_name(plan->method), es_plan_state(job, round))
                               : es_words(study.arena, "Changes by hand in round %zu", round),
                          80 + es_job_chart_lead(&change, c->document->rest.width));
        if (plan) {
            es_layout_plan(c->document, plan);
        }
        es_layout_job_chart(c->document, &change);
        if (study.after) {
            add_outcome(c, &study);
        }
    }
}

static void add_trays(const composer *c) {
    if (es_load_amount(&c->present->job->magnet, c->present->load, NULL).pieces == 0) {
        es_layout_section(c->document, "What the trays hold", 20);
        es_layout_paragraph(c->document, "They are empty.");
        return;
    }
    const es_job_chart load = exhibit_of(c, c->present, ES_JOB_CHART_LOAD);
    es_layout_section(c->document, "What the trays hold",
                      es_job_chart_lead(&load, c->document->rest.width));
    es_layout_job_chart(c->document, &load);

    add_table(c, ES_JOB_TABLE_PIECES, "");
    add_table(c, ES_JOB_TABLE_POCKETS, "step x y z angle_deg");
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
    es_layout_section(c->document, "Harmonics", 100 + 4.2 * (double)table.row_count);
    es_layout_table(c->document, &table, "order degree coefficient_t", NULL);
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
    es_report_verdict(document, present);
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
