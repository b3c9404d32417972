#include "learn/coverage.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"

enum {
    DRAWS = 31,
    /* Fewer points cannot show even the fourth order, whatever the target. */
    LEAST_POINTS = 25,
    MOST_LATITUDES = 64,
};

/* What the maps may leave unknown, peak to peak, as a share of the target; and what an advised map
 * should leave. Unknown and known parts add about as squares do. */
#define MOST_UNKNOWN 0.6
#define ADVISED_UNKNOWN 0.35
/* The peak to peak over the rms, for a random field of high order on a sphere. */
#define CREST 7.0

/* By the bare field's spectrum: what a Gauss grid of twice as many longitudes leaves unknown. The
 * orders that it cannot resolve count twice, since they also spoil the lower ones. */
static double unknown_with(const es_belief_facts *facts, unsigned latitudes) {
    const double noise = es_square(facts->noise) / (2.0 * latitudes * latitudes);
    double sum = 0;
    for (unsigned order = 1; order <= MOST_LATITUDES; order++) {
        for (unsigned degree = 0; degree <= order; degree++) {
            double shares[ES_SPECTRUM_SHAPES];
            es_spectrum_shares(order, degree, shares);
            const double power = exp(2 * es_dot(shares, facts->spectrum, ES_SPECTRUM_SHAPES));
            sum += (degree ? 2 : 1) *
                   (order < latitudes ? power * noise / (power + noise) : 2 * power);
        }
    }
    return CREST * sqrt(sum);
}

static void advise(const es_learner *learner, size_t points, double unknown_ppm,
                   es_belief_facts *facts) {
    /* Never fewer points than have just proved too few. */
    unsigned latitudes = 2 * (unsigned)fmax(4, ceil(sqrt((double)points / 8) + 0.5));
    while (latitudes <= MOST_LATITUDES &&
           unknown_with(facts, latitudes) > ADVISED_UNKNOWN * learner->target) {
        latitudes += 2;
    }
    snprintf(facts->advice, sizeof facts->advice,
             "The map's %zu points cannot tell whether the DSV meets %g ppm", points,
             learner->magnet->target_ppm);
    if (points >= LEAST_POINTS) {
        es_text_append(facts->advice, sizeof facts->advice, ": they leave about %.*f ppm unknown",
                       unknown_ppm < 10, unknown_ppm);
    }
    if (latitudes <= MOST_LATITUDES) {
        es_text_append(facts->advice, sizeof facts->advice,
                       ". Map %u latitudes by %u longitudes on the %g mm sphere.", latitudes,
                       2 * latitudes, learner->magnet->dsv * 1e3);
    } else {
        es_text_append(facts->advice, sizeof facts->advice,
                       ". The readings scatter by %.3g ppm; average them, or use a quieter probe.",
                       facts->noise / learner->magnet->field / ES_PPM);
    }
}

/* A shift of the whole field, as a probe's seating gives, is doubt that more points cannot cure. It
 * shrinks with the field, and so is taken out. */
static bool find_unknown(const es_estimate *estimate, double *unknown, es_error *error) {
    ES_SCRATCH(scratch);
    const struct es_posterior *p = estimate->posterior;
    const es_basis *basis = &p->learner.basis;
    const es_matrix errors = es_matrix_new(&scratch, basis->grid.count, DRAWS),
                    field = es_matrix_new(&scratch, basis->grid.count, 1);
    const es_matrix shifts = es_matrix_new(&scratch, basis->grid.count, ES_RIGID_MOTIONS);
    es_matrix motions, fitter;
    double spreads[DRAWS], seating[ES_RIGID_MOTIONS];
    if (!es_arena_ok(&scratch, error) ||
        !es_estimate_field(estimate, &p->load, basis->grid, field.data, error) ||
        !es_estimate_errors(estimate, &p->load, basis->grid, ES_OF_FIELD, errors, error)) {
        return false;
    }
    const double *coefficients = es_basis_project(&scratch, basis, field).data;
    if (!es_arena_ok(&scratch, error) ||
        !es_basis_motions(&scratch, basis, coefficients, &motions, error) ||
        !es_basis_add_fields(basis, es_columns(motions, 0, ES_RIGID_MOTIONS), basis->grid, shifts,
                             error) ||
        !es_pseudo_inverse(&scratch, shifts, 1e-9, &fitter, error)) {
        return false;
    }
    for (size_t k = 0; k < DRAWS; k++) {
        es_apply(seating, fitter, ES_AS_IS, es_column(errors, k));
        for (size_t i = 0; i < ES_RIGID_MOTIONS; i++) {
            seating[i] =
                es_clamp(seating[i], -3 * p->learner.seating[i], 3 * p->learner.seating[i]);
        }
        es_add_product(es_column(errors, k), -1, shifts, ES_AS_IS, seating);
        spreads[k] = es_peak_to_peak(es_column(errors, k), errors.rows);
    }
    *unknown = es_quantile(spreads, DRAWS, 0.5);
    return true;
}

static bool is_thin(const es_estimate *estimate, double unknown, double target_ppm) {
    return es_present(&estimate->problem)->map.points.count < LEAST_POINTS ||
           unknown > MOST_UNKNOWN * target_ppm * ES_PPM * estimate->problem.magnet->field;
}

bool es_is_thin_for(const es_estimate *estimate, double target_ppm) {
    return is_thin(estimate, estimate->posterior->belief.facts.unknown, target_ppm);
}

bool es_judge_coverage(const es_estimate *estimate, es_belief_facts *facts, es_error *error) {
    const struct es_posterior *p = estimate->posterior;
    const size_t points = es_present(&estimate->problem)->map.points.count;
    if (!es_estimate_ppm(estimate, &p->load, (es_points){0}, ES_OF_FIELD, &facts->dsv_ppm, error) ||
        !find_unknown(estimate, &facts->unknown, error)) {
        return false;
    }
    facts->thin = is_thin(estimate, facts->unknown, p->learner.magnet->target_ppm);
    facts->advice[0] = '\0';
    if (facts->thin) {
        advise(&p->learner, points, facts->unknown / p->learner.magnet->field / ES_PPM, facts);
    }
    return true;
}
