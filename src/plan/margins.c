#include "plan/margins.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/solve/linear_program.h"

enum {
    /* A standard deviation is then known to a tenth. */
    DRAWS = 48,
};

/* Of a row's way to its limit. More would leave the continuous layout no room, and would buy little
 * certainty for much material. */
#define MOST_MARGIN 0.5

static bool add_model_variances(const es_task *task, const es_load *load, const double *settings,
                                double *variances, es_error *error) {
    ES_SCRATCH(scratch);
    es_survey padded = task->working;
    const es_matrix errors = es_matrix_new(&scratch, padded.points.count, DRAWS);
    es_matrix rows;
    padded.rows = task->goal.effect.rows;
    if (!es_arena_ok(&scratch, error) ||
        !es_estimate_errors(task->estimate, load, padded.points, ES_OF_MODEL, errors, error) ||
        !es_survey_effect(&scratch, &padded, errors, &rows, error) ||
        !es_goal_discount_active(&task->goal, settings, rows, error)) {
        return false;
    }
    for (size_t k = 0; k < DRAWS; k++) {
        double *draw = es_column(rows, k);
        for (size_t p = 0; p < task->goal.part_count; p++) {
            const es_goal_part *part = &task->goal.parts[p];
            if (part->kind == ES_PART_BAND) {
                es_remove_mean(draw + part->first, part->count);
            }
        }
        for (size_t i = 0; i < rows.rows; i++) {
            variances[i] += es_square(draw[i]) / DRAWS;
        }
    }
    return true;
}

static bool add_handling_variances(const es_task *task, const es_load *load, double *variances,
                                   es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix effect = task->goal.effect;
    double *by_channel = ES_NEW(&scratch, double, effect.columns);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_handling_variances(task->magnet, task->limits.present, load, 0, by_channel);
    for (size_t j = 0; j < effect.columns; j++) {
        for (size_t i = 0; by_channel[j] > 0 && i < effect.rows; i++) {
            variances[i] += by_channel[j] * es_square(es_column(effect, j)[i]);
        }
    }
    return true;
}

/* `margins` comes in as each row's whole variance. */
static void cap_part(const es_goal_part *part, double *variances, double *margins) {
    const double most = part->firm ? 0 : MOST_MARGIN * es_part_unit(part);
    const double total = es_mean(margins, part->count) * (double)part->count;
    for (size_t i = 0; i < part->count; i++) {
        if (part->kind == ES_PART_NORM) {
            const double kept = fmin(1, es_square(most) / (ES_NORM_MARGIN * total + 1e-300));
            variances[i] *= kept;
            margins[i] = sqrt(ES_NORM_MARGIN * margins[i] * kept);
        } else {
            variances[i] = fmin(variances[i], es_square(most / ES_MARGIN_SIGMAS));
            margins[i] = fmin(ES_MARGIN_SIGMAS * sqrt(margins[i]), most);
        }
    }
}

/* Points near the trays feel the errors of the pieces most, and are the cheapest to correct. A
 * margin for each row therefore costs much less material than a narrower limit for all. */
bool es_find_margins(es_arena *arena, const es_task *task, const es_load *load,
                     const double *settings, es_margins *found, es_error *error) {
    const es_goal *goal = &task->goal;
    *found = (es_margins){ES_NEW(arena, double, goal->effect.rows),
                          ES_NEW(arena, double, goal->effect.rows), 0};
    if (!es_arena_ok(arena, error) ||
        !add_model_variances(task, load, settings, found->variances, error) ||
        !add_handling_variances(task, load, found->margins, error)) {
        return false;
    }
    es_add_scaled(found->margins, 1, found->variances, goal->effect.rows);
    found->error_share = ES_MARGIN_SIGMAS * sqrt(es_mean(found->margins, goal->parts[0].count)) /
                         es_part_unit(&goal->parts[0]);
    for (const es_goal_part *part = goal->parts; part < goal->parts + goal->part_count; part++) {
        cap_part(part, found->variances + part->first, found->margins + part->first);
    }
    return true;
}
