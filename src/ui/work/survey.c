#include "ui/work/survey.h"

#include <string.h>

#include "base/text.h"
#include "command/call.h"
#include "report/job_charts.h"
#include "report/job_tables.h"
#include "ui/paint/pager.h"

enum {
    FINE_ROWS = 80,
    COARSE_ROWS = 32,
    MANY_POINTS = 10000, /* a raster costs its cells times the points */
};

static bool make_chart(es_survey *survey, es_study *study, es_job_chart_request request) {
    es_job_chart made;
    if (!es_job_chart_make(study, request, &made, &survey->error)) {
        return false;
    }
    survey->chart = *made.chart;
    survey->remark = made.remark;
    return true;
}

/* `spared` names the columns that the screen has no room for. */
static bool make_text(es_survey *survey, es_study *study, es_job_table which, const char *spared,
                      size_t slot) {
    es_table table;
    if (!es_job_table_make(study, which, &table, &survey->error)) {
        return false;
    }
    es_table_blank(&table, spared);
    survey->texts[slot] = es_table_body(&survey->arena, &table);
    return es_arena_ok(&survey->arena, &survey->error);
}

static bool make_spectra(es_survey *survey, es_study *study) {
    es_overlay *overlay = &survey->overlay;
    es_job *opened = NULL;
    const char *path = NULL;
    if (overlay->job[0] &&
        !(es_job_locate(&survey->arena, overlay->job, study->progress, &path, &survey->error) &&
          es_job_open(&survey->arena, path, ES_JOB_READ, &opened, &survey->error))) {
        return false;
    }
    const es_job *other = opened ? opened : study->job;
    const size_t rounds = survey->overlay_rounds = other->state.problem.round_count;
    overlay->round = overlay->round ? overlay->round : rounds - (!opened && rounds > 1);
    if (overlay->round < 1 || overlay->round > rounds) {
        return es_fail(&survey->error, "There is no round %zu to compare with: %s has %zu.",
                       overlay->round, es_job_name(other), rounds);
    }
    es_study against = es_study_of(&survey->arena, other, overlay->round, study->progress);
    return make_chart(survey, study, (es_job_chart_request){ES_JOB_CHART_SPECTRA, 0, &against});
}

static bool make_raster(es_survey *survey, const es_study *study) {
    const es_points points = es_present(&study->problem)->map.points;
    const size_t rows = points.count < MANY_POINTS ? FINE_ROWS : COARSE_ROWS;
    return es_sphere_raster_create(&survey->arena, points, 2 * rows, rows, &survey->raster,
                                   &survey->error);
}

static bool make_prediction(es_survey *survey, es_session *session) {
    double *field = ES_NEW(&survey->arena, double, survey->raster.points.count);
    return es_arena_ok(&survey->arena, &survey->error) &&
           es_session_predict_field(session, field, &survey->error) &&
           es_sphere_map_of_field(&survey->arena, &survey->raster, "Predicted field", field,
                                  &survey->sphere, &survey->error);
}

static bool make_verdict(es_survey *survey, es_session *session, const es_progress *progress) {
    es_arena *arena = &survey->arena;
    const es_estimate *estimate = NULL;
    const es_acceptance *judged = NULL;
    if (!es_session_estimate(session, progress, &estimate, &survey->error) ||
        !es_session_acceptance(session, &judged, &survey->error)) {
        return false;
    }
    survey->acceptance = *judged;
    survey->acceptance.rows = ES_COPY(arena, es_acceptance_row, judged->rows, judged->row_count);
    survey->acceptance.active =
        ES_COPY(arena, es_active_setting, judged->active, judged->active_count);
    survey->texts[1] = es_arena_printf(arena, "%s", estimate->advice);
    char findings[ES_MAX_FINDINGS * (ES_FINDING_SIZE + 1)] = "";
    for (size_t i = 0; i < estimate->finding_count; i++) {
        es_text_append(findings, sizeof findings, "%s\n", estimate->findings[i]);
    }
    survey->texts[0] = es_arena_printf(arena, "%s", findings);
    return es_arena_ok(arena, &survey->error);
}

static bool make(es_survey *survey, es_study *study, es_session *session) {
    switch (survey->kind) {
    case ES_SURVEY_SPHERE:
        return make_raster(survey, study);
    case ES_SURVEY_PLAN:
        return make_raster(survey, study) && make_prediction(survey, session);
    case ES_SURVEY_HARMONICS:
        if (survey->overlay.round && !survey->overlay.job[0] &&
            survey->overlay.round < study->round) {
            study->compared = survey->overlay.round;
        }
        return make_chart(survey, study, (es_job_chart_request){.kind = ES_JOB_CHART_HARMONICS}) &&
               make_text(survey, study, ES_JOB_TABLE_HARMONICS, "order degree coefficient_t", 0) &&
               make_text(survey, study, ES_JOB_TABLE_SPHERES, "", 1);
    case ES_SURVEY_ROUNDS:
        return make_chart(survey, study, (es_job_chart_request){.kind = ES_JOB_CHART_ROUNDS}) &&
               make_text(survey, study, ES_JOB_TABLE_ROUNDS, "time mean_t", 0);
    case ES_SURVEY_VERDICT:
        return make_chart(survey, study, (es_job_chart_request){.kind = ES_JOB_CHART_ROUNDS}) &&
               make_verdict(survey, session, study->progress);
    case ES_SURVEY_IRON:
        return es_session_preview(session, study->progress, &study->preview, &survey->error) &&
               make_chart(survey, study, (es_job_chart_request){.kind = ES_JOB_CHART_IRON});
    default:
        return make_spectra(survey, study);
    }
}

void es_survey_make(es_survey *survey, es_session *session, const es_progress *progress) {
    es_study study = es_study_of(&survey->arena, session->job, 0, progress);
    /* One that fails is tried again, and reported, by whatever needs it. */
    if (es_session_estimate(session, progress, &study.estimate, &(es_error){0}) &&
        !es_session_acceptance(session, &study.acceptance, &(es_error){0})) {
        study.acceptance = NULL;
    }
    survey->ready = es_study_has_map(&study, &survey->error) && make(survey, &study, session);
}
