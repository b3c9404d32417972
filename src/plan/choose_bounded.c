/* The bounded tuning that meets the data sheet, by the estimate, and handles the least. */
#include "plan/choose.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/aim.h"

/* The merit is the logarithm of the material, plus a weight times that of the share of the limits
 * that is left. Past this share whole pieces and their errors no longer fit in, and a field that is
 * 10 % better is worth twice the material. Below it, down to the headroom, it is worth 3 % more. */
#define TIGHT_SHARE 0.75
#define TIGHT_WEIGHT 7.0
#define EASY_WEIGHT 0.3
/* Past this share another round is certain, which outweighs a hundred times the material. */
#define MISSED_SHARE 0.9
#define MISSED_PENALTY 4.6
/* The material is what is handled, this share of what the trays hold, and a few pieces more: a
 * round that handles crumbs is not to save some of them at the price of its result. */
#define HELD_SHARE 0.25
#define FEW_PIECES 3
/* M_D is tried in steps of this factor, and then of its roots, until two in a row are no better. */
#define MD_FACTOR 1.3
/* The first step of B0, as a share of the field's peak to peak; later M_D start near their best. */
#define FIRST_STEP 0.25
#define LATER_STEP 0.06

enum {
    PATIENCE = 2,
    REFINEMENTS = 2,
    NARROWINGS = 5,
};

typedef struct {
    es_preview *preview;
    es_task judge; /* its goal is the whole data sheet, on the whole DSV */
    es_tuning asked, tried, best;
    double least, step, overhead;
    double *rows, *settings;
    const es_progress *progress;
    int trials;
} chooser;

static double merit_at(void *context, double b0) {
    chooser *c = context;
    const es_preview *preview = c->preview;
    c->tried.b0 = b0;
    es_preview_tune(c->preview, &c->tried);
    const double share = es_share_after(&c->judge.goal, preview->change, c->settings, c->rows);
    return log(preview->add + preview->remove + c->overhead) +
           (share > MISSED_SHARE ? MISSED_PENALTY : 0) +
           EASY_WEIGHT * log(fmax(share, ES_TUNING_HEADROOM)) +
           TIGHT_WEIGHT * log(fmax(share, TIGHT_SHARE));
}

/* Finds the best B0 for this M_D, and keeps the tuning if it is the best so far. */
static bool try_md(chooser *c, size_t md, bool *better, es_error *error) {
    c->trials++;
    if (!es_progress_step(c->progress, "Choosing B0 and M_D", c->trials / (c->trials + 4.0),
                          error)) {
        return false;
    }
    double merit = 0, b0 = c->asked.b0;
    c->tried.md = es_whole_md(c->preview->spectrum.factors, md);
    if (b0 != 0) {
        merit = merit_at(c, b0);
    } else {
        b0 = es_best_b0((es_merit){merit_at, c}, c->best.b0, c->step, NARROWINGS, &merit);
    }
    *better = merit < c->least;
    if (*better) {
        c->least = merit;
        c->best = c->tried;
        c->best.b0 = b0;
    }
    return true;
}

/* Goes on from the best M_D by a factor, until `patience` in a row are no better. */
static bool walk(chooser *c, double factor, int patience, es_error *error) {
    const size_t rank = c->preview->spectrum.factors->rank;
    const size_t lowest = es_max_size(c->asked.first, 1);
    size_t md = c->best.md;
    for (int worse = 0; worse < patience && (factor > 1 ? md < rank : md > lowest);) {
        const double next = (double)md * factor;
        md = factor > 1 ? es_min_size((size_t)ceil(next), rank) : es_max_size((size_t)next, lowest);
        bool better = false;
        if (!try_md(c, md, &better, error)) {
            return false;
        }
        /* Modes that the pockets cannot cancel say nothing of the lower M_D still to come. */
        worse = better || (factor < 1 && !c->preview->feasible) ? 0 : worse + 1;
    }
    return true;
}

static bool search(chooser *c, size_t first_md, es_error *error) {
    const double spread =
        es_peak_to_peak(c->preview->spectrum.deviation, c->preview->spectrum.factors->fields.rows);
    bool better = false;
    c->step = FIRST_STEP * spread + 1e-12;
    if (!try_md(c, first_md, &better, error)) {
        return false;
    }
    /* An M_D beyond the pockets' reach has a rough merit, and needs that start near its best. */
    if (c->asked.md != 0) {
        c->least = INFINITY;
        return try_md(c, c->asked.md, &better, error);
    }
    c->step *= LATER_STEP / FIRST_STEP;
    double factor = MD_FACTOR;
    for (int pass = 0; pass <= REFINEMENTS; pass++) {
        const int patience = pass == 0 ? PATIENCE : 1;
        if (!walk(c, 1 / factor, patience, error) || !walk(c, factor, patience, error)) {
            return false;
        }
        factor = sqrt(factor);
    }
    return try_md(c, c->best.md, &better, error);
}

bool es_choose_bounded(es_preview *preview, es_tuning *tuning, double target_ppm,
                       const es_progress *progress, es_error *error) {
    ES_SCRATCH(scratch);
    const es_task *task = preview->work->task;
    const es_plan_request request = {.target_ppm = target_ppm,
                                     .points_only = task->request.points_only};
    const double held = es_load_amount(task->magnet, task->limits.present, NULL).volume;
    chooser c = {.preview = preview,
                 .asked = *tuning,
                 .tried = *tuning,
                 .best = *tuning,
                 .least = INFINITY,
                 .overhead = HELD_SHARE * held + FEW_PIECES * es_kind_volume(task->magnet, 0, 0),
                 .progress = progress};
    if (!es_task_start(&scratch, task->estimate, &request, progress, &c.judge, error) ||
        !es_task_aim(&scratch, &c.judge, error)) {
        return false;
    }
    c.rows = ES_NEW(&scratch, double, c.judge.goal.effect.rows);
    c.settings = ES_NEW(&scratch, double, c.judge.goal.active.columns);
    c.best.b0 = tuning->b0 != 0 ? tuning->b0 : task->mean;
    es_spectrum_tune(&preview->spectrum, &c.best);
    const size_t needed = es_needed_md(&preview->spectrum, ES_TUNING_HEADROOM * target_ppm);
    if (!es_arena_ok(&scratch, error) ||
        !search(&c, tuning->md ? es_min_size(tuning->md, needed) : needed, error)) {
        return false;
    }
    *tuning = c.best;
    return true;
}
