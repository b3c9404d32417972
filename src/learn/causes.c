#include "learn/causes.h"

#include <string.h>

#include "base/numeric.h"
#include "field/harmonics.h"

/* The least noise, over the target and over the departure, which keeps the arithmetic sound. */
#define QUIETEST 1e-3
#define ROUNDING 1e-5
/* How far, as logarithms, the noise and the unevenness may move between rounds. */
#define NOISE_WANDER 0.5
#define UNEVENNESS_WANDER 0.2
/* Pieces more uneven than this, over their tolerance, are not the pieces of the file. */
#define MOST_UNEVEN 5.0
/* A field moves by about this share of the target between maps, but may by far more. */
#define QUIET_ROOM 0.003
#define ROOM_WIDTH 2.5
/* How far, as a logarithm, a family may be from its usual size; and the most that it may be. The
 * batch may be anything, so that pieces which never went in show as a strength of 0. */
#define FIRST_FAMILY_WIDTH 0.8
#define LATER_FAMILY_WIDTH 1.3
#define MOST_FAMILY 4.0
#define MOST_BATCH 15.0

static es_scale_fit scale_near(double usual, double width, double least, double most) {
    return (es_scale_fit){log(usual), width, log(least), log(most), .value = log(usual)};
}

static es_scale_fit shape_near(double usual, double width, double least, double most) {
    return (es_scale_fit){usual, width, least, most, .value = usual};
}

static void expect_noise(const es_causes *c, es_variance_fit *fit) {
    const es_belief_facts *facts = &c->account->before->facts;
    const es_observation *o = fit->observation;
    const es_learner *learner = c->account->learner;
    const double least = fmax(QUIETEST * learner->target, ROUNDING * c->level);
    es_scale_fit *noise = &fit->scales[ES_CAUSE_NOISE];
    *noise = scale_near(facts->noise, hypot(facts->noise_error, NOISE_WANDER), least,
                        learner->magnet->field);
    if (o->points > o->rows.rows && o->rest > 0) {
        noise->value = log(o->rest / (double)(o->points - o->rows.rows)) / 2;
    }
}

static void expect_bare_field(es_arena *arena, const es_causes *c, es_variance_fit *fit) {
    const es_learner *learner = c->account->learner;
    const double rate = log(learner->closeness), planes = !learner->magnet->trays[0].unrolled;
    es_scale_fit *shapes = fit->scales + ES_CAUSE_SPECTRUM;
    fit->shape = es_matrix_new(arena, learner->basis.terms, ES_SPECTRUM_SHAPES);
    for (size_t term = 0; fit->shape.data && term < fit->shape.rows; term++) {
        double shares[ES_SPECTRUM_SHAPES];
        es_spectrum_shares(es_harmonic_term(term).order, es_harmonic_term(term).degree, shares);
        for (size_t j = 0; j < ES_SPECTRUM_SHAPES; j++) {
            es_column(fit->shape, j)[term] = shares[j];
        }
    }
    /* The flaws lie about as far away as the pockets, and on surfaces like theirs. */
    const double usual =
        fmax(es_observed_rms(fit->observation, fit->departure), learner->target / 10) *
        learner->near[es_harmonic_count(3)];
    shapes[ES_SPECTRUM_LEVEL] = scale_near(usual, 2, 1e-6 * usual, 1e3 * usual);
    shapes[ES_SPECTRUM_RATE] = shape_near(rate, 0.25, log(0.1), log(0.95));
    shapes[ES_SPECTRUM_POWER] = shape_near(0, 0.8, -4, 3);
    shapes[ES_SPECTRUM_POLAR] = shape_near(0.6 * planes, 0.4, -0.5, 1.2);
    shapes[ES_SPECTRUM_ZONAL] = shape_near(0, 0.5, -2, 3);
}

