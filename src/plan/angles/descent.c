#include "plan/angles/descent.h"

#include <nlopt.h>
#include <string.h>

#include "base/numeric.h"

/* Each stage is some four times as sharp as the last, which L-BFGS can follow from a warm start.
 * The last leaves the true maximum within about 0.3 % of its least. */
static const struct {
    double softness;
    int evaluations;
} stages[ES_SHARPNESSES] = {{0.02, 40}, {0.005, 80}, {0.0015, 120}};

enum {
    REMEMBERED_STEPS = 12, /* more cost time and gain nothing here */
};

/* A step that gains less than this share is lost in the single precision of the columns. */
#define STALLED 2e-6

/* The columns of the dials that turn, at their moments. Single precision halves the memory that
 * each evaluation has to read, which is what sets its time. */
typedef struct {
    const es_draft *draft;
    es_smoothing smoothing;
    size_t count, rows;
    size_t *dials;
    float *columns, *work;
    double *scales; /* a variable is an angle times this, so that each moves the rows about alike */
    double *start, *trial, *slopes, *best;
    double least;
} descent;

ES_VECTORISED static void add_pair(float *sum, const float *pair, float first, float second,
                                   size_t rows) {
#pragma omp simd
    for (size_t i = 0; i < rows; i++) {
        sum[i] += first * pair[i] + second * pair[rows + i];
    }
}

ES_VECTORISED static float dot_pair(const float *slopes, const float *pair, float first,
                                    float second, size_t rows) {
    float sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(32)
    for (size_t i = 0; i < rows; i++) {
        sum += slopes[i] * (first * pair[i] + second * pair[rows + i]);
    }
    return sum;
}

static double evaluate(unsigned count, const double *x, double *gradient, void *context) {
    descent *d = context;
    memset(d->work, 0, d->rows * sizeof *d->work);
    for (size_t k = 0; k < count; k++) {
        const double angle = x[k] / d->scales[k];
        add_pair(d->work, d->columns + 2 * k * d->rows, (float)(cos(angle) - d->start[2 * k]),
                 (float)(sin(angle) - d->start[2 * k + 1]), d->rows);
    }
    for (size_t i = 0; i < d->rows; i++) {
        d->trial[i] = d->draft->rows[i] + d->work[i];
    }
    const double value =
        es_soft_share(d->draft->problem, d->trial, d->draft->margins, d->smoothing, d->slopes) /
        d->smoothing.scale;
    if (value < d->least) {
        d->least = value;
        memcpy(d->best, x, count * sizeof *x);
    }
    for (size_t i = 0; i < d->rows; i++) {
        d->work[i] = (float)(d->slopes[i] / d->smoothing.scale);
    }
    for (size_t k = 0; gradient && k < count; k++) {
        const double angle = x[k] / d->scales[k];
        gradient[k] = dot_pair(d->work, d->columns + 2 * k * d->rows, (float)-sin(angle),
                               (float)cos(angle), d->rows) /
                      d->scales[k];
    }
    return value;
}

/* The most that a pair of columns can move a part, as a share of its limit, in rms over its rows.
 */
static double reach_of(const es_angle_problem *problem, const float *pair) {
    const size_t rows = problem->effect.rows;
    double reach = 0;
    for (const es_goal_part *part = problem->parts;
         part < problem->parts + problem->part_count - problem->firm_count; part++) {
        const float *first = pair + part->first, *second = first + rows;
        float square = 0;
#pragma omp simd reduction(+ : square)
        for (size_t i = 0; i < part->count; i++) {
            square += first[i] * first[i] + second[i] * second[i];
        }
        const double terms = part->kind == ES_PART_NORM ? 1 : (double)es_max_size(part->count, 1);
        reach = fmax(reach, sqrt(square / terms) / part->limit);
    }
    return reach;
}

