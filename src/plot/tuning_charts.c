#include "plot/tuning_charts.h"

#include <stdio.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "plot/tray_picture.h"

enum {
    PREDICTIONS = 4,
    B0_STEPS = 60,
};

/* Four M_D about the one that first meets the target: basic modes, where the magnet has enough. */
static size_t choose_mds(const es_spectrum *spectrum, double target_ppm, size_t mds[PREDICTIONS]) {
    const es_factors *factors = spectrum->factors;
    size_t enough = 1, count = 0, basic[ES_MAX_MODES], basic_count = 0, beyond = 0;
    while (enough < factors->rank / 2 && spectrum->curve[enough] > target_ppm) {
        enough++;
    }
    for (size_t mode = 2; mode <= factors->rank && beyond < 2; mode++) {
        if (factors->flags[mode - 1] & ES_MODE_BASIC) {
            basic[basic_count++] = mode;
            beyond += mode >= enough;
        }
    }
    for (size_t i = 0; i < PREDICTIONS; i++) {
        const size_t wanted = basic_count >= PREDICTIONS && beyond > 0
                                  ? basic[basic_count - PREDICTIONS + i]
                                  : es_max_size(enough * (i + 1) / 3, 1);
        const size_t md = es_whole_md(factors, wanted);
        if (count == 0 || md > mds[count - 1]) {
            mds[count++] = md;
        }
    }
    return count;
}

/* The factors of the points last seen: rounds nearly always share them. */
typedef struct {
    es_arena arena;
    es_points points;
    es_factors factors;
} kept_factors;

static bool spectrum_of_round(es_arena *arena, const es_problem *problem, size_t round,
                              kept_factors *kept, const es_progress *progress,
                              es_spectrum *spectrum, es_error *error) {
    const es_map *map = &problem->rounds[round].map;
    if (round == 0 || !es_points_equal(kept->points, map->points)) {
        es_arena_free(&kept->arena);
        kept->points = map->points;
        if (!es_factors_get(&kept->arena, problem->magnet, map->points, progress, &kept->factors,
                            error)) {
            return false;
        }
    }
    return es_spectrum_create(arena, &kept->factors, map, spectrum, error);
}

static bool add_predictions(es_arena *arena, const es_problem *problem, double target_ppm,
                            kept_factors *kept, const es_progress *progress, es_chart *chart,
                            es_error *error) {
    static const es_role roles[] = {ES_ROLE_MUTED, ES_ROLE_THIRD, ES_ROLE_FOURTH, ES_ROLE_WARNING};
    size_t mds[PREDICTIONS] = {0}, count = 0;
    for (size_t round = 0; round < problem->round_count; round++) {
        ES_SCRATCH(scratch);
        es_spectrum spectrum;
        if (!spectrum_of_round(&scratch, problem, round, kept, progress, &spectrum, error)) {
            return false;
        }
        count = round ? count : choose_mds(&spectrum, target_ppm, mds);
        for (size_t i = 0; round == 0 && i < count; i++) {
            char name[32];
            snprintf(name, sizeof name, "M_D %zu", mds[i]);
            es_chart_add_series(arena, chart, name, ES_SERIES_MARKED_LINE, roles[i],
                                problem->round_count, 1);
        }
        if (!es_arena_ok(arena, error)) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            chart->series[i].y[round] = mds[i] <= kept->factors.rank ? spectrum.curve[mds[i]] : NAN;
        }
    }
    return true;
}

/* Beside the map's own mark, with its range as an upright line. */
static void add_dsv(es_arena *arena, const es_round_figures *figures, size_t count,
                    es_chart *chart) {
    const double aside = 0.02 * (chart->x.high - chart->x.low);
    es_series *range =
        es_chart_add_series(arena, chart, "", ES_SERIES_LINE, ES_ROLE_CURSOR, 3 * count, 0);
    es_series *best = es_chart_add_series(arena, chart, "whole DSV", ES_SERIES_MARKS,
                                          ES_ROLE_CURSOR, count, 1 + aside);
    for (size_t i = 0; range && best && i < count; i++) {
        range->x[3 * i] = range->x[3 * i + 1] = range->x[3 * i + 2] = best->x[i];
        range->y[3 * i] = figures[i].dsv_ppm.low;
        range->y[3 * i + 1] = figures[i].dsv_ppm.high;
        best->y[i] = figures[i].dsv_ppm.best;
    }
}