static void expect_change(const es_causes *c, es_variance_fit *fit) {
    const es_account *account = c->account;
    const es_belief_facts *facts = &account->before->facts;
    const double quiet = QUIET_ROOM * account->learner->target,
                 doubt = es_new_doubt(account->before);
    const es_scale_fit room = scale_near(hypot(quiet, facts->unexplained * c->change), ROOM_WIDTH,
                                         quiet / 100, account->learner->magnet->field);
    fit->scales[ES_CAUSE_NEAR] = fit->scales[ES_CAUSE_FAR] = room;
    fit->scales[ES_CAUSE_SCATTER] = scale_near(
        facts->unevenness, hypot(facts->unevenness_error, UNEVENNESS_WANDER), 0.1, MOST_UNEVEN);
    for (es_family family = 0; family < ES_FAMILY_COUNT; family++) {
        fit->scales[ES_CAUSE_FAMILY + family] =
            scale_near(doubt, facts->placements ? LATER_FAMILY_WIDTH : FIRST_FAMILY_WIDTH,
                       doubt / 10, family == ES_FAMILY_BATCH ? MOST_BATCH : MOST_FAMILY);
    }
}

/* Adds the covariance, in the observation's rows, of independent effects on the coefficients. */
static void add_effects(es_arena *scratch, es_matrix covariance, es_matrix rows, es_matrix effects,
                        es_orientation op) {
    const es_matrix seen =
        es_matrix_new(scratch, rows.rows, op == ES_AS_IS ? effects.columns : effects.rows);
    if (seen.data && seen.columns && covariance.data) {
        es_multiply(seen, rows, ES_AS_IS, effects, op);
        es_add_gram(covariance, seen, ES_AS_IS);
    }
}

/* Adds that of the columns of `seen`, each with an rms of its own. */
static void add_columns(es_arena *scratch, es_matrix covariance, es_matrix seen,
                        const double *rms) {
    es_matrix scaled = es_matrix_new(scratch, seen.rows, seen.columns);
    scaled.columns = 0;
    for (size_t j = 0; scaled.data && j < seen.columns; j++) {
        if (rms[j] > 0) {
            es_add_scaled(es_column(scaled, scaled.columns++), rms[j], es_column(seen, j),
                          seen.rows);
        }
    }
    if (scaled.columns && covariance.data) {
        es_add_gram(covariance, scaled, ES_AS_IS);
    }
}

static void add_families(es_arena *scratch, const es_causes *c, es_matrix rows, es_matrix *parts) {
    const es_corrections *corrections = &c->account->learner->corrections;
    const es_matrix seen = es_matrix_new(scratch, rows.rows, corrections->count);
    double *rms = ES_NEW(scratch, double, corrections->count);
    if (!seen.data || !rms) {
        return;
    }
    es_multiply(seen, rows, ES_AS_IS, c->action.slopes, ES_AS_IS);
    for (es_family family = 0; family < ES_FAMILY_COUNT; family++) {
        for (size_t i = 0; i < corrections->count; i++) {
            rms[i] = corrections->families[i] == family ? corrections->sizes[i] : 0;
        }
        add_columns(scratch, parts[family], seen, rms);
    }
}

