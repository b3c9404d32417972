#include "report/job_charts.h"

#include "base/text.h"
#include "plot/mode_charts.h"
#include "plot/tables.h"
#include "plot/tuning_charts.h"

static void name_round(const es_study *study, char title[ES_CAPTION_SIZE]) {
    es_text_append(title, ES_CAPTION_SIZE, ", round %zu", study->round);
}

static bool make_rounds(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                        es_error *error) {
    (void)request;
    double *planned = ES_NEW(study->arena, double, study->round);
    if (!es_arena_ok(study->arena, error)) {
        return false;
    }
    for (size_t round = 1; round <= study->round; round++) {
        const es_plan *plan = es_round_plan(study->job, round);
        planned[round - 1] = plan ? plan->figures[ES_FIGURE_PREDICTED_PPM] : NAN;
    }
    exhibit->remark = "A plan's prediction stands at the round that follows it. Each M_D line is "
                      "what would be left of that round's map if so many modes were cancelled.";
    return es_chart_rounds(study->arena, &study->problem, planned, study->target_ppm,
                           study->progress, exhibit->chart, error);
}

static const char *name_among(const es_study *study, const es_study *other) {
    return study->job == other->job ? es_words(study->arena, "round %zu", study->round)
                                    : es_words(study->arena, "round %zu of %s%s", study->round,
                                               study->job->origin.simulated ? "simulated " : "",
                                               es_job_name(study->job));
}

/* At each map's own mean, so that the choice of B0 does not pass for a change of the field. */
static bool spectrum_at_mean(es_study *study, es_spectrum *spectrum, es_error *error) {
    es_factors *factors = ES_NEW(study->arena, es_factors, 1);
    if (!es_study_has_map(study, error) || !es_arena_ok(study->arena, error)) {
        return false;
    }
    const es_map *map = &es_present(&study->problem)->map;
    return es_factors_get(study->arena, &study->job->magnet, map->points, study->progress, factors,
                          error) &&
           es_spectrum_create(study->arena, factors, map, spectrum, error);
}

static bool make_spectra(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                         es_error *error) {
    es_study *other = request.against;
    es_spectrum own, others;
    if (!spectrum_at_mean(study, &own, error) || !spectrum_at_mean(other, &others, error)) {
        return false;
    }
    if (own.factors->rank != others.factors->rank ||
        fabs(own.factors->singular[0] / others.factors->singular[0] - 1) > 1e-6) {
        exhibit->remark = "The two differ in their points or trays, so modes of the same number "
                          "are not the same shape.";
    }
    return es_chart_spectra(study->arena, &own, name_among(study, other), &others,
                            name_among(other, study), 0, exhibit->chart, error);
}

/* Of the map itself: a shift of B0 would always make it the first. */
static size_t strongest_mode(const es_spectrum *spectrum) {
    size_t strongest = 0;
    for (size_t i = 1; i < spectrum->factors->rank; i++) {
        strongest = fabs(spectrum->mean_strengths[i]) > fabs(spectrum->mean_strengths[strongest])
                        ? i
                        : strongest;
    }
    return strongest + 1;
}

static const char *describe_mode(const es_study *study, size_t mode) {
    const es_mode_facts facts =
        es_mode_facts_of(&study->job->magnet, &study->preview->spectrum, mode);
    const es_volume_unit unit = es_volume_unit_of(&study->job->magnet);
    const double values[] = {facts.singular, facts.strength * 1e6, facts.peak_to_peak * 1e6,
                             facts.volume * unit.scale};
    char numbers[ES_COUNT(values)][24];
    for (size_t i = 0; i < ES_COUNT(values); i++) {
        es_format_significant(values[i], 3, numbers[i], sizeof numbers[i]);
    }
    return es_words(study->arena,
                    "Mode %zu%s%s has a singular value of %s %s. In round %zu, at B0 = %.6f T, its "
                    "strength D_i is %s uT (%s uT peak to peak), and cancelling it moves %s %s of "
                    "iron. The trays show what makes the field above.",
                    mode, facts.basic ? ", a basic mode," : "",
                    facts.partner ? es_words(study->arena, ", paired with %zu,", facts.partner)
                                  : "",
                    numbers[0], facts.singular_unit, study->round, study->tuning.b0, numbers[1],
                    numbers[2], numbers[3], unit.name);
}