bool es_chart_rounds(es_arena *arena, const es_problem *problem, const es_round_figures *figures,
                     const es_progress *progress, es_chart *chart, es_error *error) {
    const size_t count = problem->round_count;
    const double target_ppm = problem->magnet->target_ppm;
    const bool looks_ahead = !isnan(figures[count - 1].predicted_ppm);
    *chart = (es_chart){.title = "Homogeneity by round",
                        .x = {"Round", "", false, true, 0.7, (double)(count + looks_ahead) + 0.3},
                        .y = {.label = "Peak to peak", .unit = "ppm", .log = true}};
    kept_factors kept = {0};
    const bool predicted =
        add_predictions(arena, problem, target_ppm, &kept, progress, chart, error);
    es_arena_free(&kept.arena);
    /* A map too large to have modes is still a measurement. */
    chart->series_count = predicted ? chart->series_count : 0;
    es_series *planned = es_chart_add_series(arena, chart, "predicted", ES_SERIES_MARKS,
                                             ES_ROLE_SECONDARY, count, 2);
    es_series *measured = es_chart_add_series(arena, chart, "measured", ES_SERIES_MARKED_LINE,
                                              ES_ROLE_PRIMARY, count, 1);
    add_dsv(arena, figures, count, chart);
    if (!es_progress_step(progress, "Charting the rounds", 1, error) ||
        !es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t round = 0; round < count; round++) {
        measured->y[round] = es_map_ppm(&problem->rounds[round].map);
        planned->y[round] = figures[round].predicted_ppm;
    }
    es_chart_drop_empty_series(chart);
    es_chart_add_target(chart, target_ppm);
    es_chart_fit_y(chart, 4);
    return true;
}

static bool sweep_b0(es_preview *preview, es_tuning tuning, double scale,
                     const es_progress *progress, es_chart *chart, es_error *error) {
    tuning.bounded = false;
    for (size_t step = 0; step <= B0_STEPS; step++) {
        const double fraction = (double)step / B0_STEPS;
        const double shift = chart->x.low + fraction * (chart->x.high - chart->x.low);
        if (!es_progress_step(progress, "Trying values of B0", fraction, error)) {
            return false;
        }
        tuning.b0 = preview->spectrum.mean + shift * 1e-6;
        es_preview_tune(preview, &tuning);
        const double volumes[] = {preview->add, preview->remove, preview->overflow,
                                  preview->negative};
        for (size_t s = 0; s < ES_COUNT(volumes); s++) {
            chart->series[s].x[step] = shift;
            chart->series[s].y[step] = volumes[s] * scale;
        }
    }
    return true;
}

/* Wide enough for the whole of the map's spread, and for the B0 in hand. */
static es_chart_axis b0_axis(const es_spectrum *spectrum, double shift) {
    const double spread = spectrum->curve[0] * spectrum->tuning.b0;
    const double reach = fmax(fmax(spread, 1.5 * fabs(shift)), 1);
    return (es_chart_axis){.label = "B0 above the measured mean",
                           .unit = "uT",
                           .low = shift < 0 ? -reach : -reach / 2,
                           .high = reach};
}

static void hide_if_below(es_series *series, double least) {
    const bool zero = es_range_of(series->y, series->count).high <= least;
    for (size_t i = 0; zero && i < series->count; i++) {
        series->y[i] = NAN;
    }
}

bool es_chart_iron(es_arena *arena, const es_magnet *magnet, es_preview *preview,
                   const es_progress *progress, es_chart *chart, es_error *error) {
    static const char *const names[] = {"add", "remove", "no room", "negative"};
    static const es_role roles[] = {ES_ROLE_PRIMARY, ES_ROLE_THIRD, ES_ROLE_FOURTH,
                                    ES_ROLE_WARNING};
    const es_tuning tuning = preview->spectrum.tuning;
    const es_volume_unit unit = es_volume_unit_of(magnet);
    const double shift = (tuning.b0 - preview->spectrum.mean) * 1e6;
    *chart = (es_chart){.x = b0_axis(&preview->spectrum, shift),
                        .y = {.label = es_material_heading(magnet), .unit = unit.name}};
    snprintf(chart->title, sizeof chart->title, "%s against B0 at M_D %zu",
             es_material_heading(magnet), tuning.md);
    for (size_t s = 0; s < ES_COUNT(names); s++) {
        es_chart_add_series(arena, chart, names[s], ES_SERIES_LINE, roles[s], B0_STEPS + 1, 0);
    }
    const bool swept =
        es_arena_ok(arena, error) && sweep_b0(preview, tuning, unit.scale, progress, chart, error);
    es_preview_tune(preview, &tuning);
    if (!swept) {
        return false;
    }
    for (size_t s = 1; s < ES_COUNT(names); s++) {
        hide_if_below(&chart->series[s], 1e-3 * es_range_of(chart->series[0].y, B0_STEPS + 1).high);
    }
    es_chart_drop_empty_series(chart);
    es_chart_add_marker(chart, true, shift, ES_ROLE_CURSOR, "B0 %.6f T", tuning.b0);
    es_chart_fit_y(chart, 0);
    return true;
}
