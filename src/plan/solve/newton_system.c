#include "plan/solve/newton_system.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/solve/cone.h"

/* An unknown far from its bounds would make a column of B so long that the I beside B B' is lost
 * in rounding. Shortening it damps that unknown's step, by next to nothing. */
#define LONGEST_COLUMN 1e5

es_newton_system es_newton_system_new(es_arena *arena, const es_conic_form *form) {
    const size_t side = es_min_size(form->rows.rows, form->unknowns);
    return (es_newton_system){.form = form,
                              .scaled = es_matrix_new(arena, form->rows.rows, form->unknowns),
                              .normal = es_matrix_new(arena, side, side),
                              .give = ES_NEW(arena, double, form->unknowns),
                              .mix = ES_NEW(arena, double, form->unknowns),
                              .work = ES_NEW(arena, double, form->rows.rows)};
}

/* The two sides of a linear row make one row of B, and a stiffness for the widening alone. */
static void scale_rows(const es_newton_system *system, const double *scales,
                       const double *directions) {
    const es_conic_form *form = system->form;
    const size_t m = form->linear, n = form->unknowns;
    double *widening = es_column(system->scaled, n - 1), *roots = system->work, stiffness = 0;
    for (size_t i = 0; i < m; i++) {
        const double above = 1 / es_square(scales[i]), below = 1 / es_square(scales[m + i]);
        roots[i] = sqrt(above + below);
        widening[i] = form->stretches[i] * (below - above) / roots[i];
        stiffness += 4 * es_square(form->stretches[i]) * above * below / (above + below);
    }
    for (size_t j = 0; j < n; j++) {
        const double *column = es_column(form->rows, j);
        double *scaled = es_column(system->scaled, j);
        const double give =
            1 / sqrt(1 / es_square(scales[2 * m + j]) + 1 / es_square(scales[2 * m + n + j]) +
                     (j == n - 1) * stiffness);
        system->give[j] = give;
        for (size_t i = 0; i < m; i++) {
            scaled[i] = give * (j == n - 1 ? widening[i] : roots[i] * column[i]);
        }
        memcpy(scaled + m, column + m, (form->rows.rows - m) * sizeof *column);
        for (size_t c = 0, first = 0; c < form->cone_count; first += form->cone_sizes[c++]) {
            es_cone_unscale(directions + form->plain + first, scales[form->plain + first] / give,
                            form->cone_sizes[c], scaled + m + first);
        }
        const double length = sqrt(es_dot(scaled, scaled, form->rows.rows));
        if (length > LONGEST_COLUMN) {
            es_scale(scaled, LONGEST_COLUMN / length, form->rows.rows);
            system->give[j] *= LONGEST_COLUMN / length;
        }
    }
}

/* I - g u u' is the inverse root of I + u u', for the right g. */
static void mix_site(const es_newton_system *system, const es_limit_row *site, double scale) {
    const size_t rows = system->scaled.rows;
    double square = 0;
    for (size_t k = 0; k < site->count; k++) {
        const size_t j = site->segments[k];
        system->mix[j] = site->entries[k] * system->give[j] / scale;
        square += es_square(system->mix[j]);
    }
    const double root = sqrt(1 + square);
    memset(system->work, 0, rows * sizeof(double));
    for (size_t k = 0; k < site->count; k++) {
        const size_t j = site->segments[k];
        system->mix[j] /= sqrt(root * (1 + root));
        es_add_scaled(system->work, system->mix[j], es_column(system->scaled, j), rows);
    }
    for (size_t k = 0; k < site->count; k++) {
        const size_t j = site->segments[k];
        es_add_scaled(es_column(system->scaled, j), -system->mix[j], system->work, rows);
    }
}

static bool by_unknowns(const es_newton_system *system) {
    return system->scaled.columns <= system->scaled.rows;
}

bool es_newton_factorise(es_newton_system *system, const double *scales, const double *directions) {
    const es_conic_form *form = system->form;
    const es_matrix normal = system->normal;
    scale_rows(system, scales, directions);
    for (size_t s = 0; s < form->site_count; s++) {
        mix_site(system, &form->sites[s], scales[form->plain - form->site_count + s]);
    }
    memset(normal.data, 0, normal.rows * normal.rows * sizeof(double));
    es_add_gram(normal, system->scaled, by_unknowns(system) ? ES_TRANSPOSED : ES_AS_IS);
    for (size_t i = 0; i < normal.rows; i++) {
        /* The factor outweighs the rounding of the sums. */
        es_column(normal, i)[i] = es_column(normal, i)[i] * (1 + 1e-14) + 1;
    }
    return es_solve_positive(normal, system->work);
}

static void mix_sites(const es_newton_system *system, double *vector) {
    const es_conic_form *form = system->form;
    for (const es_limit_row *site = form->sites; site < form->sites + form->site_count; site++) {
        double along = 0;
        for (size_t k = 0; k < site->count; k++) {
            along += system->mix[site->segments[k]] * vector[site->segments[k]];
        }
        for (size_t k = 0; k < site->count; k++) {
            vector[site->segments[k]] -= along * system->mix[site->segments[k]];
        }
    }
}

static void apply_give(const es_newton_system *system, double *vector) {
    for (size_t j = 0; j < system->form->unknowns; j++) {
        vector[j] *= system->give[j];
    }
}

void es_newton_solve(const es_newton_system *system, double *vector) {
    apply_give(system, vector);
    mix_sites(system, vector);
    if (by_unknowns(system)) {
        es_solve_positive_again(system->normal, vector);
    } else {
        es_apply(system->work, system->scaled, ES_AS_IS, vector);
        es_solve_positive_again(system->normal, system->work);
        es_add_product(vector, -1, system->scaled, ES_TRANSPOSED, system->work);
    }
    mix_sites(system, vector);
    apply_give(system, vector);
}
