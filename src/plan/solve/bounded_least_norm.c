#include "plan/solve/bounded_least_norm.h"

#include <float.h>
#include <string.h>

#include "base/numeric.h"

/* What is left of a mode is penalised, not forbidden: the last few per cent of a weak mode cost a
 * quarter more iron, and a B0 that is too low then does a little worse instead of going wild. This
 * is the most that is left of the weakest mode where no bound is in the way. */
#define SOFTNESS 0.05
/* It is less if the modes would then leave more, rms, than this share of the target or of B_PP^RE.
 * Bounds and the price make that about ten times as much. */
#define MOST_LEFT 0.005
/* Over the rms of the unbounded change. Least norm alone spreads crumbs over every pocket; this
 * halves their number, and saves a tenth of the iron. */
#define PRICE 3.0
/* A solve ends once the modes are within this share of the target, rms, of their last values. */
#define CONVERGED 1e-4
/* A step's length need only be roughly right. */
#define LENGTH_TOLERANCE 0.01
#define LEVEL_SLOPE 1e-3

enum {
    MOST_STEPS = 200,
    /* Modes are projected as M_D first reaches them, this many at a time. */
    BATCH = 16,
    MOST_BISECTIONS = 40,
    /* The passes over the response that go with one Newton step, in operations an entry. */
    STEP_OVERHEAD = 40,
};

struct es_bounded {
    const es_task *task;
    const es_factors *factors;
    size_t *chosen, count;
    double softness, price;
    double *dual; /* by mode, kept between solves */
    /* By chosen mode. */
    double *y, *wanted, *gradient, *step;
    /* By channel: the change before clipping, and how the step moves it. */
    double *pull, *drift;
    size_t *free;
    es_matrix all_reach; /* channels by modes: how much of u_i a unit moment makes, in ppm */
    size_t projected;    /* how many of those are known */
    es_matrix reach;     /* the same for the chosen modes, in T */
    double *gathered, *hessian;
};

es_bounded *es_bounded_create(es_arena *arena, const es_task *task, const es_factors *factors) {
    const size_t rank = factors->rank, channels = factors->patterns.rows;
    const es_bounded solver = {.task = task,
                               .factors = factors,
                               .chosen = ES_NEW(arena, size_t, rank),
                               .dual = ES_NEW(arena, double, rank),
                               .y = ES_NEW(arena, double, rank),
                               .wanted = ES_NEW(arena, double, rank),
                               .gradient = ES_NEW(arena, double, rank),
                               .step = ES_NEW(arena, double, rank),
                               .pull = ES_NEW(arena, double, channels),
                               .drift = ES_NEW(arena, double, channels),
                               .free = ES_NEW(arena, size_t, channels),
                               .all_reach = es_matrix_new(arena, channels, rank),
                               .reach = es_matrix_new(arena, channels, rank),
                               .gathered = ES_NEW(arena, double, channels *rank),
                               .hessian = ES_NEW(arena, double, rank *rank)};
    return ES_COPY(arena, es_bounded, &solver, 1);
}

static void choose_modes(es_bounded *s, const es_spectrum *spectrum) {
    const double root = sqrt((double)s->factors->fields.rows);
    double weakest = INFINITY, change_square = 0, dual_square = 0;
    s->count = 0;
    if (s->projected < spectrum->tuning.md) {
        const size_t count =
            es_min_size(spectrum->tuning.md + BATCH, s->factors->rank) - s->projected;
        es_multiply(es_columns(s->all_reach, s->projected, count), s->task->points.effect,
                    ES_TRANSPOSED, es_columns(s->factors->fields, s->projected, count), ES_AS_IS);
        s->projected += count;
    }
    for (size_t mode = 0; mode < spectrum->tuning.md; mode++) {
        if (!spectrum->eligible[mode]) {
            continue;
        }
        double *column = es_column(s->reach, s->count);
        for (size_t i = 0; i < s->reach.rows; i++) {
            column[i] = es_column(s->all_reach, mode)[i] * s->task->mean * ES_PPM;
        }
        const double power = es_dot(column, column, s->reach.rows) + DBL_MIN;
        weakest = fmin(weakest, power);
        s->wanted[s->count] = root * spectrum->strengths[mode];
        change_square += es_square(s->wanted[s->count]) / power;
        dual_square += es_square(s->wanted[s->count] / power);
        s->y[s->count] = s->dual[mode];
        s->chosen[s->count++] = mode;
    }
    s->reach.columns = s->count;
    const double scale = fmax(s->task->request.target_ppm, spectrum->curve[spectrum->tuning.md]);
    const double most_left = MOST_LEFT * scale * root * s->task->mean * ES_PPM;
    s->softness = fmin(SOFTNESS * weakest, most_left / sqrt(dual_square + DBL_MIN));
    s->price = PRICE * sqrt(change_square / (double)s->reach.rows);
}

