#include "plan/angles/soft_size.h"

#include <string.h>

#include "base/numeric.h"

/* Terms below exp(-14) = 1e-6 of the largest change nothing, and most rows are such. */
#define NEGLIGIBLE (-14.0)
/* A firm part is pushed back from this share of its limit on, hard enough to stop short of it. */
#define FIRM_ONSET 0.9
#define FIRM_STIFFNESS 100.0
#define FIRM_SOFTNESS 0.01

double es_worst_share(const es_angle_problem *problem, const double *rows, const double *margins) {
    double worst = 0, firm = 0;
    for (size_t i = 0; i < problem->part_count; i++) {
        const es_goal_part *part = &problem->parts[i];
        if (i < problem->part_count - problem->firm_count) {
            worst = fmax(worst, es_part_size(part, rows, margins) / part->limit);
        } else {
            firm = fmax(firm, es_part_size(part, rows, NULL) / part->limit);
        }
    }
    return firm > 1
               ? fmax(worst, problem->aim) * (1 + FIRM_STIFFNESS * es_square(firm - FIRM_ONSET))
               : worst;
}

/* The rows of one part. */
typedef struct {
    const double *rows, *margins;
    double *slopes;
    size_t count;
} run;

static run run_of(const es_goal_part *part, const double *rows, const double *margins,
                  double *slopes) {
    return (run){rows + part->first, margins + part->first, slopes + part->first, part->count};
}

static double term(double excess, double sharpness) {
    return excess * sharpness > NEGLIGIBLE ? expf((float)(excess * sharpness)) : 0;
}

/* A row is as good as never near both edges, so its slope first holds its term at either one, with
 * that edge's sign. */
ES_VECTORISED static double soft_edges(run r, bool band, double width) {
    double high = -INFINITY, low = INFINITY, upper = 0, lower = 0;
#pragma omp simd reduction(max : high) reduction(min : low)
    for (size_t i = 0; i < r.count; i++) {
        high = r.rows[i] + r.margins[i] > high ? r.rows[i] + r.margins[i] : high;
        low = r.rows[i] - r.margins[i] < low ? r.rows[i] - r.margins[i] : low;
    }
    if (!band) {
        high = fmax(high, -low);
        low = -high;
    }
    const double sharpness = 1 / width;
    for (size_t i = 0; i < r.count; i++) {
        const double above = term(r.rows[i] + r.margins[i] - high, sharpness);
        const double below = term(low - r.rows[i] + r.margins[i], sharpness);
        upper += above;
        lower += below;
        r.slopes[i] = above - below;
    }
    const double by_upper = 1 / (band ? upper : upper + lower),
                 by_lower = band ? 1 / lower : by_upper;
    for (size_t i = 0; i < r.count; i++) {
        r.slopes[i] *= r.slopes[i] > 0 ? by_upper : by_lower;
    }
    return band ? high - low + width * log(upper * lower) : high + width * log(upper + lower);
}

static double norm(run r) {
    const double size =
        sqrt(es_dot(r.rows, r.rows, r.count) + es_dot(r.margins, r.margins, r.count));
    for (size_t i = 0; i < r.count; i++) {
        r.slopes[i] = size > 0 ? r.rows[i] / size : 0;
    }
    return size;
}

static double part_share(const es_goal_part *part, run r, double softness) {
    const double size = part->kind == ES_PART_NORM
                            ? norm(r)
                            : soft_edges(r, part->kind == ES_PART_BAND, softness * part->limit);
    return size / part->limit;
}

double es_soft_share(const es_angle_problem *problem, const double *rows, const double *margins,
                     es_smoothing smoothing, double *slopes) {
    const size_t plain = problem->part_count - problem->firm_count;
    const double width = smoothing.softness * smoothing.scale;
    double worst = -INFINITY, sum = 0, penalty = 0;
    memset(slopes, 0, problem->effect.rows * sizeof *slopes);
    /* The sum and the earlier slopes are rescaled whenever a later part turns out to be worse. */
    for (size_t i = 0; i < plain; i++) {
        const es_goal_part *part = &problem->parts[i];
        const run r = run_of(part, rows, margins, slopes);
        const double share = part_share(part, r, width);
        if (share > worst) {
            const double shrink = exp((worst - share) / width);
            for (size_t k = 0; k < i; k++) {
                es_scale(slopes + problem->parts[k].first, shrink, problem->parts[k].count);
            }
            sum *= shrink;
            worst = share;
        }
        const double weight = exp((share - worst) / width);
        es_scale(r.slopes, weight / part->limit, r.count);
        sum += weight;
    }
    es_scale(slopes, 1 / sum, problem->effect.rows);
    for (size_t i = plain; i < problem->part_count; i++) {
        const es_goal_part *part = &problem->parts[i];
        const run r = run_of(part, rows, margins, slopes);
        const double excess = fmax(part_share(part, r, FIRM_SOFTNESS) - FIRM_ONSET, 0);
        penalty += FIRM_STIFFNESS * smoothing.scale * excess * excess;
        es_scale(r.slopes, 2 * FIRM_STIFFNESS * smoothing.scale * excess / part->limit, r.count);
    }
    return worst + width * log(sum) + penalty;
}
