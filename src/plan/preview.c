#include "plan/preview_work.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"

/* About a twentieth of a second, and about two seconds. */
#define LIVE_OPERATIONS 1e9
#define PATIENT_OPERATIONS 4e10

/* The chosen modes count as cancelled below this share, rms, of the target or of B_PP^RE. */
#define CANCELLED 0.12

bool es_preview_of_task(es_arena *arena, const es_task *task, es_preview *preview,
                        es_error *error) {
    const size_t channels = es_channel_count(task->magnet);
    struct es_preview_work *work = ES_NEW(arena, struct es_preview_work, 1);
    *preview = (es_preview){.held = task->limits.held,
                            .asked = ES_NEW(arena, double, channels),
                            .change = ES_NEW(arena, double, channels),
                            .field = ES_NEW(arena, double, task->map.points.count),
                            .work = work};
    if (!es_arena_ok(arena, error) || !es_factors_get(arena, task->magnet, task->map.points,
                                                      task->progress, &work->factors, error)) {
        return false;
    }
    work->task = task;
    work->operations = PATIENT_OPERATIONS;
    work->bounded = es_bounded_create(arena, task, &work->factors);
    work->mode_values = ES_NEW(arena, double, work->factors.rank);
    if (!es_spectrum_create(arena, &work->factors, &task->map, &preview->spectrum, error) ||
        !es_spectrum_make_live(arena, &preview->spectrum, error)) {
        return false;
    }
    es_preview_tune(preview, &(es_tuning){.b0 = task->mean});
    return true;
}

bool es_preview_on_estimate(es_arena *arena, const es_estimate *estimate,
                            const es_progress *progress, es_preview *preview, es_error *error) {
    es_task *task = ES_NEW(arena, es_task, 1);
    if (!es_arena_ok(arena, error) ||
        !es_task_create(arena, estimate, &(es_plan_request){0}, progress, task, error) ||
        !es_preview_of_task(arena, task, preview, error)) {
        return false;
    }
    task->progress = NULL;
    preview->work->operations = LIVE_OPERATIONS;
    return true;
}

bool es_preview_create(es_arena *arena, const es_problem *problem, const es_progress *progress,
                       es_preview *preview, es_error *error) {
    es_estimate *estimate = ES_NEW(arena, es_estimate, 1);
    return es_arena_ok(arena, error) &&
           es_estimate_make(arena, problem, progress, estimate, error) &&
           es_preview_on_estimate(arena, estimate, progress, preview, error);
}

static void add_up(es_preview *preview, const es_limits *limits) {
    preview->add = preview->remove = preview->negative = preview->overflow = 0;
    for (size_t i = 0; i < es_channel_count(limits->magnet); i++) {
        const double before = limits->held[i], after = before + preview->change[i];
        const double kept = before * after > 0 ? fmin(fabs(before), fabs(after)) : 0;
        const double dropped = fabs(preview->asked[i] - preview->change[i]) * limits->volume[i];
        preview->add += (fabs(after) - kept) * limits->volume[i];
        preview->remove += (fabs(before) - kept) * limits->volume[i];
        if (after == 0 && limits->low[i] < limits->high[i]) {
            preview->negative += dropped;
        } else {
            preview->overflow += dropped;
        }
    }
}

void es_preview_tune(es_preview *preview, const es_tuning *tuning) {
    const es_task *task = preview->work->task;
    const size_t channels = es_channel_count(task->magnet), points = task->map.points.count;
    es_spectrum_tune(&preview->spectrum, tuning);
    preview->feasible = true;
    if (tuning->bounded) {
        const double left = es_bounded_solve(preview->work->bounded, &preview->spectrum,
                                             preview->work->operations, preview->asked);
        const double residual = preview->spectrum.curve[preview->spectrum.tuning.md];
        preview->feasible = left <= CANCELLED * fmax(task->request.target_ppm, residual);
    } else {
        for (size_t i = 0; i < channels; i++) {
            preview->asked[i] = preview->spectrum.moments[i] / task->strength[i];
        }
    }
    memcpy(preview->change, preview->asked, channels * sizeof(double));
    es_limits_clip(&task->limits, preview->change);
    add_up(preview, &task->limits);
    es_goal_rows(&task->points, preview->change, preview->field);
    for (size_t i = 0; i < points; i++) {
        preview->field[i] = task->mean * (1 + preview->field[i] * ES_PPM);
    }
    preview->ppm = es_ppm(preview->field, points);
}
