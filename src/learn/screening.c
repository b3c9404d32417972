#include "learn/screening.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "field/dipole.h"

enum {
    BATCH = 128
};

/* A screen takes pieces as plain dipoles, so a mistake may be this much stronger or weaker. */
#define LEEWAY 2.2
/* That counts against it, which parts pieces that were left out from pieces that were reversed. */
#define ODD_STRENGTH 0.1
/* A mistake with a whole tray can swell the fitted errors until it hides in them. It then still
 * takes this share off the plain sum of squares. */
#define GROSS 0.4

es_matrix es_seen_by_map(es_arena *arena, const es_account *account, es_matrix on_grid) {
    ES_SCRATCH(scratch);
    const es_matrix rows = account->observation->rows;
    const es_matrix coefficients = es_basis_project(&scratch, &account->learner->basis, on_grid);
    const es_matrix seen = es_matrix_new(arena, rows.rows, on_grid.columns);
    arena->exhausted = arena->exhausted || scratch.exhausted;
    if (!arena->exhausted) {
        es_multiply(seen, rows, ES_AS_IS, coefficients, ES_AS_IS);
        for (size_t j = 0; j < seen.columns; j++) {
            es_remove_level(account->observation, es_column(seen, j));
        }
    }
    return seen;
}

enum {
    FIELD_BEFORE,
    FIELD_CHANGE,
    FIELD_AFTER,
    FIELDS,
};

/* Where a suspect's pieces or probe were, less where they should have been. */
typedef struct {
    const es_placement_fit *record;
    es_points grid;
    double gain;
    es_matrix fields, on_grid; /* a column for each of FIELDS: coefficients, and values */
} differences;

static void add_moves(double *field, const differences *d, const es_suspect *suspect,
                      es_sources sources) {
    const es_vec3 axis = es_axis_vector(d->record->account->learner->magnet->axis, (es_vec3){0});
    for (const es_source *source = sources.items; source < sources.items + sources.count;
         source++) {
        const es_misplacement *move = es_move_of(suspect, source);
        if (move) {
            const es_source wrong = es_moved_source(move, *source);
            const double moment = d->gain * source->moment;
            es_add_dipole_field(field, d->grid, wrong.position,
                                es_vec3_scale(wrong.direction, moment), axis);
            es_add_dipole_field(field, d->grid, source->position,
                                es_vec3_scale(source->direction, -moment), axis);
        }
    }
}

/* Adds how one of the fields reads at `axes` times the grid, less how it reads on the grid. */
static bool add_mixed_up(double *field, const differences *d, size_t which, es_axes axes,
                         es_error *error) {
    ES_SCRATCH(scratch);
    const es_points probed = es_axes_points(&scratch, axes, d->grid);
    es_add_scaled(field, -1, es_column(d->on_grid, which), probed.count);
    return es_arena_ok(&scratch, error) &&
           es_basis_add_fields(&d->record->account->learner->basis, es_columns(d->fields, which, 1),
                               probed, (es_matrix){probed.count, 1, field}, error);
}

static bool add_difference(double *field, const differences *d, const es_suspect *suspect,
                           es_error *error) {
    switch (suspect->maps) {
    case ES_EARLIER_MAP:
        return add_mixed_up(field, d, FIELD_BEFORE, es_axes_transposed(suspect->probe), error);
    case ES_LATER_MAP:
        return add_mixed_up(field, d, FIELD_AFTER, suspect->probe, error);
    case ES_EARLIER_MAP | ES_LATER_MAP:
        return add_mixed_up(field, d, FIELD_CHANGE, suspect->probe, error);
    default:
        add_moves(field, d, suspect, d->record->account->sources);
        add_moves(field, d, suspect,
                  suspect->throughout ? d->record->held_before : (es_sources){0});
        return true;
    }
}

static bool prepare(es_arena *arena, const es_placement_fit *record, differences *d,
                    es_error *error) {
    const es_account *account = record->account;
    const es_basis *basis = &account->learner->basis;
    *d = (differences){record, basis->grid, account->before->facts.review.gain,
                       es_matrix_new(arena, basis->terms, FIELDS),
                       es_matrix_new(arena, basis->grid.count, FIELDS)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t term = 1; term < basis->terms; term++) {
        const double before =
            account->before->mean[term] + account->held[term] - account->recorded[term];
        es_column(d->fields, FIELD_BEFORE)[term] = before;
        es_column(d->fields, FIELD_CHANGE)[term] = d->gain * account->recorded[term];
        es_column(d->fields, FIELD_AFTER)[term] = before + d->gain * account->recorded[term];
    }
    return es_basis_add_fields(basis, d->fields, d->grid, d->on_grid, error);
}

