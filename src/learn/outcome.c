/* What an estimate says of any load: its field, and draws of how far that may be off. */
#include "learn/estimate.h"

#include <string.h>

#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "learn/action.h"
#include "learn/belief.h"
#include "magnet/response.h"

enum {
    DRAWS = 200,
    /* Dense enough that a field's extremes between the points hardly differ from those on them. */
    DSV_STEPS = 56,
};

/* That difference, and what a field's creep during one scan adds to it, as a share. */
#define BETWEEN_POINTS 0.012
/* As logarithms: how far the fitted sizes may be off, for the field's and for a family's doubt. A
 * family keeps its rms. */
#define FIELD_DOUBT 0.2
#define FAMILY_DOUBT 0.6

/* Each cause has streams of its own, so that a draw is the same whatever else is asked. */
enum {
    BELIEF_SEED = 1,
    SCATTER_SEED,
    NOISE_SEED,
};

bool es_estimate_response(es_arena *arena, const es_estimate *estimate, es_points points,
                          const es_progress *progress, es_matrix *response, es_error *error) {
    ES_SCRATCH(scratch);
    const es_learner *learner = &estimate->posterior->learner;
    const double *weights = es_weights_of(learner, &estimate->posterior->belief);
    const size_t channels = es_channel_count(learner->magnet);
    if (!es_check_matrix_size(points.count, channels, error)) {
        return false;
    }
    const es_points probed = es_probed_points(&scratch, points, weights);
    *response = es_matrix_new(arena, points.count, channels);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t channel = 0; channel < channels; channel++) {
        const es_source source = es_unit_source(learner->magnet, channel);
        if (channel % 32 == 0 && !es_progress_step(progress, "Response of the pockets",
                                                   (double)channel / (double)channels, error)) {
            return false;
        }
        es_add_real_field(es_column(*response, channel), probed, &learner->corrections, weights,
                          &source);
    }
    return true;
}

static bool add_change(const struct es_posterior *p, const es_load *load, es_points points,
                       double *field, es_error *error) {
    ES_SCRATCH(scratch);
    const double *weights = es_weights_of(&p->learner, &p->belief);
    const es_points probed = es_probed_points(&scratch, points, weights);
    es_sources change;
    if (!es_sources_between(&scratch, p->learner.magnet, &p->load, load, &change, error)) {
        return false;
    }
    for (size_t i = 0; i < change.count; i++) {
        es_add_real_field(field, probed, &p->learner.corrections, weights, &change.items[i]);
    }
    return true;
}

bool es_estimate_field(const es_estimate *estimate, const es_load *load, es_points points,
                       double *field, es_error *error) {
    const struct es_posterior *p = estimate->posterior;
    const es_matrix coefficients = {p->learner.basis.terms, 1, p->belief.mean};
    memset(field, 0, points.count * sizeof *field);
    es_add_nominal_fields(field, points, p->learner.magnet, p->held, 1);
    return es_basis_add_fields(&p->learner.basis, coefficients, points,
                               (es_matrix){points.count, 1, field}, error) &&
           add_change(p, load, points, field, error);
}

bool es_estimate_readings(const es_estimate *estimate, const es_load *load, double *field,
                          es_error *error) {
    const es_map *map = &es_present(&estimate->problem)->map;
    memcpy(field, map->field, map->points.count * sizeof *field);
    return add_change(estimate->posterior, load, map->points, field, error);
}

/* The random numbers of the draws, a column for each. */
typedef struct {
    es_matrix latent;  /* by row of the belief's root */
    es_matrix weights; /* the new doubt in each correction */
    es_matrix stray;   /* by term: an unexplained field of 1 T rms */
    es_matrix seating;
    es_matrix scatter; /* by source */
} dice;

static void roll_column(const struct es_posterior *p, const dice *d, size_t k, double *unevenness) {
    const es_corrections *corrections = &p->learner.corrections;
    const es_belief_facts *facts = &p->belief.facts;
    es_random random = es_random_start(BELIEF_SEED, k);
    const double doubt = exp(FIELD_DOUBT * es_random_normal(&random));
    double families[ES_FAMILY_COUNT];
    *unevenness = facts->unevenness * exp(facts->unevenness_error * es_random_normal(&random));
    for (size_t i = 0; i < ES_FAMILY_COUNT; i++) {
        families[i] = es_new_doubt(&p->belief) *
                      exp(FAMILY_DOUBT * (es_random_normal(&random) - FAMILY_DOUBT));
    }
    for (size_t i = 0; i < d->latent.rows; i++) {
        es_column(d->latent, k)[i] = doubt * es_random_normal(&random);
    }
    for (size_t i = 0; i < corrections->count; i++) {
        es_column(d->weights, k)[i] =
            families[corrections->families[i]] * corrections->sizes[i] * es_random_normal(&random);
    }
    for (size_t i = 0; i < d->stray.rows; i++) {
        es_column(d->stray, k)[i] = p->learner.near[i] * es_random_normal(&random);
    }
    for (size_t i = 0; i < ES_RIGID_MOTIONS; i++) {
        es_column(d->seating, k)[i] = p->learner.seating[i] * es_random_normal(&random);
    }
}

