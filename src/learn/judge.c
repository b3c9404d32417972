#include "learn/judge.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"
#include "learn/screening.h"

/* An account is not believed outside these strengths, or where more than this share of its change
 * stays unexplained. A measured round on a Halbach magnet left a fifth. */
#define LEAST_GAIN 0.45
#define MOST_UNEXPLAINED 0.45
/* Two scans of one magnet differ by less than this share of its inhomogeneity, drift and all;
 * or, once it is shimmed, by smooth errors of up to this many times a reading's noise. */
#define REPEATABILITY 0.3
#define SCAN_ERROR 1.5
/* The peak to peak of a shimmed field over its rms. */
#define TARGET_OVER_RMS 5.0
/* To be judged, a change must stand this many standard errors above the maps' own errors, on at
 * least so many points. */
#define LEAST_VISIBILITY 6.0
#define LEAST_POINTS 20
/* The most of a placement's field that later ranges put down as unexplained. */
#define MOST_CARRIED 0.3
/* Errors that no cause accounts for are not Gaussian either. Each such share of the change adds the
 * burden of proof once more. */
#define DISTRUST 0.15

typedef struct {
    const es_round *round;
    es_sources held, held_before;
    es_observation observation;
    es_account record;
    es_update fit;
} hearing;

static double *nominal_coefficients(es_arena *arena, const es_learner *learner,
                                    es_sources sources) {
    const es_matrix on_grid = es_matrix_new(arena, learner->basis.grid.count, 1);
    if (on_grid.data) {
        es_add_nominal_fields(on_grid.data, learner->basis.grid, learner->magnet, sources, 1);
    }
    return es_basis_project(arena, &learner->basis, on_grid).data;
}

static bool open_hearing(es_arena *arena, const es_learner *learner, const es_belief *before,
                         const es_round *earlier, hearing *h, es_error *error) {
    const es_magnet *magnet = learner->magnet;
    const es_load *load = &h->round->load;
    h->record = (es_account){learner, before, &h->observation, .grid = learner->basis.grid};
    if (!es_sources_between(arena, magnet, NULL, load, &h->held, error) ||
        (earlier &&
         (!es_sources_between(arena, magnet, NULL, &earlier->load, &h->held_before, error) ||
          !es_sources_between(arena, magnet, &earlier->load, load, &h->record.sources, error)))) {
        return false;
    }
    h->record.held = nominal_coefficients(arena, learner, h->held);
    h->record.recorded = nominal_coefficients(arena, learner, h->record.sources);
    return es_arena_ok(arena, error) &&
           es_observe_map(arena, learner, &h->round->map, h->held, &h->observation, error) &&
           es_update_belief(arena, &h->record, &h->fit, error);
}

/* With axes mixed up, all is put in the frame of the earlier map, which the belief is in. */
static bool fit_suspect(es_arena *arena, const hearing *h, const es_suspect *suspect,
                        es_update *fit, es_error *error) {
    const es_learner *learner = h->record.learner;
    es_account account = h->record;
    es_observation *observation = ES_NEW(arena, es_observation, 1);
    account.sources =
        es_suspect_sources(arena, learner->magnet, suspect, account.sources, h->held_before);
    if (suspect->maps & ES_EARLIER_MAP) {
        account.grid = es_axes_points(arena, suspect->probe, account.grid);
    }
    if (suspect->maps == ES_EARLIER_MAP || suspect->maps == ES_LATER_MAP) {
        const es_axes axes =
            suspect->maps == ES_LATER_MAP ? suspect->probe : es_axes_transposed(suspect->probe);
        const es_map map = {es_axes_points(arena, axes, h->round->map.points), h->round->map.field};
        account.observation = observation;
        if (!es_arena_ok(arena, error) ||
            !es_observe_map(arena, learner, &map, h->held, observation, error)) {
            return false;
        }
    }
    return es_arena_ok(arena, error) && es_update_belief(arena, &account, fit, error);
}

static bool has_strange_gain(const es_update *fit) {
    return fit->gain + fit->gain_error < LEAST_GAIN || fit->gain - fit->gain_error > 1 / LEAST_GAIN;
}

static bool is_clear(const es_update *fit) {
    return fit->fit.observation->points >= LEAST_POINTS && fit->visibility >= LEAST_VISIBILITY &&
           fit->unexplained <= MOST_UNEXPLAINED * fit->change;
}

static bool contradicts_the_record(const hearing *h) {
    const es_account *record = &h->record;
    double square = 0;
    for (size_t term = 1; term < record->learner->basis.terms; term++) {
        square +=
            es_square(record->before->mean[term] + record->held[term] - record->recorded[term]);
    }
    const double usual =
        fmax(REPEATABILITY * fmax(sqrt(square), record->learner->target / TARGET_OVER_RMS),
             SCAN_ERROR * h->fit.after.facts.noise);
    return has_strange_gain(&h->fit) ||
           h->fit.unexplained > fmax(MOST_UNEXPLAINED * h->fit.change, usual);
}

