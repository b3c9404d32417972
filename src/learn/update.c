#include "learn/update.h"

#include <string.h>

#include "base/numeric.h"
#include "learn/causes.h"

/* A strength is known no better than this part of the share that stays unexplained. */
#define GAIN_DOUBT 0.25
/* Over the rms of what a map brings that is new: wide enough to leave its level free. */
#define LEVEL_DOUBT 3.0

bool es_observe_map(es_arena *arena, const es_learner *learner, const es_map *map, es_sources held,
                    es_observation *observation, es_error *error) {
    ES_SCRATCH(scratch);
    es_map rest = es_map_copy(&scratch, map);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < map->points.count; i++) {
        if (es_vec3_norm(map->points.at[i]) <= learner->reach) {
            rest.points.at[kept] = map->points.at[i];
            rest.field[kept++] = map->field[i];
        }
    }
    /* A map that lies mostly further out is better than none. */
    rest = 4 * kept < map->points.count ? es_map_copy(&scratch, map)
                                        : (es_map){{kept, rest.points.at}, rest.field};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_add_nominal_fields(rest.field, rest.points, learner->magnet, held, -1);
    return es_observe(arena, &learner->basis, &rest, observation, error);
}

/* The root of the belief before, with the doubt that the weights put into the change. */
static es_matrix carry(es_arena *arena, const es_account *account, const es_action *action) {
    const es_matrix root = es_matrix_copy(arena, account->before->root), slopes = action->slopes;
    if (root.data && root.rows && account->sources.count && !account->blind) {
        es_add_matrix_product(es_columns(root, 0, slopes.rows),
                              es_columns(root, slopes.rows, slopes.columns), ES_AS_IS, slopes,
                              ES_TRANSPOSED);
    }
    return root;
}

/* The change at other weights than those about which the action was taken. */
static void add_change(double *coefficients, const es_action *action, const double *about,
                       const double *weights) {
    es_add_scaled(coefficients, 1, action->field.data, action->field.rows);
    es_add_product(coefficients, 1, action->slopes, ES_AS_IS, weights);
    es_add_product(coefficients, -1, action->slopes, ES_AS_IS, about);
}

/* The first map defines the frame, and so its probe is seated rightly. */
static bool find_seating(es_arena *arena, const es_account *account, const double *field,
                         es_matrix *seating, es_error *error) {
    const es_learner *learner = account->learner;
    double *whole = ES_COPY(arena, double, field, learner->basis.terms);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    es_add_scaled(whole, 1, account->held, learner->basis.terms);
    if (!es_basis_motions(arena, &learner->basis, whole, seating, error)) {
        return false;
    }
    seating->columns = ES_RIGID_MOTIONS;
    for (size_t i = 0; i < ES_RIGID_MOTIONS; i++) {
        es_scale(es_column(*seating, i), es_is_first_map(account) ? 0 : learner->seating[i],
                 seating->rows);
    }
    return true;
}

/* In square roots, since the map can shrink a variance by more digits than a double has. */
static bool condition(const es_causes *c, const es_variance_fit *fit, es_belief *after,
                      es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix rows = fit->observation->rows;
    const size_t unknowns = after->root.columns, latent = after->root.rows;
    es_matrix lower;
    if (!es_prior_covariance(&scratch, c, fit, &lower, error)) {
        return false;
    }
    bool sound = es_cholesky(lower);
    const es_matrix root = es_matrix_transposed(&scratch, lower);
    const es_matrix seen = es_matrix_new(&scratch, latent, rows.rows),
                    information = es_matrix_new(&scratch, latent, latent);
    const es_matrix pull = es_matrix_new(&scratch, latent, 1);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    const double noise = exp(fit->scales[ES_CAUSE_NOISE].value);
    memcpy(after->root.data, root.data, latent * unknowns * sizeof(double));
    es_add_matrix_product(es_columns(root, 0, rows.columns),
                          es_columns(root, unknowns, ES_RIGID_MOTIONS), ES_AS_IS, c->seating,
                          ES_TRANSPOSED);
    es_multiply(seen, es_columns(root, 0, rows.columns), ES_AS_IS, rows, ES_TRANSPOSED);
    es_scale(seen.data, 1 / noise, latent * rows.rows);
    es_add_gram(information, seen, ES_AS_IS);
    for (size_t i = 0; i < latent; i++) {
        es_column(information, i)[i] = es_column(information, i)[i] * (1 + 1e-14) + 1;
    }
    sound = sound && es_cholesky(information);
    if (!sound) {
        return es_fail(error, "the field cannot be estimated from this map");
    }
    es_add_product(pull.data, 1 / noise, seen, ES_AS_IS, fit->departure);
    es_solve_lower(information, pull);
    es_solve_lower(information, after->root);
    es_add_product(after->mean, 1, after->root, ES_TRANSPOSED, pull.data);
    return true;
}

