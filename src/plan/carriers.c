/* By reweighted least material (Candes, Wakin and Boyd 2008): a carrier's price falls with what the
 * last solution handled there, so the work gathers on a few. */
#include "plan/carriers.h"

#include <string.h>

#include "base/numeric.h"
#include "plan/solve/reach.h"

enum {
    /* The carriers in use hardly change after this many. */
    REWEIGHTINGS = 4,
    /* Enough to widen a goal a thousandfold. */
    MOST_WIDENINGS = 20,
};

/* In largest pieces: a carrier with less to handle counts as unused. */
#define TRACE 0.02
/* Of the mean that a carrier has to handle: added to each, so that an unused one can come back. */
#define PRICE_FLOOR 0.1
/* Where too many carriers stay in use, the goal is widened by this much at a time. */
#define WIDENING 1.4
/* An earlier solution counts this much in the ranking. It orders those that the last left out. */
#define MEMORY 0.05

typedef struct {
    const es_task *task;
    es_linear_program program;
    es_goal goal;
    const double *plain_costs;
    double *handled, *ranks; /* by carrier */
    size_t *order, used;
    double least; /* the material with every carrier open */
} chooser;

static size_t carrier_of(const chooser *c, size_t channel) {
    return c->task->magnet->sites[channel / c->task->magnet->axis_count].carrier;
}

static bool breaks_a_limit(const es_task *task, size_t carrier) {
    const es_magnet *magnet = task->magnet;
    const es_load *load = task->limits.present;
    return (magnet->carrier_volume > 0 &&
            es_carrier_volume(magnet, load, carrier) > ES_FULL * magnet->carrier_volume) ||
           (magnet->carrier_force > 0 &&
            fabs(es_carrier_force(magnet, load, carrier)) > ES_FULL * magnet->carrier_force);
}

static void reprice(chooser *c, const double *change) {
    const es_limits *limits = &c->task->limits;
    const size_t carriers = c->task->magnet->carrier_count;
    memset(c->handled, 0, carriers * sizeof(double));
    for (size_t i = 0; i < c->goal.effect.columns; i++) {
        c->handled[carrier_of(c, i)] += change[i] != 0 ? fabs(change[i]) / limits->largest[i] : 0;
    }
    const double mean = es_mean(c->handled, carriers) + TRACE;
    c->used = 0;
    for (size_t k = 0; k < carriers; k++) {
        c->ranks[k] = breaks_a_limit(c->task, k) ? INFINITY : MEMORY * c->ranks[k] + c->handled[k];
        c->used += c->handled[k] > TRACE || isinf(c->ranks[k]);
    }
    for (size_t j = 0; j < c->program.segment_count; j++) {
        const double handled = c->handled[carrier_of(c, c->program.segments[j].channel)];
        c->program.costs[j] = c->plain_costs[j] * mean / (handled + PRICE_FLOOR * mean);
    }
}

/* Widens the goal while it is out of reach, or needs more than `most` carriers. */
static bool rank_carriers(chooser *c, size_t most, es_error *error) {
    for (int solved = 0, widened = 0; widened < MOST_WIDENINGS;) {
        ES_SCRATCH(scratch);
        es_solution solution;
        if (!es_draft(&scratch, &c->program, c->task->progress, &solution, error)) {
            return false;
        }
        if (solution.status == ES_SOLVED) {
            c->least = solved++ == 0 ? solution.cost : c->least;
            reprice(c, solution.change);
        }
        if (solved > REWEIGHTINGS && c->used <= most) {
            break;
        }
        if (solution.status != ES_SOLVED || solved > REWEIGHTINGS) {
            widened++;
            for (size_t p = 0; p < c->goal.part_count; p++) {
                c->goal.parts[p].limit *= c->goal.parts[p].firm ? 1 : WIDENING;
            }
        }
    }
    es_order_by_falling(c->ranks, c->task->magnet->carrier_count, c->order);
    return true;
}

static bool open_first(es_arena *arena, const chooser *c, size_t count, es_limits *limits,
                       es_error *error) {
    bool *open = ES_NEW(arena, bool, c->task->magnet->carrier_count);
    for (size_t k = 0; open && k < count; k++) {
        open[c->order[k]] = true;
    }
    return es_arena_ok(arena, error) &&
           es_limits_on_carriers(arena, &c->task->limits, open, limits, error);
}

/* By bisection. A piece more or less does not count. */
static bool find_fewest(const chooser *c, es_carrier_choice choice, size_t *count,
                        es_error *error) {
    size_t too_few = es_max_size(c->used, 1) - 1;
    *count = choice.most;
    for (size_t tried = too_few + 1; too_few + 1 < *count; tried = (too_few + *count) / 2) {
        ES_SCRATCH(scratch);
        es_limits limits;
        es_linear_program program;
        es_solution solution;
        if (!open_first(&scratch, c, tried, &limits, error) ||
            !es_linear_program_create(&scratch, &c->goal, &limits, NULL, &program, error) ||
            !es_draft(&scratch, &program, c->task->progress, &solution, error)) {
            return false;
        }
        if (solution.status == ES_SOLVED && solution.cost <= choice.material * c->least + 1) {
            *count = tried;
        } else {
            too_few = tried;
        }
    }
    return true;
}

bool es_choose_carriers(es_arena *arena, const es_task *task, const es_goal *goal,
                        es_carrier_choice choice, es_limits *limits, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t carriers = task->magnet->carrier_count;
    size_t count = choice.most = es_min_size(choice.most, carriers);
    *limits = task->limits;
    if (count == carriers && choice.material == 0) {
        return true;
    }
    chooser c = {.task = task,
                 .goal = es_goal_scaled(&scratch, goal, 1),
                 .handled = ES_NEW(&scratch, double, carriers),
                 .ranks = ES_NEW(&scratch, double, carriers),
                 .order = ES_NEW(&scratch, size_t, carriers)};
    if (!es_linear_program_create(&scratch, &c.goal, &task->limits, NULL, &c.program, error)) {
        return false;
    }
    c.plain_costs = ES_COPY(&scratch, double, c.program.costs, c.program.segment_count);
    if (!es_arena_ok(&scratch, error) || (count > 0 && !rank_carriers(&c, count, error)) ||
        (choice.material > 0 && !find_fewest(&c, choice, &count, error))) {
        return false;
    }
    count = es_min_size(count << choice.doublings, choice.most);
    return count == carriers || open_first(arena, &c, count, limits, error);
}
