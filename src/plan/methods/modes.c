/* The methods that work from the SVD. */
#include "plan/methods/methods.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/choose.h"
#include "plan/margins.h"
#include "plan/pieces/tally.h"

/* Of the material handled: less than this is lost in rounding to whole pieces anyway. */
#define WORTH_A_NOTE 0.005
/* Whole pieces may leave this share of the limits more than a bounded tuning does, up to the
 * second figure; the third will do. */
#define ROUNDING_SHARE 0.08
#define HIGHEST_AIM 0.88
#define ENOUGH_SHARE 0.95
/* From a field within so many times its limits the round can be the last. Each row then keeps a
 * margin for the errors of the response and of the pieces handled, and with that aims at nearly all
 * of its limit. */
#define LAST_ROUND_SHARE 5.0
#define LAST_AIM 0.97
#define LAST_ENOUGH 1.1
/* B0 may lie this share of the target from the tuning's, which no scanner notices. */
#define B0_SHARE 0.6

static bool find_peak_potential(const es_task *task, const es_spectrum *spectrum, es_plan *plan,
                                es_error *error) {
    ES_SCRATCH(scratch);
    double *potential = NULL;
    size_t count = 0;
    if (!es_current_potential(&scratch, task->magnet, task->map.points, spectrum, &potential,
                              &count, error)) {
        return false;
    }
    const es_range range = es_range_of(potential, count);
    plan->figures[ES_FIGURE_PEAK_POTENTIAL] = fmax(range.high, -range.low);
    return true;
}

static void note_clipping(const es_preview *preview, es_plan *plan) {
    const double handled = preview->add + preview->remove;
    const bool iron = strcmp(es_material_word(preview->work->task->magnet), "iron") == 0;
    if (preview->negative > WORTH_A_NOTE * handled) {
        es_plan_note(plan,
                     "%.3g cm3 of negative %s was dropped. Later rounds make up for it; a higher "
                     "B0 or the bounded method avoids it.",
                     preview->negative * 1e6, iron ? "iron" : "volume");
    }
    if (preview->overflow > WORTH_A_NOTE * handled) {
        es_plan_note(plan, "%.3g cm3 did not fit its pockets and was dropped.",
                     preview->overflow * 1e6);
    }
    if (!preview->feasible) {
        es_plan_note(plan,
                     "The pockets cannot cancel the first %zu modes at this B0, so this is the "
                     "nearest that they can. Change B0, upward for iron, or lower M_D.",
                     preview->spectrum.tuning.md);
    }
}

/* A bounded tuning that meets the data sheet is where the whole pieces start, and they have to meet
 * it about as well. That takes fewer of them than making the tuning's very field. Any other tuning
 * is followed as it stands. */
static bool hand_on(es_arena *arena, const es_task *task, const es_preview *preview,
                    es_relaxation *relaxation, es_error *error) {
    const es_goal goal = es_goal_scaled(arena, &task->goal, 1);
    double *settings = ES_NEW(arena, double, goal.active.columns);
    double *rows = ES_NEW(arena, double, goal.effect.rows);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    const double share = es_share_after(&goal, preview->change, settings, rows);
    if (!preview->spectrum.tuning.bounded || share > ENOUGH_SHARE) {
        return es_follow_change(arena, task, preview->change, preview->ppm, relaxation, error);
    }
    es_goal_part *last = &goal.parts[goal.part_count - 1];
    if (last->firm && task->request.b0_window == 0) {
        last->limit = B0_SHARE * task->request.target_ppm;
    }
    *relaxation = (es_relaxation){.goal = goal,
                                  .limits = &task->limits,
                                  .change = preview->change,
                                  .settings = settings,
                                  .aim = fmax(share, fmin(share + ROUNDING_SHARE, HIGHEST_AIM)),
                                  .enough = ENOUGH_SHARE};
    if (task->share_now > LAST_ROUND_SHARE || task->magnet->turning.turns) {
        return true;
    }
    es_margins margins;
    es_tally rounded;
    if (!es_tally_create(arena, &task->limits, NULL, task->limits.present, &rounded, error) ||
        !es_tally_round(&rounded, preview->change, error) ||
        !es_find_margins(arena, task, &rounded.load, settings, &margins, error)) {
        return false;
    }
    relaxation->variances = margins.variances;
    relaxation->aim = LAST_AIM;
    relaxation->enough = LAST_ENOUGH;
    return true;
}

