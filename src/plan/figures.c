#include "plan/plan.h"

#include <stdio.h>

#include "base/numeric.h"
#include "base/text.h"

static const es_figure_info figures[ES_FIGURE_COUNT] = {
    [ES_FIGURE_PREDICTED_PPM] = {"predicted_ppm", "Planned on points", "ppm", 1, 1},
    [ES_FIGURE_EXPECTED_LOW_PPM] = {"expected_low_ppm", "Next map from", "ppm", 1, 1},
    [ES_FIGURE_EXPECTED_HIGH_PPM] = {"expected_high_ppm", "Next map up to", "ppm", 1, 1},
    [ES_FIGURE_TARGET_PPM] = {"target_ppm", "Target", "ppm", 1, 1},
    [ES_FIGURE_FLOOR_PPM] = {"floor_ppm", "Floor of any layout", "ppm", 1, 1},
    [ES_FIGURE_CONTINUOUS_PPM] = {"continuous_ppm", "Before whole pieces", "ppm", 1, 1},
    [ES_FIGURE_B0] = {"b0_t", "B0", "T", 1, 7},
    [ES_FIGURE_B0_SHIFT] = {"b0_shift_t", "Shift of B0", "uT", 1e6, 1},
    [ES_FIGURE_MD] = {"md", "M_D", "", 1, 0},
    [ES_FIGURE_ORDER] = {"order", "Cancelled to order", "", 1, 0},
    [ES_FIGURE_PIECES] = {"pieces", "Pieces in the trays", "", 1, 0},
    [ES_FIGURE_HANDLED] = {"pieces_handled", "Pieces to handle", "", 1, 0},
    [ES_FIGURE_CARRIERS] = {"carriers_changed", "Carriers to take out", "", 1, 0},
    [ES_FIGURE_IRON_VOLUME] = {"iron_m3", "Volume in the trays", "cm3", 1e6, -1},
    [ES_FIGURE_IRON_MASS] = {"iron_kg", "Mass in the trays", "kg", 1, -1},
    [ES_FIGURE_CONTINUOUS_VOLUME] = {"continuous_iron_m3", "Unrounded volume", "cm3", 1e6, -1},
    [ES_FIGURE_NEGATIVE_VOLUME] = {"negative_iron_m3", "Negative, dropped", "cm3", 1e6, -1},
    [ES_FIGURE_PEAK_POTENTIAL] = {"peak_potential_a", "Peak current potential", "A", 1, -1},
    [ES_FIGURE_GAIN] = {"gain", "Strength of pieces", "%", 100, 1},
    [ES_FIGURE_COARSE_PPM] = {"coarse_ppm", "Full-size pieces alone", "ppm", 1, 1},
    [ES_FIGURE_WORST_HARMONIC_PPM] = {"worst_harmonic_ppm", "Worst harmonic left", "ppm", 1, 2},
    [ES_FIGURE_MERIT] = {"merit", "Figure of merit", "T/(kg ppm)", 1, -1},
    [ES_FIGURE_UNRESTRICTED_MERIT] = {"unrestricted_merit", "Merit on all pockets", "T/(kg ppm)", 1,
                                      -1},
    [ES_FIGURE_CONDITION] = {"condition_number", "Condition number", "", 1, -1},
    [ES_FIGURE_UNCOUPLED_PPM] = {"uncoupled_ppm", "Ignoring the coupling", "ppm", 1, 1},
    [ES_FIGURE_COUPLING_PASSES] = {"coupling_passes", "Passes to settle", "", 1, 0},
};

const es_figure_info *es_figure_describe(es_figure figure) {
    return &figures[figure];
}

void es_figure_format(es_figure figure, double value, char *text, size_t size) {
    const es_figure_info *info = &figures[figure];
    const double shown = value * info->scale,
                 magnitude = shown != 0 ? floor(log10(fabs(shown))) : 2;
    if (isnan(value)) {
        snprintf(text, size, "-");
        return;
    }
    if (info->decimals < 0 && (magnitude < -4 || magnitude > 6)) {
        snprintf(text, size, "%.2e", shown);
    } else {
        snprintf(text, size, figure == ES_FIGURE_B0_SHIFT ? "%+.*f" : "%.*f",
                 info->decimals < 0 ? (int)es_clamp(2 - magnitude, 0, 6) : info->decimals, shown);
    }
    es_text_append(text, size, "%s%s", info->unit[0] ? " " : "", info->unit);
}