/* What a pull is worth once it has paid the price, before the bounds. */
static inline double net_pull(double pull, double price) {
    return pull - es_clamp(pull, -price, price);
}

/* Sets the change and the gradient from y, and returns the dual objective. */
static double evaluate(es_bounded *s, double *change) {
    const es_limits *limits = &s->task->limits;
    double value =
        es_dot(s->wanted, s->y, s->count) - s->softness / 2 * es_dot(s->y, s->y, s->count);
    es_apply(s->pull, s->reach, ES_AS_IS, s->y);
    for (size_t i = 0; i < s->reach.rows; i++) {
        change[i] = es_clamp(net_pull(s->pull[i], s->price), limits->low[i], limits->high[i]);
        value -= change[i] * (s->pull[i] - change[i] / 2) - s->price * fabs(change[i]);
    }
    for (size_t k = 0; k < s->count; k++) {
        s->gradient[k] = s->wanted[k] - s->softness * s->y[k];
    }
    es_add_product(s->gradient, -1, s->reach, ES_TRANSPOSED, change);
    return value;
}

/* Returns the operations spent, or 0 if there is no step. */
static double newton_step(es_bounded *s) {
    const es_limits *limits = &s->task->limits;
    size_t free_count = 0;
    for (size_t i = 0; i < s->reach.rows; i++) {
        const double net = net_pull(s->pull[i], s->price);
        if (net != 0 && net > limits->low[i] && net < limits->high[i]) {
            s->free[free_count++] = i;
        }
    }
    const es_matrix free = {free_count, s->count, s->gathered};
    const es_matrix hessian = {s->count, s->count, s->hessian};
    memset(hessian.data, 0, s->count * s->count * sizeof(double));
    for (size_t k = 0; k < s->count; k++) {
        for (size_t i = 0; i < free_count; i++) {
            es_column(free, k)[i] = es_column(s->reach, k)[s->free[i]];
        }
    }
    es_add_gram(hessian, free, ES_TRANSPOSED);
    for (size_t k = 0; k < s->count; k++) {
        es_column(hessian, k)[k] = es_column(hessian, k)[k] * (1 + 1e-12) + s->softness;
        s->step[k] = s->gradient[k];
    }
    const double modes = (double)s->count;
    return es_solve_positive(hessian, s->step) ? modes * (modes * ((double)free_count + modes) +
                                                          STEP_OVERHEAD * (double)s->reach.rows)
                                               : 0;
}

/* The objective is concave along the step, so its slope is bisected. */
static double step_length(es_bounded *s, const double *change) {
    const es_limits *limits = &s->task->limits;
    const double rise = es_dot(s->gradient, s->step, s->count);
    const double curvature = s->softness * es_dot(s->step, s->step, s->count);
    double low = 0, high = 2;
    es_apply(s->drift, s->reach, ES_AS_IS, s->step);
    for (int i = 0; i < MOST_BISECTIONS && high - low > LENGTH_TOLERANCE * high; i++) {
        const double length = (low + high) / 2;
        double slope = rise - length * curvature;
        for (size_t j = 0; j < s->reach.rows; j++) {
            const double net = net_pull(s->pull[j] + length * s->drift[j], s->price);
            slope -= s->drift[j] * (es_clamp(net, limits->low[j], limits->high[j]) - change[j]);
        }
        if (fabs(slope) < LEVEL_SLOPE * rise) {
            return length;
        }
        low = slope > 0 ? length : low;
        high = slope > 0 ? high : length;
    }
    return (low + high) / 2;
}

double es_bounded_solve(es_bounded *s, const es_spectrum *spectrum, double operations,
                        double *change) {
    const double per_ppm = sqrt((double)s->factors->fields.rows) * s->task->mean * ES_PPM;
    const double tolerance = CONVERGED * s->task->request.target_ppm * per_ppm;
    choose_modes(s, spectrum);
    if (s->count == 0) {
        memset(change, 0, s->reach.rows * sizeof *change);
        return 0;
    }
    /* A warm start that is worse than none is dropped. */
    if (!(evaluate(s, change) > 0)) {
        memset(s->y, 0, s->count * sizeof *s->y);
        evaluate(s, change);
    }
    for (int i = 0; i < MOST_STEPS && operations > 0 &&
                    sqrt(es_dot(s->gradient, s->gradient, s->count)) > tolerance;
         i++) {
        const double spent = newton_step(s);
        if (spent == 0) {
            break;
        }
        operations -= spent;
        es_add_scaled(s->y, step_length(s, change), s->step, s->count);
        evaluate(s, change);
    }
    memset(s->dual, 0, s->factors->rank * sizeof *s->dual);
    for (size_t k = 0; k < s->count; k++) {
        s->dual[s->chosen[k]] = s->y[k];
    }
    es_add_scaled(s->gradient, s->softness, s->y, s->count);
    return sqrt(es_dot(s->gradient, s->gradient, s->count)) / per_ppm;
}
