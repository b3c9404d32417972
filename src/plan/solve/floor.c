#include "plan/solve/floor.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

enum {
    /* A floor for some of the points is a floor for all of them. */
    MOST_ROWS = 1200,
    MOST_STEPS = 25,
};
#define GAP 0.03

/* Each site takes the one moment that lowers the weighted sum most. A budget goes to the sites
 * that lower it most for each piece. */
static bool lowest_sum(const es_limits *limits, const double *slopes, double *sum,
                       es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = limits->magnet;
    double *gains = ES_NEW(&scratch, double, magnet->site_count);
    double *rates = ES_NEW(&scratch, double, magnet->site_count);
    size_t *order = ES_NEW(&scratch, size_t, magnet->site_count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < es_channel_count(magnet); i++) {
        const size_t site = i / magnet->axis_count;
        const double best = limits->held[i] + (slopes[i] > 0 ? limits->low : limits->high)[i];
        if (limits->low[i] < limits->high[i]) {
            *sum -= slopes[i] * limits->held[i];
            gains[site] = fmax(gains[site], -slopes[i] * best);
            rates[site] = fmax(rates[site], best != 0 ? fabs(slopes[i]) * limits->largest[i] : 0);
        }
    }
    es_order_by_falling(rates, magnet->site_count, order);
    double budget = limits->budget;
    for (size_t i = 0; i < magnet->site_count && budget > 0 && rates[order[i]] > 0; i++) {
        const double pieces = fmin(gains[order[i]] / rates[order[i]], budget);
        *sum -= pieces * rates[order[i]];
        budget -= pieces;
    }
    return true;
}

bool es_floor_from_multipliers(const es_goal *goal, const es_limits *limits,
                               const double *multipliers, double *floor, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t rows = goal->effect.rows;
    double *weights = ES_COPY(&scratch, double, multipliers, rows);
    double *slopes = ES_NEW(&scratch, double, goal->effect.columns);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    /* Weights that sum to 0 give a sum of at most the spread times half their total size. */
    double size = 0;
    es_remove_mean(weights, rows);
    for (size_t i = 0; i < rows; i++) {
        size += fabs(weights[i]) / 2;
    }
    double sum = es_dot(weights, goal->now, rows);
    es_apply(slopes, goal->effect, ES_TRANSPOSED, weights);
    if (!lowest_sum(limits, slopes, &sum, error)) {
        return false;
    }
    *floor = sum > 0 ? sum / size : 0;
    return true;
}

/* Mehrotra's method on: least t with |b + A z| <= t and 0 <= z <= 1. One column of A is the centre
 * of the band. The slacks are t - f, t + f, z and 1 - z, in that order. */
typedef struct {
    size_t rows, columns, count;
    es_matrix a, scaled, normal;
    double *slack, *dual, *slack_step, *dual_step, *wanted;
    double *skew, *give, *row_work, *column_work;
    double t, t_step, t_give;
} barrier;

/* The Newton matrix is J' D J + E, with J = [A, -skew]. It is inverted through the rows. */
static bool factorise(barrier *p) {
    const size_t m = p->rows, n = p->columns;
    double stiffness = 0;
    memset(p->normal.data, 0, m * m * sizeof(double));
    for (size_t i = 0; i < m; i++) {
        const double above = p->dual[i] / p->slack[i], below = p->dual[m + i] / p->slack[m + i];
        p->skew[i] = (above - below) / (above + below);
        es_column(p->normal, i)[i] = 1 / (above + below);
        stiffness += 4 * above * below / (above + below);
    }
    p->t_give = 1 / stiffness;
    for (size_t j = 0; j <= n; j++) {
        const size_t k = 2 * m + j;
        const double give =
            j < n ? 1 / (p->dual[k] / p->slack[k] + p->dual[k + n] / p->slack[k + n]) : p->t_give;
        const double *column = j < n ? es_column(p->a, j) : p->skew, root = sqrt(give);
        p->give[j] = give;
        for (size_t i = 0; i < m; i++) {
            es_column(p->scaled, j)[i] = root * column[i];
        }
    }
    es_add_gram(p->normal, p->scaled, ES_AS_IS);
    return es_solve_positive(p->normal, p->row_work);
}

/* The step toward slack * dual = wanted. */
static void find_step(barrier *p) {
    const size_t m = p->rows, n = p->columns;
    double *push = p->dual_step, *z = p->column_work, t = -1;
    for (size_t k = 0; k < p->count; k++) {
        push[k] = p->wanted[k] / p->slack[k];
    }
    for (size_t i = 0; i < m; i++) {
        p->row_work[i] = push[m + i] - push[i];
        t += push[i] + push[m + i];
    }
    es_apply(z, p->a, ES_TRANSPOSED, p->row_work);
    for (size_t j = 0; j < n; j++) {
        z[j] = p->give[j] * (z[j] + push[2 * m + j] - push[2 * m + n + j]);
    }
    es_apply(p->row_work, p->a, ES_AS_IS, z);
    es_add_scaled(p->row_work, -p->t_give * t, p->skew, m);
    es_solve_positive_again(p->normal, p->row_work);
    p->t_step = p->t_give * (t + es_dot(p->skew, p->row_work, m));
    double *z_step = p->slack_step + 2 * m;
    es_apply(z_step, p->a, ES_TRANSPOSED, p->row_work);
    for (size_t j = 0; j < n; j++) {
        z_step[j] = z[j] - p->give[j] * z_step[j];
        z_step[n + j] = -z_step[j];
    }
    es_apply(p->row_work, p->a, ES_AS_IS, z_step);
    for (size_t i = 0; i < m; i++) {
        p->slack_step[i] = p->t_step - p->row_work[i];
        p->slack_step[m + i] = p->t_step + p->row_work[i];
    }
    for (size_t k = 0; k < p->count; k++) {
        p->dual_step[k] = push[k] - p->dual[k] * (1 + p->slack_step[k] / p->slack[k]);
    }
}