static bool roll(es_arena *arena, const struct es_posterior *p, es_sources change, size_t draws,
                 dice *d, es_error *error) {
    double *unevenness = ES_NEW(arena, double, draws);
    *d = (dice){es_matrix_new(arena, p->belief.root.rows, draws),
                es_matrix_new(arena, p->learner.corrections.count, draws),
                es_matrix_new(arena, p->learner.basis.terms, draws),
                es_matrix_new(arena, ES_RIGID_MOTIONS, draws),
                es_matrix_new(arena, change.count, draws)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t k = 0; k < draws; k++) {
        roll_column(p, d, k, &unevenness[k]);
    }
    for (size_t i = 0; i < change.count; i++) {
        es_random random = es_random_start(SCATTER_SEED, change.items[i].site * ES_AXIS_COUNT +
                                                             change.items[i].axis_slot);
        for (size_t k = 0; k < draws; k++) {
            es_column(d->scatter, k)[i] = unevenness[k] * es_random_normal(&random);
        }
    }
    return true;
}

/* The probe is seated anew, in the field as the change will leave it. */
static bool add_seating(const struct es_posterior *p, const es_action *action, const dice *d,
                        es_matrix coefficients, es_error *error) {
    ES_SCRATCH(scratch);
    const es_basis *basis = &p->learner.basis;
    const es_matrix held = es_matrix_new(&scratch, basis->grid.count, 1);
    if (held.data) {
        es_add_nominal_fields(held.data, basis->grid, p->learner.magnet, p->held, 1);
    }
    double *field = es_basis_project(&scratch, basis, held).data;
    es_matrix motions;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_add_scaled(field, 1, p->belief.mean, basis->terms);
    es_add_scaled(field, 1, action->field.data, basis->terms);
    if (!es_basis_motions(&scratch, basis, field, &motions, error)) {
        return false;
    }
    es_add_matrix_product(coefficients, es_columns(motions, 0, ES_RIGID_MOTIONS), ES_AS_IS,
                          d->seating, ES_AS_IS);
    return true;
}

bool es_estimate_errors(const es_estimate *estimate, const es_load *load, es_points points,
                        es_outcome outcome, es_matrix errors, es_error *error) {
    ES_SCRATCH(scratch);
    const struct es_posterior *p = estimate->posterior;
    const es_learner *learner = &p->learner;
    const es_matrix root = p->belief.root;
    const size_t terms = learner->basis.terms;
    const es_matrix coefficients = es_matrix_new(&scratch, terms, errors.columns);
    es_sources change;
    /* A first map has no other to show how its probe was seated. */
    const bool reseated =
        outcome == ES_OF_NEXT_MAP || (outcome == ES_OF_FIELD && estimate->problem.round_count == 1);
    es_action action;
    dice d;
    if (!es_sources_between(&scratch, learner->magnet, &p->load, load, &change, error) ||
        !es_action_of(&scratch, &learner->corrections, es_weights_of(learner, &p->belief), change,
                      &learner->basis, learner->basis.grid, &action, error) ||
        !roll(&scratch, p, change, errors.columns, &d, error) ||
        (reseated && !add_seating(p, &action, &d, coefficients, error))) {
        return false;
    }
    es_add_matrix_product(coefficients, es_columns(root, 0, terms), ES_TRANSPOSED, d.latent,
                          ES_AS_IS);
    const double size = sqrt(es_dot(action.field.data + 1, action.field.data + 1, terms - 1));
    const double stray = fmax(p->belief.facts.unexplained * size,
                              outcome == ES_OF_NEXT_MAP ? p->belief.facts.scan_error : 0);
    es_add_scaled(coefficients.data, stray, d.stray.data, terms * errors.columns);
    if (change.count) {
        es_add_matrix_product(d.weights, es_columns(root, terms, d.weights.rows), ES_TRANSPOSED,
                              d.latent, ES_AS_IS);
        es_add_matrix_product(coefficients, action.slopes, ES_AS_IS, d.weights, ES_AS_IS);
    }
    if (change.count && outcome != ES_OF_MODEL) {
        es_add_matrix_product(coefficients, action.scatter, ES_AS_IS, d.scatter, ES_AS_IS);
    }
    for (size_t k = 0; k < errors.columns; k++) {
        es_random random = es_random_start(NOISE_SEED, k);
        for (size_t i = 0; i < errors.rows; i++) {
            es_column(errors, k)[i] =
                outcome == ES_OF_NEXT_MAP ? p->belief.facts.noise * es_random_normal(&random) : 0;
        }
    }
    return es_basis_add_fields(&learner->basis, coefficients, points, errors, error);
}

es_interval es_interval_of(double *draws, size_t count) {
    return (es_interval){es_quantile(draws, count, 0.5), es_quantile(draws, count, 0.05),
                         es_quantile(draws, count, 0.95)};
}

bool es_estimate_ppm(const es_estimate *estimate, const es_load *load, es_points points,
                     es_outcome outcome, es_interval *ppm, es_error *error) {
    ES_SCRATCH(scratch);
    const double slack = points.count ? 0 : BETWEEN_POINTS;
    const es_target_volume dsv = es_sphere_volume(estimate->problem.magnet->dsv);
    if (points.count == 0 && !es_volume_surface(&scratch, &dsv, DSV_STEPS, &points, error)) {
        return false;
    }
    double *field = ES_NEW(&scratch, double, points.count), draws[DRAWS];
    const es_matrix errors = es_matrix_new(&scratch, points.count, DRAWS);
    if (!es_arena_ok(&scratch, error) || !es_estimate_field(estimate, load, points, field, error) ||
        !es_estimate_errors(estimate, load, points, outcome, errors, error)) {
        return false;
    }
    for (size_t k = 0; k < DRAWS; k++) {
        es_add_scaled(es_column(errors, k), 1, field, points.count);
        draws[k] = es_ppm(es_column(errors, k), points.count);
    }
    *ppm = es_interval_of(draws, DRAWS);
    ppm->low *= 1 - slack;
    ppm->high *= 1 + slack;
    return true;
}
