#include "plan/solve/conic_form.h"

#include <string.h>

#include "base/numeric.h"

/* Each segment starts this share of its way: solutions leave most of them at 0. */
#define START 0.02
/* Of a piece. A limit that leaves no room at all would leave the method no interior. */
#define LEAST_ROOM 1e-5

/* What is known of the rows before the widening has its range. */
typedef struct {
    double *middles, *halves; /* by row: the sum at z = 0, from the middle of its bounds */
} row_bounds;

static void number_rows(es_conic_form *form) {
    const es_linear_program *program = form->program;
    const es_goal *goal = program->goal;
    for (size_t k = 0; k < program->constraints; k++) {
        const es_limit_row *row =
            k < goal->effect.rows ? NULL : &program->limit_rows[k - goal->effect.rows];
        if (row && row->kind == ES_LIMIT_CAPACITY) {
            form->sites[form->site_count++] = *row;
        } else if (row || goal->parts[program->part_of[k]].kind != ES_PART_NORM) {
            form->sources[form->linear++] = k;
        }
    }
    size_t count = form->linear;
    for (const es_goal_part *part = goal->parts; part < goal->parts + goal->part_count; part++) {
        if (part->kind == ES_PART_NORM) {
            form->cone_sizes[form->cone_count++] = 1 + part->count;
            form->sources[count++] = part->first;
            for (size_t i = 0; i < part->count; i++) {
                form->sources[count++] = part->first + i;
            }
        }
    }
    form->rows.rows = count;
    form->plain = 2 * form->linear + 2 * form->unknowns + form->site_count;
    form->slacks = form->plain + count - form->linear;
}

/* Writes a column of the goal's rows into the form's order and units. A band loses its mean, which
 * its centre would follow. */
static void arrange(const es_conic_form *form, const double *column, double factor, double *out) {
    const es_goal *goal = form->program->goal;
    size_t linear = 0, conic = form->linear;
    for (const es_goal_part *part = goal->parts; part < goal->parts + goal->part_count; part++) {
        const bool norm = part->kind == ES_PART_NORM;
        double *own = out + (norm ? conic + 1 : linear);
        es_add_scaled(own, factor / es_part_unit(part), column + part->first, part->count);
        if (part->kind == ES_PART_BAND) {
            es_remove_mean(own, part->count);
        }
        linear += norm ? 0 : part->count;
        conic += norm ? 1 + part->count : 0;
    }
}

static void fill_goal_rows(const es_conic_form *form, row_bounds bounds) {
    const es_linear_program *program = form->program;
    const es_goal *goal = program->goal;
    arrange(form, goal->now, 1, bounds.middles);
    for (size_t j = 0; j < program->segment_count + goal->active.columns; j++) {
        const bool active = j >= program->segment_count;
        const double *column = active ? es_column(goal->active, j - program->segment_count)
                                      : es_column(goal->effect, program->segments[j].channel);
        form->low[j] = program->low[j];
        form->span[j] = program->high[j] - program->low[j];
        form->start[j] = active ? 0.5 : START;
        arrange(form, column, form->span[j] * (active ? 1 : program->segments[j].moment),
                es_column(form->rows, j));
        es_add_scaled(bounds.middles, form->low[j] / form->span[j], es_column(form->rows, j),
                      form->rows.rows);
    }
}

static void fill_linear_row(const es_conic_form *form, size_t i, const double *stretches,
                            row_bounds bounds) {
    const es_linear_program *program = form->program;
    const size_t source = form->sources[i], goal_rows = program->goal->effect.rows;
    es_range range = es_linear_program_bounds(program, source);
    if (source < goal_rows) {
        form->stretches[i] = stretches[program->part_of[source]];
        bounds.halves[i] = (range.high - range.low) / 2;
        return;
    }
    const es_limit_row *row = &program->limit_rows[source - goal_rows];
    double least = 0;
    for (size_t k = 0; k < row->count; k++) {
        const double entry = row->entries[k] * form->span[row->segments[k]];
        es_column(form->rows, row->segments[k])[i] = entry;
        least += fmin(entry, 0);
    }
    range.low = fmax(range.low, least - 1);
    bounds.middles[i] = -(range.high + range.low) / 2;
    bounds.halves[i] = (range.high - range.low) / 2 + LEAST_ROOM;
}