/* Half the fall in the sum of squares of `left` that `difference` brings at its best strength. */
static double relief(const double *difference, const double *left, size_t count) {
    const double overlap = es_dot(difference, left, count),
                 square = es_dot(difference, difference, count);
    const double strength = es_clamp(overlap / fmax(square, 1e-300), 1 / LEEWAY, LEEWAY);
    return strength * (overlap - strength * square / 2) *
           (1 - ODD_STRENGTH * es_square(log(strength)));
}

/* By the record's fitted errors, in log likelihood; and plainly, as a share of the sum of squares.
 */
static bool score(const es_placement_fit *record, es_suspects all, double *fitted, double *plain,
                  es_error *error) {
    ES_SCRATCH(scratch);
    const es_update *update = record->update;
    const size_t rows = update->fit.factor.rows;
    const es_matrix white = {rows, 1, ES_COPY(&scratch, double, update->surprise, rows)};
    const double total = es_dot(update->surprise, update->surprise, rows) / 2 + 1e-300;
    differences d;
    if (!prepare(&scratch, record, &d, error)) {
        return false;
    }
    es_solve_lower(update->fit.factor, white);
    for (size_t first = 0; first < all.count; first += BATCH) {
        ES_SCRATCH(batch);
        const es_matrix fields =
            es_matrix_new(&batch, d.grid.count, es_min_size(BATCH, all.count - first));
        bool ok = es_arena_ok(&batch, error);
        for (size_t j = 0; ok && j < fields.columns; j++) {
            ok = add_difference(es_column(fields, j), &d, &all.items[first + j], error);
        }
        const es_matrix seen = es_seen_by_map(&batch, record->account, fields);
        if (!ok || !es_arena_ok(&batch, error)) {
            return false;
        }
        for (size_t j = 0; j < seen.columns; j++) {
            plain[first + j] = relief(es_column(seen, j), update->surprise, rows) / total;
        }
        es_solve_lower(update->fit.factor, seen);
        for (size_t j = 0; j < seen.columns; j++) {
            fitted[first + j] = relief(es_column(seen, j), white.data, rows);
        }
    }
    return true;
}

/* Takes the best score above `least`, and strikes out the suspects that act just as it does. Of
 * those, the one with the least burden stands for all. */
static void pick(es_suspects all, const double *scores, double least, double *fitted, double *plain,
                 es_suspects *picked) {
    size_t best = 0;
    for (size_t i = 1; i < all.count; i++) {
        best = scores[i] > scores[best] ? i : best;
    }
    const double mark = plain[best];
    if (!(scores[best] > least)) {
        return;
    }
    const es_suspect *chosen = NULL;
    for (size_t i = 0; i < all.count; i++) {
        if (fabs(plain[i] - mark) <= 1e-3 * fabs(mark)) {
            chosen = !chosen || all.items[i].burden < chosen->burden ? &all.items[i] : chosen;
            fitted[i] = plain[i] = -INFINITY;
        }
    }
    if (chosen) {
        picked->items[picked->count++] = *chosen;
    }
}

bool es_screen_parts(es_arena *arena, const es_placement_fit *record, es_suspects *picked,
                     es_error *error) {
    es_suspects all;
    if (!es_list_suspects(arena, record->account->learner->magnet, record->held_before.count > 0,
                          &all, error)) {
        return false;
    }
    double *fitted = ES_NEW(arena, double, all.count), *plain = ES_NEW(arena, double, all.count);
    if (!es_arena_ok(arena, error) || !score(record, all, fitted, plain, error)) {
        return false;
    }
    pick(all, fitted, 0.7 * ES_BURDEN_OF_PROOF, fitted, plain, picked);
    const bool loud = es_observed_rms(record->account->observation, record->update->surprise) >
                      GROSS * record->update->change;
    pick(all, plain, loud ? GROSS : INFINITY, fitted, plain, picked);
    pick(all, fitted, ES_BURDEN_OF_PROOF, fitted, plain, picked);
    return true;
}