static void keep_scales(const es_account *account, const es_variance_fit *fit,
                        es_belief_facts *facts) {
    facts->noise = exp(fit->scales[ES_CAUSE_NOISE].value);
    facts->noise_error = fit->scales[ES_CAUSE_NOISE].error;
    for (size_t j = 0; j < fit->shape.columns; j++) {
        facts->spectrum[j] = fit->scales[ES_CAUSE_SPECTRUM + j].value;
    }
    if (account->sources.count && !account->blind) {
        facts->placements++;
        facts->unevenness = exp(fit->scales[ES_CAUSE_SCATTER].value);
        facts->unevenness_error = fit->scales[ES_CAUSE_SCATTER].error;
    }
}

static bool measure_unexplained(const es_causes *c, es_update *u, es_error *error) {
    ES_SCRATCH(scratch);
    const es_variance_fit *fit = &u->fit;
    const es_matrix rows = fit->observation->rows;
    const es_matrix others = es_matrix_copy(&scratch, fit->fixed),
                    seen = es_matrix_new(&scratch, rows.rows, 1);
    double *stray = ES_NEW(&scratch, double, rows.rows);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t cause = ES_CAUSE_NEAR; cause <= ES_CAUSE_FAR; cause++) {
        const double variance = exp(2 * fit->scales[cause].value);
        es_add_product(stray, variance, fit->parts[cause - 1], ES_AS_IS, fit->solved);
        es_add_scaled(others.data, variance, fit->parts[cause - 1].data, rows.rows * rows.rows);
    }
    u->unexplained = es_observed_rms(fit->observation, stray);
    for (size_t i = 0; i < rows.rows; i++) {
        es_column(others, i)[i] += es_square(u->after.facts.noise);
    }
    es_apply(seen.data, rows, ES_AS_IS, c->action.field.data);
    es_remove_level(fit->observation, seen.data);
    if (c->account->sources.count && es_cholesky(others)) {
        es_solve_lower(others, seen);
        u->visibility = sqrt(es_dot(seen.data, seen.data, rows.rows));
    }
    return true;
}

static bool measure_gain(const es_causes *c, const double *about, es_update *u, es_error *error) {
    ES_SCRATCH(scratch);
    const es_account *account = c->account;
    const es_learner *learner = account->learner;
    const size_t terms = learner->basis.terms;
    const es_matrix on_grid = es_matrix_new(&scratch, account->grid.count, 1);
    double *real = ES_NEW(&scratch, double, terms),
           *factors = ES_NEW(&scratch, double, learner->corrections.count);
    if (on_grid.data) {
        es_add_nominal_fields(on_grid.data, account->grid, learner->magnet, account->sources, 1);
    }
    double *nominal = es_basis_project(&scratch, &learner->basis, on_grid).data;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    nominal[0] = 0;
    es_scale(nominal, 1 / fmax(es_dot(nominal, nominal, terms), 1e-60), terms);
    add_change(real, &c->action, about, es_weights_of(learner, &u->after));
    es_apply(factors, c->action.slopes, ES_TRANSPOSED, nominal);
    u->gain = es_dot(real, nominal, terms);
    u->gain_error = hypot(es_weights_error(learner, &u->after, factors),
                          GAIN_DOUBT * fmin(u->unexplained / fmax(u->change, 1e-30), 1));
    return true;
}

