#include "report/study.h"

#include <stdarg.h>
#include <string.h>

enum {
    RASTER_ROWS = 60
};

const es_plan *es_round_plan(const es_job *job, size_t round) {
    const es_step *planned = job->state.rounds[round - 1].planned;
    return planned ? planned->plan : NULL;
}

const char *es_plan_state(const es_job *job, size_t round) {
    const es_job_round *steps = &job->state.rounds[round - 1];
    if (steps->placed && steps->placed->number > steps->planned->number) {
        return es_load_equal(&steps->placed->load, &steps->planned->plan->load)
                   ? "placed"
                   : "placed with changes";
    }
    return job->state.plan == steps->planned->plan ? "waiting" : "not placed";
}

/* What the operator chose, and what the plan came to where that says more. */
static es_tuning recorded_tuning(const es_job *job, size_t round) {
    const es_job_round *steps = &job->state.rounds[round - 1];
    const es_step *planned = steps->planned;
    const es_plan *plan = es_round_plan(job, round);
    if (!plan || (steps->tuned && steps->tuned->number > planned->number)) {
        return steps->tuned ? *steps->tuned->tuning : (es_tuning){0};
    }
    es_tuning tuning = planned->request->tuning;
    const double *figures = plan->figures;
    tuning.b0 = isfinite(figures[ES_FIGURE_B0]) ? figures[ES_FIGURE_B0] : tuning.b0;
    if (isfinite(figures[ES_FIGURE_MD])) {
        tuning.md = (size_t)figures[ES_FIGURE_MD];

        tuning.bounded = plan->method == ES_METHOD_BOUNDED;
    }
    return tuning;
}

es_study es_study_of(es_arena *arena, const es_job *job, size_t round,
                     const es_progress *progress) {
    const es_job_state *state = &job->state;
    es_study study = {.arena = arena,
                      .job = job,
                      .progress = progress,
                      .round = round ? round : state->problem.round_count,
                      .problem = state->problem,
                      .load = round ? &state->problem.rounds[round - 1].load : &state->held};
    study.problem.round_count = study.round;
    study.view = strcmp(es_job_setting(job, "view"), "bench") == 0 ? ES_VIEW_BENCH : ES_VIEW_MAGNET;
    study.compared = study.round > 0 ? study.round - 1 : 0;
    if (study.round > 0) {
        study.tuning = recorded_tuning(job, study.round);
    }
    if (study.round == state->problem.round_count && state->stage == ES_STAGE_PLACING) {
        study.before = &state->held;
        study.after = &state->pending;
    } else if (study.round > 0 && state->rounds[study.round - 1].placed) {
        study.before = &es_present(&study.problem)->load;
        study.after = &state->rounds[study.round - 1].placed->load;
    }
    return study;
}

bool es_study_has_map(const es_study *study, es_error *error) {
    return study->round > 0 ||
           es_fail(error, "%s has no map yet; record one with `measure`", study->job->path);
}

bool es_study_has_change(const es_study *study, es_error *error) {
    return study->after ||
           (es_study_has_map(study, error) &&
            es_fail(error, "round %zu has no plan or placement; make one with `plan`%s",
                    study->round, study->round > 1 ? ", or give another --round" : ""));
}

bool es_study_estimate(es_study *study, es_error *error) {
    if (study->estimate) {
        return true;
    }
    es_estimate *estimate = ES_NEW(study->arena, es_estimate, 1);
    if (!es_study_has_map(study, error) || !es_arena_ok(study->arena, error) ||
        !es_estimate_make(study->arena, &study->problem, study->progress, estimate, error)) {
        return false;
    }
    study->estimate = estimate;
    return true;
}

bool es_study_acceptance(es_study *study, es_error *error) {
    if (!es_study_estimate(study, error)) {
        return false;
    }
    if (study->acceptance) {
        return true;
    }
    es_acceptance *acceptance = ES_NEW(study->arena, es_acceptance, 1);
    if (!es_arena_ok(study->arena, error) ||
        !es_acceptance_now(study->arena, study->estimate, acceptance, error)) {
        return false;
    }
    study->acceptance = acceptance;
    return true;
}

