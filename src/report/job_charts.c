#include "report/job_charts.h"

#include "base/text.h"
#include "plot/carrier_picture.h"
#include "plot/mode_charts.h"
#include "plot/tables.h"
#include "plot/tuning_charts.h"

static void name_round(const es_study *study, char title[ES_CAPTION_SIZE]) {
    es_text_append(title, ES_CAPTION_SIZE, ", round %zu", study->round);
}

static bool make_rounds(es_study *study, es_job_chart_request request, es_job_chart *figure,
                        es_error *error) {
    (void)request;
    figure->remark =
        "Measured and predicted are on the map's points; a prediction stands at the round "
        "that follows it. The whole DSV is estimated, with its range and with any active shims on. "
        "Each M_D line is "
        "what would be left of that round's map if so many modes were cancelled.";
    return es_study_figures(study, error) &&
           es_chart_rounds(study->arena, &study->problem, study->figures, study->progress,
                           figure->chart, error);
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

static bool make_spectra(es_study *study, es_job_chart_request request, es_job_chart *figure,
                         es_error *error) {
    es_study *other = request.against;
    es_spectrum own, others;
    if (!spectrum_at_mean(study, &own, error) || !spectrum_at_mean(other, &others, error)) {
        return false;
    }
    const bool alike = own.factors->rank == others.factors->rank &&
                       fabs(own.factors->singular[0] / others.factors->singular[0] - 1) <= 1e-6;
    figure->remark =
        es_words(study->arena,
                 "Each map is taken at its own mean field. Tuning takes it at B0, and the step "
                 "from the mean to B0 adds to the basic modes, so those differ there.%s",
                 alike ? ""
                       : " The two differ in their points or trays, so modes of the same number "
                         "are not the same shape.");
    return es_chart_spectra(study->arena, &own, name_among(study, other), &others,
                            name_among(other, study), 0, figure->chart, error);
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
    const es_magnet *magnet = &study->job->magnet;
    const es_mode_facts facts = es_mode_facts_of(magnet, &study->preview->spectrum, mode);
    const es_volume_unit unit = es_volume_unit_of(magnet);
    const double values[] = {facts.singular, facts.strength * 1e6, facts.peak_to_peak * 1e6,
                             facts.volume * unit.scale, facts.strength_at_mean * 1e6};
    char numbers[ES_COUNT(values)][24];
    for (size_t i = 0; i < ES_COUNT(values); i++) {
        es_format_significant(values[i], 3, numbers[i], sizeof numbers[i]);
    }
    return es_words(
        study->arena,
        "Mode %zu%s%s has a singular value of %s %s. In round %zu, at B0 = %.6f T, its "
        "strength D_i is %s uT (%s uT peak to peak), and cancelling it moves %s %s of %s. At the "
        "map's own mean field it is %s uT. The trays show what makes the field above.",
        mode, facts.basic ? ", a basic mode," : "",
        facts.partner ? es_words(study->arena, ", paired with %zu,", facts.partner) : "",
        numbers[0], facts.singular_unit, study->round, study->tuning.b0, numbers[1], numbers[2],
        numbers[3], unit.name, es_material_word(magnet), numbers[4]);
}

static bool make_mode(es_study *study, es_job_chart_request request, es_job_chart *figure,
                      es_error *error) {
    const es_spectrum *spectrum = &study->preview->spectrum;
    const size_t mode = request.mode ? request.mode : strongest_mode(spectrum);
    figure->remark = describe_mode(study, mode);
    for (size_t tray = 0; tray < figure->tray_count; tray++) {
        if (!es_picture_of_mode(study->arena, &study->job->magnet, tray, spectrum->factors, mode,
                                study->view, &figure->trays[tray], error)) {
            return false;
        }
        es_text_append(figure->trays[tray].title, ES_CAPTION_SIZE, ": mode %zu", mode);
    }
    return es_sphere_map_of_mode(study->arena, study->raster, spectrum->factors, mode,
                                 figure->sphere, error);
}

static bool make_tuned_chart(es_study *study, es_job_chart_request request, es_job_chart *figure,
                             es_error *error) {
    const es_spectrum *spectrum = &study->preview->spectrum;
    const es_magnet *magnet = &study->job->magnet;
    es_chart *chart = figure->chart;
    switch (request.kind) {
    case ES_JOB_CHART_STRENGTHS:
        return es_chart_strengths(study->arena, spectrum, 0, chart, error);
    case ES_JOB_CHART_CURVE:
        return es_chart_curve(study->arena, spectrum, magnet->target_ppm, 0, chart, error);
    case ES_JOB_CHART_SINGULAR:
        return es_chart_singular_values(study->arena, magnet, spectrum->factors, request.mode,
                                        chart, error);
    default:
        return es_chart_iron(study->arena, magnet, study->preview, study->progress, chart, error);
    }
}

static bool make_harmonics(es_study *study, es_job_chart_request request, es_job_chart *figure,
                           es_error *error) {
    (void)request;
    return es_study_expansion(study, error) &&
           es_chart_harmonics(study->arena, study->expansion, study->other_harmonics, figure->chart,
                              error);
}

static bool make_sphere(es_study *study, es_job_chart_request request, es_job_chart *figure,
                        es_error *error) {
    if (request.kind == ES_JOB_CHART_RESIDUAL) {
        return es_sphere_map_of_residual(study->arena, study->raster, &study->preview->spectrum,
                                         figure->sphere, error);
    }
    return es_sphere_map_of_field(study->arena, study->raster,
                                  study->job->origin.simulated ? "Simulated field"
                                                               : "Measured field",
                                  es_present(&study->problem)->map.field, figure->sphere, error);
}

static bool make_predicted(es_study *study, es_job_chart_request request, es_job_chart *figure,
                           es_error *error) {
    (void)request;
    double *field = ES_NEW(study->arena, double, study->raster->points.count);
    return es_arena_ok(study->arena, error) && es_study_has_change(study, error) &&
           es_study_estimate(study, error) &&
           es_estimate_readings(study->estimate, study->after, field, error) &&
           es_sphere_map_of_field(study->arena, study->raster, "Predicted after placing", field,
                                  figure->sphere, error);
}

static bool make_preview(es_study *study, es_job_chart_request request, es_job_chart *figure,
                         es_error *error) {
    (void)request;
    for (size_t tray = 0; tray < figure->tray_count; tray++) {
        es_tray_picture *picture = &figure->trays[tray];
        if (!es_picture_of_moments(study->arena, &study->job->magnet, tray, study->preview->asked,
                                   study->view, picture, error)) {
            return false;
        }
        es_text_append(picture->title, ES_CAPTION_SIZE, ": asked for at M_D %zu",
                       study->preview->spectrum.tuning.md);
        name_round(study, picture->title);
    }
    return true;
}

/* Each ring that differs between two loads, as it is in the second. */
static bool picture_rings(const es_study *study, const es_load *from, const es_load *to,
                          es_job_chart *figure, es_error *error) {
    const es_magnet *magnet = &study->job->magnet;
    bool *shown = ES_NEW(study->arena, bool, magnet->carrier_count);
    figure->trays = ES_NEW(study->arena, es_tray_picture, magnet->carrier_count);
    figure->changed = ES_NEW(study->arena, bool, magnet->site_count);
    figure->tray_count = 0;
    if (!es_arena_ok(study->arena, error)) {
        return false;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        figure->changed[site] = !es_load_site_equal(from, to, site);
    }
    for (size_t i = 0; i < magnet->carrier_count; i++) {
        if (shown[i] || es_load_carrier_equal(&magnet->carriers[i], from, to)) {
            continue;
        }
        for (size_t other = i; other < magnet->carrier_count; other++) {
            shown[other] |= es_share_a_ring(&magnet->carriers[i], &magnet->carriers[other]);
        }
        if (!es_picture_of_whole_ring(study->arena, magnet, i, to, NULL, study->view,
                                      &figure->trays[figure->tray_count++], error)) {
            return false;
        }
    }
    return true;
}

static bool make_trays(es_study *study, es_job_chart_request request, es_job_chart *figure,
                       es_error *error) {
    const es_magnet *magnet = &study->job->magnet;
    const bool change = request.kind == ES_JOB_CHART_CHANGE;
    const es_load empty = es_load_new(study->arena, magnet);
    const es_load *from = change ? study->before : &empty,
                  *to = change ? study->after : study->load;
    if (!es_arena_ok(study->arena, error) || (change && !es_study_has_change(study, error))) {
        return false;
    }
    const bool rings = es_holds_rings(magnet, 0) && !es_load_equal(from, to);
    bool made = !rings || picture_rings(study, from, to, figure, error);
    for (size_t i = 0; made && i < figure->tray_count; i++) {
        es_tray_picture *picture = &figure->trays[i];
        made = rings || es_picture_of_load(study->arena, magnet, i, to, change ? from : NULL,
                                           study->view, picture, error);
        es_text_append(picture->title, ES_CAPTION_SIZE, change ? ": change" : ": load");
        if (study->round > 0 && to != &study->job->state.held) {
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
    bool (*make)(es_study *study, es_job_chart_request request, es_job_chart *figure,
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
    [ES_JOB_CHART_PREVIEW] = {"preview", TRAYS | TUNED, make_preview},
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

bool es_job_chart_make(es_study *study, es_job_chart_request request, es_job_chart *figure,
                       es_error *error) {
    const unsigned parts = kinds[request.kind].parts;
    const size_t trays = parts & TRAYS ? study->job->magnet.tray_count : 0;
    *figure =
        (es_job_chart){.chart = parts & CHART ? ES_NEW(study->arena, es_chart, 1) : NULL,
                       .sphere = parts & SPHERE ? ES_NEW(study->arena, es_sphere_map, 1) : NULL,
                       .trays = ES_NEW(study->arena, es_tray_picture, trays),
                       .tray_count = trays};
    if (!es_arena_ok(study->arena, error) || (parts & CHART && !es_study_has_map(study, error)) ||
        (parts & TUNED &&
         !(es_study_preview(study, error) && has_mode(study, request.mode, error))) ||
        (parts & SPHERE && !es_study_raster(study, error)) ||
        !kinds[request.kind].make(study, request, figure, error)) {
        return false;
    }
    if (parts & OF_ROUND) {
        name_round(study, figure->chart ? figure->chart->title : figure->sphere->title);
    }
    return true;
}