/* A uniform change says nothing of the pieces, since the field drifts. */
static void forget_level(es_matrix effects) {
    for (size_t j = 0; j < effects.columns; j++) {
        es_column(effects, j)[0] = 0;
    }
}

/* Sets the mean to the prediction, at the map's own level, and `departure` to the map less that. */
static void predict(const es_causes *c, const double *about, double *mean, double *departure) {
    const es_account *account = c->account;
    const es_observation *o = account->observation;
    const es_learner *learner = account->learner;
    memcpy(mean, account->before->mean, es_unknown_count(learner) * sizeof *mean);
    add_change(mean, &c->action, about, es_weights_of(learner, account->before));
    es_add_scaled(mean, -1, account->recorded, learner->basis.terms);
    mean[0] = 0;
    memcpy(departure, o->values, o->rows.rows * sizeof *departure);
    es_add_product(departure, -1, o->rows, ES_AS_IS, mean);
    mean[0] = o->level + es_remove_level(o, departure);
}

/* `last` is the pass before, or NULL. */
static bool run_pass(es_arena *arena, const es_account *account, const es_update *last,
                     es_update *u, es_error *error) {
    ES_SCRATCH(scratch);
    const es_learner *learner = account->learner;
    const es_observation *o = account->observation;
    const size_t unknowns = es_unknown_count(learner);
    const double *about =
        es_weights_of(learner, last && !account->blind ? &last->after : account->before);
    double *departure = ES_NEW(arena, double, o->rows.rows),
           *seen = ES_NEW(&scratch, double, o->rows.rows);
    es_causes c = {.account = account};
    *u = (es_update){{account->before->facts, ES_NEW(arena, double, unknowns),
                      es_matrix_new(arena, unknowns + ES_RIGID_MOTIONS, unknowns)},
                     .fit = {o, .departure = departure}};
    if (!es_arena_ok(arena, error) ||
        !es_action_of(&scratch, &learner->corrections, about, account->sources, &learner->basis,
                      account->grid, &c.action, error)) {
        return false;
    }
    forget_level(c.action.slopes);
    forget_level(c.action.scatter);
    predict(&c, about, u->after.mean, departure);
    es_apply(seen, o->rows, ES_AS_IS, c.action.field.data);
    u->change = c.change = last ? last->change : es_observed_rms(o, seen);
    u->surprise = ES_COPY(arena, double, last ? last->surprise : departure, o->rows.rows);
    c.carried = carry(&scratch, account, &c.action);
    if (!es_arena_ok(arena, error) ||
        !find_seating(&scratch, account, last ? last->after.mean : u->after.mean, &c.seating,
                      error)) {
        return false;
    }
    c.level = LEVEL_DOUBT * fmax(es_observed_rms(o, u->surprise), learner->target / 10);
    if (!es_describe_causes(arena, &c, &u->fit, error)) {
        return false;
    }
    for (size_t j = 0; last && j < ES_MOST_SCALES; j++) {
        u->fit.scales[j].value = last->fit.scales[j].value;
    }
    if (!es_fit_variances(arena, &u->fit, error) || !condition(&c, &u->fit, &u->after, error)) {
        return false;
    }
    keep_scales(account, &u->fit, &u->after.facts);
    return es_is_first_map(account) ||
           (measure_unexplained(&c, u, error) && measure_gain(&c, about, u, error));
}

/* The response is not quite linear in the weights, and the probe's seating acts on a field that is
 * not yet known. A second pass, about the result of the first, settles both. */
bool es_update_belief(es_arena *arena, const es_account *account, es_update *update,
                      es_error *error) {
    ES_SCRATCH(scratch);
    es_update rough;
    return run_pass(&scratch, account, NULL, &rough, error) &&
           run_pass(arena, account, &rough, update, error);
}