bool es_describe_causes(es_arena *arena, const es_causes *c, es_variance_fit *fit,
                        es_error *error) {
    ES_SCRATCH(scratch);
    const es_account *account = c->account;
    const es_learner *learner = account->learner;
    const es_matrix rows = fit->observation->rows;
    fit->fixed = es_matrix_new(arena, rows.rows, rows.rows);
    add_columns(&scratch, fit->fixed, es_columns(rows, 0, 1), &c->level);
    add_effects(&scratch, fit->fixed, rows, c->seating, ES_AS_IS);
    add_effects(&scratch, fit->fixed, rows, es_columns(c->carried, 0, rows.columns), ES_TRANSPOSED);
    expect_noise(c, fit);
    if (es_is_first_map(account)) {
        expect_bare_field(arena, c, fit);
        return es_arena_ok(&scratch, error) && es_arena_ok(arena, error);
    }
    const size_t causes = account->sources.count == 0 ? ES_CAUSE_SCATTER
                          : account->blind            ? ES_CAUSE_FAMILY
                                                      : ES_CAUSES;
    for (fit->part_count = 0; fit->part_count + 1 < causes; fit->part_count++) {
        fit->parts[fit->part_count] = es_matrix_new(arena, rows.rows, rows.rows);
    }
    expect_change(c, fit);
    add_columns(&scratch, fit->parts[ES_CAUSE_NEAR - 1], rows, learner->near);
    add_columns(&scratch, fit->parts[ES_CAUSE_FAR - 1], rows, learner->far);
    add_effects(&scratch, fit->parts[ES_CAUSE_SCATTER - 1], rows, c->action.scatter, ES_AS_IS);
    if (causes == ES_CAUSES) {
        add_families(&scratch, c, rows, fit->parts + ES_CAUSE_FAMILY - 1);
    }
    return es_arena_ok(&scratch, error) && es_arena_ok(arena, error);
}

static double rms_of(const es_variance_fit *fit, size_t cause) {
    return cause <= fit->part_count ? exp(fit->scales[cause].value) : 0;
}

static double new_variance(const es_causes *c, const es_variance_fit *fit, size_t term) {
    const es_learner *learner = c->account->learner;
    double logarithm = 0;
    for (size_t j = 0; j < fit->shape.columns; j++) {
        logarithm += es_column(fit->shape, j)[term] * fit->scales[ES_CAUSE_SPECTRUM + j].value;
    }
    if (term == 0 || fit->shape.columns) {
        return term ? exp(2 * logarithm) : es_square(c->level);
    }
    return es_square(rms_of(fit, ES_CAUSE_NEAR) * learner->near[term]) +
           es_square(rms_of(fit, ES_CAUSE_FAR) * learner->far[term]);
}

bool es_prior_covariance(es_arena *arena, const es_causes *c, const es_variance_fit *fit,
                         es_matrix *covariance, es_error *error) {
    ES_SCRATCH(scratch);
    const es_corrections *corrections = &c->account->learner->corrections;
    const size_t terms = c->action.slopes.rows, unknowns = terms + corrections->count;
    const es_matrix whole = es_matrix_new(&scratch, unknowns, unknowns);
    const es_matrix scatter = es_matrix_new(&scratch, terms, terms);
    const es_matrix doubts = es_matrix_new(&scratch, unknowns, corrections->count);
    *covariance = es_matrix_new(arena, unknowns + ES_RIGID_MOTIONS, unknowns + ES_RIGID_MOTIONS);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < corrections->count; i++) {
        const double rms =
            corrections->sizes[i] * rms_of(fit, ES_CAUSE_FAMILY + corrections->families[i]);
        es_add_scaled(es_column(doubts, i), rms, es_column(c->action.slopes, i), terms);
        es_column(doubts, i)[terms + i] = rms;
    }
    es_add_gram(whole, doubts, ES_AS_IS);
    es_add_gram(whole, c->carried, ES_TRANSPOSED);
    es_add_gram(scatter, c->action.scatter, ES_AS_IS);
    for (size_t j = 0; j < covariance->columns; j++) {
        double *column = es_column(*covariance, j);
        if (j >= unknowns) {
            column[j] = 1;
            continue;
        }
        memcpy(column, es_column(whole, j), unknowns * sizeof *column);
        if (j < terms) {
            es_add_scaled(column, es_square(rms_of(fit, ES_CAUSE_SCATTER)), es_column(scatter, j),
                          terms);
            column[j] += new_variance(c, fit, j);
        }
        /* Keeps it positive definite through rounding, also where an unknown is known. */
        column[j] = column[j] * (1 + 1e-11) + 1e-60;
    }
    return true;
}