static void gather(descent *d, double *x) {
    for (size_t k = 0; k < d->count; k++) {
        const es_dial *dial = &d->draft->dials[d->dials[k]];
        float *pair = d->columns + 2 * k * d->rows;
        for (size_t quarter = 0; quarter < 2; quarter++) {
            const double *column = es_dial_column(d->draft, d->dials[k], quarter);
            for (size_t i = 0; column && i < d->rows; i++) {
                pair[quarter * d->rows + i] = (float)(dial->moment * column[i]);
            }
        }
        /* The curvature is part from the turning, as the reach, and part from the maximum, as its
         * square over the softness. */
        const double reach = reach_of(d->draft->problem, pair) / d->smoothing.scale;
        d->scales[k] = sqrt(reach + reach * reach / d->smoothing.softness) + 1e-9;
        d->start[2 * k] = cos(dial->angle);
        d->start[2 * k + 1] = sin(dial->angle);
        x[k] = d->best[k] = dial->angle * d->scales[k];
    }
}

static bool minimise(descent *d, double *x, int evaluations, es_error *error) {
    nlopt_opt solver = nlopt_create(NLOPT_LD_LBFGS, (unsigned)d->count);
    nlopt_result result = NLOPT_OUT_OF_MEMORY;
    double value = 0;
    if (solver && nlopt_set_min_objective(solver, evaluate, d) > 0 &&
        nlopt_set_vector_storage(solver, REMEMBERED_STEPS) > 0 &&
        nlopt_set_ftol_rel(solver, STALLED) > 0 && nlopt_set_maxeval(solver, evaluations) > 0) {
        result = nlopt_optimize(solver, x, &value);
    }
    nlopt_destroy(solver);
    /* A line search that fails at the limit of precision is how most descents end. */
    return (result != NLOPT_OUT_OF_MEMORY && result != NLOPT_INVALID_ARGS) ||
           es_fail(error, "the search for angles failed: %s", nlopt_result_to_string(result));
}

es_smoothing es_smoothing_for(const es_draft *draft, es_sharpness sharpness) {
    es_angle_problem plain = *draft->problem;
    plain.part_count -= plain.firm_count;
    plain.firm_count = 0;
    return (es_smoothing){fmax(es_worst_share(&plain, draft->rows, draft->margins), plain.aim / 2),
                          stages[sharpness].softness};
}

bool es_descend(es_draft *draft, es_sharpness sharpness, const bool *fixed, es_error *error) {
    ES_SCRATCH(scratch);
    descent d = {.draft = draft,
                 .smoothing = es_smoothing_for(draft, sharpness),
                 .rows = draft->problem->effect.rows,
                 .dials = ES_NEW(&scratch, size_t, draft->dial_count),
                 .least = INFINITY};
    for (size_t dial = 0; d.dials && dial < draft->dial_count; dial++) {
        if (draft->dials[dial].open && draft->dials[dial].moment > 0 && !(fixed && fixed[dial])) {
            d.dials[d.count++] = dial;
        }
    }
    double *x = ES_NEW(&scratch, double, d.count);
    d.columns = ES_NEW(&scratch, float, 2 * d.count * d.rows);
    d.work = ES_NEW(&scratch, float, d.rows);
    d.scales = ES_NEW(&scratch, double, d.count);
    d.start = ES_NEW(&scratch, double, 2 * d.count);
    d.best = ES_NEW(&scratch, double, d.count);
    d.trial = ES_NEW(&scratch, double, d.rows);
    d.slopes = ES_NEW(&scratch, double, d.rows);
    if (!es_arena_ok(&scratch, error) ||
        !es_progress_step(draft->problem->progress, "Angles",
                          fmin(draft->problem->aim / d.smoothing.scale, 1), error)) {
        return false;
    }
    gather(&d, x);
    if (d.count > 0 && !minimise(&d, x, stages[sharpness].evaluations, error)) {
        return false;
    }
    for (size_t k = 0; k < d.count; k++) {
        es_draft_turn(draft, d.dials[k], d.best[k] / d.scales[k]);
    }
    return true;
}

bool es_sharpen(es_draft *draft, es_error *error) {
    bool ok = true;
    for (es_sharpness stage = ES_KEEN; ok && stage < ES_SHARPNESSES; stage++) {
        ok = es_draft_share(draft) <= draft->problem->aim || es_descend(draft, stage, NULL, error);
    }
    return ok;
}
