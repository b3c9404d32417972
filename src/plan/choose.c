#include "plan/choose.h"

#include <string.h>

#include "base/statistics.h"

#define GOLDEN_SHARE 0.3819660112501051
/* No tray of pieces moves B0 further than this share of it. */
#define B0_REACH 0.05
/* A curve within this factor of its lowest has nothing more to give. */
#define NEARLY_LOWEST 1.1

enum {
    MOST_DOUBLINGS = 12
};

/* Doubles the step in the direction that helps, and then narrows the bracket. */
double es_best_b0(es_merit merit, double start, double step, int narrowings, double *least) {
    double middle = start, behind = start - step, ahead = start + step;
    *least = merit.at(merit.context, middle);
    bool may_turn = true;
    for (int i = 0; i < MOST_DOUBLINGS; i++) {
        const double tried = merit.at(merit.context, ahead);
        if (tried < *least && fabs(ahead / start - 1) < B0_REACH) {
            *least = tried;
            behind = middle;
            middle = ahead;
            ahead = middle + 2 * (middle - behind);
        } else if (may_turn) {
            ahead = behind;
            behind = start + step;
        } else {
            break;
        }
        may_turn = false;
    }
    for (int i = 0; i < narrowings; i++) {
        const bool forward = fabs(ahead - middle) > fabs(behind - middle);
        const double far = forward ? ahead : behind, near = forward ? behind : ahead;
        const double b0 = middle + GOLDEN_SHARE * (far - middle);
        const double tried = merit.at(merit.context, b0);
        const bool better = tried < *least;
        ahead = better ? far : b0;
        behind = better ? middle : near;
        middle = better ? b0 : middle;
        *least = fmin(*least, tried);
    }
    return middle;
}

size_t es_needed_md(const es_spectrum *spectrum, double aim) {
    const es_factors *factors = spectrum->factors;
    const double lowest = es_range_of(spectrum->curve, factors->rank + 1).low;
    size_t md = es_whole_md(factors, 1);
    while (md < factors->rank && spectrum->curve[md] > fmax(aim, NEARLY_LOWEST * lowest)) {
        md = es_step_md(factors, md, 1);
    }
    return md;
}

/* Least squares can miss a peak to peak, so the active terms stay off unless they help. */
double es_share_after(const es_goal *goal, const double *change, double *settings, double *rows) {
    es_goal after = *goal;
    es_goal_rows(goal, change, rows);
    after.now = rows;
    const double alone = es_goal_share(goal, rows);
    if (goal->active.columns > 0 && es_goal_fit_active(&after, settings, &(es_error){0})) {
        es_goal_add_active(goal, settings, rows);
        const double helped = es_goal_share(goal, rows);
        if (helped < alone) {
            return helped;
        }
    }
    memset(settings, 0, goal->active.columns * sizeof *settings);
    return alone;
}