bool es_relax_tsvd(es_arena *arena, const es_task *task, es_relaxation *relaxation, es_plan *plan,
                   es_error *error) {
    es_preview preview;
    es_tuning tuning = task->request.tuning;
    tuning.bounded = task->request.method == ES_METHOD_BOUNDED;
    if (!es_preview_of_task(arena, task, &preview, error) ||
        !es_preview_choose(&preview, &tuning, task->request.target_ppm, task->progress, error)) {
        return false;
    }
    if (task->request.tuning.md > preview.spectrum.factors->rank) {
        es_plan_note(plan, "There are only %zu modes, so M_D is that.", tuning.md);
    }
    plan->figures[ES_FIGURE_B0] = tuning.b0;
    plan->figures[ES_FIGURE_MD] = (double)tuning.md;
    plan->figures[ES_FIGURE_NEGATIVE_VOLUME] = preview.negative;
    note_clipping(&preview, plan);
    return hand_on(arena, task, &preview, relaxation, error) &&
           (tuning.bounded || !task->magnet->mesh.rings ||
            find_peak_potential(task, &preview.spectrum, plan, error));
}

/* The moments are linear in B0, so the B0 of least norm is a projection. */
static double least_norm_b0(const es_task *task, es_spectrum *spectrum, es_tuning tuning) {
    double overlap = 0, square = 0;
    tuning.b0 = task->mean;
    es_spectrum_tune(spectrum, &tuning);
    for (size_t i = 0; i < spectrum->tuning.md; i++) {
        const double slope = spectrum->strengths_per_tesla[i] / spectrum->factors->singular[i];
        overlap += slope * spectrum->strengths[i] / spectrum->factors->singular[i];
        square += slope * slope;
    }
    const double shift = square > 0 ? -overlap / square / task->mean / ES_PPM : 0;
    return task->mean * (1 + es_clamp(shift, task->level_low, task->level_high) * ES_PPM);
}

bool es_relax_min_norm(es_arena *arena, const es_task *task, es_relaxation *relaxation,
                       es_plan *plan, es_error *error) {
    es_preview preview;
    if (!es_preview_of_task(arena, task, &preview, error)) {
        return false;
    }
    /* At full rank a dense map asks for moments that follow its noise and fit no pocket. */
    const size_t rank = preview.spectrum.factors->rank;
    const bool fixed = task->request.tuning.b0 != 0 && task->request.b0_window == 0;
    es_tuning tuning = {.b0 = task->request.tuning.b0, .md = rank}, best = tuning;
    double least = INFINITY;
    for (; tuning.md > 0; tuning.md = tuning.md * 9 / 10) {
        tuning.b0 = fixed ? tuning.b0 : least_norm_b0(task, &preview.spectrum, tuning);
        es_preview_tune(&preview, &tuning);
        if (preview.ppm < least) {
            least = preview.ppm;
            best = preview.spectrum.tuning;
        }
        if (preview.negative + preview.overflow == 0) {
            break;
        }
    }
    es_preview_tune(&preview, &best);
    if (best.md < rank) {
        es_plan_note(
            plan,
            "At the full rank of %zu the moments do not fit the pockets, so %zu modes are used.",
            rank, best.md);
    }
    plan->figures[ES_FIGURE_B0] = best.b0;
    plan->figures[ES_FIGURE_MD] = (double)best.md;
    plan->figures[ES_FIGURE_NEGATIVE_VOLUME] = preview.negative;
    note_clipping(&preview, plan);
    return es_follow_change(arena, task, preview.change, preview.ppm, relaxation, error);
}