static const es_goal_part *part_of_row(const es_conic_form *form, size_t row) {
    return &form->program->goal->parts[form->program->part_of[form->sources[row]]];
}

/* The least widening at which the goal's rows hold for these sums. */
static double widening_for(const es_conic_form *form, const double *sums, const double *stretches,
                           row_bounds bounds) {
    double widening = 0;
    for (size_t i = 0; i < form->linear; i++) {
        if (form->stretches[i] > 0) {
            widening = fmax(widening, (fabs(sums[i]) - bounds.halves[i]) / form->stretches[i]);
        }
    }
    for (size_t c = 0, first = form->linear; c < form->cone_count; first += form->cone_sizes[c++]) {
        const double norm = sqrt(es_dot(sums + first, sums + first, form->cone_sizes[c]));
        widening = fmax(widening, norm / stretches[form->program->part_of[form->sources[first]]]);
    }
    return widening;
}

/* Gives the widening and the centres their ranges. A centre lies within its band's half width of
 * the mean. */
static void fill_free_unknowns(const es_conic_form *form, const double *stretches, double least,
                               row_bounds bounds) {
    const es_linear_program *program = form->program;
    const size_t last = form->unknowns - 1;
    memcpy(form->work, bounds.middles, form->rows.rows * sizeof(double));
    es_add_product(form->work, 1, form->rows, ES_AS_IS, form->start);
    const double widening = 1 + 1.5 * widening_for(form, form->work, stretches, bounds);
    /* A firm part can call for far more material than the start has. */
    form->low[last] = least;
    form->span[last] = 20 * (widening - least);
    form->start[last] = (widening - least) / form->span[last];
    for (size_t i = 0; i < form->linear; i++) {
        const size_t source = form->sources[i];
        const size_t centre = source < program->goal->effect.rows
                                  ? program->centre_of[program->part_of[source]]
                                  : SIZE_MAX;
        if (centre != SIZE_MAX) {
            const double reach = 1 + form->stretches[i] * form->span[last];
            es_column(form->rows, centre)[i] = -2 * reach;
            bounds.middles[i] += reach;
            form->start[centre] = 0.5;
        }
        bounds.halves[i] += form->stretches[i] * least;
        form->stretches[i] *= form->span[last];
        form->offsets[i] = bounds.halves[i] - bounds.middles[i];
        form->offsets[form->linear + i] = bounds.halves[i] + bounds.middles[i];
    }
}

static void fill_cones(const es_conic_form *form, const double *stretches, row_bounds bounds) {
    const es_goal *goal = form->program->goal;
    const size_t last = form->unknowns - 1;
    double *offsets = form->offsets + form->plain - form->linear;
    for (size_t c = 0, first = form->linear; c < form->cone_count; first += form->cone_sizes[c++]) {
        const es_goal_part *part = part_of_row(form, first);
        const double stretch = stretches[part - goal->parts];
        const double *margins = goal->margins ? goal->margins + part->first : NULL;
        const double taken = margins ? es_dot(margins, margins, part->count) : 0;
        memcpy(offsets + first, bounds.middles + first, form->cone_sizes[c] * sizeof(double));
        offsets[first] =
            sqrt(fmax(1 - taken / es_square(part->limit), 0)) + stretch * form->low[last];
        es_column(form->rows, last)[first] = stretch * form->span[last];
    }
}

