#include "learn/estimate.h"

#include <string.h>

#include "learn/belief_cache.h"
#include "learn/coverage.h"
#include "learn/findings.h"
#include "learn/judge.h"

typedef struct {
    const es_problem *problem;
    const es_progress *progress;
    es_learner learner;
} history;

static bool belief_after(es_arena *arena, const history *h, size_t round, es_belief *belief,
                         es_error *error);

static bool judge_from(es_arena *arena, const history *h, const es_belief *before, size_t earlier,
                       size_t round, es_belief *belief, es_error *error) {
    const es_round *rounds = h->problem->rounds;
    if (!es_progress_step(h->progress, "Learning from the maps",
                          (double)round / (double)h->problem->round_count, error) ||
        !es_judge_round(arena, &h->learner, before, round ? &rounds[earlier] : NULL, &rounds[round],
                        belief, error)) {
        return false;
    }
    if (belief->facts.review.mistake == ES_MISTAKE_NONE) {
        belief->facts.sound_round = round;
    }
    return true;
}

/* After a mistake, a second map of the same load is judged against the last sound round. A new load
 * may have gone in on top of the mistake, or after it was corrected. */
static bool advance(es_arena *arena, const history *h, size_t round, es_belief *belief,
                    es_error *error) {
    ES_SCRATCH(scratch);
    const es_round *rounds = h->problem->rounds;
    es_belief before, sound, corrected;
    if (!(round ? belief_after(&scratch, h, round - 1, &before, error)
                : es_belief_start(&scratch, &h->learner, &before, error))) {
        return false;
    }
    const bool doubted = before.facts.review.mistake != ES_MISTAKE_NONE;
    const bool remapped = doubted && es_load_equal(&rounds[round - 1].load, &rounds[round].load);
    if (!remapped && !judge_from(arena, h, &before, round - 1, round, belief, error)) {
        return false;
    }
    if (!doubted || (!remapped && belief->facts.sound_round == round)) {
        return true;
    }
    if (!belief_after(&scratch, h, before.facts.sound_round, &sound, error) ||
        !judge_from(arena, h, &sound, before.facts.sound_round, round, &corrected, error)) {
        return false;
    }
    if (remapped || corrected.facts.sound_round == round) {
        *belief = corrected;
    }
    return true;
}

static bool wrap(es_arena *arena, const history *h, const es_problem *problem,
                 const es_belief *belief, es_estimate *estimate, es_error *error) {
    struct es_posterior *posterior = ES_NEW(arena, struct es_posterior, 1);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    *posterior = (struct es_posterior){h->learner, *belief, .load = es_present(problem)->load};
    *estimate = (es_estimate){
        *problem,           belief->facts.review,  belief->facts.dsv_ppm, belief->facts.noise,
        belief->facts.thin, .posterior = posterior};
    memcpy(estimate->advice, belief->facts.advice, sizeof estimate->advice);
    return es_sources_between(arena, problem->magnet, NULL, &posterior->load, &posterior->held,
                              error);
}

static bool belief_after(es_arena *arena, const history *h, size_t round, es_belief *belief,
                         es_error *error) {
    ES_SCRATCH(scratch);
    const es_problem so_far = {h->problem->magnet, h->problem->rounds, round + 1};
    const char *path = es_belief_path(&scratch, &so_far);
    es_estimate estimate;
    if (es_belief_load(arena, &h->learner, path, belief)) {
        return true;
    }
    if (!advance(arena, h, round, belief, error) ||
        !wrap(&scratch, h, &so_far, belief, &estimate, error) ||
        !es_judge_coverage(&estimate, &belief->facts, error)) {
        return false;
    }
    es_belief_store(path, belief);
    return true;
}

static const es_magnet *learnt_magnet(es_arena *arena, const es_learner *learner,
                                      const es_belief *belief) {
    es_magnet magnet = *learner->magnet;
    const bool tried = belief->facts.placements || magnet.calibration;
    magnet.pieces = ES_COPY(arena, es_piece, magnet.pieces, magnet.piece_count);
    for (size_t i = 0; magnet.pieces && tried && i < magnet.piece_count; i++) {
        es_piece *piece = &magnet.pieces[i];
        piece->polarization *= 1 + es_weights_of(learner, belief)[ES_CORRECTION_SIZE + i];
        piece->tolerance = belief->facts.unevenness * fmax(piece->tolerance, ES_LEAST_TOLERANCE);
        piece->angle_tolerance *= belief->facts.unevenness;
    }
    return ES_COPY(arena, es_magnet, &magnet, 1);
}

bool es_estimate_make(es_arena *arena, const es_problem *problem, const es_progress *progress,
                      es_estimate *estimate, es_error *error) {
    history h = {problem, .progress = progress};
    es_belief belief;
    if (!es_learner_create(arena, problem->magnet, &problem->rounds[0].map, &h.learner, error) ||
        !belief_after(arena, &h, problem->round_count - 1, &belief, error) ||
        !wrap(arena, &h, problem, &belief, estimate, error)) {
        return false;
    }
    estimate->problem.magnet = learnt_magnet(arena, &h.learner, &belief);
    estimate->problem.rounds = ES_COPY(arena, es_round, problem->rounds, problem->round_count);
    return es_arena_ok(arena, error) && es_write_findings(estimate, error);
}

bool es_estimate_calibration(const es_estimate *estimate, es_calibration *calibration) {
    const struct es_posterior *p = estimate->posterior;
    memcpy(calibration->terms, es_weights_of(&p->learner, &p->belief),
           ES_DESIGN_CORRECTIONS * sizeof(double));
    calibration->terms[ES_DESIGN_UNEVENNESS] = p->belief.facts.unevenness;
    return p->belief.facts.placements > 0;
}
