#include "plot/mode_charts.h"

#include <stdio.h>

#include "base/numeric.h"
#include "base/statistics.h"

#define MICRO 1e6

static size_t last_shown(const es_spectrum *spectrum, size_t last) {
    if (last == 0) {
        for (last = 200; last * 9 < spectrum->tuning.md * 10;) {
            last *= 2;
        }
    }
    return es_min_size(last, spectrum->factors->rank);
}

static void start_chart(es_chart *chart, const char *title, const char *x_label, size_t last,
                        const char *y_label, const char *y_unit) {
    *chart = (es_chart){
        .x = {.label = x_label, .unit = "", .whole = true, .high = (double)es_max_size(last, 1)},
        .y = {.label = y_label, .unit = y_unit, .log = true}};
    snprintf(chart->title, sizeof chart->title, "%s", title);
}

static void mark_basic_modes(es_chart *chart, const es_factors *factors) {
    /* Room is left for the markers that matter more. */
    for (size_t i = 0; i < (size_t)chart->x.high && i < factors->rank; i++) {
        if (factors->flags[i] & ES_MODE_BASIC && chart->marker_count + 3 < ES_MAX_MARKERS) {
            es_chart_add_marker(chart, true, (double)(i + 1), ES_ROLE_LANDMARK, "%zu", i + 1);
        }
    }
}

static void mark_md(es_chart *chart, size_t md) {
    es_chart_add_marker(chart, true, (double)md, ES_ROLE_CURSOR, "M_D %zu", md);
}

static bool is_shimmed(const es_spectrum *spectrum, size_t mode) {
    return mode <= spectrum->tuning.md && spectrum->eligible[mode - 1];
}

bool es_chart_strengths(es_arena *arena, const es_spectrum *spectrum, size_t last, es_chart *chart,
                        es_error *error) {
    last = last_shown(spectrum, last);
    start_chart(chart, "Mode strengths", "Mode", last, "|D_i|", "uT");
    es_series *left =
        es_chart_add_series(arena, chart, "left", ES_SERIES_MARKS, ES_ROLE_MUTED, last, 1);
    es_series *shimmed =
        es_chart_add_series(arena, chart, "shimmed", ES_SERIES_MARKS, ES_ROLE_PRIMARY, last, 1);
    es_series *off =
        es_chart_add_series(arena, chart, "off", ES_SERIES_MARKS, ES_ROLE_WARNING, last, 1);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t mode = 1; mode <= last; mode++) {
        es_series *series = es_mode_is_off(&spectrum->tuning, mode) ? off
                            : is_shimmed(spectrum, mode)            ? shimmed
                                                                    : left;
        series->y[mode - 1] = fabs(spectrum->strengths[mode - 1]) * MICRO;
    }
    es_chart_drop_empty_series(chart);
    mark_basic_modes(chart, spectrum->factors);
    if (spectrum->tuning.threshold > 0) {
        es_chart_add_marker(chart, false, spectrum->tuning.threshold * MICRO, ES_ROLE_TARGET,
                            "threshold %g", spectrum->tuning.threshold * MICRO);
    }
    mark_md(chart, spectrum->tuning.md);
    es_chart_fit_y(chart, 5);
    return true;
}

bool es_chart_curve(es_arena *arena, const es_spectrum *spectrum, double target_ppm, size_t last,
                    es_chart *chart, es_error *error) {
    last = last_shown(spectrum, last);
    start_chart(chart, "B_PP^RE against M_D", "M_D", last, "B_PP^RE", "ppm");
    es_series *curve =
        es_chart_add_series(arena, chart, "", ES_SERIES_LINE, ES_ROLE_PRIMARY, last + 1, 0);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t md = 0; md <= last; md++) {
        curve->y[md] = spectrum->curve[md];
    }
    mark_basic_modes(chart, spectrum->factors);
    es_chart_add_target(chart, target_ppm);
    mark_md(chart, spectrum->tuning.md);
    es_chart_fit_y(chart, 4);
    return true;
}

bool es_chart_spectra(es_arena *arena, const es_spectrum *first, const char *first_name,
                      const es_spectrum *second, const char *second_name, size_t last,
                      es_chart *chart, es_error *error) {
    const es_spectrum *const spectra[] = {first, second};
    last = es_max_size(last_shown(first, last), last_shown(second, last));
    start_chart(chart, "Mode strengths compared, at mean field", "Mode", last, "|D_i|", "uT");
    for (size_t s = 0; s < 2; s++) {
        const size_t count = es_min_size(last, spectra[s]->factors->rank);
        es_series *series =
            es_chart_add_series(arena, chart, s ? second_name : first_name, ES_SERIES_MARKS,
                                s ? ES_ROLE_SECONDARY : ES_ROLE_PRIMARY, count, 1);
        if (!es_arena_ok(arena, error)) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            series->y[i] = fabs(spectra[s]->strengths[i]) * MICRO;
        }
    }
    mark_basic_modes(chart, first->factors);
    es_chart_fit_y(chart, 5);
    return true;
}

static const char *singular_unit(const es_magnet *magnet) {
    return magnet->mesh.rings ? "T/A" : "T/(A m2)";
}

bool es_chart_singular_values(es_arena *arena, const es_magnet *magnet, const es_factors *factors,
                              size_t mode, es_chart *chart, es_error *error) {
    start_chart(chart, "Singular values", "Mode", factors->rank, "Singular value",
                singular_unit(magnet));
    es_series *values =
        es_chart_add_series(arena, chart, "", ES_SERIES_LINE, ES_ROLE_PRIMARY, factors->rank, 1);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < factors->rank; i++) {
        values->y[i] = factors->singular[i];
    }
    mark_basic_modes(chart, factors);
    if (mode) {
        es_chart_add_marker(chart, true, (double)mode, ES_ROLE_CURSOR, "mode %zu", mode);
    }
    es_chart_fit_y(chart, 9);
    return true;
}

