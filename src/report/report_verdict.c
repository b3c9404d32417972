#include "report/report.h"

#include "base/text.h"
#include "learn/review.h"
#include "report/report_parts.h"

static double measured_ppm(const es_study *study, size_t round) {
    return study->job->state.rounds[round - 1].measured_ppm;
}

es_verdict es_verdict_of(const es_study *present) {
    if (present->round == 0) {
        return ES_VERDICT_NO_MAP;
    }
    if (!es_load_equal(&es_present(&present->problem)->load, &present->job->state.held)) {
        return ES_VERDICT_UNVERIFIED;
    }
    return measured_ppm(present, present->round) <= present->target_ppm ? ES_VERDICT_MET
                                                                        : ES_VERDICT_NOT_MET;
}

const char *es_verdict_name(es_verdict verdict) {
    static const char *const names[] = {"no-map", "unverified", "not-met", "met"};
    return names[verdict];
}

/* With as many decimals as it takes not to read as the target. */
static const char *ppm_words(const es_study *study, double ppm) {
    const double off = fabs(ppm - study->target_ppm);
    return es_words(study->arena, "%.*f ppm", off < 0.05 ? 3 : 1, ppm);
}

/* By the latest plan that was made on the same points. */
static bool is_sparse(const es_study *present) {
    for (size_t round = present->round; round > 0; round--) {
        const es_plan *plan = es_round_plan(present->job, round);
        if (plan && es_points_equal(present->problem.rounds[round - 1].map.points,
                                    es_present(&present->problem)->map.points)) {
            return plan->sparse;
        }
    }
    return false;
}

static void explain(const es_study *present, es_verdict verdict, char *text, size_t size) {
    const es_job *job = present->job;
    if (verdict == ES_VERDICT_NO_MAP) {
        es_text_append(text, size, "No field has been mapped yet. The target is %g ppm.",
                       present->target_ppm);
        return;
    }
    const es_points points = es_present(&present->problem)->map.points;
    const es_plan *plan = es_round_plan(job, present->round);
    es_text_append(text, size,
                   "The map of round %zu shows %s peak to peak on its %zu points, within a %.4g mm "
                   "sphere, against a target of %g ppm.",
                   present->round, ppm_words(present, measured_ppm(present, present->round)),
                   points.count, 2e3 * es_points_radius(points), present->target_ppm);
    if (present->target_ppm != job->magnet.target_ppm) {
        es_text_append(text, size, " The magnet's own target is %g ppm.", job->magnet.target_ppm);
    }
    if (es_points_radius(points) < 0.95 * job->magnet.dsv / 2) {
        es_text_append(text, size, " The points do not reach the magnet's %g mm sphere.",
                       job->magnet.dsv * 1e3);
    }
    if (is_sparse(present)) {
        es_text_append(text, size, " The points are too few to vouch for the field between them.");
    }
    if (verdict == ES_VERDICT_UNVERIFIED) {
        es_text_append(text, size, " The trays have changed since, and must be mapped again.");
    }
    if (plan) {
        es_text_append(text, size, " The plan made from it (%s) predicts %s.",
                       es_plan_state(job, present->round),
                       ppm_words(present, plan->figures[ES_FIGURE_PREDICTED_PPM]));
    }
}

static void add_tiles(es_document *document, const es_study *present) {
    es_arena *arena = present->arena;
    const es_job *job = present->job;
    const es_amount amount = es_load_amount(&job->magnet, &job->state.held, NULL);
    size_t placements = 0;
    for (size_t i = 0; i < job->state.step_count; i++) {
        placements += job->state.steps[i]->kind == ES_STEP_PLACE;
    }
    const size_t last = present->round;
    const es_fact tiles[] = {
        {"First map", last ? ppm_words(present, measured_ppm(present, 1)) : "–"},
        {"Latest map", last ? ppm_words(present, measured_ppm(present, last)) : "–"},
        {"Target", es_words(arena, "%g ppm", present->target_ppm)},
        {"Placements", es_words(arena, "%zu", placements)},
        {es_words(arena, "%zu pieces in place", amount.pieces),
         amount.mass < 1 ? es_words(arena, "%.1f g", amount.mass * 1e3)
                         : es_words(arena, "%.2f kg", amount.mass)},
    };
    es_layout_tiles(document, tiles, ES_COUNT(tiles));
}

static void add_review(es_document *document, const es_study *present) {
    es_review review;
    es_error unused;
    if (present->round < 2 || !es_review_rounds(&present->problem, &review, &unused) ||
        !review.compared) {
        return;
    }
    if (review.mistake != ES_MISTAKE_NONE) {
        es_layout_banner(document, es_role_colour(ES_ROLE_WARNING),
                         "The latest map disagrees with the placement", review.message);
        return;
    }
    es_layout_paragraph(
        document, es_words(present->arena,
                           "The latest placement changed the field as planned, to within %.1f ppm "
                           "peak to peak. The iron proves %.3f ± %.3f times its nominal strength.",
                           review.departure_ppm, review.gain, review.gain_error));
}

void es_report_verdict(es_document *document, const es_study *present) {
    static const char *const headlines[] = {"Not measured", "Not verified", "Target not met",
                                            "Target met"};
    static const es_role roles[] = {ES_ROLE_CURSOR, ES_ROLE_SECONDARY, ES_ROLE_WARNING,
                                    ES_ROLE_TARGET};
    const es_job *job = present->job;
    const es_verdict verdict = es_verdict_of(present);
    const es_job_state *state = &job->state;
    char text[800] = "";
    es_layout_title(
        document, job->magnet.name,
        es_words(present->arena, "Shimming report · job started %s, last step %s (UTC)",
                 es_short_time(present->arena, job->created),
                 es_short_time(present->arena, state->step_count
                                                   ? state->steps[state->step_count - 1]->time
                                                   : job->created)));
    explain(present, verdict, text, sizeof text);
    if (job->origin.simulated) {
        es_text_append(text, sizeof text, " The magnet is simulated, and so is every figure here.");
    }
    es_layout_banner(document, es_role_colour(roles[verdict]), headlines[verdict], text);
    add_tiles(document, present);
    add_review(document, present);
}

void es_layout_plan(es_document *document, const es_plan *plan) {
    es_fact facts[ES_FIGURE_COUNT];
    size_t count = 0;
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        if (isfinite(plan->figures[figure])) {
            facts[count++] =
                (es_fact){es_figure_describe(figure)->label,
                          es_figure_words(document->arena, figure, plan->figures[figure])};
        }
    }
    es_layout_facts(document, facts, count, 3);
    for (size_t i = 0; i < plan->note_count; i++) {
        es_layout_paragraph(document, plan->notes[i]);
    }
}
