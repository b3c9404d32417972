/* The report's first page: what a customer signs. */
#include "report/report.h"

#include "base/numeric.h"
#include "base/text.h"
#include "plot/acceptance_table.h"
#include "report/report_parts.h"

static const struct {
    const char *name, *headline;
    es_role role;
} verdicts[] = {
    [ES_VERDICT_NO_MAP] = {"no-map", "Not measured", ES_ROLE_CURSOR},
    [ES_VERDICT_UNVERIFIED] = {"unverified", "Not verified", ES_ROLE_SECONDARY},
    [ES_VERDICT_CANNOT_TELL] = {"cannot-tell", "The map cannot tell", ES_ROLE_SECONDARY},
    [ES_VERDICT_NOT_MET] = {"not-met", "Target not met", ES_ROLE_WARNING},
    [ES_VERDICT_MET] = {"met", "Target met", ES_ROLE_TARGET},
};

static const es_verdict verdict_of_judgement[ES_JUDGEMENT_COUNT] = {
    [ES_JUDGED_PASS] = ES_VERDICT_MET,
    [ES_JUDGED_CANNOT_TELL] = ES_VERDICT_CANNOT_TELL,
    [ES_JUDGED_FAIL] = ES_VERDICT_NOT_MET,
};

es_verdict es_verdict_of(const es_study *present) {
    if (!present->acceptance) {
        return ES_VERDICT_NO_MAP;
    }
    return es_load_equal(&es_present(&present->problem)->load, &present->job->state.held)
               ? verdict_of_judgement[present->acceptance->verdict]
               : ES_VERDICT_UNVERIFIED;
}

const char *es_verdict_name(es_verdict verdict) {
    return verdicts[verdict].name;
}

/* What was not recorded is left blank, for a pen. */
static bool add_particulars(es_document *document, const es_study *present, es_error *error) {
    es_arena *arena = document->arena;
    const es_job *job = present->job;
    const char *date = "", *frequency = "", *field = "";
    if (present->acceptance) {
        es_vec3 centre = {0};
        double tesla = 0;
        if (!es_estimate_field(present->estimate, &es_present(&present->problem)->load,
                               (es_points){1, &centre}, &tesla, error)) {
            return false;
        }
        date = es_words(arena, "%s UTC",
                        es_short_time(arena, job->state.rounds[present->round - 1].measured->time));
        frequency = es_words(arena, "%.5f MHz", tesla * ES_PROTON_HZ_PER_T / 1e6);
        field = es_words(arena, "%.7g T", tesla);
    }
    const es_fact facts[] = {
        {"Customer", es_job_setting(job, "customer")},
        {"Site", es_job_setting(job, "site")},
        {"Magnet", job->magnet.name},
        {"Serial number", es_job_setting(job, "serial")},
        {"Engineer", es_job_setting(job, "engineer")},
        {"Date of the map", date},
        {"Centre frequency (protons)", frequency},
        {"Field at the centre", field},
    };
    es_layout_form(document, facts, ES_COUNT(facts));
    return true;
}

static void explain(const es_study *present, es_verdict verdict, char *text, size_t size) {
    const es_acceptance *acceptance = present->acceptance;
    if (verdict == ES_VERDICT_NO_MAP) {
        es_text_append(text, size, "No field has been mapped yet. The target is %g ppm.",
                       present->job->magnet.target_ppm);
        return;
    }
    if (verdict == ES_VERDICT_UNVERIFIED) {
        es_text_append(text, size,
                       "The trays have changed since the last map, and must be mapped again. The "
                       "figures below are from before that change.");
        return;
    }
    size_t counts[ES_JUDGEMENT_COUNT] = {0};
    for (size_t i = 0; i < acceptance->row_count; i++) {
        counts[acceptance->rows[i].verdict]++;
    }
    char binding[ES_NAME_SIZE];
    es_requirement_name(&acceptance->rows[acceptance->binding].requirement, binding,
                        sizeof binding);
    if (acceptance->row_count == 1) {
        static const char *const alone[] = {"is within", "may lie on either side of", "is above"};
        es_text_append(text, size, "The peak to peak over the whole sphere %s its limit.",
                       alone[acceptance->verdict]);
    } else if (verdict == ES_VERDICT_MET) {
        es_text_append(text, size, "All %zu figures are within their limits.",
                       acceptance->row_count);
    } else {
        es_text_append(text, size, "Of %zu figures, %zu %s. The furthest from passing is %s.",
                       acceptance->row_count, counts[ES_JUDGED_PASS],
                       counts[ES_JUDGED_PASS] == 1 ? "passes" : "pass", binding);
    }
    if (present->estimate->thin) {
        es_text_append(text, size, " %s", present->estimate->advice);
    }
}