static bool make_mode(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                      es_error *error) {
    const es_spectrum *spectrum = &study->preview->spectrum;
    const size_t mode = request.mode ? request.mode : strongest_mode(spectrum);
    exhibit->remark = describe_mode(study, mode);
    for (size_t tray = 0; tray < exhibit->tray_count; tray++) {
        if (!es_picture_of_mode(study->arena, &study->job->magnet, tray, spectrum->factors, mode,
                                study->view, &exhibit->trays[tray], error)) {
            return false;
        }
        es_text_append(exhibit->trays[tray].title, ES_CAPTION_SIZE, ": mode %zu", mode);
    }
    return es_sphere_map_of_mode(study->arena, study->raster, spectrum->factors, mode,
                                 exhibit->sphere, error);
}

static bool make_tuned_chart(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                             es_error *error) {
    const es_spectrum *spectrum = &study->preview->spectrum;
    const es_magnet *magnet = &study->job->magnet;
    es_chart *chart = exhibit->chart;
    switch (request.kind) {
    case ES_JOB_CHART_STRENGTHS:
        return es_chart_strengths(study->arena, spectrum, 0, chart, error);
    case ES_JOB_CHART_CURVE:
        return es_chart_curve(study->arena, spectrum, study->target_ppm, 0, chart, error);
    case ES_JOB_CHART_SINGULAR:
        return es_chart_singular_values(study->arena, magnet, spectrum->factors, request.mode,
                                        chart, error);
    default:
        return es_chart_iron(study->arena, magnet, study->preview, study->progress, chart, error);
    }
}

static bool make_harmonics(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                           es_error *error) {
    (void)request;
    return es_study_expansion(study, error) &&
           es_chart_harmonics(study->arena, study->expansion, exhibit->chart, error);
}

static bool make_sphere(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                        es_error *error) {
    if (request.kind == ES_JOB_CHART_RESIDUAL) {
        return es_sphere_map_of_residual(study->arena, study->raster, &study->preview->spectrum,
                                         exhibit->sphere, error);
    }
    return es_sphere_map_of_field(study->arena, study->raster,
                                  study->job->origin.simulated ? "Simulated field"
                                                               : "Measured field",
                                  es_present(&study->problem)->map.field, exhibit->sphere, error);
}

static bool make_predicted(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                           es_error *error) {
    (void)request;
    const es_plan *plan = es_round_plan(study->job, study->round);
    const double gain =
        plan && isfinite(plan->figures[ES_FIGURE_GAIN]) ? plan->figures[ES_FIGURE_GAIN] : 1;
    double *field = ES_NEW(study->arena, double, study->raster->points.count);
    return es_arena_ok(study->arena, error) && es_study_has_change(study, error) &&
           es_predict_field(&study->problem, study->after, gain, field, error) &&
           es_sphere_map_of_field(study->arena, study->raster, "Predicted after placing", field,
                                  exhibit->sphere, error);
}

static bool make_trays(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                       es_error *error) {
    const es_magnet *magnet = &study->job->magnet;
    const bool change = request.kind == ES_JOB_CHART_CHANGE;
    bool made = !change || es_study_has_change(study, error);
    for (size_t tray = 0; made && tray < exhibit->tray_count; tray++) {
        es_tray_picture *picture = &exhibit->trays[tray];
        if (request.kind == ES_JOB_CHART_PREVIEW) {
            made = es_picture_of_moments(study->arena, magnet, tray, study->preview->wished,
                                         study->view, picture, error);
            es_text_append(picture->title, ES_CAPTION_SIZE, ": asked for at M_D %zu",
                           study->preview->spectrum.tuning.md);
        } else {
            made =
                es_picture_of_load(study->arena, magnet, tray, change ? study->after : study->load,
                                   change ? study->before : NULL, study->view, picture, error);
            es_text_append(picture->title, ES_CAPTION_SIZE, change ? ": change" : ": load");
        }
        if (study->round > 0 &&
            (request.kind != ES_JOB_CHART_LOAD || study->load != &study->job->state.held)) {
            name_round(study, picture->title);
        }
    }
    return made;
}

