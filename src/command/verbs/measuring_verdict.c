/* What the estimate says of the present round. */
#include "command/verbs/measuring.h"
#include "job/acceptance_record.h"
#include "plot/acceptance_table.h"

static void show_review(es_call *call, const es_review *review) {
    json_t *object = es_put_object(call->json, "review");
    es_put_number(object, "gain", review->gain);
    es_put_number(object, "gain_error", review->gain_error);
    es_put_number(object, "departure_ppm", review->departure_ppm);
    es_put_text(object, "mistake", es_mistake_name(review->mistake));
    es_put_flag(object, "judged", !review->unsure);
    es_put_text(object, "message", review->message);
    const int column = review->mistake == ES_MISTAKE_NONE
                           ? 0
                           : fprintf(call->out, "MISTAKE (%s): ", es_mistake_name(review->mistake));
    es_write_wrapped(call->out, (size_t)column, 2,
                     review->message[0] ? es_clean(call, review->message)
                                        : "No sign of a mistake.");
}

static void show_findings(es_call *call, const es_estimate *estimate) {
    json_t *findings = es_put_list(call->json, "findings");
    for (size_t i = 0; i < estimate->finding_count; i++) {
        fputs(i ? "  " : "Learnt so far:\n  ", call->out);
        es_write_wrapped(call->out, 2, 4, estimate->findings[i]);
        es_add_text(findings, estimate->findings[i]);
    }
}

void es_show_review(es_call *call) {
    const es_estimate *estimate = NULL;
    const es_acceptance *acceptance = NULL;
    char sentence[ES_SENTENCE_SIZE];
    es_error why;
    /* The map is saved by now, so an estimate that fails must not look like a refusal. */
    if (!es_session_estimate(call->session, call->progress, &estimate, &why) ||
        !es_session_acceptance(call->session, &acceptance, &why) ||
        !es_write_acceptance(call->out, acceptance, &why)) {
        es_warn(call, "the map could not be judged: %s", why.message);
        es_put_flag(call->json, "reached", false);
        return;
    }
    es_acceptance_sentence(acceptance, sentence, sizeof sentence);
    es_write_wrapped(call->out, 0, 2, sentence);
    es_put_flag(call->json, "reached", es_is_met(acceptance));
    es_put_acceptance(call->json, acceptance);
    es_put_flag(call->json, "thin", estimate->thin);
    if (estimate->thin) {
        es_write_wrapped(call->out, 0, 2, estimate->advice);
        es_put_text(call->json, "advice", estimate->advice);
    }
    if (estimate->review.compared) {
        show_review(call, &estimate->review);
    }
    show_findings(call, estimate);
}