bool es_study_predicted_ppm(es_study *study, size_t round, double *ppm, es_error *error) {
    ES_SCRATCH(scratch);
    const es_job_state *state = &study->job->state;
    *ppm = state->rounds[round - 1].predicted_ppm;
    if (round < study->round || study->after != &state->pending) {
        /* A plan that was never placed predicts nothing of the next map. */
        *ppm = state->rounds[round - 1].placed ? *ppm : NAN;
        return true;
    }
    if (state->plan && es_load_equal(&state->plan->load, &state->pending)) {
        *ppm = state->plan->figures[ES_FIGURE_PREDICTED_PPM];
        return true;
    }
    const es_points points = es_present(&study->problem)->map.points;
    const es_map predicted = {points, ES_NEW(&scratch, double, points.count)};
    if (!es_arena_ok(&scratch, error) || !es_study_estimate(study, error) ||
        !es_estimate_readings(study->estimate, study->after, predicted.field, error)) {
        return false;
    }
    *ppm = es_map_ppm(&predicted);
    return true;
}

bool es_study_figures(es_study *study, es_error *error) {
    if (study->figures) {
        return true;
    }
    es_round_figures *figures = ES_NEW(study->arena, es_round_figures, study->round);
    for (size_t round = 1; figures && round <= study->round; round++) {
        ES_SCRATCH(scratch);
        es_study earlier = es_study_of(&scratch, study->job, round, study->progress);
        es_study *then = round == study->round ? study : &earlier;
        if (!es_study_acceptance(then, error) ||
            !es_study_predicted_ppm(study, round, &figures[round - 1].predicted_ppm, error) ||
            !es_progress_step(study->progress, "Judging each round",
                              (double)round / (double)study->round, error)) {
            return false;
        }
        figures[round - 1].dsv_ppm = then->acceptance->rows[0].value;
    }
    study->figures = figures;
    return es_arena_ok(study->arena, error);
}

bool es_study_preview(es_study *study, es_error *error) {
    if (study->preview) {
        return true;
    }
    es_preview *preview = ES_NEW(study->arena, es_preview, 1);
    if (!es_study_estimate(study, error) || !es_arena_ok(study->arena, error) ||
        !es_preview_on_estimate(study->arena, study->estimate, study->progress, preview, error) ||
        !es_preview_choose(preview, &study->tuning, study->job->magnet.target_ppm, study->progress,
                           error)) {
        return false;
    }
    study->preview = preview;
    return true;
}

bool es_study_raster(es_study *study, es_error *error) {
    if (study->raster) {
        return true;
    }
    es_sphere_raster *raster = ES_NEW(study->arena, es_sphere_raster, 1);
    if (!es_study_has_map(study, error) || !es_arena_ok(study->arena, error) ||
        !es_sphere_raster_create(study->arena, es_present(&study->problem)->map.points,
                                 (size_t)2 * RASTER_ROWS, RASTER_ROWS, raster, error)) {
        return false;
    }
    study->raster = raster;
    return true;
}

static es_expansion *fit_round(const es_study *study, size_t round, es_error *error) {
    es_expansion *expansion = ES_NEW(study->arena, es_expansion, 1);
    return es_arena_ok(study->arena, error) &&
                   es_fit_resolved(&study->job->state.problem.rounds[round - 1].map, study->order,
                                   study->job->magnet.dsv / 2, expansion, error)
               ? expansion
               : NULL;
}

bool es_study_expansion(es_study *study, es_error *error) {
    if (study->expansion) {
        return true;
    }
    if (study->compared > 0) {
        study->other_harmonics =
            (es_compared_harmonics){fit_round(study, study->compared, error), study->compared};
        if (!study->other_harmonics.expansion) {
            return false;
        }
    }
    study->expansion =
        es_study_has_map(study, error) ? fit_round(study, study->round, error) : NULL;
    return study->expansion != NULL;
}

const char *es_job_name(const es_job *job) {
    const char *slash = strrchr(job->path, '/');
    return slash ? slash + 1 : job->path;
}

const char *es_job_subject(es_arena *arena, const es_job *job) {
    return es_words(arena, "%s · %s", es_job_name(job), job->magnet.name);
}

const char *es_short_time(es_arena *arena, const char *time) {
    return es_words(arena, "%.10s %.5s", time, strlen(time) > 11 ? time + 11 : "");
}

const char *es_words(es_arena *arena, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *kept = es_arena_printf(arena, "%s", text);
    return kept ? kept : "";
}

const char *es_counted(es_arena *arena, const char *noun, size_t count) {
    return es_words(arena, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

const char *es_figure_words(es_arena *arena, es_figure figure, double value) {
    char text[64];
    es_figure_format(figure, value, text, sizeof text);
    return es_words(arena, "%s", text);
}
