#include "learn/review.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "learn/suspects.h"

/* The scatter of a batch of iron about its nominal strength, which is what a first plan expects,
 * and the far wider range that a first measurement is allowed to find. */
#define BATCH_SCATTER 0.05
#define UNKNOWN_GAIN 0.2
/* The gain may move this much between placements, with the mix of pieces and of pockets. */
#define GAIN_WANDER 0.003
/* The log likelihood by which a slip must beat the honest story, besides the odds on its place. */
#define BURDEN_OF_PROOF 10.0
/* Beyond these the honest story is not believed, even with no other to hand. */
#define MOST_LOOSENESS 12.0
#define LEAST_GAIN 0.4

static double burden_of(const es_comparison *c, const es_slip *slip) {
    const double places = log((double)c->magnet->site_count);
    return BURDEN_OF_PROOF + (slip->mistake == ES_MISTAKE_WRONG_POCKET   ? 2 * places
                              : slip->mistake == ES_MISTAKE_MISSED_PIECE ? places
                                                                         : 0);
}

static bool is_credible(const es_evidence *evidence) {
    return evidence->looseness < MOST_LOOSENESS && evidence->gain > LEAST_GAIN &&
           evidence->gain < 1 / LEAST_GAIN;
}

/* Finds the slip, if any, that explains the change best, and the evidence under it. */
static bool judge(const es_comparison *c, const es_story *honest, es_slip *verdict,
                  es_evidence *evidence, es_error *error) {
    es_suspects suspects;
    if (!es_find_suspects(c, honest, evidence, &suspects, error)) {
        return false;
    }
    double best = is_credible(evidence) ? evidence->log_likelihood
                                        : evidence->log_likelihood - BURDEN_OF_PROOF;
    for (size_t i = 0; i < suspects.count; i++) {
        ES_SCRATCH(scratch);
        es_story story;
        es_evidence weighed;
        if (!es_tell_story(&scratch, c, &suspects.slips[i], true, &story, error) ||
            !es_weigh(&scratch, &story, &weighed, error)) {
            return false;
        }
        const double score = weighed.log_likelihood - burden_of(c, &suspects.slips[i]);
        if (score > best && is_credible(&weighed)) {
            best = score;
            *verdict = suspects.slips[i];
            *evidence = weighed;
        }
    }
    if (!is_credible(evidence)) {
        verdict->mistake = ES_MISTAKE_UNEXPLAINED;
    }
    return true;
}

static bool review_placement(const es_magnet *magnet, const es_round *before, const es_round *after,
                             es_review *review, es_error *error) {
    ES_SCRATCH(scratch);
    es_comparison comparison;
    es_story honest;
    es_evidence evidence;
    es_slip verdict = {ES_MISTAKE_NONE};
    if (!es_comparison_create(&scratch, magnet, before, after, &comparison, error)) {
        return false;
    }
    comparison.gain = review->gain;
    comparison.gain_error =
        review->noise > 0 ? hypot(review->gain_error, GAIN_WANDER) : UNKNOWN_GAIN;
    if (!es_tell_story(&scratch, &comparison, &verdict, true, &honest, error) ||
        !es_weigh(&scratch, &honest, &evidence, error) ||
        !judge(&comparison, &honest, &verdict, &evidence, error)) {
        return false;
    }
    double *departure = comparison.earlier;
    for (size_t i = 0; i < comparison.later.points.count; i++) {
        departure[i] = honest.measured[i] - review->gain * honest.predicted[i];
    }
    review->compared = true;
    review->departure_ppm = es_peak_to_peak(departure, comparison.later.points.count) /
                            es_map_mean(&after->map) / ES_PPM;
    review->mistake = verdict.mistake;
    review->message[0] = '\0';
    if (verdict.mistake != ES_MISTAKE_NONE) {
        es_slip_describe(magnet, &verdict, review->message, sizeof review->message);
    } else {
        review->gain = evidence.gain;
        review->gain_error = evidence.gain_error;
        review->noise = evidence.noise;
    }
    return true;
}

bool es_review_rounds(const es_problem *problem, es_review *review, es_error *error) {
    const es_round *before = NULL, *last = es_present(problem);
    *review = (es_review){.gain = 1, .gain_error = BATCH_SCATTER};
    for (const es_round *round = problem->rounds; round <= last; round++) {
        /* Of several maps of one load, the last stands. */
        if (round < last && es_load_equal(&round->load, &round[1].load)) {
            continue;
        }
        if (before && !review_placement(problem->magnet, before, round, review, error)) {
            return false;
        }
        before = round;
    }
    return true;
}
