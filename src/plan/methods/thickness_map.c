#include "plan/methods/thickness_map.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

enum {
    /* The paper's N; it is raised only where the order needs more. */
    RADIAL_MODES = 3,
    REWEIGHTINGS = 25,
};

static double fourier(size_t index, double angle) {
    const size_t harmonic = (index + 1) / 2;
    return index % 2 ? sin((double)harmonic * angle) : cos((double)harmonic * angle);
}

/* Sites by amplitudes. With the paper's products of amplitudes as the unknowns, it is linear. */
static void fill_basis(const es_magnet *magnet, size_t radial, size_t azimuthal, es_matrix basis) {
    double inner = INFINITY, outer = 0;
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_site *site = &magnet->sites[i];
        inner = fmin(inner, hypot(site->u, site->v) - site->dr / 2);
        outer = fmax(outer, hypot(site->u, site->v) + site->dr / 2);
    }
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_site *site = &magnet->sites[i];
        const double along = M_PI * (hypot(site->u, site->v) - inner) / (outer - inner + 1e-12);
        for (size_t k = 0; k < radial * azimuthal; k++) {
            es_column(basis, site->tray * radial * azimuthal + k)[i] =
                fourier(k / azimuthal, along) * fourier(k % azimuthal, atan2(site->v, site->u));
        }
    }
}

/* Least weight is a least sum of |map|, reached here by reweighted least squares. `effect` is
 * rows by amplitudes. */
static bool reweight(const es_task *task, const es_goal *goal, es_matrix basis, es_matrix effect,
                     double *map, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t n = basis.columns;
    const es_matrix weighted = es_matrix_copy(&scratch, basis);
    const es_matrix fit = es_matrix_new(&scratch, n, n), normal = es_matrix_new(&scratch, n, n);
    double *amplitudes = ES_NEW(&scratch, double, n);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_add_gram(fit, effect, ES_TRANSPOSED);
    for (int pass = 0; pass < REWEIGHTINGS; pass++) {
        const double smallest = pass ? 1e-3 * es_peak_to_peak(map, basis.rows) + 1e-12 : 1;
        for (size_t i = 0; i < basis.rows * n; i++) {
            const size_t site = i % basis.rows;
            weighted.data[i] =
                basis.data[i] * sqrt(task->limits.largest[site] / fmax(fabs(map[site]), smallest));
        }
        /* The weight counts for so little beside the harmonics that they are constraints. */
        const double share = 1e-8 * es_dot(effect.data, effect.data, effect.rows * n) /
                             (es_dot(weighted.data, weighted.data, basis.rows * n) + 1e-300);
        es_scale(weighted.data, sqrt(share), basis.rows * n);
        memcpy(normal.data, fit.data, n * n * sizeof(double));
        es_add_gram(normal, weighted, ES_TRANSPOSED);
        for (size_t k = 0; k < n; k++) {
            es_column(normal, k)[k] = es_column(normal, k)[k] * (1 + 1e-12) + 1e-30;
        }
        es_apply(amplitudes, effect, ES_TRANSPOSED, goal->now);
        if (!es_solve(normal, amplitudes, error)) {
            return false;
        }
        es_scale(amplitudes, -1, n);
        es_apply(map, basis, ES_AS_IS, amplitudes);
    }
    return true;
}

bool es_thickness_map(const es_task *task, const es_goal *goal, unsigned order, double *map,
                      es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = task->magnet;
    const size_t radial = 2 * es_max_size(RADIAL_MODES, order / 3) + 1,
                 azimuthal = 2 * (size_t)order + 1;
    const es_matrix basis =
        es_matrix_new(&scratch, magnet->site_count, magnet->tray_count * radial * azimuthal);
    const es_matrix effect = es_matrix_new(&scratch, goal->parts[0].count, basis.columns);
    es_goal terms;
    if (!es_goal_create(&scratch, effect.rows, magnet->site_count, 0, 1, &terms, error)) {
        return false;
    }
    es_goal_copy_part(&terms, goal, &goal->parts[0]);
    const es_matrix by_piece = terms.effect;
    fill_basis(magnet, radial, azimuthal, basis);
    for (size_t site = 0; site < magnet->site_count; site++) {
        es_scale(es_column(by_piece, site),
                 task->limits.frozen[site] ? 0 : task->limits.largest[site], by_piece.rows);
        map[site] = 0;
    }
    es_multiply(effect, by_piece, ES_AS_IS, basis, ES_AS_IS);
    return reweight(task, &terms, basis, effect, map, error);
}