static bool fill_sites(es_arena *arena, const es_conic_form *form, es_error *error) {
    double *offsets = form->offsets + 2 * form->linear + form->unknowns;
    for (size_t j = 0; j < form->unknowns; j++) {
        offsets[j] = 1;
    }
    for (size_t s = 0; s < form->site_count; s++) {
        es_limit_row *site = &form->sites[s];
        site->entries = ES_COPY(arena, double, site->entries, site->count);
        for (size_t k = 0; site->entries && k < site->count; k++) {
            site->entries[k] *= form->span[site->segments[k]];
        }
        offsets[form->unknowns + s] = site->bounds.high + LEAST_ROOM;
    }
    return es_arena_ok(arena, error);
}

bool es_conic_form_create(es_arena *arena, const es_linear_program *program,
                          const double *stretches, double least_widening, es_conic_form *form,
                          es_error *error) {
    const size_t most = program->constraints + program->goal->part_count, n = program->unknowns + 1;
    const row_bounds bounds = {ES_NEW(arena, double, most), ES_NEW(arena, double, most)};
    *form = (es_conic_form){.program = program,
                            .unknowns = n,
                            .sources = ES_NEW(arena, size_t, most),
                            .stretches = ES_NEW(arena, double, most),
                            .low = ES_NEW(arena, double, n),
                            .span = ES_NEW(arena, double, n),
                            .sites = ES_NEW(arena, es_limit_row, program->limit_row_count),
                            .cone_sizes = ES_NEW(arena, size_t, program->goal->part_count),
                            .offsets = ES_NEW(arena, double, 2 * (most + n)),
                            .start = ES_NEW(arena, double, n),
                            .work = ES_NEW(arena, double, most)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    number_rows(form);
    form->rows = es_matrix_new(arena, form->rows.rows, n);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    fill_goal_rows(form, bounds);
    for (size_t i = 0; i < form->linear; i++) {
        fill_linear_row(form, i, stretches, bounds);
    }
    fill_free_unknowns(form, stretches, least_widening, bounds);
    fill_cones(form, stretches, bounds);
    return fill_sites(arena, form, error);
}

void es_conic_apply(const es_conic_form *form, const double *z, double *slacks) {
    const size_t m = form->linear, n = form->unknowns;
    es_apply(form->work, form->rows, ES_AS_IS, z);
    for (size_t i = 0; i < m; i++) {
        slacks[i] = form->stretches[i] * z[n - 1] - form->work[i];
        slacks[m + i] = form->stretches[i] * z[n - 1] + form->work[i];
    }
    for (size_t j = 0; j < n; j++) {
        slacks[2 * m + j] = z[j];
        slacks[2 * m + n + j] = -z[j];
    }
    for (size_t s = 0; s < form->site_count; s++) {
        const es_limit_row *site = &form->sites[s];
        slacks[2 * (m + n) + s] = 0;
        for (size_t k = 0; k < site->count; k++) {
            slacks[2 * (m + n) + s] -= site->entries[k] * z[site->segments[k]];
        }
    }
    memcpy(slacks + form->plain, form->work + m, (form->rows.rows - m) * sizeof(double));
}

void es_conic_apply_transposed(const es_conic_form *form, const double *slacks, double *z) {
    const size_t m = form->linear, n = form->unknowns;
    double widening = 0;
    for (size_t i = 0; i < m; i++) {
        form->work[i] = slacks[m + i] - slacks[i];
        widening += form->stretches[i] * (slacks[i] + slacks[m + i]);
    }
    memcpy(form->work + m, slacks + form->plain, (form->rows.rows - m) * sizeof(double));
    es_apply(z, form->rows, ES_TRANSPOSED, form->work);
    z[n - 1] += widening;
    for (size_t j = 0; j < n; j++) {
        z[j] += slacks[2 * m + j] - slacks[2 * m + n + j];
    }
    for (size_t s = 0; s < form->site_count; s++) {
        const es_limit_row *site = &form->sites[s];
        for (size_t k = 0; k < site->count; k++) {
            z[site->segments[k]] -= site->entries[k] * slacks[2 * (m + n) + s];
        }
    }
}