/* Sets `found` to the suspect that explains the map clearly better than the record, if one does. */
static bool find_mistake(es_arena *arena, const hearing *h, es_suspect *found, es_update *best,
                         es_error *error) {
    const es_placement_fit record = {&h->record, &h->fit, h->held_before};
    es_suspect items[ES_MOST_SCREENED];
    es_suspects picked = {items, 0};
    if (!es_screen_parts(arena, &record, &picked, error) ||
        !es_screen_pockets(arena, &record, &picked, error)) {
        return false;
    }
    /* A record that cannot be right gets no benefit of the doubt, however well a negative strength
     * or the like would fit it. */
    const bool wrong = contradicts_the_record(h);
    double highest = h->fit.fit.log_likelihood - (wrong ? 2 * ES_BURDEN_OF_PROOF : 0);
    for (const es_suspect *suspect = items; suspect < items + picked.count; suspect++) {
        es_update fit;
        if (!fit_suspect(arena, h, suspect, &fit, error)) {
            return false;
        }
        const double distrust =
            wrong ? 1 : 1 + fit.unexplained / fmax(DISTRUST * fit.change, 1e-30);
        const double score = fit.fit.log_likelihood - distrust * suspect->burden;
        /* One pocket is not to blame for a map that stays far off without it. */
        const bool scapegoat = suspect->extra.count && fit.unexplained > DISTRUST * fit.change;
        if (score > highest && !scapegoat && is_clear(&fit) && !has_strange_gain(&fit)) {
            highest = score;
            *found = *suspect;
            *best = fit;
        }
    }
    return true;
}

/* Peak to peak over the sphere, in T, of the field as it is now known less its prediction. */
static bool find_departure(const hearing *h, const es_belief *after, double *departure,
                           es_error *error) {
    ES_SCRATCH(scratch);
    const es_account *record = &h->record;
    const es_learner *learner = record->learner;
    const es_basis *basis = &learner->basis;
    const double *weights = es_weights_of(learner, record->before);
    const es_points probed = es_probed_points(&scratch, basis->grid, weights);
    const es_matrix missed = es_matrix_new(&scratch, basis->terms, 1),
                    field = es_matrix_new(&scratch, probed.count, 1);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t term = 1; term < basis->terms; term++) {
        missed.data[term] = record->before->mean[term] - record->recorded[term] - after->mean[term];
    }
    for (size_t i = 0; i < record->sources.count; i++) {
        es_add_real_field(field.data, probed, &learner->corrections, weights,
                          &record->sources.items[i]);
    }
    const bool ok = es_basis_add_fields(basis, missed, basis->grid, field, error);
    *departure = es_peak_to_peak(field.data, field.rows);
    return ok;
}

static bool review_placement(es_arena *arena, const hearing *h, es_belief *after, es_error *error) {
    es_suspect found = {.mistake = ES_MISTAKE_NONE};
    es_update fit = h->fit;
    es_review review = h->record.before->facts.review;
    if (!find_mistake(arena, h, &found, &fit, error)) {
        return false;
    }
    if (found.mistake == ES_MISTAKE_NONE && contradicts_the_record(h)) {
        found = (es_suspect){
            ES_MISTAKE_UNEXPLAINED,
            .message = "The field did not change as planned, and no single mistake explains it. "
                       "Check the trays, the probe's position and that this is the right map."};
    }
    es_account account = h->record;
    account.blind = found.mistake == ES_MISTAKE_UNEXPLAINED || found.maps;
    if (account.blind && !es_update_belief(arena, &account, &fit, error)) {
        return false;
    }
    *after = fit.after;
    review.compared = true;
    review.unsure = found.mistake == ES_MISTAKE_NONE && !is_clear(&fit);
    review.mistake = found.mistake;
    snprintf(review.message, sizeof review.message, "%s",
             review.unsure ? "Cannot judge this placement: its field does not stand out from the "
                             "errors of the maps. More points, or a quieter probe, would tell."
                           : found.message);
    if (found.mistake != ES_MISTAKE_NONE) {
        es_text_append(review.message, sizeof review.message, " Then measure again.");
    }
    if (!account.blind) {
        review.gain = fit.gain;
        review.gain_error = fit.gain_error;
        after->facts.unexplained = fmin(fit.unexplained / fmax(fit.change, 1e-30), MOST_CARRIED);
    }
    double departure = 0;
    const bool ok = find_departure(h, after, &departure, error);
    review.departure_ppm = departure / es_map_mean(&h->round->map) / ES_PPM;
    after->facts.review = review;
    return ok;
}

bool es_judge_round(es_arena *arena, const es_learner *learner, const es_belief *before,
                    const es_round *earlier, const es_round *round, es_belief *after,
                    es_error *error) {
    ES_SCRATCH(scratch);
    hearing h = {.round = round};
    if (!open_hearing(&scratch, learner, before, earlier, &h, error)) {
        return false;
    }
    *after = h.fit.after;
    if (h.record.sources.count && !review_placement(&scratch, &h, after, error)) {
        return false;
    }
    after->facts.moved = h.record.sources.count ? 0 : h.fit.unexplained;
    after->facts.scan_error = fmin(h.fit.unexplained, SCAN_ERROR * after->facts.noise);
    after->mean = ES_COPY(arena, double, after->mean, es_unknown_count(learner));
    after->root = es_matrix_copy(arena, after->root);
    return es_arena_ok(arena, error);
}