enum {
    CHART = 1,
    SPHERE = 2,
    TRAYS = 4,
    TUNED = 8,     /* needs the preview */
    OF_ROUND = 16, /* its title names the round */
};

static const struct {
    const char *name;
    unsigned parts;
    bool (*make)(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                 es_error *error);
} kinds[ES_JOB_CHART_COUNT] = {
    [ES_JOB_CHART_ROUNDS] = {"rounds", CHART, make_rounds},
    [ES_JOB_CHART_STRENGTHS] = {"strengths", CHART | TUNED | OF_ROUND, make_tuned_chart},
    [ES_JOB_CHART_CURVE] = {"curve", CHART | TUNED | OF_ROUND, make_tuned_chart},
    [ES_JOB_CHART_SPECTRA] = {"spectra", CHART, make_spectra},
    [ES_JOB_CHART_SINGULAR] = {"singular", CHART | TUNED, make_tuned_chart},
    [ES_JOB_CHART_MODE] = {"mode", SPHERE | TRAYS | TUNED, make_mode},
    [ES_JOB_CHART_IRON] = {"iron", CHART | TUNED | OF_ROUND, make_tuned_chart},
    [ES_JOB_CHART_FIELD] = {"field", SPHERE | OF_ROUND, make_sphere},
    [ES_JOB_CHART_RESIDUAL] = {"residual", SPHERE | TUNED | OF_ROUND, make_sphere},
    [ES_JOB_CHART_PREDICTED] = {"predicted", SPHERE | OF_ROUND, make_predicted},
    [ES_JOB_CHART_HARMONICS] = {"harmonics", CHART | OF_ROUND, make_harmonics},
    [ES_JOB_CHART_PREVIEW] = {"preview", TRAYS | TUNED, make_trays},
    [ES_JOB_CHART_CHANGE] = {"change", TRAYS, make_trays},
    [ES_JOB_CHART_LOAD] = {"load", TRAYS, make_trays},
};

const char *es_job_chart_name(es_job_chart_kind kind) {
    return kinds[kind].name;
}

static bool has_mode(const es_study *study, size_t mode, es_error *error) {
    const size_t rank = study->preview->spectrum.factors->rank;
    return mode <= rank ||
           es_fail(error, "there is no mode %zu; this magnet has modes 1 to %zu", mode, rank);
}

bool es_job_chart_make(es_study *study, es_job_chart_request request, es_job_chart *exhibit,
                       es_error *error) {
    const unsigned parts = kinds[request.kind].parts;
    const size_t trays = parts & TRAYS ? study->job->magnet.tray_count : 0;
    *exhibit =
        (es_job_chart){.chart = parts & CHART ? ES_NEW(study->arena, es_chart, 1) : NULL,
                       .sphere = parts & SPHERE ? ES_NEW(study->arena, es_sphere_map, 1) : NULL,
                       .trays = ES_NEW(study->arena, es_tray_picture, trays),
                       .tray_count = trays};
    if (!es_arena_ok(study->arena, error) || (parts & CHART && !es_study_has_map(study, error)) ||
        (parts & TUNED &&
         !(es_study_preview(study, error) && has_mode(study, request.mode, error))) ||
        (parts & SPHERE && !es_study_raster(study, error)) ||
        !kinds[request.kind].make(study, request, exhibit, error)) {
        return false;
    }
    if (parts & OF_ROUND) {
        name_round(study, exhibit->chart ? exhibit->chart->title : exhibit->sphere->title);
    }
    return true;
}
