#include "learn/belief.h"

#include "base/numeric.h"
#include "field/harmonics.h"

/* The orders kept: until the nearest pocket's field has fallen this far. The magnet's own sources
 * may lie nearer than its pockets, so there are never few. */
#define NEGLECTED 3e-5
#define LEAST_ORDER 14
/* Of the nearest pocket's distance: beyond it a series of that length converges too slowly. */
#define REACH 0.75
/* How fast a field from outside the magnet, such as that of steel in the room, falls by order. */
#define FAR_RATE 0.25
/* A fixture seats a probe to this share of the DSV's radius, within these bounds, and this angle.
 */
#define SEATING 0.002
#define BEST_SEATING 5e-5
#define WORST_SEATING 5e-4
#define SEATING_TURN (0.05 * M_PI / 180)

/* Before any map: the noise over the target, between an NMR probe's and a Hall probe's. */
#define NOISE 0.015
#define NOISE_ERROR 1.5
/* Makers understate their tolerances more often than not. */
#define UNEVENNESS 1.2
#define UNEVENNESS_ERROR 0.5
#define UNEXPLAINED 0.005
#define BATCH_ERROR 0.05
#define LATER_DOUBT 0.05

static void fill_spectrum(double *rms, size_t terms, double rate) {
    for (size_t term = 1; term < terms; term++) {
        rms[term] = pow(rate, es_harmonic_term(term).order);
    }
    es_scale(rms, 1 / sqrt(es_dot(rms, rms, terms)), terms);
}

bool es_learner_create(es_arena *arena, const es_magnet *magnet, const es_map *first_map,
                       es_learner *learner, es_error *error) {
    const double radius = magnet->dsv / 2;
    double nearest = INFINITY;
    for (size_t i = 0; i < magnet->site_count; i++) {
        nearest = fmin(nearest, es_vec3_norm(magnet->sites[i].position));
    }
    *learner = (es_learner){magnet, .closeness = es_clamp(radius / nearest, FAR_RATE, 0.9),
                            .reach = fmax(1.05 * radius, REACH * nearest),
                            .target = magnet->target_ppm * ES_PPM * magnet->field};
    const double mapped = es_clamp(es_points_radius(first_map->points), radius, learner->reach);
    const double order = ceil(log(NEGLECTED) / log(fmin(mapped / nearest, 0.9)));
    if (!es_basis_create(arena, (unsigned)es_clamp(order, LEAST_ORDER, ES_MAX_ORDER),
                         magnet->trays[0].normal, radius, &learner->basis, error) ||
        !es_corrections_create(arena, magnet, &learner->corrections, error)) {
        return false;
    }
    learner->near = ES_NEW(arena, double, learner->basis.terms);
    learner->far = ES_NEW(arena, double, learner->basis.terms);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    fill_spectrum(learner->near, learner->basis.terms, fmax(learner->closeness, 2 * FAR_RATE));
    fill_spectrum(learner->far, learner->basis.terms, FAR_RATE);
    for (size_t i = 0; i < ES_RIGID_MOTIONS; i++) {
        learner->seating[i] = i < ES_FIRST_TURN
                                  ? es_clamp(SEATING * radius, BEST_SEATING, WORST_SEATING)
                                  : SEATING_TURN;
    }
    return true;
}

void es_spectrum_shares(unsigned order, unsigned degree, double shares[ES_SPECTRUM_SHAPES]) {
    /* About order 4, which most maps resolve, so that the level hardly depends on the others. */
    const double n = fmax(order, 1), middle = 4;
    double polar = 0;
    for (unsigned k = 1; k <= degree; k++) {
        polar += log((n - k + 1) / (n + k)) / 2;
    }
    shares[ES_SPECTRUM_LEVEL] = 1;
    shares[ES_SPECTRUM_RATE] = n - middle;
    shares[ES_SPECTRUM_POWER] = log(n / middle);
    shares[ES_SPECTRUM_POLAR] = polar;
    shares[ES_SPECTRUM_ZONAL] = degree == 0;
}

bool es_belief_start(es_arena *arena, const es_learner *learner, es_belief *belief,
                     es_error *error) {
    const es_calibration *calibration = learner->magnet->calibration;
    const size_t unknowns = es_unknown_count(learner);
    *belief = (es_belief){
        {.noise = NOISE * learner->target,
         .noise_error = NOISE_ERROR,
         .unevenness = calibration ? calibration->terms[ES_DESIGN_UNEVENNESS] : UNEVENNESS,
         .unevenness_error = UNEVENNESS_ERROR / (calibration ? 2 : 1),
         .unexplained = UNEXPLAINED,
         .review = {.gain = 1, .gain_error = BATCH_ERROR}},
        ES_NEW(arena, double, unknowns),
        es_matrix_new(arena, 0, unknowns)};
    for (size_t i = 0; belief->mean && calibration && i < ES_DESIGN_CORRECTIONS; i++) {
        belief->mean[learner->basis.terms + i] = calibration->terms[i];
    }
    return es_arena_ok(arena, error);
}

double es_new_doubt(const es_belief *belief) {
    return belief->facts.placements ? LATER_DOUBT : 1;
}

double es_weights_error(const es_learner *learner, const es_belief *belief, const double *factors) {
    const es_matrix root =
        es_columns(belief->root, learner->basis.terms, learner->corrections.count);
    double sum = 0;
    for (size_t row = 0; row < root.rows; row++) {
        double part = 0;
        for (size_t i = 0; i < root.columns; i++) {
            part += es_column(root, i)[row] * factors[i];
        }
        sum += part * part;
    }
    return sqrt(sum);
}