static double longest_step(const double *values, const double *step, size_t count) {
    double length = 1;
    for (size_t k = 0; k < count; k++) {
        length = step[k] < 0 ? fmin(length, -0.99 * values[k] / step[k]) : length;
    }
    return length;
}

static void advance(barrier *p) {
    const double gap = es_dot(p->slack, p->dual, p->count);
    memset(p->wanted, 0, p->count * sizeof(double));
    find_step(p);
    const double primal = longest_step(p->slack, p->slack_step, p->count);
    const double dual = longest_step(p->dual, p->dual_step, p->count);
    double reached = 0;
    for (size_t k = 0; k < p->count; k++) {
        reached +=
            (p->slack[k] + primal * p->slack_step[k]) * (p->dual[k] + dual * p->dual_step[k]);
    }
    for (size_t k = 0; k < p->count; k++) {
        p->wanted[k] =
            pow(reached / gap, 3) * gap / (double)p->count - p->slack_step[k] * p->dual_step[k];
    }
    find_step(p);
    const double length = longest_step(p->slack, p->slack_step, p->count);
    p->t += length * p->t_step;
    es_add_scaled(p->slack, length, p->slack_step, p->count);
    es_add_scaled(p->dual, longest_step(p->dual, p->dual_step, p->count), p->dual_step, p->count);
}

/* Starts with every channel half way. The columns lose their means, which the band would follow. */
static void start(barrier *p, const es_goal *goal, const es_limits *limits, const size_t *picked) {
    const size_t m = p->rows, n = p->columns;
    double *f = p->row_work, reach = es_peak_to_peak(goal->now, goal->effect.rows);
    for (size_t i = 0; i < m; i++) {
        f[i] = goal->now[picked[i]];
    }
    for (size_t j = 0; j + 1 < n; j++) {
        double *column = es_column(p->a, j);
        for (size_t i = 0; i < m; i++) {
            column[i] = es_column(goal->effect, j)[picked[i]];
        }
        es_remove_mean(column, m);
        es_add_scaled(f, (limits->low[j] + limits->high[j]) / 2, column, m);
        es_scale(column, limits->high[j] - limits->low[j], m);
    }
    es_remove_mean(f, m);
    p->t = es_peak_to_peak(f, m) + reach;
    for (size_t i = 0; i < m; i++) {
        es_column(p->a, n - 1)[i] = 2 * reach;
        p->slack[i] = p->t - f[i];
        p->slack[m + i] = p->t + f[i];
    }
    for (size_t k = 0; k < p->count; k++) {
        p->slack[k] = k < 2 * m ? p->slack[k] : 0.5;
        p->dual[k] = p->t / (double)(2 * m) / p->slack[k];
    }
}

bool es_find_floor(const es_goal *goal, const es_limits *limits, double negligible,
                   const es_progress *progress, double *floor, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t all = goal->effect.rows, m = es_min_size(all, MOST_ROWS),
                 n = goal->effect.columns + 1;
    const size_t count = 2 * (m + n);
    size_t *picked = ES_NEW(&scratch, size_t, m);
    double *multipliers = ES_NEW(&scratch, double, all);
    barrier p = {.rows = m,
                 .columns = n,
                 .count = count,
                 .a = es_matrix_new(&scratch, m, n),
                 .scaled = es_matrix_new(&scratch, m, n + 1),
                 .normal = es_matrix_new(&scratch, m, m),
                 .slack = ES_NEW(&scratch, double, count),
                 .dual = ES_NEW(&scratch, double, count),
                 .slack_step = ES_NEW(&scratch, double, count),
                 .dual_step = ES_NEW(&scratch, double, count),
                 .wanted = ES_NEW(&scratch, double, count),
                 .skew = ES_NEW(&scratch, double, m),
                 .give = ES_NEW(&scratch, double, n + 1),
                 .row_work = ES_NEW(&scratch, double, m),
                 .column_work = ES_NEW(&scratch, double, n)};
    *floor = 0;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < m; i++) {
        picked[i] = i * all / m;
    }
    start(&p, goal, limits, picked);
    for (int step = 0;
         step < MOST_STEPS && 2 * p.t > fmax(negligible, *floor * (1 + GAP)) && factorise(&p);
         step++) {
        double proved = 0;
        advance(&p);
        for (size_t i = 0; i < m; i++) {
            multipliers[picked[i]] = p.dual[i] - p.dual[m + i];
        }
        if (!es_progress_step(progress, "Floor", step / (step + 6.0), error) ||
            !es_floor_from_multipliers(goal, limits, multipliers, &proved, error)) {
            return false;
        }
        /* Rounding has taken over. */
        if (proved < *floor / 2) {
            break;
        }
        *floor = fmax(*floor, proved);
    }
    return true;
}