/* What a mode's pattern is multiplied by to make its field at an rms of 1 T (Abe 2017, Eq. 11). */
static double weight_per_tesla(const es_factors *factors, size_t mode) {
    return sqrt((double)factors->fields.rows) / factors->singular[mode - 1];
}

es_mode_facts es_mode_facts_of(const es_magnet *magnet, const es_spectrum *spectrum, size_t mode) {
    const es_factors *factors = spectrum->factors;
    const size_t i = mode - 1, points = factors->fields.rows;
    const double strength = spectrum->strengths[i];
    double volume = 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        volume += fabs(es_site_volume(magnet, es_column(factors->patterns, i), site));
    }
    const bool follows = i > 0 && factors->flags[i - 1] & ES_MODE_PAIRED;
    return (es_mode_facts){.singular = factors->singular[i],
                           .singular_unit = singular_unit(magnet),
                           .strength = strength,
                           .strength_at_mean = spectrum->mean_strengths[i],
                           .peak_to_peak = fabs(strength) * sqrt((double)points) *
                                           es_peak_to_peak(es_column(factors->fields, i), points),
                           .volume = volume * fabs(strength) * weight_per_tesla(factors, mode),
                           .basic = factors->flags[i] & ES_MODE_BASIC,
                           .shimmed = is_shimmed(spectrum, mode),
                           .off = es_mode_is_off(&spectrum->tuning, mode),
                           .partner = factors->flags[i] & ES_MODE_PAIRED ? mode + 1
                                      : follows                          ? mode - 1
                                                                         : 0};
}

bool es_sphere_map_of_mode(es_arena *arena, const es_sphere_raster *raster,
                           const es_factors *factors, size_t mode, es_sphere_map *map,
                           es_error *error) {
    char title[ES_CAPTION_SIZE];
    snprintf(title, sizeof title, "Field of mode %zu at 1 uT rms", mode);
    return es_sphere_map_of(arena, raster, title, es_column(factors->fields, mode - 1), 0,
                            sqrt((double)factors->fields.rows), "uT", map, error);
}

bool es_picture_of_mode(es_arena *arena, const es_magnet *magnet, size_t tray,
                        const es_factors *factors, size_t mode, es_tray_view view,
                        es_tray_picture *picture, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t channels = factors->patterns.rows;
    double *moments = ES_COPY(&scratch, double, es_column(factors->patterns, mode - 1), channels);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    es_scale(moments, weight_per_tesla(factors, mode) / MICRO, channels);
    return es_picture_of_moments(arena, magnet, tray, moments, view, picture, error);
}

bool es_sphere_map_of_residual(es_arena *arena, const es_sphere_raster *raster,
                               const es_spectrum *spectrum, es_sphere_map *map, es_error *error) {
    char title[ES_CAPTION_SIZE];
    snprintf(title, sizeof title, "Residual field at M_D %zu", spectrum->tuning.md);
    /* With as many modes as points nothing is left, and rounding is not worth a picture. */
    const double scale = spectrum->curve[spectrum->tuning.md] < 1e-6 ? 0 : -1 / ES_PPM;
    return es_sphere_map_of(arena, raster, title, spectrum->residual,
                            es_mean(spectrum->residual, raster->points.count),
                            scale / spectrum->tuning.b0, "ppm", map, error);
}

bool es_table_modes(es_arena *arena, const es_magnet *magnet, const es_spectrum *spectrum,
                    es_table *table, es_error *error) {
    const es_volume_unit volume = es_volume_unit_of(magnet);
    const es_table_column columns[] = {
        {"mode", "Mode", NULL, 1, ES_CELL_COUNT, 0},
        {"singular_value", "Singular value", singular_unit(magnet), 1, ES_CELL_NUMBER, -4},
        {"strength_t", "D_i", "uT", MICRO, ES_CELL_NUMBER, 3},
        {"peak_to_peak_t", "Peak to peak", "uT", MICRO, ES_CELL_NUMBER, 3},
        {"volume_m3", es_material_heading(magnet), volume.name, volume.scale, ES_CELL_NUMBER, 2},
        {"residual_ppm", "B_PP^RE", "ppm", 1, ES_CELL_NUMBER, 1},
        {"pair", "Pair", NULL, 1, ES_CELL_COUNT, 0},
        {"kind", "Kind", NULL, 1, ES_CELL_TEXT, 0},
        {"state", "State", NULL, 1, ES_CELL_TEXT, 0},
    };
    const size_t rank = spectrum->factors->rank;
    if (!es_table_create(arena, "Eigenmodes", columns, ES_COUNT(columns), rank, table, error)) {
        return false;
    }
    snprintf(table->note, sizeof table->note,
             "At B0 = %.7f T. The volume is all that must be added and removed to cancel the mode. "
             "B_PP^RE is what remains with M_D at this mode.",
             spectrum->tuning.b0);
    for (size_t mode = 1; mode <= rank; mode++) {
        const es_mode_facts facts = es_mode_facts_of(magnet, spectrum, mode);
        es_table_cell *row = es_table_add_row(table);
        row[0].number = (double)mode;
        row[1].number = facts.singular;
        row[2].number = facts.strength;
        row[3].number = facts.peak_to_peak;
        row[4].number = facts.volume;
        row[5].number = spectrum->curve[mode];
        row[6].number = facts.partner ? (double)facts.partner : NAN;
        row[7].text = facts.basic ? "basic" : NULL;
        row[8].text = facts.off ? "off" : facts.shimmed ? "shimmed" : "left";
    }
    return true;
}