static bool add_tables(es_document *document, const es_study *present, es_verdict verdict,
                       es_error *error) {
    const es_acceptance *acceptance = present->acceptance;
    es_role *roles = ES_NEW(document->arena, es_role, acceptance->row_count);
    es_table figures, active;
    if (!es_table_acceptance(document->arena, acceptance, &figures, error) ||
        !es_table_active(document->arena, acceptance, &active, error)) {
        return false;
    }
    for (size_t i = 0; i < acceptance->row_count; i++) {
        roles[i] = verdicts[verdict_of_judgement[acceptance->rows[i].verdict]].role;
        if (verdict == ES_VERDICT_UNVERIFIED) {
            roles[i] = verdicts[verdict].role;
            figures.cells[(i + 1) * figures.column_count - 1].text = "not verified";
        }
    }
    es_layout_table(document, &figures, (es_table_look){.hidden = "", .roles = roles});
    if (active.row_count > 0) {
        es_layout_table(document, &active, ES_PLAIN_TABLE);
    }
    return true;
}

static void add_basis(es_document *document, const es_study *present) {
    const es_points points = es_present(&present->problem)->map.points;
    es_layout_remark(
        document,
        es_words(document->arena,
                 "The map of round %zu shows %.1f ppm peak to peak on its %zu points, within a "
                 "%.4g mm sphere. The figures above are estimated from it for whole volumes, "
                 "between the points as well; each range holds the true value 9 times in 10. DSV "
                 "is the magnet's specified sphere, and vrms the standard deviation over a volume.",
                 present->round, present->job->state.rounds[present->round - 1].measured_ppm,
                 points.count, 2e3 * es_points_radius(points)));
}

void es_report_signatures(es_document *document) {
    static const char *const engineer[] = {"For the supplier: name", "Signature", "Date"};
    static const char *const customer[] = {"For the customer: name", "Signature", "Date"};
    es_document_need(document, ES_SIGNATURES_HEIGHT);
    es_document_take(document, document->rest.height - ES_SIGNATURES_HEIGHT);
    es_layout_signatures(document, engineer, ES_COUNT(engineer));
    es_layout_signatures(document, customer, ES_COUNT(customer));
}

bool es_report_acceptance(es_document *document, es_study *present, es_error *error) {
    if (present->round > 0 && !es_study_acceptance(present, error)) {
        return false;
    }
    const es_verdict verdict = es_verdict_of(present);
    char text[800] = "";
    es_layout_title(document, "Acceptance of the magnetic field",
                    "Homogeneity after passive shimming. The engineer's record follows this page.");
    if (!add_particulars(document, present, error)) {
        return false;
    }
    explain(present, verdict, text, sizeof text);
    if (present->job->origin.simulated) {
        es_text_append(text, sizeof text, " The magnet is simulated, and so is every figure here.");
    }
    es_layout_banner(document, es_role_colour(verdicts[verdict].role), verdicts[verdict].headline,
                     text);
    if (present->acceptance) {
        if (!add_tables(document, present, verdict, error)) {
            return false;
        }
        add_basis(document, present);
    }
    return true;
}
